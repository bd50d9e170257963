using System.CommandLine;
using Cbf.Core;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Ros;

namespace Cbf.Cli;

internal sealed class ReplayCommand : CbfCommand
{
    /// <summary>All numbers, and time first, as PlotJuggler wants them.</summary>
    private static readonly string[] Columns =
    [
        "t_s", "x_m", "y_m", "heading_rad", "pose_error_m", "heading_error_rad", "clearance_m", "h_m", "state", "activity", "fault", "limit", "obstacle",
        "nominal_speed_m_s", "nominal_turn_rate_rad_s", "speed_m_s", "turn_rate_rad_s", "left_duty", "right_duty", "left_count", "right_count", "gyro_rad_s",
        "fix_x_m", "fix_y_m", "fix_heading_rad", "step_us", "busy_us", "collection_us", "check", "diverged", "warnings",
    ];

    private readonly Argument<string> file = new("log") { Description = "A log of cbf monitor, drive, live or hil." };
    private readonly Option<string?> mcap = new("--mcap") { Description = "Also write the run as ROS 2 messages, in this MCAP file.", HelpName = "FILE" };

    public ReplayCommand()
        : base("replay", "Run a log's sensor readings through the controller again, and write a report and a CSV.", "cbf replay run.cbflog", "cbf replay cbf-out/hil.cbflog --out replayed")
    {
        Add(file);
        Add(mcap);
        AddOutOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        string path = cli.Get(file)!, reportPath = cli.OutPath("report.html"), csvPath = cli.OutPath("replay.csv");
        using FileStream stream = InputFile.Open(path);
        using LogReader log = new(stream, path);
        using CsvWriter csv = CsvWriter.Create(csvPath, Columns);
        string? mcapPath = cli.Get(mcap);
        using RosLog? ros = mcapPath is null ? null : new RosLog(RequireNoLog(mcapPath), log.Configuration);
        using RunRecorder recorder = new();
        Replay replay = new(log);
        LoopTiming timing = new(log.Configuration.Timing);
        (double clearanceM, Fault fault, Warnings warnings) = (double.PositiveInfinity, Fault.None, Warnings.None);
        while (replay.Next())
        {
            cli.Cancellation.ThrowIfCancellationRequested();
            Telemetry period = log.Telemetry;
            recorder.OnPeriod(replay.TimeS, Agreement.Record(period));
            timing.Take(period);
            WriteRow(csv, replay, period);
            ros?.Add(replay.TimeS, period);
            (clearanceM, fault) = (Math.Min(clearanceM, period.Clearance), fault == Fault.None ? period.Fault : fault);
            warnings |= period.Warnings;
        }

        if (replay.Periods == 0)
        {
            throw new InputException(path, null, "this log holds no whole record.");
        }

        bool held = replay.DivergentPeriods == 0;
        string headline = !held ? $"DIVERGED in {replay.DivergentPeriods:N0} of {replay.Periods:N0} periods. First, {replay.FirstDivergence}."
            : replay.IsOfOlderController ? $"No divergence found, but this log is from an older controller, so none of its {replay.Periods:N0} periods could be rerun."
            : replay.RerunPeriods == replay.Periods ? $"No divergence: all {replay.Periods:N0} periods ({replay.TimeS:F1} s) were rerun."
            : $"No divergence found, but only {replay.RerunPeriods:N0} of {replay.Periods:N0} periods ({replay.TimeS:F1} s) could be rerun.";
        string[] details = [.. Details(replay, log, fault), .. Troubles.SentencesOn(warnings)];
        bool isClean = replay.RerunPeriods == replay.Periods && fault == Fault.None && warnings == Warnings.None;
        new Report($"Replay of {Path.GetFileName(path)}")
            .Verdict(!held ? Outcome.Fail : isClean ? Outcome.Pass : Outcome.Caution, headline, string.Join(' ', details))
            .AddRun(log.Configuration, recorder).AddTiming(timing).AddConstants(log.Configuration).Save(reportPath);
        csv.Commit();
        ros?.Commit();

        cli.Result = new
        {
            DurationS = replay.TimeS,
            replay.Periods,
            replay.RerunPeriods,
            replay.IdenticalPeriods,
            replay.SpotCheckedPeriods,
            replay.LostPeriods,
            replay.DivergentPeriods,
            replay.FirstDivergence,
            OlderController = replay.IsOfOlderController,
            log.SkippedBytes,
            MinEstimatedClearanceM = Math.Round(clearanceM, 4),
            Fault = fault,
            FaultNumber = (int)fault,
            RobotWarnings = Troubles.NamesOf(warnings),
            timing.MissedDeadlines,
            ConfigurationHash = FirmwareConfiguration.FormatHash(log.Configuration.Hash),
            Report = reportPath,
            Csv = csvPath,
            Mcap = mcapPath,
        };
        ExitStatus status = cli.Verdict(held, headline);
        Array.ForEach([.. details, timing.Sentence(), $"Wrote {reportPath}{(mcapPath is null ? "" : $", {mcapPath}")} and {csvPath}."], cli.Line);
        return status;
    }

    /// <summary>A run cannot be had again, so a slip of the arguments must not cost its log.</summary>
    private static string RequireNoLog(string path)
    {
        byte[] head = new byte[LogWriter.Magic.Length];
        using FileStream? existing = new FileInfo(path == "" ? "." : path) is { Exists: true, Length: > 0 } ? File.OpenRead(path) : null;
        existing?.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return LogWriter.Magic.SequenceEqual(head) ? throw new InputException(path, null, "this is a log, and --mcap would replace it. Choose another name.") : path;
    }

    private static IEnumerable<string> Details(Replay replay, LogReader log, Fault fault)
    {
        if (replay.RerunPeriods > 0)
        {
            yield return $"Of the {replay.RerunPeriods:N0} that were rerun, {replay.IdenticalPeriods:N0} match to the last bit.";
        }

        if (replay.IsOfOlderController)
        {
            yield return $"The positions in {replay.SpotCheckedPeriods:N0} periods were checked against the encoders.";
        }
        else if (replay.RerunPeriods < replay.Periods)
        {
            string why = replay.LostPeriods > 0 ? $"{replay.LostPeriods:N0} periods are missing from the log" : "The log does not begin with the control loop's first step";
            yield return $"{why}, so {replay.SpotCheckedPeriods:N0} periods were checked only against the encoders and the hold-and-brake rule, "
                + $"and {replay.Periods - replay.RerunPeriods - replay.SpotCheckedPeriods:N0} not at all.";
        }

        if (log.SkippedBytes > 0)
        {
            yield return $"{log.SkippedBytes:N0} bytes that were damaged or cut short were left out.";
        }

        if (fault != Fault.None)
        {
            yield return $"The robot latched {Troubles.Tell(fault)}";
        }
    }

    private static void WriteRow(CsvWriter csv, Replay replay, Telemetry t)
    {
        Inputs inputs = t.Inputs;
        csv.Cell(replay.TimeS).Cell(t.X).Cell(t.Y).Cell(t.Heading).Cell(t.Error).Cell(t.HeadingError).Cell(t.Clearance).Cell(t.H)
            .Cell((long)t.State).Cell((long)t.Activity).Cell((long)t.Fault).Cell((long)t.Limit).Cell((long)t.Obstacle)
            .Cell(t.NominalSpeed).Cell(t.NominalTurnRate).Cell(t.Speed).Cell(t.TurnRate).Cell(t.LeftDuty).Cell(t.RightDuty)
            .Cell((long)inputs.LeftCount).Cell((long)inputs.RightCount).Cell(inputs.GyroRate)
            .Cell(inputs.HasFix ? inputs.FixX : float.NaN).Cell(inputs.HasFix ? inputs.FixY : float.NaN).Cell(inputs.HasFix ? inputs.FixHeading : float.NaN)
            .Cell((long)inputs.LastLatencyMicros).Cell((long)t.BusyMicros).Cell((long)t.PauseMicros).Cell((long)replay.Check).Cell(replay.Diverged ? 1L : 0L)
            .Cell((long)t.Warnings).EndRow();
    }
}
