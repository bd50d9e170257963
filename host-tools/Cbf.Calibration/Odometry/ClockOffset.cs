using Cbf.Geometry;
using Cbf.Robots;
using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Cbf.Calibration.Odometry;

/// <param name="OffsetS">How far the tracker is behind the encoders in the middle of a log.</param>
/// <param name="GainS">How much that grows from the log's start to its end.</param>
internal readonly record struct Lateness(double OffsetS, double GainS);

/// <summary>A log as it was given, and the same with each pose beside the counts of its own time.</summary>
internal sealed record AlignedLog(OdometryLog Given, OdometryLog Aligned, Lateness Late);

/// <summary>
/// Finds how far a tracker's clock is behind the encoders'. Over a short window, the true turn and the true travel are each
/// linear in the two wheels' counts, whatever the geometry. The offset is the shift of the counts at which that holds best.
/// </summary>
internal sealed class ClockOffset
{
    private const double LargestS = 2;

    private const double WindowS = 0.25, StrideS = 0.025;
    private const int FewestWindows = 12, MostWindows = 2000;

    /// <summary>Backlash and rounding look like an offset of a few milliseconds.</summary>
    private const double LeastS = 0.005;

    /// <summary>The most that the offset may change over a log, as when two clocks run at different rates.</summary>
    private const double LargestGainS = 0.5;

    /// <summary>
    /// In counts squared. Shifting between rows smooths the counts' rounding, which must not pass for a better fit.
    /// </summary>
    private const double RoundingFloor = 1;

    /// <summary>
    /// How many times worse than the best shift the usual one must fit. Where the speed changes, that is a thousand
    /// or more. At one speed all shifts fit alike, and noise alone makes one of them a few times better.
    /// </summary>
    private const double LeastContrast = 30;

    private readonly OdometryLog _log;
    private readonly double[] _left, _right;

    private ClockOffset(OdometryLog log) =>
        (_log, _left, _right) = (log, log.Running((left, _) => left), log.Running((_, right) => right));

    private double LengthS => _log.TimesS[^1] - _log.TimesS[0];

    /// <summary>A drive at one speed shows no offset, and stays as it is.</summary>
    public static AlignedLog Remove(OdometryLog log, CancellationToken cancellation)
    {
        ClockOffset clock = new(log);
        Lateness late = clock.Find(cancellation);
        return new AlignedLog(log, late == default ? log : clock.Shifted(late), late);
    }

    private Lateness Find(CancellationToken cancellation)
    {
        double reachS = Math.Min(LargestS, LengthS / 4);
        Window[] windows = [.. Windows(reachS)];
        if (windows.Length < FewestWindows)
        {
            return default;
        }

        int every = (windows.Length / MostWindows) + 1;
        windows = [.. windows.Where((_, index) => index % every == 0)];
        double Miss(Lateness late)
        {
            cancellation.ThrowIfCancellationRequested();
            return Misfit(windows, late);
        }

        Lateness Scan(double around, double reach, Func<double, Lateness> with)
        {
            double coarse = Generate.LinearRange(around - reach, StrideS, around + reach).MinBy(value => Miss(with(value)));
            return with(Math.Round(
                Generate.LinearRange(coarse - StrideS, 0.001, coarse + StrideS).MinBy(value => Miss(with(value))), 3));
        }

        // One more unknown is believed only if it explains far more than chance would.
        bool Beats(Lateness late, Lateness simpler) =>
            Miss(late) < Math.Min(0.85, Math.Exp(-20.0 / windows.Length)) * Miss(simpler);
        Lateness steady = Scan(0, reachS, offset => new(offset, 0)), gaining = steady;
        for (int round = 0; round < 3; round++)
        {
            gaining = Scan(0, Math.Min(LargestGainS, reachS), gain => gaining with { GainS = gain });
            gaining = Scan(gaining.OffsetS, 4 * StrideS, offset => gaining with { OffsetS = offset });
        }

        double usualMiss = Generate.LinearRange(-reachS, StrideS, reachS).Select(offset => Miss(new(offset, 0))).Median();
        if (usualMiss < LeastContrast * Miss(gaining))
        {
            return default;
        }

        return Math.Abs(gaining.GainS) >= 4 * LeastS && Beats(gaining, steady) ? gaining
            : Math.Abs(steady.OffsetS) >= LeastS && Beats(steady, default) ? steady
            : default;
    }

    /// <summary>When, by the encoders' clock, the tracker saw what it reports at a time.</summary>
    private double SeenAtS(double timeS, Lateness late) =>
        timeS - late.OffsetS - (late.GainS * (((timeS - _log.TimesS[0]) / LengthS) - 0.5));

    /// <summary>They keep clear of the log's ends, so that every offset is judged on the same poses.</summary>
    private IEnumerable<Window> Windows(double clearS)
    {
        double[] times = _log.TimesS;
        int from = times.RowAfter(0, clearS);
        double forwardM = 0;
        for (int row = from + 1; row < times.Length && times[row] <= times[^1] - clearS; row++)
        {
            (Pose before, Pose after) = (_log.Truth[row - 1], _log.Truth[row]);
            forwardM += (after.Place() - before.Place()).Dot(Vec.Toward((before.HeadingRad + after.HeadingRad) / 2));
            if (times[row] - times[from] >= WindowS)
            {
                yield return new Window(times[from], times[row], after.HeadingRad - _log.Truth[from].HeadingRad, forwardM);
                (from, forwardM) = (row, 0);
            }
        }
    }

    /// <summary>The product of the sums of squares that the two fits leave, which weighs each by its own noise.</summary>
    private double Misfit(Window[] windows, Lateness late)
    {
        double[] Counts(double[] sums) =>
            Array.ConvertAll(windows, window => At(sums, SeenAtS(window.ToS, late)) - At(sums, SeenAtS(window.FromS, late)));
        static double Dot(double[] first, double[] second) => LinearAlgebraControl.Provider.DotProduct(first, second);
        double[] left = Counts(_left), right = Counts(_right);

        // A little on the diagonal serves a drive whose counts stay in one ratio.
        (double ll, double lr, double rr) =
            ((Dot(left, left) * (1 + 1e-9)) + 1e-9, Dot(left, right), (Dot(right, right) * (1 + 1e-9)) + 1e-9);
        double Unexplained(double[] y)
        {
            (double ly, double ry, double yy) = (Dot(left, y), Dot(right, y), Dot(y, y));
            double determinant = (ll * rr) - (lr * lr);
            (double perLeft, double perRight) =
                (((rr * ly) - (lr * ry)) / determinant, ((ll * ry) - (lr * ly)) / determinant);
            double rounding = RoundingFloor * y.Length * ((perLeft * perLeft) + (perRight * perRight));
            return Math.Max(0, yy - (perLeft * ly) - (perRight * ry)) + rounding + 1e-18;
        }

        return Unexplained(Array.ConvertAll(windows, window => window.TurnRad))
            * Unexplained(Array.ConvertAll(windows, window => window.ForwardM));
    }

    /// <summary>Poses from before or after the counts are dropped.</summary>
    private OdometryLog Shifted(Lateness late)
    {
        double[] times = _log.TimesS, seen = Array.ConvertAll(times, time => SeenAtS(time, late));
        int[] rows = [.. Enumerable.Range(0, _log.Rows).Where(row => times[0] <= seen[row] && seen[row] <= times[^1])];
        double[] Counts(double[] sums) =>
            Array.ConvertAll(rows, row => At(sums, seen[row]) - At(sums, seen[Math.Max(rows[0], row - 1)]));
        return new OdometryLog(_log.Path, [.. rows.Select(row => times[row])], [.. rows.Select(row => _log.Truth[row])],
            Counts(_left), Counts(_right));
    }

    private double At(double[] sums, double timeS)
    {
        double[] times = _log.TimesS;
        int after = Math.Clamp(times.RowAfter(0, timeS - times[0]), 1, times.Length - 1);
        return double.Lerp(sums[after - 1], sums[after], (timeS - times[after - 1]) / (times[after] - times[after - 1]));
    }

    private readonly record struct Window(double FromS, double ToS, double TurnRad, double ForwardM);
}
