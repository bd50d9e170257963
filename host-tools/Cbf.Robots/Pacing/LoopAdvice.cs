using Cbf.Files;
using static System.FormattableString;

namespace Cbf.Robots;

/// <summary>Holds a robot's <c>[loop]</c> against a board's work, and finds times that would do. It never shortens one.</summary>
internal sealed class LoopAdvice
{
    /// <summary>
    /// Added to the work when a time must change: a longer period has more of the gyro's samples to read, and the next
    /// measurement should not change it again. With 3 % the counted firmware was still late now and then.
    /// </summary>
    private const double Headroom = 1.08;

    /// <summary>A command should outlast a sample that comes late. This is the reference robot's share.</summary>
    private const double ShortestHoldPerPeriod = 1.2;

    /// <summary>The heartbeat circuit's errors and allowance, from hardware/heartbeat.md.</summary>
    private const double CircuitLow = 0.955, CircuitHigh = 1.046, CircuitAllowanceS = 0.002;

    /// <summary>Room for the nearest 1 % resistor, on either side of the nominal hold.</summary>
    private const double ResistorStep = 1.015;

    /// <summary>The host renews a command once a period. This is what the default time-out gives at 50 ms.</summary>
    private const int CommandTimeoutPeriods = 5;

    private const double LongestCommandTimeoutS = 2, MillisecondS = 0.001;

    private readonly RobotSpec robot;
    private readonly PeriodWork work;
    private readonly LoopSpec present;
    private readonly List<TomlChange> changes = [];

    public LoopAdvice(RobotSpec robot, PeriodWork work)
    {
        this.robot = robot;
        this.work = work;
        present = robot.Loop;
        Shortfalls = [.. FindShortfalls()];
        if (Shortfalls.Count > 0)
        {
            Propose(work.Times(Headroom));
        }
    }

    /// <summary>A clause for each time that is too short.</summary>
    public IReadOnlyList<string> Shortfalls { get; }

    /// <summary>None if the present times will do, or if no allowed ones would.</summary>
    public IReadOnlyList<TomlChange> Changes => changes;

    /// <summary>What the changes cannot do by themselves, as sentences. Empty if there is nothing.</summary>
    public string Remark { get; private set; } = "";

    private double LongestPeriodS => robot.Pins.HasHeartbeat ? RobotFile.LongestPeriodS : BurstHold.LongestPeriodS;

    /// <summary>Null if a board that works at the estimated rates would keep the times.</summary>
    public static string? WarningFor(RobotSpec robot, bool isOnWifi)
    {
        LoopAdvice advice = new(robot, PeriodWork.Estimated(robot.Pins.HasGyro, isOnWifi));
        if (advice.Shortfalls.Count == 0)
        {
            return null;
        }

        string values = string.Join(", ", advice.Changes.Select(change => $"{change.Key} = {change.Literal}"));
        return $"a board{(isOnWifi ? " on Wi-Fi" : "")} is unlikely to keep this [loop], and would then brake or fault. "
            + $"By the estimate for an ESP32, {string.Join("; ", advice.Shortfalls)}. This would do: {values}. "
            + $"{advice.Remark} cbf setup measures your board.".TrimStart();
    }

    private static double RoundUp(double seconds, double stepS) =>
        Math.Round(Math.Ceiling(Math.Round(seconds / stepS, 6)) * stepS, 6);

    private static string Shortfall(string key, double allowedS, string need, double neededS) =>
        Invariant($"loop.{key} is {allowedS:0.####}, but {need} {neededS:0.####} s");

    private IEnumerable<string> FindShortfalls()
    {
        if (present.LongestLatencyS < work.LatencyS)
        {
            yield return Shortfall("longest_latency_s", present.LongestLatencyS, "the duties can take", work.LatencyS);
        }

        if (present.JitterOrDefaultS < work.JitterS)
        {
            yield return Shortfall("jitter_s", present.JitterOrDefaultS, "a sample can stray by", work.JitterS);
        }

        double neededS = NeededPeriodS(work, present.LongestLatencyS, present.PeriodS);
        if (present.PeriodS < neededS)
        {
            yield return Shortfall("period_s", present.PeriodS, "a period can take", neededS);
        }
    }

    /// <summary>With bursts the duties go out as the longest latency ends, or half the period, however soon they are ready.</summary>
    private double NeededPeriodS(PeriodWork needs, double latencyS, double periodS) =>
        needs.PeriodS(waitS: robot.Pins.HasHeartbeat ? 0 : Math.Min(latencyS, periodS / 2) - needs.LatencyS);

    private double LatencyFor(PeriodWork needs) => Math.Max(present.LongestLatencyS, RoundUp(needs.LatencyS, MillisecondS));

    private double JitterFor(PeriodWork needs) => Math.Max(present.JitterS ?? 0, RoundUp(needs.JitterS, MillisecondS));

    private double PeriodFor(PeriodWork needs)
    {
        // A robot file's latency is at most its period, and its jitter at most half of that.
        double latencyS = LatencyFor(needs);
        double periodS = RoundUp(Math.Max(present.PeriodS, Math.Max(latencyS, 2 * JitterFor(needs))), RobotFile.TickS);
        while (periodS < NeededPeriodS(needs, latencyS, periodS))
        {
            periodS = RoundUp(periodS + RobotFile.TickS, RobotFile.TickS);
        }

        return periodS;
    }

    private void Propose(PeriodWork needs)
    {
        if (LongestPeriodS < PeriodFor(work))
        {
            Remark = Invariant($"That needs a period of {PeriodFor(work)} s, and this robot's can be at most {LongestPeriodS} s.")
                + (robot.Pins.HasHeartbeat ? "" : " The circuit of hardware/heartbeat.md allows a longer one.");
            return;
        }

        // The longest period may leave less headroom.
        double periodS = Math.Min(PeriodFor(needs), LongestPeriodS), latencyS = LatencyFor(needs);
        LoopSpec next = present with { PeriodS = periodS };
        Raise("period_s", present.PeriodS, periodS);
        Raise("longest_latency_s", present.LongestLatencyS, latencyS);
        Raise("jitter_s", next.JitterOrDefaultS, JitterFor(needs));
        if (periodS > present.PeriodS)
        {
            double timeoutS = Math.Min(CommandTimeoutPeriods * periodS, LongestCommandTimeoutS);
            Raise("command_timeout_s", next.CommandTimeoutOrDefaultS, RoundUp(timeoutS, MillisecondS));
        }

        if (robot.Pins.HasHeartbeat)
        {
            ProposeCircuitHolds(periodS, latencyS);
        }
        else
        {
            ProposeBurstHolds(periodS);
        }
    }

    /// <summary>Both follow from the period. A file may state them all the same, and would be refused with the old ones.</summary>
    private void ProposeBurstHolds(double periodS)
    {
        if (periodS > present.PeriodS)
        {
            Set("shortest_hold_s", BurstHold.HoldS(periodS));
            Raise("longest_hold_s", present.LongestHoldS, BurstHold.HoldS(periodS));
        }
    }

    private void ProposeCircuitHolds(double periodS, double latencyS)
    {
        double shortestS = present.ShortestHoldOrDefaultS;
        double longestS = Math.Max(present.LongestHoldS, RoundUp(periodS + latencyS, MillisecondS));
        if (periodS > present.PeriodS && shortestS < ShortestHoldPerPeriod * periodS)
        {
            shortestS = RoundUp(ShortestHoldPerPeriod * periodS, MillisecondS);
            double nominalS = RoundUp((shortestS + CircuitAllowanceS) / CircuitLow * ResistorStep, MillisecondS);
            longestS = Math.Max(longestS, RoundUp(nominalS * ResistorStep * CircuitHigh, MillisecondS));
            Remark = "The heartbeat circuit's hold is set by its resistors, and would cut every command short. "
                + Invariant($"Change them for a nominal hold of {nominalS * 1e3:F0} ms, as hardware/heartbeat.md says.");
        }

        // Left out, the shortest hold would move with the other times, and the circuit's does not.
        if (periodS > present.PeriodS || longestS > present.LongestHoldS)
        {
            Set("shortest_hold_s", Math.Round(shortestS, 6));
            Raise("longest_hold_s", present.LongestHoldS, longestS);
        }
    }

    private void Raise(string key, double fromS, double toS)
    {
        if (Math.Round(fromS, 9) < toS)
        {
            Set(key, toS);
        }
    }

    private void Set(string key, double seconds) => changes.Add(new TomlChange("loop", key, TomlLiteral.Of(seconds)));
}
