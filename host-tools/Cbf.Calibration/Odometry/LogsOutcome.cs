using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>The outcome of a fit to logs with true poses.</summary>
internal sealed class LogsOutcome(OdometryCalibration fit, RobotSpec robot)
    : OdometryOutcome(fit.Geometry, WithDrift(robot.Pose, fit.Drift), robot)
{
    /// <summary>These keep the report small enough to mail.</summary>
    private const int MostErrorLines = 24, MostPlans = 6, FullReportBytes = 2_500_000;

    public override bool Holds => fit.Drift.FitsARobotFile && fit.Logs.All(log => log.ShareOfBound <= 1);

    public override string Headline => Judge();

    public override string[] Notes =>
    [
        "Before and after are the largest distance from the true position. "
            + "The last column is the most of the drift bound that any stretch uses.",
        .. ClockNotes(),
        .. OutlierNotes(),
        $"The drift counts from a pose fix that is itself off by up to error_m = {fit.Drift.TrackerErrorM} "
            + $"and error_rad = {fit.Drift.TrackerErrorRad}, as these logs are. "
            + "Declare at least that for fixes from this tracker.",
    ];

    public override string[] DetailHeaders =>
        ["Log", "Use", "Late (ms)", "Travel (m)", "Before (mm)", "After (mm)", "Bound used (%)"];

    public override IEnumerable<string[]> DetailRows => fit.Logs.Select(log => new[]
    {
        ShortName(log), TomlLiteral.NameOf(log.Role), $"{1000 * log.ClockOffsetS:0}", $"{log.After.TravelM:0.0}",
        Mm(log.Before.LargestErrorM), Mm(log.After.LargestErrorM), $"{100 * log.ShareOfBound:0}",
    });

    protected override OdometryCalibration Logs => fit;

    protected override void Draw(Report report)
    {
        // Not all are drawn, so the most telling come first.
        LogResult[] ranked = [.. fit.Logs.OrderByDescending(log => log.Role).ThenByDescending(log => log.After.LargestErrorM)];
        LineChart errors = new("travel (m)", "position error (mm)") { YRange = (0, null) };
        foreach (LogResult log in ranked.Take(MostErrorLines).Reverse())
        {
            (string name, Ink ink) = log.Role switch
            {
                LogRole.Fitted => ("fitted", Ink.Sky),
                LogRole.Outlier => ("outlier", Ink.Vermilion),
                _ => ("check", Ink.Black),
            };
            errors.Line(name, log.After.Errors.Select(error => (error.TravelM, 1000 * error.ErrorM)), ink);
        }

        report.Figure(
            errors, "Distance from the true position with the fitted values, on the encoders alone, from each log's first pose.");
        report.Heading("Paths");
        foreach (LogResult log in ranked.Take(MostPlans).TakeWhile(_ => report.ToHtml().Length < FullReportBytes))
        {
            PlanView plan = new PlanView()
                .Path("true", log.After.TruePath, Ink.Black)
                .Path("before", log.Before.Path, Ink.Orange, Stroke.Dashed)
                .Path("fitted", log.After.Path, Ink.Blue);
            report.Figure(plan, $"{ShortName(log)} ({TomlLiteral.NameOf(log.Role)})");
        }
    }

    private static PoseSpec WithDrift(PoseSpec pose, DriftBound drift) => pose with
    {
        DriftPerM = drift.DriftPerM,
        HeadingDriftPerM = drift.HeadingDriftPerM,
        HeadingDriftPerRad = drift.HeadingDriftPerRad,
    };

    private string Judge()
    {
        LogResult[] checks = [.. fit.Logs.Where(log => log.Role == LogRole.Check)];
        LogResult[] given = [.. fit.Logs.Except(checks)];
        if (!fit.Drift.FitsARobotFile)
        {
            return $"To cover {ShortName(given.MaxBy(log => log.ShareOfBound)!)} takes more drift than a robot file allows. "
                + "Look for a slip, lost rows or a tracker that jumped, and record that drive again.";
        }

        if (fit.Logs.MaxBy(log => log.ShareOfBound) is { ShareOfBound: > 1 } broken)
        {
            string advice = broken.Role == LogRole.Check ? "Fit to that drive too, or find" : "Find";
            return $"The fitted drift does not cover {ShortName(broken)}. {advice} out what happened on it.";
        }

        LogResult[] judged = checks.Length > 0 ? checks : given;
        LogResult worst = judged.MaxBy(log => log.After.LargestErrorM)!;
        return $"Fitted to {given.Count(log => log.Role == LogRole.Fitted)} of {given.Length} logs; "
            + "the drift covers every log. "
            + $"Odometry stays within {Mm(worst.After.LargestErrorM)} mm on {(checks.Length > 0 ? "those held back" : "them all")} "
            + $"({Mm(judged.Max(log => log.Before.LargestErrorM))} mm before). The worst is {ShortName(worst)}.";
    }

    private IEnumerable<string> ClockNotes()
    {
        if (fit.Logs.MaxBy(log => Math.Abs(log.ClockOffsetS)) is { ClockOffsetS: not 0 } worst)
        {
            yield return $"Clock offset: in {ShortName(worst)} the tracker is {Math.Abs(worst.ClockOffsetS):0.000} s "
                + $"{(worst.ClockOffsetS > 0 ? "behind" : "ahead of")} the encoders. Each log's offset was taken out. "
                + "Pose fixes from this tracker must give their true age, that offset included.";
        }

        if (fit.Logs.MaxBy(log => Math.Abs(log.ClockGainS)) is { ClockGainS: not 0 } drifting)
        {
            yield return "The two clocks run at different rates: "
                + $"over {ShortName(drifting)} the offset changes by {drifting.ClockGainS:0.000} s. "
                + "That was taken out too.";
        }
    }

    private IEnumerable<string> OutlierNotes()
    {
        foreach (LogResult log in Outliers)
        {
            yield return $"Outlier: {ShortName(log)} is {log.Misfit:0.0} times as far off as usual. "
                + "It was left out of the geometry, but the drift covers it.";
        }

        if (fit.DriftOfTheRest is { } rest && rest != fit.Drift)
        {
            yield return $"Without outliers the three drifts would be {rest.DriftPerM}, {rest.HeadingDriftPerM} "
                + $"and {rest.HeadingDriftPerRad}. "
                + "Drop a log only if you know that the tracker was at fault, and not a wheel.";
        }
    }

    /// <summary>The file's name, or its whole path if another log has that name too.</summary>
    private string ShortName(LogResult log)
    {
        string name = Path.GetFileName(log.Path);
        return fit.Logs.Count(other => Path.GetFileName(other.Path) == name) == 1 ? name : log.Path;
    }
}
