using Cbf.Files;
using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>
/// Reads a model file's <c>barrier</c>, <c>safe_where</c> and <c>lift</c>, and brings them to the paper's sign and relative degree.
/// </summary>
internal sealed class BarrierReader
{
    private const int MaxBarriers = 16;
    private const int MaxLifts = 3;
    private const int MaxLiftedOperations = 10_000;

    // A safe set that fills less than this share of the ranges is more likely an obstacle.
    private const double SuspectShare = 0.2;
    private const int Probes = 400;

    private readonly TomlTable root;
    private readonly Expr[] written;
    private readonly Expr[] gains;

    public BarrierReader(TomlTable root, FormulaScope scope, Expr[] statesAndTime)
    {
        this.root = root;
        IsNegated = root.Optional("safe_where") is { } side && IsAtLeastZero(side);
        Expr[] listed = [.. OneOrMore(root["barrier"], 1, MaxBarriers)
            .Select(entry => ModelFile.Small(entry, scope.Formula(entry, statesAndTime, FormulaScope.StatesAndTime)))];
        Expr[] split = [.. listed.SelectMany(Sides)];
        written = [.. (split.Length <= MaxBarriers ? split : listed).Select(h => IsNegated ? -h : h)];
        gains = root.Optional("lift") is { } lift ? [.. OneOrMore(lift, 0, MaxLifts).Select(entry => Gain(entry, scope))] : [];
    }

    public bool IsNegated { get; }

    /// <summary>The largest of the barriers, before lifting.</summary>
    public Expr Largest => written.Aggregate(Expr.Max);

    /// <summary>Each barrier, lifted until an input is in its rate or the gains run out.</summary>
    public IReadOnlyList<Barrier> Lifted(SampledSystem system)
    {
        Barrier[] barriers = [.. written.Select((h, i) => new Barrier(i + 1, [Clock.Put(h)]))];
        foreach (Expr gain in gains)
        {
            barriers = [.. barriers.SelectMany(barrier => LiftOnce(system, barrier, gain))];
            if (barriers.Length > MaxBarriers)
            {
                throw root["lift"].Error($"lifting gives a barrier for each worst case of the disturbances, "
                    + $"and here more than {MaxBarriers}, which is the limit. Merge some disturbances into one.");
            }

            if (barriers.Any(barrier => barrier.Enforced.Size > MaxLiftedOperations))
            {
                throw root["lift"].Error($"a lifted barrier has more than {MaxLiftedOperations} operations. Simplify the barrier or the rates.");
            }
        }

        int used = barriers.Max(barrier => barrier.Lifts);
        if (used < gains.Length)
        {
            root["lift"].Warn($"only {used} of the {gains.Length} gains in lift are used: "
                + "a barrier is lifted only while no input is in its rate.");
        }

        return barriers;
    }

    /// <summary>Most papers are safe where h &gt;= 0. A barrier copied from one would certify the inside of its obstacle.</summary>
    public void WarnIfReversed(Model model)
    {
        (string side, string other) = IsNegated ? ("h >= 0", "h <= 0") : ("h <= 0", "h >= 0");
        if (EvidenceOfReversal(model) is { } evidence)
        {
            string otherwise = model.HasStart ? "" : $" If not, safe_where = \"{side}\" ends this warning.";
            root["barrier"].Warn($"the barrier's sign looks reversed: it is taken as safe where {side}, and then {evidence}. "
                + $"If it is safe where {other}, write safe_where = \"{other}\".{otherwise}");
        }
    }

    private static IReadOnlyList<TomlValue> OneOrMore(TomlValue value, int fewest, int most) =>
        value.IsArray ? value.AsArray(fewest, most) : [value];

    private static bool IsAtLeastZero(TomlValue side) => string.Concat(side.AsString().Where(c => !char.IsWhiteSpace(c))) switch
    {
        "h>=0" or "h≥0" => true,
        "h<=0" or "h≤0" => false,
        _ => throw side.Error($"safe_where is {PlainText.Quote(side.AsString())}, but it must be \"h <= 0\" or \"h >= 0\"."),
    };

    private static Expr Gain(TomlValue entry, FormulaScope scope) =>
        scope.Constant(entry) is (var formula, { Lo: > 0, Hi: <= 1e12 })
            ? formula
            : throw entry.Error("each gain in lift must be above 0, and at most 1e12.");

    private static IEnumerable<Barrier> LiftOnce(SampledSystem system, Barrier barrier, Expr gain) =>
        Lifting.Lift(system, barrier.Enforced, gain)
            .Select(next => barrier with { Levels = [.. barrier.Levels, next] })
            .DefaultIfEmpty(barrier);

    /// <summary>From scattered points, the same on every run. A point where a barrier has no value is not safe.</summary>
    private static double SafeShare(SampledSystem system, Expr[] barriers)
    {
        Tape tape = new(barriers, system.StateVariables);
        Random random = new(1);
        double[] point = new double[system.States.Count], values = new double[barriers.Length];
        int safe = 0;
        for (int probe = 0; probe < Probes; probe++)
        {
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = system.States[i].Range.Lo + (random.NextDouble() * system.States[i].Range.Width);
            }

            tape.Evaluate(point, values);
            safe += Array.TrueForAll(values, h => h <= 0) ? 1 : 0;
        }

        return (double)safe / Probes;
    }

    private string? EvidenceOfReversal(Model model)
    {
        if (model.HasStart)
        {
            return model.StartBreaksEveryBarrier ? "the start is not safe" : null;
        }

        Expr[] barriers = [.. model.Barriers.Select(barrier => barrier.Written)];
        return root.Optional("safe_where") is null && SafeShare(model.System, barriers) is var share and < SuspectShare
            ? FormattableString.Invariant($"only about {100 * share:F0} % of the ranges is safe")
            : null;
    }

    /// <summary>The largest of several formulas is at most zero exactly if each is, and taken one by one they have no kink.</summary>
    private List<Expr> Sides(Expr barrier)
    {
        List<Expr> sides = [];
        Stack<Expr> open = new([barrier]);
        while (open.TryPop(out Expr? next))
        {
            bool splits = next.Op == (IsNegated ? Op.Min : Op.Max) && next.Operands.All(side => side.AsConstant() is null);
            if (splits && sides.Count + open.Count <= MaxBarriers)
            {
                open.Push(next.Operands[1]);
                open.Push(next.Operands[0]);
            }
            else
            {
                sides.Add(next);
            }
        }

        return sides;
    }
}
