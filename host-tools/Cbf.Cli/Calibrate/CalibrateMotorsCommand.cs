using System.CommandLine;
using Cbf.Calibration.Motors;
using Cbf.Core.Link;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Cli;

internal sealed class CalibrateMotorsCommand : CbfCommand
{
    private readonly BoardOptions board;
    private readonly Option<string?> robot = new("--robot") { Description = "The robot file, in place of the scenario's.", HelpName = "FILE" };
    private readonly Option<bool> update = BoardOptions.Flag("--update", "Write the result into that robot file, keeping its comments.");
    private readonly Option<bool> yes = BoardOptions.Flag("--yes", "The wheels are off the ground, or the floor is clear: start without asking.");
    private readonly Option<bool> onFloor =
        BoardOptions.Flag("--on-floor", "The robot stands on the floor. Only one without a gyro cannot tell.");
    private readonly Option<double> allowance = new("--allowance") { Description = "The share by which charge and load may change both motors.", HelpName = "SHARE", DefaultValueFactory = _ => 0.1 };
    private readonly PackOption pack = new();
    private readonly Option<string?> leftRolled = new("--left-rolled") { Description = "How the left wheel rolls in the first step.", HelpName = "forward|backward" };
    private readonly Option<string?> rightRolled = new("--right-rolled") { Description = "How the right wheel rolls in the second.", HelpName = "forward|backward" };

    public CalibrateMotorsCommand()
        : base(
            "calibrate motors",
            "Run step tests, and fit the motors' speed, time constant, friction and signs, and the grip.",
            "cbf calibrate motors --virtual --pack full",
            "cbf calibrate motors scenario.toml --port /dev/ttyUSB1 --pack 7.6/8.4 --robot robot.toml --update")
    {
        board = new BoardOptions(this);
        Array.ForEach<Option>([robot, update, yes, onFloor, pack, allowance, leftRolled, rightRolled], Add);
        AddOutOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        Scenario scenario = board.Scenario(cli);
        if (cli.Get(update) && cli.Get(robot) is null)
        {
            throw new InputException("--update needs --robot, the file to write to.");
        }

        double share = cli.Get(allowance) is >= 0 and <= 0.5 and double given ? given : throw new InputException("--allowance must be from 0 to 0.5.");
        (Rolled? left, Rolled? right) = (Given(cli, leftRolled), Given(cli, rightRolled));
        scenario = cli.Get(robot) is { } path ? scenario with { Robot = RobotFile.Load(path, cli.Warn) } : scenario;
        PackCharge? charge = pack.Read(cli, scenario.Robot);
        if (charge is null)
        {
            cli.Warn(PackCharge.Missing);
        }

        string reportPath = cli.OutPath("report.html");
        using AtomicFile reportFile = AtomicFile.Create(reportPath);
        bool asks = !board.IsVirtual(cli) && !cli.Get(yes);
        IReadOnlyList<MotorStep> steps = Test(cli, scenario, asks);
        if (asks)
        {
            left ??= cli.Ask("In the first step, did the left wheel roll forward or backward? (f, b, or Enter if you did not see)") is { } first ? Parse(first) : null;
            right ??= cli.Ask("In the second, the right wheel?") is { } second ? Parse(second) : null;
        }

        bool wasOnTheFloor = MotorSigns.IsOnTheFloor(steps, scenario.Robot.Body) || cli.Get(onFloor) || board.IsVirtual(cli);
        MotorOutcome outcome =
            new(new MotorCalibration(steps, scenario.Robot, share, wasOnTheFloor, left, right, charge), scenario.Robot);
        reportFile.Stream.Write(System.Text.Encoding.UTF8.GetBytes(outcome.ToReport().ToHtml()));
        reportFile.Commit();
        ExitStatus status = cli.Verdict(outcome.Holds, outcome.Headline);
        cli.Table(MotorOutcome.WheelHeaders, outcome.WheelRows);
        cli.Table(MotorOutcome.FileHeaders, outcome.FileRows);
        Array.ForEach([.. outcome.Remarks, $"Report: {reportPath}"], cli.Line);

        bool updated = cli.Get(update) && outcome.Holds;
        if (updated)
        {
            RobotFile.Update(cli.Get(robot)!, outcome.Changes);
        }

        cli.Line(updated ? $"Updated {cli.Get(robot)}. Give the robot the new values with cbf send." : outcome.Holds ? "No file was changed: --robot FILE --update writes these values." : "No file was changed.");
        cli.Result = outcome.ToJson(updated, reportPath);
        return status;
    }

    private static Rolled? Given(Invocation cli, Option<string?> option) =>
        cli.Get(option) is { } text ? Parse(text) ?? throw new InputException($"{option.Name} is {PlainText.Quote(text)}, but it must be forward or backward.") : null;

    private static Rolled? Parse(string text) => text.Trim().ToLowerInvariant() switch
    {
        "f" or "forward" => Rolled.Forward,
        "b" or "backward" => Rolled.Backward,
        _ => null,
    };

    private IReadOnlyList<MotorStep> Test(Invocation cli, Scenario scenario, bool asks)
    {
        FirmwareConfiguration firmware = board.ForMotors(cli, scenario);
        using BoardLink link = board.Connect(cli, scenario, lockStep: true);
        FirmwareConfiguration? upload = board.Upload(cli, link, firmware);
        if (asks)
        {
            cli.Note($"The motors will run with no filter. Lift the wheels off the ground, or clear {StepTests.ClearRadiusM(scenario.Robot):F1} m all round the robot.");
            if (cli.Ask("Watch which way the left wheel rolls first, and then the right. Type yes to start.")?.Trim().ToLowerInvariant() is not ("yes" or "y"))
            {
                throw new InputException("the test was not started. Type yes, or give --yes.");
            }

            link.Next();
            link.WasButtonPressed = false;
        }

        try
        {
            // Wrong signs are a reason to be here, and will have latched a fault, which the restart clears.
            link.Restart(RestartOptions.None, upload);
            return new StepTests(link, scenario.Robot).Run(step => cli.Status($"step {step + 1} of {StepTests.Count}"));
        }
        finally
        {
            link.HaltOrWarn(cli.Warn);
        }
    }
}
