using Cbf.Core.Link;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Tests.Firmware;

/// <summary>What the safety proof takes from the firmware and the circuit, held against what reaches the motors.</summary>
public class HoldTests
{
    private const long LatencyMicros = 20_000, HoldMicros = 80_000;

    /// <summary>About ten periods' worth.</summary>
    private const int Calls = 220;

    /// <summary>It starts, stops and reverses its wheels every few periods.</summary>
    private static readonly Scenario Jerky = Rig.Ram with { Driver = DriverKind.Random, Weave = new WeaveSpec { PeriodS = 0.6 }, DurationS = 1.5 };

    [Fact]
    public void Both_wheels_take_each_command_together_within_the_latency_and_keep_it_for_the_period()
    {
        Rig rig = new(Jerky with { DurationS = 30, Plant = Rig.Runaway with { HoldS = 0.06 } });
        List<Pulse> pulses = Watch(rig);
        Assert.Equal(0, rig.Run().LatePeriods);
        Assert.Equal(rig.Steps.Where(step => step.LeftDuty != 0 || step.RightDuty != 0), pulses.Select(pulse => pulse.Step));
        Assert.All(pulses.SkipLast(1), pulse =>
        {
            Assert.InRange(pulse.From - pulse.Step.Micros, 18_000, LatencyMicros);
            Assert.InRange(pulse.To - pulse.From, 48_000, 51_000);
        });
        Assert.Contains(pulses, pulse => pulse.Left < 0 && 0 < pulse.Right);
        Assert.Contains(pulses, pulse => pulse.Right < 0 && 0 < pulse.Left);
        AssertKept(rig, pulses);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(12)]
    [InlineData(45)]
    [InlineData(75)]
    [InlineData(300)]
    public void A_pause_at_any_call_neither_prolongs_nor_revives_a_duty(int millis)
    {
        List<(DeviceCall Call, Pulse Pulse)> lateStarts = [];
        DisturbEachCall(
            board => board.Pass(millis * 1000),
            (call, pulses) => lateStarts.AddRange(pulses.Where(pulse => pulse.From - pulse.Step.Micros > LatencyMicros + 20).Select(pulse => (call, pulse))));

        // Only a pause between the last look at the clock and the edge can start a command late: one call in a period.
        Assert.All(lateStarts, late => Assert.Equal(DeviceCall.PinToggle, late.Call));
        Assert.InRange(lateStarts.Count, 0, Calls / 18);
    }

    [Fact]
    public void A_hang_at_any_call_ends_in_braking() => DisturbEachCall(board => board.WaitUntil(long.MaxValue), null, endsBraked: true);

    [Fact]
    public void A_soft_reboot_at_any_call_ends_in_braking() => DisturbEachCall(board => board.Reboot(restartsChip: false), null, endsBraked: true);

    [Fact]
    public void Opening_the_heartbeat_pin_after_a_soft_reboot_does_not_revive_the_old_duty()
    {
        Rig rig = Rig.With(FaultKind.SoftReboot, 0.5);
        List<Pulse> pulses = Watch(rig);
        rig.RunUntil(4);
        Assert.NotEmpty(pulses);
        AssertKept(rig, pulses);
    }

    [Fact]
    public void An_exception_at_any_call_brakes_at_once()
    {
        long thrown = 0;
        DisturbEachCall(
            board =>
            {
                thrown = board.NowMicros;
                throw new InvalidOperationException();
            },
            (_, pulses) => Assert.All(pulses, pulse => Assert.InRange(pulse.To, 0, thrown + 1000)),
            endsBraked: true);
    }

    [Fact]
    public void The_latency_that_the_loop_is_told_is_the_true_one()
    {
        Rig rig = new(Rig.Ram with { DurationS = 1 });
        List<Pulse> pulses = Watch(rig);
        rig.Run();
        Assert.NotEmpty(pulses);
        Assert.All(pulses.SkipLast(1), pulse =>
            Assert.InRange(rig.Steps[rig.Steps.IndexOf(pulse.Step) + 1].LastLatencyMicros - (pulse.From - pulse.Step.Micros), 0, 50));
    }

    [Fact]
    public void A_slow_bus_delays_the_sample_and_not_the_answer_to_it()
    {
        Rig rig = new(Rig.Ram with { Plant = Rig.Runaway });

        // 22 ms a period, which is more than the longest latency.
        rig.Board.BeforeCall = call => rig.Board.Pass(call == DeviceCall.I2cTransfer ? 22_000 / 3 : 0);
        Assert.Equal(0, rig.Run().LatePeriods);
    }

    [Fact]
    public void A_robot_that_stands_gives_no_heartbeat()
    {
        Rig rig = new(Rig.Ram with { Driver = DriverKind.Parked });
        bool hasBeaten = false;
        rig.Board.BeforeCall = _ => hasBeaten |= rig.Board.Pins.IsHigh(Rig.Ram.Robot.Pins.Heartbeat);
        Assert.InRange(rig.Run().Periods, 100, 102);
        Assert.False(hasBeaten);
    }

    [Fact]
    public void With_hardware_in_the_loop_no_command_reaches_the_motors()
    {
        Rig rig = new(Rig.Ram with { Driver = DriverKind.Waypoints });
        MessageWriter host = new() { Stamp = Board.ClockAt(500_000) };
        List<Pulse> pulses = Watch(rig);
        rig.At(0.5, _ => rig.Board.Uart.Send(host.Bytes.AsSpan(0, host.Restart(RestartOptions.Simulated))));
        rig.At(1, _ => rig.Loop.Motors.CommandDuty(1, 1)).RunUntil(2);
        Assert.Equal(1, rig.Steps[^1].LeftDuty);
        Assert.Empty(pulses);
    }

    private static void DisturbEachCall(Action<Board> disturb, Action<DeviceCall, List<Pulse>> check, bool endsBraked = false)
    {
        for (int target = 0; target < Calls; target++)
        {
            Rig rig = new(Jerky);
            List<Pulse> pulses = Watch(rig);
            (int calls, DeviceCall disturbed) = (0, default);
            rig.Board.BeforeCall = call =>
            {
                if (rig.Bench.World.HasStarted && calls++ == target)
                {
                    disturbed = call;
                    disturb(rig.Board);
                }
            };
            rig.Run();
            Assert.True(calls > target && (rig.IsBraked || !endsBraked));
            AssertKept(rig, pulses);
            check?.Invoke(disturbed, pulses);
        }
    }

    private static void AssertKept(Rig rig, List<Pulse> pulses)
    {
        Assert.False(rig.Board.Circuit.HasCoasted);
        Assert.Distinct(pulses.Select(pulse => pulse.Step));
        Assert.All(pulses, pulse =>
        {
            // The runtime truncates a duty twice: to ten-thousandths, and to 2,048ths.
            Assert.Equal(pulse.Step.LeftDuty, pulse.Left, 0.0006);
            Assert.Equal(pulse.Step.RightDuty, pulse.Right, 0.0006);
            Assert.InRange(Math.Min(pulse.To, rig.Board.NowMicros), pulse.From, Math.Min(pulse.From, pulse.Step.Micros + LatencyMicros) + HoldMicros);
        });
    }

    /// <summary>Lists each stretch in which a motor is driven, with the newest command at its start.</summary>
    private static List<Pulse> Watch(Rig rig)
    {
        List<Pulse> pulses = [];
        rig.Board.Circuit.OnChange = micros =>
        {
            if (pulses is [.., { To: long.MaxValue } open])
            {
                pulses[^1] = open with { To = micros };
            }

            if (!rig.IsBraked)
            {
                pulses.Add(new Pulse(rig.Steps[^1], rig.Plant.Left.Duty, rig.Plant.Right.Duty, micros, long.MaxValue));
            }
        };
        return pulses;
    }

    private sealed record Pulse(Rig.Step Step, double Left, double Right, long From, long To);
}
