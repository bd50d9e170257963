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
    private const double SettledShare = 0.45, ShortestS = 0.002, LongestS = 5;
    private const int MostIterations = 30;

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
                int first = from + (int)Math.Ceiling(SettledShare * (to - from));
                yield return [.. Enumerable.Range(first, to + 1 - first)];
            }

            from = to;
        }
    }

    /// <summary>Below its dead band a wheel shows nothing of the rest.</summary>
    public bool KeepsTurning(MotorStep step) => SettledSamples(step).All(
        hold => Math.Abs(step.Samples[hold[^1]].Counts.Of(wheel) - step.Samples[hold[0]].Counts.Of(wheel)) >= 2);

    /// <summary>The root mean square of the travel that a response leaves unexplained.</summary>
    public double ResidualM(MotorStep[] steps, Response response) =>
        (Measured(steps) - Predicted(steps, response)).L2Norm() / Math.Sqrt(Measured(steps).Count);

    /// <summary>
    /// Given the time constants, travel is linear in the slope and the offset. Either may be held at a known value.
    /// </summary>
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
        return Fit(turns, slopeMS, offsetMS: null, relevant: travel => travel - (creep * (creep * travel)));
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

    private Response Fit(
        MotorStep[] steps, double? slopeMS, double? offsetMS, Func<Vector<double>, Vector<double>> relevant)
    {
        Vector<double> measured = relevant(Measured(steps));
        (Response Response, Vector<double> Residuals) At(double logRising, double logFalling)
        {
            Response lags = new(0, 0, Math.Exp(logRising), Math.Exp(logFalling));
            Vector<double> a = relevant(Predicted(steps, lags with { SlopeMS = 1 }));
            Vector<double> b = relevant(Predicted(steps, lags with { OffsetMS = 1 }));
            (double aa, double ab, double bb, double ay, double by) = (a * a, a * b, b * b, a * measured, b * measured);
            double offset = offsetMS
                ?? (slopeMS is { } known ? (by - (ab * known)) / bb : ((aa * by) - (ab * ay)) / ((aa * bb) - (ab * ab)));
            double slope = slopeMS ?? ((ay - (ab * offset)) / aa);
            return (lags with { SlopeMS = slope, OffsetMS = offset }, measured - (slope * a) - (offset * b));
        }

        double start = Generate.LinearRange(Math.Log(ShortestS), 0.4, Math.Log(LongestS))
            .MinBy(log => At(log, log).Residuals.L2Norm());
        (double rising, double falling) = Descend(start, (up, down) => At(up, down).Residuals);
        bool hasFall = steps.Any(step => SettledSamples(step).Count() > 1);
        return At(rising, hasFall ? falling : rising).Response;
    }

    /// <summary>
    /// Gauss-Newton on the logarithms of the two time constants, in strides that cannot leap out of the valley.
    /// </summary>
    private static (double, double) Descend(double start, Func<double, double, Vector<double>> residualsAt)
    {
        const double Nudge = 1e-6, Stride = 0.3;
        static double Moved(double log, double by) =>
            Math.Clamp(log - Math.Clamp(by, -Stride, Stride), Math.Log(ShortestS), Math.Log(LongestS));
        double rising = start, falling = start;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Vector<double> residuals = residualsAt(rising, falling);
            Vector<double> a = (residualsAt(rising + Nudge, falling) - residuals) / Nudge;
            Vector<double> b = (residualsAt(rising, falling + Nudge) - residuals) / Nudge;
            (double aa, double ab, double bb) = ((a * a) + 1e-15, a * b, (b * b) + 1e-15);
            double determinant = (aa * bb) - (ab * ab);
            double up = ((bb * (a * residuals)) - (ab * (b * residuals))) / determinant;
            double down = ((aa * (b * residuals)) - (ab * (a * residuals))) / determinant;
            if (!(Math.Abs(up) + Math.Abs(down) > 1e-4))
            {
                break;
            }

            (rising, falling) = (Moved(rising, up), Moved(falling, down));
        }

        return (rising, falling);
    }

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
