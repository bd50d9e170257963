using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using static System.FormattableString;

namespace Cbf.Setup;

/// <summary>
/// Times the board on some of the costliest periods that there are, with its motors off, and holds the robot's
/// <c>[loop]</c> against that. The samples come from a simulation that is never late, so the board need not keep any time.
/// </summary>
internal sealed class TimingCheck(BoardLink link, RobotSpec robot, bool isOnWifi)
{
    /// <summary>
    /// The budget's time, over that of the trial's costliest period. The first includes writing the duties, which the
    /// trial leaves out. The budget's tests hold both to the counted firmware.
    /// </summary>
    private const double LatencyToBudget = 1.28, WholeToBudget = 1.1;

    private const int TrialPeriods = 120;

    /// <summary>So long that a sample is still fresh after a slow board's longest periods.</summary>
    private const double TrialTimeoutS = 2;

    private const int Discs = 16;
    private const double RingM = 0.22, DiscM = 0.02;

    /// <summary>
    /// The reference robot, whose cost has been counted, charges about in a ring of discs, with a late fix in each period.
    /// It has the user's wiring, which the board insists on, and period, on which the time for a gyro's FIFO depends.
    /// </summary>
    private static Scenario Trial(RobotSpec robot)
    {
        RobotSpec reference = RobotFile.Reference;
        double periodS = Math.Max(robot.Loop.PeriodS, reference.Loop.PeriodS);
        double beyondPeriodS = robot.Pins.HasHeartbeat ? reference.Loop.LongestHoldS - reference.Loop.PeriodS : 0;
        LoopSpec loop = reference.Loop with
        {
            PeriodS = periodS,
            LongestHoldS = periodS + beyondPeriodS,
            CommandTimeoutS = TrialTimeoutS,
        };
        return new Scenario
        {
            Robot = reference with { Loop = loop, Pins = robot.Pins, Signs = robot.Signs },
            DurationS = TrialPeriods * periodS,
            Start = default,
            Driver = DriverKind.Charge,
            Obstacles = [.. Enumerable.Range(0, Discs).Select(DiscOfRing)],
            PoseFixes = new() { PeriodS = periodS, DelayS = 0.5 },
        };
    }

    public Finding Run()
    {
        PeriodWork work = Measure();
        LoopAdvice advice = new(robot, work);
        string times = Invariant($"Its costliest period would take {work.WholeS * 1e3:F1} ms, ")
            + Invariant($"of which {work.LatencyS * 1e3:F1} ms lie between the sample and the duties.");
        if (advice.Shortfalls.Count == 0)
        {
            return Finding.Pass($"The board keeps the times in [loop]. {times}");
        }

        string remedy = advice.Changes.Count > 0
            ? "With longer times the robot is slower, and as safe. If a debugger is attached, detach it and measure again."
            : "Detach any debugger, and check that the board has the stock runtime.";
        string shortfalls = string.Join("; ", advice.Shortfalls);
        string text = $"The board is too slow for [loop]: {shortfalls}. {advice.Remark}".TrimEnd();
        return Finding.Fail($"{text} {remedy}") with { Changes = advice.Changes };
    }

    internal PeriodWork Measure()
    {
        Scenario trial = Trial(robot);
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(trial);
        using BoardUnderTest board = new(link, firmware);
        board.Restart();
        DirectBench bench = new(trial, firmware.Configuration) { BeforeStep = sample => board.Step(sample) };
        bench.Run();

        LoopTiming timing = board.Timing;
        double wholeS = WholeToBudget * timing.Busy.LargestS;

        // A board that overruns skips periods, which hides how evenly it wakes.
        double jitterS = wholeS < trial.Robot.Loop.PeriodS ? timing.Jitter.LargestS : 0;
        return PeriodWork.Measured(LatencyToBudget * timing.Latency.LargestS, jitterS, wholeS, isOnWifi);
    }

    private static Disc DiscOfRing(int index)
    {
        double angle = Math.Tau * index / Discs;
        return new Disc(new(RingM * Math.Cos(angle), RingM * Math.Sin(angle)), DiscM);
    }
}
