using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Xunit.Abstractions;
using static System.FormattableString;

namespace Cbf.Vision.Tests;

public class PixelsToWheelsTests(ITestOutputHelper output)
{
    private static readonly Scenario Example = ScenarioFile.Default;
    private static readonly Configuration Firmware = FirmwareConfiguration.Of(Example).Configuration;

    [Fact]
    public void No_driver_makes_contact_on_the_physical_plant_with_a_camera_40_to_130_ms_late()
    {
        CameraRun[] runs = [.. Enumerable.Range(0, Scenes.Size("CBF_CAMERA_RUNS", 3)).Select(seed => CameraRun.Of(seed, Firmware))];
        foreach (var group in runs.GroupBy(run => $"{run.Driver}").Concat(runs.GroupBy(_ => "All")))
        {
            double[] mm = [.. group.Select(run => run.Result.MinClearanceM * 1e3).Order()];
            output.WriteLine(Invariant($"{group.Key}: {mm.Length} runs, {group.Count(run => run.Result.ReachedGoal)} arrive; ")
                + Invariant($"closest approach {mm[0]:F1} mm, median {mm[mm.Length / 2]:F1}; ")
                + Invariant($"{group.Sum(run => run.Fixes)} fixes use up to {group.Max(run => run.LargestUse):P0} of a bound; ")
                + Invariant($"{group.Count(run => run.Result.Fault != Fault.None)} faults"));
        }

        Assert.All(runs, run => Assert.False(run.Result.Intruded));
        Assert.All(runs, run => Assert.Equal(0, run.Result.DoubtPeriods));
        Assert.All(runs, run => Assert.InRange(run.LargestUse, double.Epsilon, 1));
        Assert.All(runs, run => Assert.Equal(run.Driver == DriverKind.Waypoints, run.Result.ReachedGoal));
    }

    [Theory]
    [InlineData(0.2, 0.35, 0.5)]
    [InlineData(0.4, 0.08, 0.1)]
    public void Pictures_that_a_busy_computer_holds_up_break_no_bound(double delayS, double stallS, double catchUp)
    {
        // Every 1.3 s the stream stalls, and then works off its backlog.
        double Backlog(double timeS) => timeS < 2 ? 0 : Math.Max(0, stallS - (catchUp * ((timeS - 2) % 1.3)));
        CameraBench bench = new(Weaving(6), Firmware) { DelayS = timeS => delayS + Backlog(timeS), FrameS = 0.05 };
        Assert.Equal(0, bench.Run().DoubtPeriods);
        Assert.InRange(bench.Fixes.Max(fix => fix.Use), 0, 1);
        Assert.InRange(bench.Fixes.Count(fix => fix.TimeS > 3), 10, 100);
    }

    [Theory]
    [InlineData(0.04, 0, 30)]
    [InlineData(0.13, 0.02, 30)]
    [InlineData(0.35, 0.005, 10)]
    public void The_delay_is_measured_and_every_fix_is_true_at_its_stamp(double delayS, double jitterS, int framesPerS)
    {
        CameraBench bench =
            new(Weaving(4), Firmware) { DelayS = _ => delayS, JitterS = jitterS, FrameS = 1.0 / framesPerS };
        bench.Run();
        Delay delay = bench.Maker.Delay.Value;
        Assert.InRange(
            delayS - CameraBench.TelemetryS,
            delay.MiddleS - delay.SpreadS + jitterS,
            delay.MiddleS + delay.SpreadS - jitterS);
        Assert.InRange(delay.SpreadS, 0, 0.04 + (2 * jitterS));
        Assert.InRange(bench.Fixes.Count(fix => fix.TimeS > 3), 15, 100);
        Assert.InRange(bench.Fixes.Max(fix => fix.Use), 0, 1);
    }

    [Fact]
    public void A_delay_that_jumps_is_noticed_and_measured_again()
    {
        CameraBench bench = new(Weaving(6), Firmware) { DelayS = timeS => timeS < 3 ? 0.05 : 0.25 };
        bench.Run();
        Assert.Contains(TroubleKind.AgainstWheels, bench.Troubles);
        Assert.Equal(0.25 - CameraBench.TelemetryS, bench.Maker.Delay.Value.MiddleS, tolerance: 0.02);
        Assert.InRange(bench.Fixes.Max(fix => fix.Use), 0, 1);
    }

    [Fact]
    public void Pictures_too_late_for_the_robot_give_no_fix_while_it_moves()
    {
        CameraBench bench = new(Weaving(3), Firmware) { DelayS = _ => 0.8 };
        bench.Run();
        Assert.Contains(TroubleKind.TooOld, bench.Troubles);
        Assert.All(bench.Fixes, fix => Assert.InRange(fix.Use, 0, 1));
    }

    [Fact]
    public void A_stream_that_freezes_but_keeps_its_noise_gives_no_fix_even_after_the_robot_has_stopped()
    {
        CameraBench bench = new(Example with { DurationS = 9 }, Firmware) { FreezesAtS = 2.5 };
        Assert.False(bench.Run().Intruded);
        Assert.Equal(TroubleKind.Frozen, bench.Maker.Trouble.Kind);
        Assert.InRange(bench.Fixes[^1].TimeS, 2.4, 2.8);
        Assert.InRange(bench.Fixes.Max(fix => fix.Use), 0, 1);
    }

    [Fact]
    public void A_robot_that_is_pushed_aside_finds_its_way_again()
    {
        InjectedFault push = new() { Kind = FaultKind.Push, AtS = 0.8, ByM = new Point(-0.1, 0.25) };
        CameraBench bench = new(PlantSpec.Choose(Example with { Faults = [push] }, PlantKind.Physical), Firmware);
        RunResult result = bench.Run();
        Assert.True(result.ReachedGoal);
        Assert.False(result.Intruded);
    }

    [Fact]
    public void A_robot_that_never_moves_gets_fixes_and_no_delay_is_made_up()
    {
        CameraBench bench = new(Example with { Driver = DriverKind.Parked, DurationS = 1 }, Firmware);
        bench.Run();
        Assert.Null(bench.Maker.Delay);
        Assert.InRange(bench.Fixes.Max(fix => fix.Use), 0, 1);
    }

    private static Scenario Weaving(double durationS) =>
        PlantSpec.Choose(Example with { Driver = DriverKind.Random, DurationS = durationS }, PlantKind.Physical);
}
