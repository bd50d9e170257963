using Cbf.Calibration.Motors;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>What the builder saw when one motor was driven forward.</summary>
internal enum Sighting
{
    Forward,
    Backward,

    /// <summary>The other wheel turned in its place.</summary>
    Other,
    None,
}

/// <summary>Runs <paramref name="pulse"/>, once or more, and says what the wheel did. Null if nobody looked.</summary>
internal delegate Sighting? WheelWatcher(Wheel wheel, Action pulse);

/// <summary>
/// Drives each motor alone, both ways. The counts show whether a motor and its encoder agree. Only an eye can tell
/// which of the two is wrong, or that both are.
/// </summary>
internal sealed class WheelCheck(Pulses pulses, RobotSpec robot, WheelWatcher watch)
{
    private const double PulseS = 1, DutyOverDeadBand = 0.35;

    /// <summary>A braked wheel may be dragged for this share of the driven one's way.</summary>
    private const double MostDragShare = 0.25;

    /// <summary>The slower direction must make this share of the faster one's way.</summary>
    private const double LeastSymmetry = 0.6;

    public Finding Run()
    {
        List<Trial> trials = [];
        foreach (Wheel wheel in Enum.GetValues<Wheel>())
        {
            trials.Add(Try(wheel));
            if (Diagnose(trials[^1]) is { } problem)
            {
                return Finding.Fail(problem);
            }
        }

        return trials.Exists(trial => trial.Seen is null) ? Unwatched(trials) : Signs(trials);
    }

    private static string? Swap(Trial trial) => trial switch
    {
        { Seen: Sighting.Other, Counted: true, OtherCounted: false } =>
            "Left and right are swapped, both the motors and the encoders. Swap both pairs of pins or plugs.",
        { Seen: Sighting.Other, Counted: false } =>
            "The two motors are swapped. Swap their pins in the robot file, or their plugs.",
        { Seen: Sighting.Forward or Sighting.Backward, Counted: false, OtherCounted: true } =>
            "The two encoders are swapped. Swap their pins in the robot file, or their plugs.",
        { Counted: false, OtherCounted: true } => $"The {trial.Name} motor was driven, "
            + $"but the {trial.OtherName} encoder counted. "
            + $"If the {trial.Name} wheel turned, the encoders are swapped. If not, the motors are.",
        _ => null,
    };

    private static Finding Unwatched(List<Trial> trials)
    {
        string[] contrary = [.. trials.Where(trial => trial.Forward < 0).Select(trial => trial.Name)];
        const string Advice = "Watch which way each wheel turns first, and give --left-rolled and --right-rolled.";
        return contrary.Length > 0
            ? Finding.Fail($"On the {string.Join(" and ", contrary)}, the motor or the encoder is reversed. "
                + $"To tell which: {Advice}")
            : Finding.Wait($"Motors and encoders agree, but so would those of a robot that drives backwards. {Advice}");
    }

    private Trial Try(Wheel wheel)
    {
        double duty = Math.Round(robot.Motors.DeadBand + DutyOverDeadBand, 2);
        PerWheel Pulse(double own) => pulses.Run(wheel == Wheel.Left ? new(own, 0) : new(0, own), PulseS).Counts;
        PerWheel forward = default;
        Sighting? seen = watch(wheel, () => forward = Pulse(duty));
        return new Trial(wheel, seen, forward, Pulse(-duty));
    }

    private string? Diagnose(Trial trial)
    {
        if (Swap(trial) is { } swap)
        {
            return swap;
        }

        if (!trial.Counted)
        {
            return Silence(trial);
        }

        if (trial.OtherCounted)
        {
            return $"The {trial.OtherName} wheel turned too, though only the {trial.Name} motor was driven. "
                + $"Check the wires to the {trial.OtherName} motor's driver: {Inputs()}. "
                + "If it was dragged along by the floor, it is not being braked: check pins.driver.";
        }

        string counts = $"It counted {trial.Forward:F0} forward and {trial.Backward:F0} backward.";
        if (trial.Forward * trial.Backward >= 0 || trial.Least < LeastSymmetry * trial.Most)
        {
            return $"The {trial.Name} wheel does not turn both ways alike. "
                + $"{counts} Check the wires to the {trial.Name} motor's driver "
                + $"({Inputs()}), and pins.driver. If the wheel did reverse, check both channels of its encoder.";
        }

        return trial.Seen == Sighting.None
            ? $"You saw no wheel turn, but the {trial.Name} encoder ran. "
                + $"{counts} Check that the wheel is fast on its shaft."
            : null;
    }

    private string Silence(Trial trial)
    {
        string gate = robot.Pins.HasHeartbeat ? ", the heartbeat wire and circuit" : "";
        string motor =
            $"the battery, the driver's enable or standby pin{gate}, the motor's leads, and the driver's {Inputs()}";
        const string Encoder = "its supply and both of its channels";
        return trial.Seen switch
        {
            Sighting.None => $"The {trial.Name} motor does not turn. Check {motor}.",
            null => $"The {trial.Name} motor was driven, but its encoder did not count. "
                + $"If the wheel turned, check the encoder: {Encoder}. If not, check {motor}.",
            _ => $"The {trial.Name} wheel turns, but the {trial.Name} encoder does not count. Check {Encoder}.",
        };
    }

    private string Inputs() => robot.Pins.LeftMotor switch
    {
        { In2: PinsSpec.None } => "PWM and DIR",
        { Pwm: PinsSpec.None } => "IN1 and IN2",
        _ => "PWM, IN1 and IN2",
    };

    private Finding Signs(List<Trial> trials)
    {
        List<(string Part, int Sign)> reversed = [];
        foreach (Trial trial in trials)
        {
            SignsSpec signs = robot.Signs;
            bool isLeft = trial.Wheel == Wheel.Left, wentForward = trial.Seen == Sighting.Forward;
            if (!wentForward)
            {
                reversed.Add(($"{trial.Name} motor", isLeft ? signs.LeftMotor : signs.RightMotor));
            }

            if (wentForward != trial.Forward > 0)
            {
                reversed.Add(($"{trial.Name} encoder", isLeft ? signs.LeftEncoder : signs.RightEncoder));
            }
        }

        if (reversed.Count == 0)
        {
            return Finding.Pass("Each motor turns its own wheel both ways, and its encoder follows, "
                + "with the right signs.");
        }

        static TomlChange Flip((string Part, int Sign) slip) =>
            new("signs", slip.Part.Replace(' ', '_'), TomlLiteral.Of(-slip.Sign));
        string parts = string.Join(", the ", reversed.Select(slip => slip.Part));
        Finding finding = Finding.Fail($"Reversed: the {parts}. The robot file's signs can mend that.");
        return finding with { Changes = [.. reversed.Select(Flip)] };
    }

    /// <summary>One motor's two pulses, with both encoders' counts in each.</summary>
    private sealed record Trial(Wheel Wheel, Sighting? Seen, PerWheel InForward, PerWheel InBackward)
    {
        public string Name => Wheel.Name();
        public string OtherName => OtherWheel.Name();
        public double Forward => InForward.Of(Wheel);
        public double Backward => InBackward.Of(Wheel);
        public double Least => Math.Min(Math.Abs(Forward), Math.Abs(Backward));
        public double Most => Math.Max(Math.Abs(Forward), Math.Abs(Backward));
        public bool Counted => Most >= Math.Max(StepTests.LeastCounts, MostDragShare * OthersMost);
        public bool OtherCounted => OthersMost >= Math.Max(StepTests.LeastCounts, MostDragShare * Most);

        private Wheel OtherWheel => Wheel == Wheel.Left ? Wheel.Right : Wheel.Left;
        private double OthersMost => Math.Max(Math.Abs(InForward.Of(OtherWheel)), Math.Abs(InBackward.Of(OtherWheel)));
    }
}
