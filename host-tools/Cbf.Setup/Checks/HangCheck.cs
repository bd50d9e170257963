using Cbf.Calibration.Motors;
using Cbf.Core.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Shows that a stop brakes, and that a hang ends the command within the longest hold. Both wheels are run up to speed
/// and stopped, then run up again while the firmware is made to hang. What they travel further the second time, over
/// their speed, is the hold. That needs no value of the motors', which are not calibrated yet.
/// </summary>
internal sealed class HangCheck(Pulses pulses, RobotSpec robot)
{
    private const double Duty = 0.7, LagsToSettle = 8, LongestRunUpS = 5;

    /// <summary>
    /// The hang outlasts the hold by this, and by this many doubts, so that a motor which runs on cannot be missed.
    /// </summary>
    private const double LeastExcessS = 0.4, DoubtsInExcess = 4;

    /// <summary>
    /// A shorted motor is damped just as a driven one is, and friction helps it. So it stops within the way that it
    /// lost in speeding up. One that takes this many times that way is not being braked.
    /// </summary>
    private const double CoastingRatio = 1.3;

    /// <summary>
    /// What two stops may differ by: some counts, a share of their length, and the time that a write takes.
    /// </summary>
    private const double DoubtCounts = 3, DoubtShare = 0.1, WriteDoubtS = 2 * StepTests.WriteS;

    public Finding Run()
    {
        (double driveS, double doubtS) = RunUp();
        double stallS = robot.Loop.LongestHoldS + Math.Max(LeastExcessS, 2 * DoubtsInExcess * doubtS);
        int stallMillis = stallS * 1000 < LinkEndpoint.LongestStallMillis
            ? (int)Math.Round(stallS * 1000)
            : LinkEndpoint.LongestStallMillis;
        List<Hold> holds = [];
        foreach (double duty in (double[])[Duty, -Duty])
        {
            MotorStep stopped = pulses.Run(new PerWheel(duty, duty), driveS);
            MotorStep hung = pulses.Run(new PerWheel(duty, duty), driveS, stallMillis);
            foreach (Wheel wheel in Enum.GetValues<Wheel>())
            {
                holds.Add(
                    new Hold(wheel, new Ending(stopped, wheel, isHung: false), new Ending(hung, wheel, isHung: true)));
                if (Diagnose(holds[^1], stallMillis / 1e3) is { } problem)
                {
                    return Finding.Fail(problem);
                }
            }
        }

        if (robot.Pins.HasHeartbeat && IsTooShort(holds))
        {
            return Finding.Fail("The heartbeat circuit cuts a command after about a period or sooner, "
                + $"but the robot file needs {robot.Loop.ShortestHoldOrDefaultS * 1e3:F0} ms. "
                + "Check R1 to R3, by hardware/heartbeat.md.");
        }

        Hold longest = holds.MaxBy(hold => hold.Seconds)!;
        return Finding.Pass($"A stop brakes. In a hang of {stallMillis} ms the last command ended after {longest}, "
            + $"where the robot file allows {robot.Loop.LongestHoldS * 1e3:F0} ms.");
    }

    /// <summary>
    /// Finds for how long the wheels must run to be at a steady speed in the last third, whatever the robot file guesses,
    /// and how well a hold can then be timed.
    /// </summary>
    private (double DriveS, double DoubtS) RunUp()
    {
        for (double seconds = 1.5 * StepTests.HoldS(robot); ; seconds *= 2)
        {
            MotorStep trial = pulses.Run(new PerWheel(Duty, Duty), seconds);
            Ending[] wheels = [.. Enum.GetValues<Wheel>().Select(wheel => new Ending(trial, wheel, isHung: false))];
            bool isTooBrief = wheels.Any(ending => seconds < LagsToSettle * ending.LagS);
            if (!isTooBrief || seconds >= LongestRunUpS)
            {
                return (seconds, wheels.Max(ending => ending.DoubtS));
            }
        }
    }

    /// <summary>
    /// A hold under the period lowers the mean speed in proportion, and so reads as exactly one period.
    /// </summary>
    private bool IsTooShort(List<Hold> holds) =>
        holds.Average(hold => hold.Seconds + (1 / hold.Stopped.Speed))
            < (robot.Loop.PeriodS + robot.Loop.ShortestHoldOrDefaultS) / 2;

    private string? Diagnose(Hold hold, double stallS)
    {
        (string name, Ending stop, LoopSpec loop) = (hold.Wheel.Name(), hold.Stopped, robot.Loop);
        bool canBeTimed =
            stop.Speed > 0 && hold.Hung.Speed > 0 && DoubtsInExcess * hold.DoubtS <= stallS - loop.LongestHoldS;
        if (!canBeTimed)
        {
            return $"The {name} wheel gave too few counts to time its stop, or ran the wrong way. "
                + "Charge the battery, and free the wheel. An encoder with very few counts a turn will not do.";
        }

        if (stop.Way > (CoastingRatio * stop.WayLostInStarting) + DoubtCounts + (stop.Speed * WriteDoubtS))
        {
            return $"The {name} wheel coasts where it should brake: it ran on for {stop.Way:F0} counts, "
                + $"and a braked one stops within {stop.WayLostInStarting:F0}. "
                + "The driver is not the kind that pins.driver names, or is not wired as docs/kits.md says.";
        }

        if (hold.Seconds - hold.DoubtS > loop.LongestHoldS)
        {
            bool ranOn = hold.Seconds > (stallS + loop.LongestHoldS) / 2;
            return $"A hang does NOT stop the {name} wheel in time: it was driven for {hold}, and the robot file allows "
                + $"{loop.LongestHoldS * 1e3:F0} ms. Do not drive this robot. {Cause(ranOn)}";
        }

        return null;
    }

    private string Cause(bool ranOn) => (robot.Pins.HasHeartbeat, ranOn) switch
    {
        (true, true) =>
            "The heartbeat circuit is missing, bypassed or inverted. hardware/heartbeat.md says how to check it.",
        (true, false) => "The heartbeat circuit's pulse is too long. Check R1 to R3, or raise loop.longest_hold_s.",
        _ => "The chip's bursts do not end as they should. Flash it again with --install-runtime, "
            + "or fit a heartbeat circuit.",
    };

    private sealed record Hold(Wheel Wheel, Ending Stopped, Ending Hung)
    {
        public double Seconds => (Hung.Way / Hung.Speed) - (Stopped.Way / Stopped.Speed);

        public double DoubtS => Stopped.DoubtS;

        public override string ToString() => $"{Seconds * 1e3:F0} +/- {DoubtS * 1e3:F0} ms";
    }

    /// <summary>One wheel in one pulse, in counts along the way that it was driven.</summary>
    private sealed class Ending
    {
        public Ending(MotorStep pulse, Wheel wheel, bool isHung)
        {
            double Travel(StepSample sample) => Math.Sign(pulse.Duty.Of(wheel)) * sample.Counts.Of(wheel);
            StepSample[] driven = [.. pulse.Samples.Where(sample => sample.Duty != default)];
            (StepSample first, StepSample steady, StepSample last) =
                (driven[0], driven[2 * (driven.Length - 1) / 3], driven[^1]);
            StepSample lastWrite = isHung ? last : pulse.Samples.First(sample => sample.TimeS > last.TimeS);
            Speed = (Travel(last) - Travel(steady)) / (last.TimeS - steady.TimeS);
            WayLostInStarting = (Speed * (last.TimeS - first.WrittenS)) - Travel(last);
            Way = Travel(pulse.Samples[^1]) - Travel(lastWrite) - (Speed * (lastWrite.WrittenS - lastWrite.TimeS));
        }

        public double Speed { get; }

        /// <summary>How far it fell behind a wheel that had its full speed at once.</summary>
        public double WayLostInStarting { get; }

        public double LagS => WayLostInStarting / Speed;

        /// <summary>Of a hold that is timed against this stop.</summary>
        public double DoubtS =>
            WriteDoubtS + ((DoubtCounts + (DoubtShare * Math.Abs(Math.Min(Way, WayLostInStarting)))) / Speed);

        /// <summary>From the firmware's last write, of zero or of the duty that it then left running, to rest.</summary>
        public double Way { get; }
    }
}
