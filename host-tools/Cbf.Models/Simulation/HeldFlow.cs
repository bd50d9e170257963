using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>
/// Integrates a system over one period under a held input, and watches its barriers on the way.
/// Here an input holds the system's inputs and then its disturbances.
/// </summary>
internal sealed class HeldFlow(SampledSystem system, IReadOnlyList<Expr> barriers)
{
    // The fewest steps set how finely a peak between samples is seen. The most end the halving for a rate with a jump.
    private const int FewestSteps = 32;
    private const int MostSteps = 4096;

    // As a share of a state's size and range.
    private const double Accuracy = 1e-10;

    private readonly Tape rates = new(system.Rates, [.. system.StateVariables, .. system.InputVariables, .. system.DisturbanceVariables]);
    private readonly Tape largestBarrier = new([barriers.Aggregate(Expr.Max)], system.StateVariables);

    public double BarrierAt(ReadOnlySpan<double> state)
    {
        Span<double> value = stackalloc double[1];
        largestBarrier.Evaluate(state, value);
        return value[0];
    }

    /// <summary>The next sample, and the largest barrier value at any step before it. Steps are halved until that changes nothing.</summary>
    public (double[] State, double Peak) Advance(double[] state, double[] input)
    {
        double[] coarse = Integrate(state, input, FewestSteps / 2).State;
        for (int steps = FewestSteps; ; steps *= 2)
        {
            (double[] State, double Peak) fine = Integrate(state, input, steps);
            bool HasSettled(int i) =>
                Math.Abs(fine.State[i] - coarse[i]) <= Accuracy * (Math.Abs(fine.State[i]) + system.States[i].Range.Width);
            if (steps == MostSteps || Enumerable.Range(0, state.Length).All(HasSettled))
            {
                return fine;
            }

            coarse = fine.State;
        }
    }

    /// <summary>Roughly, the largest barrier at the next sample.</summary>
    public double BarrierAfter(double[] state, double[] input) => BarrierAt(Integrate(state, input, FewestSteps / 2).State);

    /// <summary>The classical Runge-Kutta method.</summary>
    private (double[] State, double Peak) Integrate(double[] start, double[] input, int steps)
    {
        ReadOnlySpan<double> ahead = [0.5, 0.5, 1, 0], weights = [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6];
        double[] state = [.. start], next = [.. start], probe = [.. start, .. input], rate = new double[start.Length];
        double dt = system.Period / steps, peak = double.NegativeInfinity;
        for (int step = 0; step < steps; step++)
        {
            for (int stage = 0; stage < 4; stage++)
            {
                rates.Evaluate(probe, rate);
                for (int i = 0; i < state.Length; i++)
                {
                    next[i] += weights[stage] * dt * rate[i];
                    probe[i] = state[i] + (ahead[stage] * dt * rate[i]);
                }
            }

            next.CopyTo(state, 0);
            next.CopyTo(probe, 0);
            peak = Math.Max(peak, BarrierAt(state));
        }

        return (state, peak);
    }
}
