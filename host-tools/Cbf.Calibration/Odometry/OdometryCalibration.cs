namespace Cbf.Calibration.Odometry;

public enum LogRole
{
    Fitted,

    /// <summary>Left out of the geometry, because it disagrees with the others. The drift covers it all the same.</summary>
    Outlier,

    /// <summary>Held back by the user, to test the result.</summary>
    Check,
}

/// <param name="Before">With the geometry that the robot had, and the log as it was given.</param>
/// <param name="After">With the fitted geometry.</param>
/// <param name="Misfit">How far off the fit is on this log, as a multiple of the usual. Null for a log held back.</param>
/// <param name="ShareOfBound">Above 1, the drift bound does not cover this log.</param>
public sealed record LogResult(
    string Path, LogRole Role, Reckoning Before, Reckoning After, double? Misfit, double ShareOfBound)
{
    /// <summary>
    /// How far the tracker's clock was behind the encoders' in the middle of the log; 0 if none showed. It was taken
    /// out first.
    /// </summary>
    public double ClockOffsetS { get; init; }

    /// <summary>How much that offset grew over the log.</summary>
    public double ClockGainS { get; init; }
}

/// <summary>Wheel diameters, track width and drift, from drives with true poses.</summary>
public sealed record OdometryCalibration(WheelGeometry Geometry, DriftBound Drift, IReadOnlyList<LogResult> Logs)
{
    public const int MostLogs = 200;

    /// <summary>What the drift would be without the outliers; null if there is none.</summary>
    internal DriftBound? DriftOfTheRest { get; init; }

    /// <param name="current">Gives the counts per turn, and the errors to compare with. The fit does not start from it.</param>
    /// <param name="checks">Logs that are only judged.</param>
    public static OdometryCalibration Fit(
        IReadOnlyList<OdometryLog> logs,
        IReadOnlyList<OdometryLog> checks,
        WheelGeometry current,
        CancellationToken cancellation = default) => Fit(logs, checks, current, backlashM: 0, cancellation);

    /// <param name="backlashM">The robot file's. The firmware allows for that play by itself, so the drift need not.</param>
    internal static OdometryCalibration Fit(
        IReadOnlyList<OdometryLog> logs,
        IReadOnlyList<OdometryLog> checks,
        WheelGeometry current,
        double backlashM,
        CancellationToken cancellation)
    {
        AlignedLog[] fitted = [.. logs.Select(log => ClockOffset.Remove(log, cancellation))];
        AlignedLog[] heldBack = [.. checks.Select(log => ClockOffset.Remove(log, cancellation))];
        GeometryFit fit = new([.. fitted.Select(log => log.Aligned)], current.CountsPerTurn, cancellation);

        // Everything below judges the values as the robot file will hold them.
        WheelGeometry geometry = fit.Geometry.Rounded();
        double playRad = 2 * backlashM / geometry.TrackWidthM;
        Reckoning Reckon(AlignedLog log) => new(log.Aligned, geometry, trustsFirstHeading: fit.IsOutlier(log.Aligned));
        Reckoning[] reckonings = [.. fitted.Select(Reckon)];
        DriftBound drift = DriftBound.Cover(reckonings, playRad, cancellation);

        LogRole RoleInFit(AlignedLog log) => fit.IsOutlier(log.Aligned) ? LogRole.Outlier : LogRole.Fitted;
        LogResult Judge(AlignedLog log, Reckoning after, LogRole role) => new(
            log.Given.Path,
            role,
            Before: new Reckoning(log.Given, current),
            after,
            Misfit: fit.Misfit(log.Aligned),
            ShareOfBound: drift.ShareUsed(after, playRad, cancellation))
        {
            ClockOffsetS = log.Late.OffsetS,
            ClockGainS = log.Late.GainS,
        };

        LogResult[] results =
        [
            .. fitted.Zip(reckonings, (log, after) => Judge(log, after, RoleInFit(log))),
            .. heldBack.Select(log => Judge(log, Reckon(log), LogRole.Check)),
        ];
        return new OdometryCalibration(geometry, drift, results)
        {
            DriftOfTheRest = DriftWithoutOutliers(results, playRad, cancellation),
        };
    }

    private static DriftBound? DriftWithoutOutliers(LogResult[] logs, double playRad, CancellationToken cancellation)
    {
        bool hasOutliers = logs.Any(log => log.Role == LogRole.Outlier);
        Reckoning[] rest = [.. logs.Where(log => log.Role == LogRole.Fitted).Select(log => log.After)];
        return hasOutliers && rest.Any(DriftBound.IsLongEnough) ? DriftBound.Cover(rest, playRad, cancellation) : null;
    }
}
