using Cbf.Fitting;
using Cbf.Robots;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Cbf.Calibration.Motors;

/// <summary>
/// Fits a <see cref="Response"/> to travel, not speed, which differences of whole counts would make noisy. Only the
/// later part of each hold counts. By then the wheel has fallen behind by its time constant times its change of speed,
/// whatever backlash or a slipping tyre did on the way, since they lose no momentum. The final stop is left out:
/// friction shortens it.
/// </summary>
/// <param name="wheel">Whose counts.</param>
/// <param name="metresPerCount">Signed, so that travel follows the duty whichever way the encoder counts.</param>
internal sealed class ResponseFit(Wheel wheel, double metresPerCount)
{
    /// <summary>This share of each hold is left out. More would leave less of backlash and slip, but fewer samples.</summary>
    private const double SettlingShare = 0.45;

    /// <summary>The range in which a time constant is sought. It is wider than a robot file's.</summary>
    private const double ShortestS = 0.002, LongestS = 5;

    /// <summary>The first guess is the best of time constants whose logarithms lie this far apart: a factor of 1.5.</summary>
    private const double GuessSpacing = 0.4;

    /// <summary>The square of 0.1 micrometres, which is far less than a count.</summary>
    private const double NegligibleM2 = 1e-14;

    /// <summary>One count may come from a wheel that only rocks on an encoder's edge.</summary>
    private const int FewestCounts = 2;

    /// <summary>The samples of each hold that are late enough.</summary>
    public static IEnumerable<int[]> SettledSamples(MotorStep step)
    {
        for (int from = 0, to = 1; to < step.Samples.Count; to++)
        {
            if (step.Samples[to].Duty == step.Samples[from].Duty)
            {
                continue;
            }

            if (step.Samples[from].Duty != default)
            {
                int first = from + (int)Math.Ceiling(SettlingShare * (to - from));
                yield return [.. Enumerable.Range(first, to + 1 - first)];
            }

            from = to;
        }
    }

    /// <summary>Below its dead band a wheel shows nothing of the rest.</summary>
    public bool KeepsTurning(MotorStep step) => SettledSamples(step).All(
        hold => Math.Abs(step.Samples[hold[^1]].Counts.Of(wheel) - step.Samples[hold[0]].Counts.Of(wheel)) >= FewestCounts);

    /// <summary>The root mean square of the travel that a response leaves unexplained.</summary>
    public double ResidualM(MotorStep[] steps, Response response) =>
        (Measured(steps) - Predicted(steps, response)).L2Norm() / Math.Sqrt(Measured(steps).Count);

    /// <summary>Either the slope or the offset may be held at a known value.</summary>
    public Response Fit(MotorStep[] steps, double? slopeMS = null, double? offsetMS = null) =>
        Fit(steps, slopeMS, offsetMS, relevant: travel => travel);

    /// <summary>
    /// A robot that turns on the spot creeps along, the same way in both turns. That cancels only between exact mirror
    /// images, and a message that comes a period late spoils those. So all travel of that shape is left out of the fit.
    /// </summary>
    public Response FitTurns(MotorStep[] turns, double slopeMS)
    {
        if (turns.Length < 2)
        {
            return Fit(turns, slopeMS);
        }

        Vector<double> creep = Settled(turns, Creep).Normalize(2);
        return Fit(turns, slopeMS, offsetMS: null, relevant: travel => travel - (creep * creep.DotProduct(travel)));
    }

    /// <summary>The creep up to each sample, but for a factor. It goes with the square of the turn rate.</summary>
    private static double[] Creep(MotorStep turn)
    {
        double[] creep = new double[turn.Samples.Count];
        for (int i = 1; i < creep.Length; i++)
        {
            (StepSample from, StepSample to) = (turn.Samples[i - 1], turn.Samples[i]);
            double counts = Math.Abs(to.Counts.Left - from.Counts.Left) + Math.Abs(to.Counts.Right - from.Counts.Right);
            creep[i] = creep[i - 1] + (counts * counts / (to.TimeS - from.TimeS));
        }

        return creep;
    }

    /// <summary>
    /// Only the two time constants are searched for, by their logarithms. Given those, travel is linear in the slope and
    /// the offset.
    /// </summary>
    /// <param name="relevant">Takes out of a travel whatever the fit should not see.</param>
    private Response Fit(MotorStep[] steps, double? slopeMS, double? offsetMS, Func<Vector<double>, Vector<double>> relevant)
    {
        Vector<double> measured = relevant(Measured(steps));
        (Response Response, double[] Misses) BestWith(double logRising, double logFalling)
        {
            Response lags = new(0, 0, LagS(logRising), LagS(logFalling));
            Vector<double> perSlope = relevant(Predicted(steps, lags with { SlopeMS = 1 }));
            Vector<double> perOffset = relevant(Predicted(steps, lags with { OffsetMS = 1 }));
            double offset = offsetMS ?? BestOffset(perSlope, perOffset);
            double slope = slopeMS ?? LeastSquares.Linear(measured - (offset * perOffset), perSlope)[0];
            Vector<double> misses = measured - (slope * perSlope) - (offset * perOffset);
            return (lags with { SlopeMS = slope, OffsetMS = offset }, misses.ToArray());
        }

        double BestOffset(Vector<double> perSlope, Vector<double> perOffset) => slopeMS is { } slope
            ? LeastSquares.Linear(measured - (slope * perSlope), perOffset)[0]
            : LeastSquares.Linear(measured, perOffset, perSlope)[0];

        double guess = Generate.LinearRange(Math.Log(ShortestS), GuessSpacing, Math.Log(LongestS))
            .MinBy(log => LeastSquares.Cost(BestWith(log, log).Misses));
        double[] best = LeastSquares.Minimise(logs => BestWith(logs[0], logs[1]).Misses, [guess, guess], NegligibleM2);

        // Steps of a single hold never lower the duty, so they show only the rising time constant.
        bool hasFall = steps.Any(step => SettledSamples(step).Count() > 1);
        return BestWith(best[0], hasFall ? best[1] : best[0]).Response;
    }

    private static double LagS(double log) => Math.Clamp(Math.Exp(log), ShortestS, LongestS);

    private static Vector<double> Settled(MotorStep[] steps, Func<MotorStep, double[]> travel) => Vector<double>.Build.Dense(
    [
        .. from step in steps
           let all = travel(step)
           from hold in SettledSamples(step)
           from sample in hold
           select all[sample],
    ]);

    private Vector<double> Measured(MotorStep[] steps) =>
        Settled(steps, step => [.. step.Samples.Select(sample => sample.Counts.Of(wheel) * metresPerCount)]);

    private Vector<double> Predicted(MotorStep[] steps, Response response) =>
        Settled(steps, step => response.Travel(step, wheel));
}
