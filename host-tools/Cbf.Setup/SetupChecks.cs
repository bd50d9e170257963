using Cbf.Calibration.Motors;
using Cbf.Calibration.Odometry;
using Cbf.Core.Link;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>Carries out each step: it has the builder place the robot, and runs the check or the fit.</summary>
internal sealed class SetupChecks(
    IDialogue user, Builder builder, Scenario scenario, FirmwareConfiguration firmware) : IDisposable
{
    /// <summary>In the order in which they run. The last two need the wheels' size, which the odometry gives.</summary>
    public static readonly SetupStep[] StepsOfTheBoard =
    [
        SetupStep.Link, SetupStep.Sensors, SetupStep.Timing, SetupStep.Wheels, SetupStep.Hang,
        SetupStep.Odometry, SetupStep.Gyro, SetupStep.Motors,
    ];

    private static readonly SetupStep[] GuidedSteps =
    [
        SetupStep.Link, SetupStep.Sensors, SetupStep.Timing, SetupStep.Wheels, SetupStep.Hang, SetupStep.Body,
        SetupStep.Camera, SetupStep.Odometry, SetupStep.Gyro, SetupStep.Motors, SetupStep.Start,
    ];

    private FirmwareConfiguration firmware = firmware;
    private BoardLink? link;
    private FirmwareConfiguration? upload;

    private static Finding NoCamera => new(StepStatus.NotNeeded, "The robot has no camera.");

    public required Func<BoardLink> Connect { get; init; }

    /// <summary>Gives what the board must be sent, or refuses a board that runs another scenario.</summary>
    public required Func<BoardLink, FirmwareConfiguration, FirmwareConfiguration?> ChooseUpload { get; init; }

    public required Func<Scenario, FirmwareConfiguration> Certify { get; init; }

    /// <summary>Null if there are no measurements.</summary>
    public required OdometryOutcome? Odometry { get; init; }

    public required double Allowance { get; init; }

    /// <summary>Null if the builder has not said how full it is.</summary>
    public required PackCharge? Pack { get; init; }

    /// <summary>Null unless the run is guided.</summary>
    public required MeasuringSteps? Measuring { get; init; }

    public IReadOnlyList<SetupStep> Steps => Measuring is null ? StepsOfTheBoard : GuidedSteps;

    private BoardLink Link => link ?? throw new InvalidOperationException("The link is the first step.");

    public static string Title(SetupStep step) => step switch
    {
        SetupStep.Link => "the link",
        SetupStep.Sensors => "the sensors at rest",
        SetupStep.Timing => "the timing, with the motors off",
        SetupStep.Wheels => "each motor, its encoder and their signs",
        SetupStep.Hang => "a stop, and a hang of the firmware",
        SetupStep.Odometry => "the wheels' size and the drift",
        SetupStep.Gyro => "the gyro's sign and scale",
        SetupStep.Body => "the body's size",
        SetupStep.Camera => "the camera and its markers",
        SetupStep.Start => "the start",
        _ => "the motors' speed, lag, friction and grip",
    };

    /// <param name="step">The step to run.</param>
    /// <param name="robot">What the robot file says now, which an earlier step may have changed.</param>
    public Finding Run(SetupStep step, RobotSpec robot) => step switch
    {
        SetupStep.Link => Open(robot),
        SetupStep.Sensors => new StandingChecks(Link, robot).Sensors(upload),
        SetupStep.Timing => new TimingCheck(Link, robot, scenario.Radio is not null || Link.IsOverWifi).Run(),
        SetupStep.Wheels => Lifted(() => new WheelCheck(new Pulses(Link, robot), robot, builder.Watch).Run()),
        SetupStep.Hang => Lifted(() => new HangCheck(new Pulses(Link, robot), robot).Run()),
        SetupStep.Body => Measuring!.Body(robot),
        SetupStep.Camera => Measuring!.Camera?.Survey(() => Measuring.PutOnFloor(robot), Measuring.ForgetClearFloor)
            ?? NoCamera,
        SetupStep.Start => Measuring!.Camera?.FixStart(Link, scenario.Start) ?? NoCamera,
        SetupStep.Odometry when Measuring is not null => OnFloor(robot, () => Measuring.Wheels(Link, robot)),
        SetupStep.Odometry => FitOdometry(),
        SetupStep.Gyro when !robot.Pins.HasGyro => new Finding(StepStatus.NotNeeded, "The robot has no gyro."),
        SetupStep.Gyro => OnFloor(robot, () => GyroCheck.Run(new Pulses(Link, robot), robot)),
        _ => OnFloor(robot, () => FitMotors(robot)),
    };

    /// <summary>Gives the board what the robot file says now, for good. False, with a warning, if that cannot be done.</summary>
    public bool TryStore(RobotSpec robot)
    {
        try
        {
            Link.Stop();
            if (Link.RequireStatus().KeptHash != firmware.Configuration.Hash)
            {
                throw new InputException("it keeps another scenario, which an upload must not replace. Run cbf send with yours.");
            }

            FirmwareConfiguration next = Certify(scenario with { Robot = robot });
            Link.Store(next, Link.RequireStatus(), RestartOptions.None, sent => user.Status($"sent {sent} of {next.Blob.Length} bytes"));
            firmware = next;
            return true;
        }
        catch (Exception problem) when (problem is InputException or LinkLostException)
        {
            user.Warn($"the new values are in the file, but not on the board: {problem.Message}");
            return false;
        }
    }

    public void Dispose()
    {
        link?.HaltOrWarn(user.Warn);
        link?.Dispose();
        Measuring?.Dispose();
    }

    private Finding Open(RobotSpec robot)
    {
        builder.Link = link = Connect();
        upload = ChooseUpload(link, firmware);
        return new StandingChecks(link, robot).Link();
    }

    private Finding Lifted(Func<Finding> check) => At(
        Place.Lifted, "Put the robot on a stand, with both wheels off the floor and free to turn.", "--lifted", check);

    private Finding OnFloor(RobotSpec robot, Func<Finding> check)
    {
        Measuring?.PutOnFloor(robot);
        string instruction = "Put the robot, with its load, on the floor that it will use. "
            + $"Clear {StepTests.ClearRadiusM(robot):F1} m all round it, and leave the cable slack.";
        return At(Place.OnFloor, instruction, "--on-floor", check);
    }

    private Finding At(Place place, string instruction, string flag, Func<Finding> check)
    {
        if (!builder.Puts(place, $"{instruction} The motors will run with no filter. Ctrl-C or the button stops them."))
        {
            return Finding.Wait($"{instruction} Then answer yes, or give {flag}.");
        }

        try
        {
            // Handling the robot may have latched a fault, or reset the board, which then drops an upload.
            Link.Restart(RestartOptions.None, ChooseUpload(Link, firmware));
            return check();
        }
        catch
        {
            // The stop does not wait until the failure has been printed. Dispose warns if it is never confirmed.
            Link.Halt();
            throw;
        }
    }

    private Finding FitOdometry()
    {
        if (Odometry is not { } outcome)
        {
            return new Finding(StepStatus.LeftToDo, "There are no measurements yet, "
                + "so the file's wheels and drift stand.");
        }

        user.Table(outcome.DetailHeaders, outcome.DetailRows);
        Array.ForEach(outcome.Notes, user.Line);
        return outcome.Holds
            ? Finding.Pass(outcome.Headline) with { Changes = [.. outcome.Changes] }
            : Finding.Fail(outcome.Headline);
    }

    private Finding FitMotors(RobotSpec robot)
    {
        PackCharge? pack = Pack ?? Measuring?.Pack();
        if (pack is null)
        {
            user.Warn(PackCharge.Missing);
        }

        Leash? leash = Measuring?.Leash(Link, robot);
        StepTests tests = new(Link, robot) { Guard = leash is null ? null : leash.Hold };
        IReadOnlyList<MotorStep> steps = tests.Run(step => user.Status($"test {step + 1} of {StepTests.Count}"));
        Link.Stop();
        if (robot.Pins.HasGyro && !MotorSigns.IsOnTheFloor(steps, robot.Body))
        {
            return Finding.Fail("The gyro saw the robot stand while its wheels turned. Put it on the floor.");
        }

        MotorCalibration fit = new(steps, robot, Allowance, wasOnTheFloor: true, Rolled.Forward, Rolled.Forward, pack);
        if (fit.Signs.Contradict || fit.Signs.Signs != robot.Signs)
        {
            return Finding.Fail("The signs are no longer those that were checked, so the wiring has changed. "
                + "Give --start-over.");
        }

        MotorOutcome outcome = new(fit, robot);
        user.Table(MotorOutcome.WheelHeaders, outcome.WheelRows);
        string text = string.Join(' ', [outcome.Headline, .. outcome.Remarks]);
        return outcome.Holds
            ? Finding.Pass(text) with { Changes = [.. outcome.Changes], Pack = pack?.Text }
            : Finding.Fail(text);
    }
}
