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
    private readonly GuideOptions guide;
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
            "Take a flashed robot to a complete robot file: check its wiring and brakes, and measure its wheels and motors.",
            "cbf setup scenario.toml --port /dev/ttyUSB1",
            "cbf setup scenario.toml --virtual --rehearse --camera virtual",
            "cbf setup --virtual --pack full",
            "cbf setup --virtual --miswire heartbeat_circuit_left_out")
    {
        board = new BoardOptions(this);
        guide = new GuideOptions(this);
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
        Scenario truth = Truth(cli, scenario);
        string boardName = BoardName(cli, scenario);
        bool isGuided = IsGuided(cli, robotPath);
        RehearsalFiles? copies = isGuided && board.IsVirtual(cli) ? new RehearsalFiles(cli.OutPath("rehearsal")) : null;
        if (copies is not null)
        {
            copies.CopyRobot(robotPath!, cli.Get(startOver));
            robotPath = copies.RobotPath;
            scenario = scenario with { Robot = RobotFile.Load(robotPath) };
        }

        string outFolder = copies?.Folder ?? cli.OutFolder;
        string homeFolder = copies?.Folder ?? board.Folder(cli) ?? "";
        string? source = isGuided ? guide.Source(cli, homeFolder, board.IsVirtual(cli)) : null;
        TerminalDialogue user = new(cli);
        Builder builder = NewBuilder(cli, user, isGuided);
        OdometryOutcome? odometry = FitOdometry(cli, scenario.Robot);
        FirmwareConfiguration firmware = board.ForMotors(cli, scenario);
        SetupProgress progress = OpenProgress(cli, outFolder, boardName, source);

        using VirtualRobot? simulated = board.IsVirtual(cli) ? VirtualRobot.InTurns(truth, firmware) : null;
        builder.Unattended = cli.Get(rehearse) ? null : simulated;
        builder.Rehearsal = copies is null ? null : new Rehearsal(simulated!, truth);
        CameraSteps? camera = source is null ? null : guide.Steps(cli, user, builder, source, outFolder, homeFolder);
        using SetupChecks checks = new(user, builder, scenario, firmware)
        {
            Connect = () => simulated?.Connect(cli.Cancellation) ?? board.Connect(cli, scenario),
            ChooseUpload = (link, wanted) => board.Upload(cli, link, wanted),
            Certify = changed => board.ForMotors(cli, changed),
            Odometry = odometry,
            Allowance = cli.Get(allowance),
            Pack = charge,
            Measuring = isGuided ? new MeasuringSteps(user, builder, camera) : null,
        };
        cli.Line($"Setting up the robot \"{scenario.Robot.Name}\". Progress is kept in {progress.Path}.");
        cli.Line("Let it stand still, with its wheels off the floor until a step asks otherwise. "
            + "A miswired motor can start by itself.");
        IReadOnlyList<StepResult> steps = new SetupRun(user, builder, progress, scenario.Robot, robotPath).Run(checks);
        copies?.WriteScenario(truth, hasCamera: source is not null, cli.Note);
        if (builder.Rehearsal is { FurthestM: > 0 and double furthestM })
        {
            cli.Note($"The virtual robot's middle kept within {LengthText.Show(furthestM)} of where it was put down.");
        }

        SetupSummary summary = new(steps, robotPath, board.IsVirtual(cli))
        {
            LiveCommand = isGuided ? LiveCommand(cli, copies) : null,
        };
        if (isGuided && source is null && summary.HasRunThrough
            && RememberedCamera.Find(homeFolder, board.IsVirtual(cli)) is { } former)
        {
            File.Move(former.FilePath, former.FilePath + ".unused", overwrite: true);
            cli.Note($"The camera of an earlier set-up is no longer used. Its file is now {former.FilePath}.unused.");
        }

        return Tell(cli, summary, steps, robotPath, progress);
    }

    private static ExitStatus Tell(
        Invocation cli, SetupSummary summary, IReadOnlyList<StepResult> steps, string? robotPath, SetupProgress progress)
    {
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

    /// <summary>A script gets no question that it does not expect: it asks for a guided run with <c>--camera</c>.</summary>
    private bool IsGuided(Invocation cli, string? robotPath)
    {
        bool isScripted = !cli.InputIsTerminal || cli.Get(lifted) || cli.Get(onFloor) || HasMeasurements(cli);
        bool isUnattended = board.IsVirtual(cli) && !cli.Get(rehearse);
        return guide.IsGiven(cli) || (!isScripted && !isUnattended && CanBeGuided(cli, robotPath));
    }

    private bool CanBeGuided(Invocation cli, string? robotPath) =>
        robotPath is not null && board.ScenarioPath(cli) is not null;

    private bool HasMeasurements(Invocation cli) => cli.Get(tape) is not null || cli.Get(poses) is { Length: > 0 };

    private string LiveCommand(Invocation cli, RehearsalFiles? copies) => copies is null
        ? $"cbf live {Words.AsArgument(board.ScenarioPath(cli)!)} --port {PortName(cli)}"
        : $"cbf live {Words.AsArgument(copies.ScenarioPath)} --virtual";

    private string? PortName(Invocation cli) =>
        cli.Get(Options.OfType<Option<string?>>().Single(option => option.Name == "--port"));

    private Builder NewBuilder(Invocation cli, IDialogue user, bool isGuided) => new(user)
    {
        Place = cli.Get(lifted) ? Place.Lifted : cli.Get(onFloor) ? Place.OnFloor : null,
        LeftRolled = Told(cli, leftRolled),
        RightRolled = Told(cli, rightRolled),

        // A guided run on a virtual robot writes only to copies.
        AllowsWriting = cli.Get(update) || (isGuided && board.IsVirtual(cli) && !cli.Get(rehearse)),
        IsAskedOnce = isGuided,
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
            _ when guide.IsGiven(cli) && !CanBeGuided(cli, robotPath) =>
                "--camera needs a scenario that names a robot file. cbf init writes both.",
            _ when guide.IsGiven(cli) && HasMeasurements(cli) =>
                "with --camera, set-up measures the wheels itself. Leave out --tape and --poses.",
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
        if (board.ScenarioPath(cli) is not { } path)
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

    private SetupProgress OpenProgress(Invocation cli, string folder, string boardName, string? camera)
    {
        AtomicFile.RequireWritableFolder(folder);

        // A trial on the virtual robot must not cost a real one its progress.
        string path = Path.Combine(folder, board.IsVirtual(cli) ? "setup-progress-virtual.toml" : "setup-progress.toml");
        SetupProgress progress =
            new(path, $"{typeof(SetupCommand).Assembly.GetName().Version} {boardName}") { Camera = camera };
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
        if (PortName(cli) is { } port)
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
