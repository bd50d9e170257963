using System.CommandLine;
using Cbf.Core.Link;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Cli;

/// <summary>
/// What <c>monitor</c>, <c>drive</c> and <c>live</c> share: connect, record every period, and stop the robot if cut
/// short.
/// </summary>
internal abstract class WatchingCommand : CbfCommand
{
    private readonly BoardOptions board;
    private readonly CameraOptions camera;
    private readonly Option<string?> logFile = new("--log")
    {
        Description = "The log to write. [default: cbf-out/DATE-TIME.cbflog]",
        HelpName = "FILE",
    };
    private readonly Option<bool> atStart =
        BoardOptions.Flag("--at-start", "You have put the robot back on the scenario's start pose.");
    private readonly Option<bool> stream =
        BoardOptions.Flag("--stream", "Print a line of JSON each period, and nothing else, on standard output.");
    private readonly Option<string?> fixProgram = new("--fixes-from")
    {
        Description = "Run this command as the tracker. It prints lines: fix X Y HEADING ERROR_M ERROR_RAD [AGE_S].",
        HelpName = "COMMAND",
    };

    protected WatchingCommand(string path, string description, params string[] examples)
        : base(path, description, examples)
    {
        board = new BoardOptions(this);
        camera = new CameraOptions(this);
        Array.ForEach<Option>([logFile, atStart, stream, fixProgram], Add);
    }

    /// <summary>
    /// Whether the robot is stopped when the command ends of its own accord. Ctrl-C and errors always stop it.
    /// </summary>
    protected abstract bool StopsAtTheEnd { get; }

    /// <summary>Whether the terminal shows the state and the numbers. It shows warnings either way.</summary>
    protected virtual bool ShowsNumbers => true;

    public override ExitStatus Run(Invocation cli)
    {
        Scenario scenario = board.Scenario(cli);
        if (cli.Get(stream) && cli.IsJson)
        {
            throw new InputException("--stream and --json both need standard output: give one.");
        }

        FirmwareConfiguration firmware = board.ForMotors(cli, scenario);
        using ITracker? tracker = StartTracker(cli, scenario, firmware);
        using Connection connection = Connect(cli, scenario, firmware);
        connection.TrackWith(tracker);
        BoardLink link = connection.Link;
        bool restarts = board.Upload(cli, link, connection.Firmware) is not null || cli.Get(atStart)
            || WantsRestart(cli, link.Latest);
        TerminalView view = new(cli, connection, cli.Get(stream), ShowsNumbers);
        WatchSummary summary = new(cli, connection, cli.Get(stream));
        connection.Recorded += view.Show;
        try
        {
            connection.Begin(!restarts ? null : cli.Get(atStart) ? RestartOptions.AtStart : RestartOptions.None);
            Work(cli, connection, view, summary);
            summary.HasEnded = true;
        }
        catch (LinkLostException lost) when (connection.Recordings.Any(recording => recording.Periods > 0))
        {
            summary.Loss = lost.Message;
        }
        catch (OperationCanceledException) when (cli.Cancellation.IsCancellationRequested)
        {
            // Ctrl-C is the usual way out, and gets the summary too.
        }
        finally
        {
            summary.IsStopped = (StopsAtTheEnd || !summary.HasEnded) && Stop(connection, view);
        }

        return summary.Tell();
    }

    /// <summary>Whether to begin a new control loop, which makes the whole log one that can be rerun.</summary>
    protected abstract bool WantsRestart(Invocation cli, Telemetry now);

    protected abstract void Work(Invocation cli, Connection connection, TerminalView view, WatchSummary summary);

    private static bool Stop(Connection connection, TerminalView view)
    {
        if (!connection.Link.HaltOrWarn(view.Warn))
        {
            return false;
        }

        connection.Virtual?.AwaitRest();
        return true;
    }

    private ITracker? StartTracker(Invocation cli, Scenario scenario, FirmwareConfiguration firmware)
    {
        RememberedCamera? remembered = cli.Get(fixProgram) is null && board.Folder(cli) is { } folder
            ? RememberedCamera.Find(folder, board.IsVirtual(cli))
            : null;
        RobotCamera? eye = camera.Start(cli, scenario, firmware, board.IsVirtual(cli), remembered);
        if (cli.Get(fixProgram) is not { } command)
        {
            return eye is null ? null : new CameraTracker(eye);
        }

        eye?.Dispose();
        return eye is null
            ? new ProgramTracker(command)
            : throw new InputException("--camera and --fixes-from are two trackers: give one.");
    }

    private Connection Connect(Invocation cli, Scenario scenario, FirmwareConfiguration firmware)
    {
        string logPath = cli.Get(logFile) ?? Path.Combine("cbf-out", $"{DateTime.Now:yyyyMMdd-HHmmss-fff}.cbflog");
        return board.IsVirtual(cli)
            ? Connection.ToVirtual(scenario, firmware, logPath, cli.Cancellation)
            : Connection.To(board.Connect(cli, scenario), scenario, firmware, logPath);
    }
}
