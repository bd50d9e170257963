using System.Text.Json;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Setup.Tests;

/// <summary>The warning of a loop that is too fast, and the times that set-up proposes for a slow chip.</summary>
public class PaceTests(ITestOutputHelper output)
{
    /// <summary>Set-up then waits after the timing, for the robot to be lifted.</summary>
    private static readonly string[] UpToTiming = ["--rehearse", "--update"];

    public static TheoryData<string> Robots { get; } = [SetupBench.Reference, .. Kit.All.Select(kit => kit.Name)];

    public static IEnumerable<object[]> SlowChips =>
        from robot in Robots.Cast<string>() from slowness in (double[])[1.5, 2, 3] select new object[] { robot, slowness };

    [Theory]
    [MemberData(nameof(SlowChips))]
    public void A_slow_chip_faults_until_set_up_has_proposed_times_and_then_arrives(string kit, double slowness) =>
        AssertIsMended(kit, FormattableString.Invariant($"chip_slowness = {slowness}"));

    [Theory]
    [InlineData(1.5)]
    [InlineData(3)]
    public void So_does_one_that_is_set_up_and_driven_over_a_poor_radio(double slowness) =>
        AssertIsMended("n20", FormattableString.Invariant($"chip_slowness = {slowness}\n[radio]\nloss = 0.05\ndelay_s = [0.005, 0.06]"));

    [Theory]
    [MemberData(nameof(Robots))]
    public void A_chip_that_keeps_the_times_gets_no_change_and_no_warning(string kit)
    {
        using SetupBench bench = new(kit, "chip_slowness = 1", "ideal");
        byte[] before = File.ReadAllBytes(bench.RobotPath);
        Assert.Equal("passed", Timing(bench.Run(UpToTiming)).GetProperty("status").GetString());
        Assert.Equal(before, File.ReadAllBytes(bench.RobotPath));
        Assert.Null(LoopAdvice.WarningFor(bench.Robot, isOnWifi: false));
        Assert.Null(LoopAdvice.WarningFor(bench.Robot, isOnWifi: true));
    }

    [Fact]
    public void A_heartbeat_circuit_must_get_other_resistors_and_the_hold_that_is_named_suits_the_new_times()
    {
        using SetupBench bench = new(SetupBench.Reference, "chip_slowness = 2", "ideal");
        CliRun run = CliRun.Of([.. bench.Arguments(UpToTiming).Except(["--json"])]);
        double nominalS = int.Parse(run.Output.Split("nominal hold of ")[1].Split(' ')[0], provider: null) / 1e3;

        // The range is that of hardware/heartbeat.md.
        LoopSpec loop = bench.Robot.Loop;
        Assert.InRange(nominalS, (loop.ShortestHoldOrDefaultS + 0.002) / 0.955, loop.LongestHoldS / 1.046);
        Assert.True(loop.ShortestHoldOrDefaultS > loop.PeriodS);
    }

    [Fact]
    public void A_chip_that_is_too_slow_for_bursts_is_told_so_and_gets_no_change()
    {
        using SetupBench bench = new("l298n", "chip_slowness = 5", "ideal");
        JsonElement timing = Timing(bench.Run(UpToTiming).Expect(1));
        Assert.Contains("at most 0.15 s", timing.GetProperty("finding").GetString());
        Assert.Empty(timing.GetProperty("changes").EnumerateArray());
    }

    [Theory]
    [InlineData("simulate")]
    [InlineData("margins")]
    public void A_fast_loop_gets_a_warning_whose_values_end_it(string command)
    {
        using SetupBench bench = new(SetupBench.Reference);
        string[] flags = command == "simulate" ? ["--out", Path.GetDirectoryName(bench.ProgressPath)] : ["--only", "nu3g"];
        bench.EditRobot("period_s = 0.05", "period_s = 0.02");
        bench.EditRobot("longest_hold_s = 0.08", "longest_hold_s = 0.04");
        bench.EditRobot("longest_latency_s = 0.02", "longest_latency_s = 0.005");
        string warning = CliRun.Of([command, bench.ScenarioPath, .. flags]).Expect(0).Error.ReplaceLineEndings(" ");
        output.WriteLine(warning);
        Assert.Matches("unlikely to keep.*loop.longest_latency_s is 0.005.*loop.jitter_s is 0.004.*loop.period_s is 0.02", warning);

        IEnumerable<string[]> values = warning.Split("This would do: ")[1].Split(". ")[0].Split(", ").Select(pair => pair.Split(" = "));
        RobotFile.Update(bench.RobotPath, values.Select(pair => new TomlChange("loop", pair[0], pair[1])));
        Assert.DoesNotContain("[loop]", CliRun.Of([command, bench.ScenarioPath, .. flags]).Expect(0).Error);
    }

    [Fact]
    public void Wifi_needs_a_longer_period_than_a_cable()
    {
        PeriodWork work = new(LatencyS: 0.019, JitterS: 0.005, WholeS: 0.0495, IsOnWifi: false);
        Assert.Empty(new LoopAdvice(RobotFile.Reference, work).Changes);
        Assert.Contains(new TomlChange("loop", "period_s", "0.06"), new LoopAdvice(RobotFile.Reference, work with { IsOnWifi = true }).Changes);
    }

    private static JsonElement Timing(CliRun run) => run.Json.GetProperty("steps")[(int)SetupStep.Timing];

    private static RunResult Simulate(SetupBench bench)
    {
        Scenario scenario = ScenarioFile.Load(bench.ScenarioPath);
        return VirtualBench.Run(scenario, FirmwareConfiguration.Of(scenario));
    }

    private void AssertIsMended(string kit, string plant)
    {
        using SetupBench bench = new(kit, plant, "ideal");
        Assert.Equal(Fault.Overrun, Simulate(bench).Fault);

        CliRun run = bench.Run(UpToTiming);
        Assert.True(Timing(run).GetProperty("written").GetBoolean(), run.Output);
        RunResult result = Simulate(bench);
        output.WriteLine(FormattableString.Invariant($"{bench.Robot.Loop.PeriodS} s, {bench.Robot.Loop.LongestLatencyS} s: {result.GoalTimeS:F1} s"));
        Assert.Equal((true, false, Fault.None, 0), (result.ReachedGoal, result.Intruded, result.Fault, result.LatePeriods));
        Assert.InRange(result.PoseBoundUse, 0, 1);
    }
}
