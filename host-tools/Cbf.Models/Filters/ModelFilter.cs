using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>The filter for any model: its barriers, differentiated symbolically, in double precision.</summary>
internal sealed class ModelFilter : ISafetyFilter
{
    private readonly Tape derivatives;
    private readonly Interval[] limits;
    private readonly int[] barrierOfRow;
    private readonly int barrierCount;

    // Each barrier's h; then for each row Lf h, and Lg h for each input.
    private readonly double[] values;

    public ModelFilter(Model model)
    {
        (int Barrier, RateRow Row)[] rows = RowsOf(model);
        IEnumerable<Expr> rates = rows.SelectMany(one => one.Row.Gains.Prepend(one.Row.Drift));
        Expr[] formulas = [.. model.Barriers.Select(barrier => barrier.Enforced), .. rates];
        derivatives = new(formulas, model.System.StateVariables);
        limits = [.. model.Limits];
        barrierOfRow = [.. rows.Select(one => one.Barrier)];
        barrierCount = model.Barriers.Count;
        values = new double[formulas.Length];
    }

    /// <summary>Lg h of the highest barrier at the last sample.</summary>
    public ReadOnlySpan<double> Gains => GainsOf(barrierOfRow.Index().MaxBy(row => values[row.Item]).Index);

    /// <summary>The rows of the quadratic program, each with the index of its barrier.</summary>
    public static (int Barrier, RateRow Row)[] RowsOf(Model model) =>
        [.. model.Barriers.SelectMany((barrier, i) => RateRow.Of(model.System, barrier.Enforced).Select(row => (i, row)))];

    public void Measure(ReadOnlySpan<double> state, Span<double> barriers)
    {
        derivatives.Evaluate(state, values);
        values.AsSpan(0, barrierCount).CopyTo(barriers);
    }

    public bool Apply(ReadOnlySpan<double> rateLimits, ReadOnlySpan<double> nominal, Span<double> input) => barrierOfRow.Length == 1
        ? BoxProjection.Solve(GainsOf(0), rateLimits[0] - DriftOf(0), limits, nominal, input)
        : PolytopeProjection.Solve(HalfSpaces(rateLimits), limits, nominal, input);

    private HalfSpace[] HalfSpaces(ReadOnlySpan<double> rateLimits)
    {
        HalfSpace[] rows = new HalfSpace[barrierOfRow.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = new([.. GainsOf(row)], rateLimits[barrierOfRow[row]] - DriftOf(row));
        }

        return rows;
    }

    private int StartOf(int row) => barrierCount + (row * (limits.Length + 1));

    private double DriftOf(int row) => values[StartOf(row)];

    private ReadOnlySpan<double> GainsOf(int row) => values.AsSpan(StartOf(row) + 1, limits.Length);
}
