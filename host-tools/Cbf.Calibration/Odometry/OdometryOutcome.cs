using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>An odometry calibration in the words and tables that terminal, report and JSON share.</summary>
/// <param name="geometry">As fitted.</param>
/// <param name="pose">As fitted.</param>
/// <param name="robot">As its file has it now.</param>
internal abstract class OdometryOutcome(WheelGeometry geometry, PoseSpec pose, RobotSpec robot)
{
    public static readonly string[] ValueHeaders = ["Key", "Was", "Fitted"];

    /// <summary>False where any drive breaks the drift bound, or no robot file would take that bound.</summary>
    public abstract bool Holds { get; }
    public abstract string Headline { get; }
    public abstract string[] Notes { get; }
    public abstract string[] DetailHeaders { get; }
    public abstract IEnumerable<string[]> DetailRows { get; }

    public IEnumerable<TomlChange> Changes => Table(geometry, pose);

    public IEnumerable<string[]> ValueRows => Table(WheelGeometry.Of(robot.Body), robot.Pose)
        .Zip(Changes, (was, fitted) => new[] { $"{was.Table}.{was.Key}", was.Literal, fitted.Literal });

    /// <summary>Null if the fit is to legs that were measured by hand, which say nothing of the heading's drift.</summary>
    protected virtual OdometryCalibration? Logs => null;

    protected virtual IEnumerable<TapeLeg> Legs => [];

    protected IEnumerable<LogResult> Outliers => Logs?.Logs.Where(log => log.Role == LogRole.Outlier) ?? [];

    public static OdometryOutcome Of(OdometryCalibration fit, RobotSpec robot) => new LogsOutcome(fit, robot);

    public static OdometryOutcome Of(TapeCalibration fit, RobotSpec robot) => new TapeOutcome(fit, robot);

    public object ToJson(bool updated, string report) => new
    {
        WheelDiameterM = new[] { geometry.WheelDiameterM.Left, geometry.WheelDiameterM.Right },
        geometry.TrackWidthM,
        EncoderCountsPerTurn = geometry.CountsPerTurn,
        pose.DriftPerM,
        pose.HeadingDriftPerM,
        pose.HeadingDriftPerRad,
        Logs?.Drift.TrackerErrorM,
        Logs?.Drift.TrackerErrorRad,
        Outliers = Outliers.Select(log => log.Path),
        Logs = Logs?.Logs.Select(log => new
        {
            log.Path,
            log.Role,
            log.After.TravelM,
            ErrorBeforeM = log.Before.LargestErrorM,
            ErrorM = log.After.LargestErrorM,
            log.ShareOfBound,
            log.ClockOffsetS,
            log.ClockGainS,
        }) ?? [],
        Legs,
        Updated = updated,
        Report = report,
    };

    public Report ToReport()
    {
        Outcome ifItHolds = Outliers.Any() ? Outcome.Caution : Outcome.Pass;
        Report report = new Report("Odometry calibration")
            .Verdict(Holds ? ifItHolds : Outcome.Fail, Headline)
            .Table(ValueHeaders, ValueRows)
            .Heading(Logs is null ? "Legs" : "Logs")
            .Table(DetailHeaders, DetailRows);
        Array.ForEach(Notes, note => report.Paragraph(note));
        Draw(report);
        return report;
    }

    protected static string Mm(double metres) => Words.Millimetres(metres, decimals: 0);

    protected abstract void Draw(Report report);

    private IEnumerable<TomlChange> Table(WheelGeometry wheels, PoseSpec drift)
    {
        yield return new("body", "wheel_diameter_m", TomlLiteral.Of(wheels.WheelDiameterM.Left, wheels.WheelDiameterM.Right));
        yield return new("body", "track_width_m", TomlLiteral.Of(wheels.TrackWidthM));
        if (geometry.CountsPerTurn != robot.Body.EncoderCountsPerTurn)
        {
            yield return new("body", "encoder_counts_per_turn", TomlLiteral.Of(wheels.CountsPerTurn));
        }

        yield return new("pose", "drift_per_m", TomlLiteral.Of(drift.DriftPerM));
        if (Logs is not null)
        {
            yield return new("pose", "heading_drift_per_m", TomlLiteral.Of(drift.HeadingDriftPerM));
            yield return new("pose", "heading_drift_per_rad", TomlLiteral.Of(drift.HeadingDriftPerRad));
        }
    }
}
