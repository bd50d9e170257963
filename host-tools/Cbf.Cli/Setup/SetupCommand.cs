using System.CommandLine;
using Cbf.Calibration.Motors;
using Cbf.Calibration.Odometry;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Setup;
using Cbf.VirtualBoard;

namespace Cbf.Cli;

internal sealed class SetupCommand : CbfCommand
{
    private const string Sightings = "forward|backward|other|none";

    private readonly BoardOptions board;
    private readonly Option<string?> robot = Text("--robot", "FILE", "The robot file, in place of the scenario's.");
    private readonly Option<bool> update =
        BoardOptions.Flag("--update", "Write signs and fitted values into the robot file without asking.");
    private readonly Option<bool> lifted =
        BoardOptions.Flag("--lifted", "The wheels are off the floor: run the steps that need that without asking.");
    private readonly Option<bool> onFloor =
        BoardOptions.Flag("--on-floor", "The robot is on a clear floor: run the steps that need that without asking.");
    private readonly Option<string?> leftRolled =
        Text("--left-rolled", Sightings, "What you saw when the left motor first ran.");
    private readonly Option<string?> rightRolled =
        Text("--right-rolled", Sightings, "What you saw when the right motor first ran.");
    private readonly Option<string?> tape = Text("--tape", "FILE", "Fit the odometry to legs measured by hand.");
    private readonly Option<string[]> poses = new("--poses")
    {
        Description = "Fit the odometry to a drive with true poses. Give it once for each log.",
        HelpName = "LOG",
    };

    private readonly PackOption pack = new();
    private readonly Option<double> allowance = new("--allowance")
    {
        Description = "The share by which charge and load may change both motors.",
        HelpName = "SHARE",
        DefaultValueFactory = _ => 0.1,
    };

    private readonly Option<bool> startOver =
        BoardOptions.Flag("--start-over", "Drop the progress of earlier runs, as you must after moving a wire.");
    private readonly Option<string?> miswire =
        Text("--miswire", "SLIP", "Hide a slip in the virtual robot, such as motors_swapped.");
    private readonly Option<bool> rehearse =
        BoardOptions.Flag("--rehearse", "Ask about the virtual robot as about a real one.");

    public SetupCommand()
        : base(
            "setup",
            "Check a flashed robot's wiring, timing and brakes step by step, and calibrate it.",
            "cbf setup scenario.toml --port /dev/ttyUSB1 --pack full",
            "cbf setup --virtual --pack full",
            "cbf setup --virtual --miswire heartbeat_circuit_left_out")
    {
        board = new BoardOptions(this);
        Array.ForEach<Option>([robot, update, lifted, onFloor, leftRolled, rightRolled, tape, poses], Add);
        Array.ForEach<Option>([pack, allowance, startOver, miswire, rehearse], Add);
        AddOutOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        Scenario scenario = board.Scenario(cli);
        string? robotPath = cli.Get(robot) ?? NamedRobotFile(cli);
        RefuseBadUsage(cli, robotPath);
        scenario = cli.Get(robot) is { } path ? scenario with { Robot = RobotFile.Load(path, cli.Warn) } : scenario;
        PackCharge? charge = pack.Read(cli, scenario.Robot);
        TerminalDialogue user = new(cli);
        Builder builder = NewBuilder(cli, user);
        Scenario truth = Truth(cli, scenario);
        OdometryOutcome? odometry = FitOdometry(cli, scenario.Robot);
        FirmwareConfiguration firmware = board.ForMotors(cli, scenario);
        SetupProgress progress = OpenProgress(cli, scenario);

        using VirtualRobot? simulated = board.IsVirtual(cli) ? VirtualRobot.InTurns(truth, firmware) : null;
        builder.Unattended = cli.Get(rehearse) ? null : simulated;
        using SetupChecks checks = new(user, builder, scenario, firmware)
        {
            Connect = () => simulated?.Connect(cli.Cancellation) ?? board.Connect(cli, scenario),
            ChooseUpload = (link, wanted) => board.Upload(cli, link, wanted),
            Certify = changed => board.ForMotors(cli, changed),
            Odometry = odometry,
            Allowance = cli.Get(allowance),
            Pack = charge,
        };
        cli.Line($"Setting up the robot \"{scenario.Robot.Name}\". Progress is kept in {progress.Path}.");
        cli.Line("Let it stand still, with its wheels off the floor until a step asks otherwise. "
            + "A miswired motor can start by itself.");
        IReadOnlyList<StepResult> steps = new SetupRun(user, builder, progress, scenario.Robot, robotPath).Run(checks);

        SetupSummary summary = new(steps, robotPath, board.IsVirtual(cli));
        cli.Line();
        cli.Verdict(summary.HasRunThrough, summary.Headline);
        Array.ForEach([.. summary.Next()], next => cli.Line($"- {next}"));
        cli.Result = new
        {
            Complete = summary.IsComplete,
            Steps = steps,
            Next = summary.Next(),
            Robot = robotPath,
            Updated = summary.HasWritten,
            Progress = progress.Path,
        };
        return summary switch
        {
            { HasRunThrough: true } => ExitStatus.Done,
            { LacksPrerequisite: true } => ExitStatus.BadInput,
            _ => ExitStatus.CheckFailed,
        };
    }

    private static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static Sighting? Told(Invocation cli, Option<string?> option) => cli.Get(option) is { } text
        ? Builder.Parse(text)
            ?? throw new InputException($"{option.Name} is {PlainText.Quote(text)}, but it must be forward, backward, "
                + "other or none.")
        : null;

    private Builder NewBuilder(Invocation cli, IDialogue user) => new(user)
    {
        Place = cli.Get(lifted) ? Place.Lifted : cli.Get(onFloor) ? Place.OnFloor : null,
        LeftRolled = Told(cli, leftRolled),
        RightRolled = Told(cli, rightRolled),
        AllowsWriting = cli.Get(update),
    };

    private void RefuseBadUsage(Invocation cli, string? robotPath)
    {
        int logs = cli.Get(poses)?.Length ?? 0;
        bool needsVirtual = cli.Get(miswire) is not null || cli.Get(rehearse);
        string? problem = true switch
        {
            _ when cli.Get(update) && robotPath is null =>
                "--update needs a robot file: a scenario that names one, or --robot.",
            _ when cli.Get(lifted) && cli.Get(onFloor) =>
                "the robot cannot be both --lifted and --on-floor. Run this once with each.",
            _ when needsVirtual && !board.IsVirtual(cli) => "--miswire and --rehearse go with --virtual.",
            _ when cli.Get(tape) is not null && logs > 0 => "give either --tape or --poses.",
            _ when logs > OdometryCalibration.MostLogs => $"the limit is {OdometryCalibration.MostLogs} logs.",
            _ when cli.Get(allowance) is not (>= 0 and <= 0.5) => "--allowance must be from 0 to 0.5.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }
    }

    /// <summary>Null if the scenario holds the robot's tables itself, or leaves them out.</summary>
    private string? NamedRobotFile(Invocation cli)
    {
        if (cli.Get(Arguments.OfType<Argument<string?>>().Single()) is not { } path)
        {
            return null;
        }

        TomlFile file = TomlFile.Load(path);
        TomlValue? named =
            new TomlValue(file, file.Tree, "", "", null).AsEntries().FirstOrDefault(entry => entry.Key == "robot");
        return named is { IsString: true } ? named.AsPathFrom(path, "robot file") : null;
    }

    /// <summary>The virtual robot as it is really wired.</summary>
    private Scenario Truth(Invocation cli, Scenario scenario)
    {
        if (cli.Get(miswire) is not { } name)
        {
            return scenario;
        }

        IReadOnlyList<Miswiring> slips = Miswiring.Of(scenario.Robot);
        Miswiring slip = slips.FirstOrDefault(known => known.Name == name) ?? throw new InputException(
            $"--miswire is {PlainText.Quote(name)}, but this robot's slips are: "
                + $"{string.Join(", ", slips.Select(known => known.Name))}.");
        return scenario with { Robot = slip.Robot };
    }

    /// <summary>Before the board is touched, so that a bad file is refused at once.</summary>
    private OdometryOutcome? FitOdometry(Invocation cli, RobotSpec spec)
    {
        if (cli.Get(tape) is { } legs)
        {
            return OdometryOutcome.Of(TapeCalibration.Fit(legs, spec.Body.EncoderCountsPerTurn, cli.Cancellation), spec);
        }

        OdometryLog[] logs =
            [.. (cli.Get(poses) ?? []).Select(path => OdometryLog.Load(path, cli.Warn, cli.Cancellation))];
        WheelGeometry present = WheelGeometry.Of(spec.Body);
        return logs.Length == 0
            ? null
            : OdometryOutcome.Of(OdometryCalibration.Fit(logs, [], present, spec.Body.BacklashM, cli.Cancellation), spec);
    }

    private SetupProgress OpenProgress(Invocation cli, Scenario scenario)
    {
        AtomicFile.RequireWritableFolder(cli.OutFolder);

        // A trial on the virtual robot must not cost a real one its progress.
        string path = cli.OutPath(board.IsVirtual(cli) ? "setup-progress-virtual.toml" : "setup-progress.toml");
        SetupProgress progress =
            new(path, $"{typeof(SetupCommand).Assembly.GetName().Version} {BoardName(cli, scenario)}");
        if (cli.Get(startOver))
        {
            progress.Forget();
        }

        progress.Load();
        return progress;
    }

    /// <summary>The link carries no serial number, so a real board is known by its port.</summary>
    private string BoardName(Invocation cli, Scenario scenario)
    {
        if (cli.Get(Options.OfType<Option<string?>>().Single(option => option.Name == "--port")) is { } port)
        {
            return $"port {port}";
        }

        // A plant that merely follows the robot file is the same robot after a calibration.
        PlantSpec nominal = PlantSpec.Nominal(scenario.Robot), plant = scenario.Plant ?? nominal;
        bool followsFile = plant with { Kind = nominal.Kind } == nominal;
        return $"virtual {plant.Kind} {(followsFile ? null : plant)} {cli.Get(miswire)} "
            + $"{string.Join(' ', scenario.Faults)}";
    }
}
