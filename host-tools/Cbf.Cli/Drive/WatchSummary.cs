using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Cli;

/// <summary>How a drive or a watch went: in words, as JSON and as an exit status.</summary>
internal sealed class WatchSummary(Invocation cli, Connection connection, bool isOutputTaken)
{
    /// <summary>The command came to its own end, and was not interrupted.</summary>
    public bool HasEnded { get; set; }
    public bool IsStopped { get; set; }

    /// <summary>How the link was lost, if it was.</summary>
    public string? Loss { get; set; }

    /// <summary>Why a goto was given up, if one was.</summary>
    public string? Stranding { get; set; }

    /// <summary>Of the live page.</summary>
    public string? Address { get; set; }

    private Fault Fault =>
        connection.Recordings.Select(recording => recording.Fault).FirstOrDefault(fault => fault != Fault.None);

    private Warnings Warnings => connection.Recordings.Aggregate(Warnings.None, (all, recording) => all | recording.Warnings);

    private long MissedDeadlines => connection.Recordings.Sum(recording => recording.Timing.MissedDeadlines);

    /// <summary>Prints a line where a person will see it, even if a program has standard output.</summary>
    public void Say(string line)
    {
        Action<string> print = isOutputTaken || cli.IsJson ? cli.Note : cli.Line;
        print(line);
    }

    public ExitStatus Tell()
    {
        IReadOnlyList<string> ofCamera = connection.Camera?.Camera.Finish() ?? [];
        int unexplained = Sum(fixes => fixes.Refused - fixes.TooOld - fixes.Frozen);
        if (unexplained > 0)
        {
            cli.Warn(
                $"the board refused {unexplained} pose fixes. Each must be newer than the last, "
                + $"and at most {FixSender.OldestS} s old.");
        }

        if ((Loss ?? Stranding) is { } error)
        {
            cli.Note($"error: {error}");
        }

        Array.ForEach(cli.IsJson ? [] : Sentences(ofCamera).ToArray(), Say);
        cli.Result = Fields();
        bool hasFailed = (Loss ?? Stranding) is not null || Fault != Fault.None || MissedDeadlines > 0
            || connection.MinClearanceM < 0;
        return hasFailed ? ExitStatus.CheckFailed : HasEnded ? ExitStatus.Done : ExitStatus.Interrupted;
    }

    private static string Quoted(string path) => path.Contains(' ') ? $"\"{path}\"" : path;

    private int Sum(Func<FixWatch, int> count) => connection.Recordings.Sum(recording => count(recording.Fixes));

    private IEnumerable<string> Sentences(IEnumerable<string> ofCamera)
    {
        string fault = Fault == Fault.None ? "" : $"It latched {Troubles.Tell(Fault)} ";
        yield return $"{(IsStopped ? "The robot is stopped. " : "")}{fault}{connection.Recording.Timing.Sentence()}";
        if (connection.MinClearanceM is { } clearanceM && double.IsFinite(clearanceM))
        {
            string exception = connection.HasExperimented ? ", apart from what you did with the filter off" : "";
            yield return clearanceM < 0
                ? $"CONTACT: the robot truly went {Words.Millimetres(-clearanceM)} mm into a keep-out."
                : $"No contact: the robot's true clearance was never less than {Words.Millimetres(clearanceM)} mm{exception}.";
        }

        if (Sum(fixes => fixes.Contradictions + fixes.Frozen + fixes.TooOld) > 0)
        {
            yield return $"Of {Sum(fixes => fixes.Received)} pose fixes, "
                + $"{Sum(fixes => fixes.Contradictions)} contradicted the pose, "
                + $"{Sum(fixes => fixes.Frozen)} were frozen, "
                + $"and {Sum(fixes => fixes.TooOld)} were older than the limit of {FixSender.OldestS} s.";
        }

        foreach (string line in Troubles.SentencesOn(Warnings).Concat(ofCamera))
        {
            yield return line;
        }

        foreach (Recording recording in connection.Recordings.Where(recording => recording.Periods > 0))
        {
            yield return $"Recorded {recording.TimeS:F1} s. To see it: cbf replay {Quoted(recording.Path)}";
        }
    }

    private object Fields()
    {
        Telemetry last = connection.Link.Latest;
        return new
        {
            Log = connection.Recordings[0].Path,
            Logs = connection.Recordings.Select(recording => recording.Path),
            DurationS = connection.Recordings.Sum(recording => recording.TimeS),
            Periods = connection.Recordings.Sum(recording => recording.Periods),
            last.State,
            last.Activity,
            Fault,
            FaultNumber = (int)Fault,
            RobotWarnings = Troubles.NamesOf(Warnings),
            Pose = new { XM = last.X, YM = last.Y, HeadingRad = last.Heading, ErrorM = last.Error, ErrorRad = last.HeadingError },
            TruePose = connection.Virtual?.Truth.Pose,
            connection.MinClearanceM,
            MissedDeadlines,
            Timing = connection.Recording.Timing.Fields(),
            RefusedFixes = Sum(fixes => fixes.Refused),
            Fixes = new
            {
                Received = Sum(fixes => fixes.Received),
                Contradictions = Sum(fixes => fixes.Contradictions),
                Frozen = Sum(fixes => fixes.Frozen),
                TooOld = Sum(fixes => fixes.TooOld),
                OldestAgeS = connection.Recordings.Max(recording => recording.Fixes.OldestAgeS),
                AgeLimitS = FixSender.OldestS,
            },
            Camera = connection.Camera?.Camera.Fields(),
            PoseInDoubt = connection.Recording.Fixes.IsInDoubt,
            LinkLost = Loss is not null,
            GaveUp = Stranding,
            Address,
        };
    }
}
