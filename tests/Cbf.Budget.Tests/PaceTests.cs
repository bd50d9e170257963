using Cbf.Core.Supervision;
using Cbf.Robots;
using Xunit.Abstractions;

namespace Cbf.Budget.Tests;

/// <summary>The advice on a loop's times, held against the firmware with each of its instructions charged.</summary>
public sealed class PaceTests(ITestOutputHelper output) : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("robot", 1.5, false)]
    [InlineData("robot", 3, true)]
    [InlineData("kits/n20", 1.5, true)]
    [InlineData("kits/n20", 2, false)]
    [InlineData("kits/n20", 3, false)]
    [InlineData("kits/linorobot2", 2, false)]
    [InlineData("kits/linorobot2", 3, true)]
    [InlineData("kits/l298n", 3, false)]
    [InlineData("kits/romi", 2, true)]
    public void A_slow_chip_faults_in_a_crowd_until_it_has_the_times_that_set_up_proposes(string robot, double slowness, bool hasRadio)
    {
        Workload crowd = Crowd(File.ReadAllText(Repository.PathOf($"examples/{robot}.toml"))) with { Slowness = slowness, HasRadio = hasRadio };
        Assert.Equal(Fault.Overrun, CountedFirmware.Measure(crowd).Fault);

        PeriodWork work = CountedFirmware.TimeAsSetupDoes(crowd);
        LoopAdvice advice = new(RobotFile.Load(crowd.Robot), work);
        output.WriteLine($"{work}: {string.Join(", ", advice.Changes.Select(change => $"{change.Key} = {change.Literal}"))}");
        RobotFile.Update(crowd.Robot, advice.Changes);

        AssertNeverLate(crowd);
        AssertNeverLate(crowd with { Arena = Arenas.Saw, IsBusy = !hasRadio, HasLies = !hasRadio });
        Assert.Empty(new LoopAdvice(RobotFile.Load(crowd.Robot), CountedFirmware.TimeAsSetupDoes(crowd)).Shortfalls);
    }

    [Theory]
    [InlineData("robot", false)]
    [InlineData("kits/n20", true)]
    [InlineData("kits/linorobot2", true)]
    [InlineData("kits/romi", true)]
    public void A_chip_at_the_estimated_rates_keeps_its_times_and_is_measured_near_the_budget(string robot, bool hasRadio)
    {
        Workload crowd = Crowd(File.ReadAllText(Repository.PathOf($"examples/{robot}.toml"))) with { HasRadio = hasRadio };
        PeriodWork work = CountedFirmware.TimeAsSetupDoes(crowd), budget = PeriodWork.Estimated(hasGyro: true, hasRadio);
        output.WriteLine($"{work}, against {budget}");
        Assert.Empty(new LoopAdvice(RobotFile.Load(crowd.Robot), work).Shortfalls);
        Assert.InRange(work.LatencyS / budget.LatencyS, 0.95, 1.1);
        Assert.InRange(work.WholeS / budget.WholeS, 0.95, 1.1);
    }

    [Fact]
    public void A_loop_that_gets_a_warning_overruns_and_the_values_that_it_names_do_not()
    {
        Workload crowd = Crowd(Examples.RobotText);
        RobotFile.Update(crowd.Robot, [new("loop", "longest_latency_s", "0.005"), new("loop", "period_s", "0.02"), new("loop", "longest_hold_s", "0.04")]);
        Assert.Equal(Fault.Overrun, CountedFirmware.Measure(crowd).Fault);

        RobotFile.Update(crowd.Robot, new LoopAdvice(RobotFile.Load(crowd.Robot), PeriodWork.Estimated(hasGyro: true, isOnWifi: false)).Changes);
        Measurement run = AssertNeverLate(crowd with { IsBusy = true, HasLies = true });
        Assert.InRange(run.WorstToDuty.ToDuty.Instructions, 0, PeriodWork.InstructionsToDuty);
    }

    private Workload Crowd(string robotText) =>
        new(Arenas.Crowded) { Robot = folder.Write("robot.toml", robotText), IsCharged = true, IsUnplanned = true };

    private Measurement AssertNeverLate(Workload workload)
    {
        Measurement run = CountedFirmware.Measure(workload);
        output.WriteLine(run.Summary());
        Assert.True(run is { ArmedPeriods: > 20, LatePeriods: 0, Fault: not Fault.Overrun, MinClearanceM: > 0 }, run.Summary());
        return run;
    }
}
