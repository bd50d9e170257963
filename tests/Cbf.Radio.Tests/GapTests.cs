using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Radio.Tests;

/// <summary>What a poor radio costs. Times of faults count from power-on, and a mission runs from about 3.5 s to 10 s.</summary>
public class GapTests(ITestOutputHelper output)
{
    [Fact]
    public void A_mission_over_a_poor_radio_takes_at_most_a_fifth_longer_than_on_a_wire()
    {
        using RadioBench wired = new(ScenarioFile.Default);
        double wiredS = wired.RunMission();
        double[] shares = [.. Enumerable.Range(1, 20).Select(seed =>
        {
            using RadioBench bench = new(RadioBench.Example with { Radio = RadioBench.Poor, Seed = seed });
            double seconds = bench.RunMission();
            Assert.True(bench.Robot.MinClearanceM > 0);
            Assert.DoesNotContain(bench.Steps, step => step is { State: State.Running, IsLate: true });
            return seconds / wiredS;
        }).Order()];

        output.WriteLine($"Wired {wiredS:F2} s; over the radio {shares[10]:F3} times that, and at most {shares[^1]:F3}.");
        Assert.InRange(shares[^1], 1, 1.2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Through_gaps_of_300_ms_a_mission_brakes_and_goes_on_by_itself(int seed)
    {
        double[] gaps = [5, 6.52, 8.04];
        using RadioBench bench = new(RadioBench.Example with
        {
            Radio = RadioBench.Poor,
            Seed = seed,
            Faults = [.. gaps.Select(at => new InjectedFault { Kind = FaultKind.RadioGap, AtS = at })],
        });
        bench.RunMission();

        Assert.All(gaps, at => Assert.Contains(bench.Steps, step => step.TimeS - at is > 0 and < 0.35 && step.Request == Request.Pause));
        Assert.DoesNotContain(bench.Steps, step => step is { Request: Request.Pause, IsDriven: true });
        Assert.Single(bench.Steps, step => step.Request == Request.RunMission);
    }

    [Fact]
    public void A_stop_that_is_given_in_a_gap_keeps_the_mission_from_going_on()
    {
        using RadioBench bench = new(With(FaultKind.RadioGap, 5, durationS: 0.6));
        bench.Pilot.Give(new Order.Visit([]));
        bench.Until(() => bench.NowS > 5.3);
        bench.Pilot.Give(new Order.Disarm());
        bench.Run(1.5);

        Assert.InRange(bench.Steps.Last(step => step.IsDriven).TimeS, 4.9, 5.25);
        Assert.False(bench.Link.Latest.Is(Conditions.LinkLost));
    }

    [Fact]
    public void A_mission_by_the_button_goes_on_without_its_access_point_and_is_late_at_most_once()
    {
        RunResult run = VirtualBench.Run(With(FaultKind.AccessPointLost, 0.5, durationS: null), FirmwareConfiguration.Of(ScenarioFile.Default));
        Assert.True(run.ReachedGoal);
        Assert.InRange(run.LatePeriods, 0, 1);
    }

    [Fact]
    public void A_drive_by_velocities_brakes_in_a_gap_and_goes_on()
    {
        using RadioBench bench = new(With(FaultKind.RadioGap, 5, durationS: null));
        bench.Pilot.Give(new Order.Arm());
        bench.Pilot.Give(new Order.Velocity(0.1, 0, 10));
        bench.Until(() => bench.NowS > 6);

        bool[] driven = [.. bench.Steps.Where(step => step.TimeS > 4.9).Select(step => step.IsDriven)];
        Assert.Equal([true, false, true], driven.Where((value, i) => i == 0 || value != driven[i - 1]));
    }

    [Fact]
    public void With_its_access_point_lost_the_robot_disarms_joins_again_and_waits_to_be_armed()
    {
        using RadioBench bench = new(With(FaultKind.AccessPointLost, 5, durationS: 8));
        bench.Pilot.Give(new Order.Visit([]));
        bench.Until(() => bench.NowS > 16);

        Assert.InRange(bench.Steps.Last(step => step.IsDriven).TimeS, 4.9, 5.25);
        Assert.Equal((State.Disarmed, true), (bench.Link.Latest.State, bench.Link.Latest.Is(Conditions.LinkLost)));
        bench.RunMission();
    }

    [Fact]
    public void The_host_finds_a_board_again_after_its_reboot_and_does_not_arm_it()
    {
        using RadioBench bench = new(With(FaultKind.SoftReboot, 5, durationS: null));
        bench.Pilot.Give(new Order.Visit([]));

        Assert.Contains("has restarted", Assert.Throws<LinkLostException>(() => bench.Run(10)).Message);
        Assert.Equal(Answer.Done, bench.Link.Ask(writer => writer.Stop()));
    }

    [Fact]
    public void An_upload_gets_through_a_poor_radio()
    {
        using RadioBench bench = new(RadioBench.Example with { Radio = RadioBench.Poor });
        FirmwareConfiguration other = FirmwareConfiguration.Of(ScenarioFile.Default with { Obstacles = [] });
        bench.Link.Restart(RestartOptions.None, other);
        Assert.Equal(other.Configuration.Hash, bench.Link.Latest.Hash);
    }

    [Fact]
    public void The_serial_line_works_beside_the_radio()
    {
        using RadioBench bench = new(RadioBench.Example);
        bench.Pilot.Give(new Order.Visit([]));
        bench.Until(() => bench.Link.Latest.Speed > 0.2);
        bench.Robot.Board.Uart.Send(RadioBench.Frame(writer => writer.Stop()));
        bench.Run(0.2);
        Assert.Equal(State.Disarmed, bench.Link.Latest.State);
    }

    private static Scenario With(FaultKind kind, double atS, double? durationS) =>
        RadioBench.Example with { Faults = [new InjectedFault { Kind = kind, AtS = atS, DurationS = durationS }] };
}
