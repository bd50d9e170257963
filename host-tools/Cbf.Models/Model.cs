using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>What a model file holds: a system, and what to simulate on it.</summary>
/// <param name="Name">Any text.</param>
/// <param name="System">The dynamics and the ranges. Its barrier is the largest of those in <see cref="BarrierSystems"/>.</param>
/// <param name="Start">The first sample.</param>
/// <param name="Limits">The inputs' limits as written. The system's are rounded outward.</param>
/// <param name="Nominal">
/// Each input's law, of the states and <see cref="Time"/>. Null asks for the input that raises the barrier fastest.
/// </param>
/// <param name="Periods">How long to simulate.</param>
/// <param name="Parameters">The named constants.</param>
public sealed record Model(
    string Name,
    SampledSystem System,
    IReadOnlyList<double> Start,
    IReadOnlyList<Interval> Limits,
    IReadOnlyList<Expr>? Nominal,
    int Periods,
    IReadOnlyDictionary<string, double> Parameters)
{
    /// <summary>Its name is one that no state can have.</summary>
    public static Expr Time { get; } = Expr.Variable("#t");

    /// <summary>
    /// One system for each barrier that the filter enforces: lifted, and safe where it is at most zero. Its constraints
    /// say that a sample is safe under every other barrier and every lifted set too.
    /// </summary>
    public IReadOnlyList<SampledSystem> BarrierSystems => [.. Barriers.Select(barrier => System with
    {
        Barrier = barrier.Enforced,
        Constraints = [.. System.Constraints, .. SafeSet.Except([barrier.Enforced]).Select(h => Constraint.AtMost(h, 0))],
    })];

    /// <summary>Whether the file is safe where its barriers are at least zero, so that they were negated on reading.</summary>
    public bool IsNegated { get; init; }

    /// <summary>Null where the system's own barrier says it all.</summary>
    internal IReadOnlyList<Barrier>? Parts { get; init; }

    internal IReadOnlyList<Barrier> Barriers => Parts ?? [new(1, [System.Barrier])];

    /// <summary>A state is safe where all of these are at most zero.</summary>
    internal IReadOnlyList<Expr> SafeSet => [.. Barriers.SelectMany(barrier => barrier.Levels).Distinct()];

    /// <summary>Whether the last state is the time, added because a barrier, a rate or a constraint uses it.</summary>
    internal bool HasClock { get; init; }

    /// <summary>The states that the file declares.</summary>
    internal IReadOnlyList<State> OwnStates => [.. System.States.SkipLast(HasClock ? 1 : 0)];

    /// <summary>Whether the file gives any state a start.</summary>
    internal bool HasStart { get; init; }

    /// <summary>A hint that the barriers were written with the other sign.</summary>
    internal bool StartBreaksEveryBarrier => Barriers.All(barrier => ValueAt(Start, barrier.Written) > 0);

    /// <summary>By name, what a disturbance does in a simulation. One without a law does its worst.</summary>
    internal IReadOnlyDictionary<string, Expr> DisturbanceLaws { get; init; } = new Dictionary<string, Expr>();

    /// <summary>The first barrier under which the start is not safe, and how often it is lifted there. Null if the start is safe.</summary>
    internal (Barrier Barrier, int Level, double Value)? UnsafeStart()
    {
        IEnumerable<(Barrier, int, double)> broken =
            from barrier in Barriers
            from level in barrier.Levels.Index()
            let value = ValueAt(Start, level.Item)
            where !(value <= 0)
            orderby level.Index
            select (barrier, level.Index, value);
        return broken.Cast<(Barrier, int, double)?>().FirstOrDefault();
    }

    internal double ValueAt(IReadOnlyList<double> state, Expr formula)
    {
        double[] value = new double[1];
        new Tape([formula], System.StateVariables).Evaluate([.. state], value);
        return value[0];
    }

    /// <summary>Whether whole turns added to a state change nothing, because only sin, cos and wrap see it.</summary>
    internal bool IsAngle(State state) =>
        state.Range.Contains(new Interval(-Math.PI, Math.PI))
        && System.Rates.Concat(Nominal ?? []).Concat(DisturbanceLaws.Values).Concat(SafeSet)
            .Concat(System.Constraints.Select(constraint => constraint.Function))
            .All(formula => formula.Substitute([state.Variable], [Expr.Wrap(state.Variable)]).Equals(formula));
}
