using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>Makes the time a state whose rate is 1. A system that varies with time is then one that does not, as the theorems ask.</summary>
internal static class Clock
{
    // Only a file with no other use for this name can refer to the time.
    private static readonly Expr Variable = Expr.Variable("t");

    /// <summary>The system with the time as its last state, from 0 to <paramref name="duration"/>, if a formula of it uses the time.</summary>
    public static SampledSystem AddIfUsed(SampledSystem system, double duration)
    {
        IEnumerable<Expr> formulas = [system.Barrier, .. system.Rates, .. system.Constraints.Select(constraint => constraint.Function)];
        if (!formulas.Any(formula => formula.Uses([Model.Time])))
        {
            return system;
        }

        State clock = new(Variable, 1, new(0, Expr.Rounded(duration).Value.Hi));
        return system with
        {
            States = [.. system.States.Select(state => state with { Rate = Put(state.Rate) }), clock],
            Barrier = Put(system.Barrier),
            Constraints = [.. system.Constraints.Select(constraint => constraint with { Function = Put(constraint.Function) })],
        };
    }

    /// <summary>The formula with that state for the time.</summary>
    public static Expr Put(Expr formula) => formula.Substitute([Model.Time], [Variable]);
}
