using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Tests.Claim;

/// <summary>
/// Assumption A3, in microseconds. The period is 20,000, give or take 2,000, and the latency at most 10,000.
/// </summary>
public class LoopWatchTests
{
    private readonly TimingConstants _timing = RoundRobot.Configure().Timing;

    /// <summary>The clock is about to wrap.</summary>
    private readonly Inputs _inputs = new() { TimeMicros = int.MaxValue - 50_000 };

    [Theory]
    [InlineData(22_000, 10_000, false)]
    [InlineData(18_000, 0, false)]
    [InlineData(22_001, 0, true)]
    [InlineData(17_999, 0, true)]
    [InlineData(20_000, 10_001, true)]
    public void A_period_is_late_if_its_interval_or_its_latency_breaks_a_promise(int interval, int latency, bool isLate)
    {
        LoopWatch loop = Start();
        Step(loop, interval, latency);
        Assert.Equal((isLate, isLate, isLate ? 1 : 0), (loop.IsLate, loop.MayHaveBraked, loop.LatePeriods));
        Assert.Equal((false, false), (loop.HasOverrun, loop.HasRunBackwards));
        Assert.Equal(interval * 1e-6, loop.Interval, 1e-8);
        Assert.Equal(latency * 1e-6, loop.Latency, 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-5)]
    public void A_clock_that_stands_or_runs_backwards_is_an_overrun(int interval)
    {
        LoopWatch loop = Start();
        Step(loop, interval);
        Assert.Equal((true, true, true), (loop.IsLate, loop.HasRunBackwards, loop.HasOverrun));
        Assert.Equal(0.02, loop.Interval, 1e-8);
    }

    [Theory]
    [InlineData(150_000, false)]
    [InlineData(150_001, true)]
    public void So_is_a_stall_of_more_than_three_longest_holds(int interval, bool hasOverrun)
    {
        LoopWatch loop = Start();
        Step(loop, interval);
        Assert.Equal(hasOverrun, loop.HasOverrun);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void So_are_four_late_periods_in_a_row(int timelyBetween, bool hasOverrun)
    {
        LoopWatch loop = Start();
        int[] intervals = [23_000, 23_000, 23_000, .. Enumerable.Repeat(20_000, timelyBetween), 23_000];
        Array.ForEach(intervals, interval => Step(loop, interval));
        Assert.Equal(hasOverrun, loop.HasOverrun);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void Wheels_can_have_run_alone_only_in_a_late_period_on_a_driver_that_staggers(int stagger, bool mayHave)
    {
        _timing.StaggerMicros = stagger;
        LoopWatch loop = Start();
        Step(loop, 30_000);
        Assert.Equal(mayHave, loop.MayHaveStaggered);
        Step(loop, 20_000);
        Assert.Equal((false, false, true), (loop.MayHaveStaggered, loop.IsLate, loop.MayHaveBraked));
    }

    [Theory]
    [InlineData(4_999, false)]
    [InlineData(5_000, true)]
    public void The_brakes_may_have_come_on_if_two_writes_are_a_shortest_hold_apart(int latency, bool mayHave)
    {
        _timing.ShortestHoldMicros = 25_000;
        LoopWatch loop = Start();
        Step(loop, 20_000, latency);
        Assert.Equal(mayHave, loop.MayHaveBraked);
    }

    [Theory]
    [InlineData(20_999, false)]
    [InlineData(21_000, true)]
    public void Or_if_the_last_write_is_that_long_ago(int sinceWrite, bool mayHave)
    {
        _timing.ShortestHoldMicros = 21_000;
        LoopWatch loop = Start();
        Step(loop, 20_000, latency: 5_000);
        Step(loop, 22_000, latency: 22_000 - sinceWrite);
        Assert.Equal(mayHave, loop.MayHaveBraked);
    }

    [Fact]
    public void The_cut_is_all_the_time_in_the_interval_when_the_last_write_was_older_than_the_shortest_hold()
    {
        const int HoldMs = 25;
        _timing.ShortestHoldMicros = 1000 * HoldMs;
        LoopWatch loop = Start();
        Random random = new(1);
        int olderWrite = -20;
        for (int period = 0; period < 200; period++)
        {
            // Milliseconds from the start of the interval.
            int interval = random.Next(15, 45), write = random.Next(11);
            Step(loop, 1000 * interval, 1000 * write);
            int cut = Enumerable.Range(0, interval).Count(ms => ms - (ms < write ? olderWrite : write) >= HoldMs);
            Assert.Equal(cut * 1e-3, loop.Cut, 1e-7);
            Assert.Equal(Math.Max(0, interval + 10 - write - HoldMs) * 1e-3, loop.CutAhead, 1e-7);
            olderWrite = write - interval;
        }
    }

    [Theory]
    [InlineData(10_001, 0.010001)]
    [InlineData(30_000, 0.02)]
    public void A_command_that_missed_its_deadline_leaves_the_whole_interval_cut(int latency, double tookOver)
    {
        LoopWatch loop = Start();
        Step(loop, 20_000, latency);
        Assert.Equal(0.02, loop.Cut, 1e-8);
        Assert.Equal(tookOver, loop.Latency, 1e-8);
        Assert.True(loop.MayHaveStartedLate);
        Assert.Equal(0.05, loop.LongestHold, 1e-8);
    }

    [Fact]
    public void A_latency_below_zero_is_taken_as_none()
    {
        LoopWatch loop = Start();
        Step(loop, 20_000, latency: -5_000);
        Assert.Equal(0, loop.Latency);
    }

    private LoopWatch Start()
    {
        LoopWatch loop = new(_timing);
        Step(loop, 0);
        Step(loop, 20_000);
        return loop;
    }

    private void Step(LoopWatch loop, int interval, int latency = 0)
    {
        (_inputs.TimeMicros, _inputs.LastLatencyMicros) = (_inputs.TimeMicros + interval, latency);
        loop.Update(_inputs);
    }
}
