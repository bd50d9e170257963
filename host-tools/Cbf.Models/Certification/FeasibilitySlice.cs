using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>A state in a <see cref="FeasibilitySlice"/>: its two coordinates, and whether the filter can meet phi3g there.</summary>
internal readonly record struct SlicePoint(double X, double Y, bool IsMet);

/// <summary>
/// Samples where phi3g can be met, on the plane of two states through a given one. It is for a picture, and proves nothing.
/// </summary>
internal sealed class FeasibilitySlice
{
    // Along each axis. The edge gets a finer grid, since few of its points are drawn.
    private const int Cells = 32;
    private const int EdgeCells = 128;

    // Enough to place a point on the edge to a trillionth of a cell.
    private const int Halvings = 40;

    private readonly Model model;
    private readonly IReadOnlyList<Guard> guards;
    private readonly double[] through;
    private readonly ISafetyFilter filter;
    private readonly Tape safeSet;

    /// <param name="model">The model.</param>
    /// <param name="guards">One for each of its barriers.</param>
    /// <param name="found">A verdict with a state. The plane is that of the two states to which its barriers are most sensitive.</param>
    public FeasibilitySlice(Model model, IReadOnlyList<Guard> guards, Feasibility found)
    {
        this.model = model;
        this.guards = guards;
        IReadOnlyList<State> states = model.System.States;
        through = [.. states.Select(state => found.State![state.Name])];
        filter = new ModelFilter(model);
        IEnumerable<Expr> inequalities = model.System.Constraints
            .Where(constraint => !constraint.IsEquation)
            .Select(constraint => constraint.Allowed.Hi == 0 ? constraint.Function : -constraint.Function);
        safeSet = new([.. model.SafeSet, .. inequalities], model.System.StateVariables);

        double Slope(int barrier, State state) => model.ValueAt(through, model.Barriers[barrier].Enforced.Derivative(state.Variable));
        double Sway(State state) => found.Barriers.Sum(barrier => Math.Abs(Slope(barrier, state))) * state.Range.Width;
        int[] axes = [.. states.Index().OrderByDescending(state => Sway(state.Item)).Take(2).Select(state => state.Index).Order()];
        Across = axes[0];
        Up = axes.Length > 1 ? axes[1] : null;
    }

    /// <summary>The index of the state on the first axis.</summary>
    public int Across { get; }

    /// <summary>That on the second, or null if the model has one state. Every Y is then 0.</summary>
    public int? Up { get; }

    /// <summary>The safe points of a grid.</summary>
    public IEnumerable<SlicePoint> Inside() =>
        from i in Enumerable.Range(0, Cells + 1)
        from j in Enumerable.Range(0, Up is null ? 1 : Cells + 1)
        let state = At((double)i / Cells, (double)j / Cells)
        where IsSafe(state)
        select Judge(state);

    /// <summary>Points on the edge of the safe set. The condition often fails only in a strip along it, which a grid would miss.</summary>
    public IEnumerable<SlicePoint> Edge() =>
        from i in Enumerable.Range(0, EdgeCells + 1)
        from j in Enumerable.Range(0, Up is null ? 1 : EdgeCells + 1)
        let here = At((double)i / EdgeCells, (double)j / EdgeCells)
        from next in new[] { At((i + 1.0) / EdgeCells, (double)j / EdgeCells), At((double)i / EdgeCells, (j + 1.0) / EdgeCells) }
        where IsSafe(here) != IsSafe(next)
        select Judge(IsSafe(here) ? LastSafe(here, next) : LastSafe(next, here));

    private double[] At(double across, double up)
    {
        double[] state = [.. through];
        double Along(int axis, double share)
        {
            Interval range = model.System.States[axis].Range;
            return range.Lo + (Math.Min(share, 1) * range.Width);
        }

        state[Across] = Along(Across, across);
        if (Up is int second)
        {
            state[second] = Along(second, up);
        }

        return state;
    }

    private bool IsSafe(double[] state)
    {
        double[] values = new double[safeSet.Outputs.Length];
        safeSet.Evaluate(state, values);
        return Array.TrueForAll(values, h => h <= 0);
    }

    private double[] LastSafe(double[] inside, double[] outside)
    {
        for (int halving = 0; halving < Halvings; halving++)
        {
            double[] middle = [.. inside.Zip(outside, (a, b) => (a + b) / 2)];
            (inside, outside) = IsSafe(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    private SlicePoint Judge(double[] state)
    {
        double[] nominal = new double[model.Limits.Count], input = new double[model.Limits.Count];
        bool isMet = filter.Enforce(Condition.Phi3Global, guards, state, nominal, input).Met;
        return new(state[Across], Up is int second ? state[second] : 0, isMet);
    }
}
