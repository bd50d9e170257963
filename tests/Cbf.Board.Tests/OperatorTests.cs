using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Tests.Firmware;

/// <summary>The button and the LED.</summary>
[Trait("Tier", "quick")]
public class OperatorTests
{
    private static readonly Scenario Mission = ScenarioFile.Default;

    [Fact]
    public void The_button_starts_a_mission_on_release_and_stops_it_on_the_press()
    {
        Rig rig = new Rig(Mission).At(2, Hold(1)).At(4, Hold(1));
        rig.RunUntil(6);
        Assert.Equal([State.Calibrating, State.Disarmed, State.Running, State.Disarmed, State.Running], rig.States);
        Rig.Step[] presses = [.. rig.Steps.Where(step => step.Request == Request.Button)];
        Assert.Equal(3, presses.Length);
        Assert.InRange(presses[1].Micros, 2_000_000, 2_110_000);
        Assert.InRange(presses[2].Micros, 5_000_000, 5_110_000);
    }

    [Fact]
    public void A_bounce_or_a_line_held_low_does_not_start_the_robot()
    {
        Rig rig = new Rig(Mission).At(2, Hold(0.06)).At(2.1, Hold(0.06)).At(3, Hold(3));
        rig.RunUntil(8);
        Assert.Equal([State.Calibrating, State.Disarmed, State.Running, State.Disarmed], rig.States);
    }

    [Fact]
    public void A_button_that_is_down_at_power_on_does_not_start_the_robot()
    {
        Board board = new(Mission, Rig.Firmware.Blob);
        board.Pins.Press = (0, 1_800_000);
        State state = default;
        board.AfterStep = (_, loop) => state = loop.State;
        RunUntil(board, 4);
        Assert.Equal(State.Disarmed, state);
    }

    [Fact]
    public void The_link_cannot_arm_a_robot_whose_button_is_held()
    {
        MessageWriter host = new();
        void Arm(Rig rig)
        {
            host.Stamp = Board.ClockAt(rig.Board.NowMicros);
            rig.Board.Uart.Send(host.Bytes.AsSpan(0, host.Arm(Request.Drive)));
        }

        Rig rig = new Rig(Mission with { PoseFixes = null }).At(2, Hold(1)).At(2.5, Arm).At(3.5, Arm);
        rig.RunUntil(4);
        Assert.All(rig.Steps.Where(step => step.Micros is > 2_200_000 and < 3_500_000), step => Assert.Equal(State.Disarmed, step.State));
        Assert.Equal(State.Running, rig.Loop.State);
    }

    [Theory]
    [InlineData(FaultKind.GyroReset)]
    [InlineData(FaultKind.I2cStall)]
    [InlineData(FaultKind.Exception)]
    public void The_button_clears_a_fault_and_the_mission_can_go_on(FaultKind kind)
    {
        Rig rig = new Rig(Mission with { Faults = [new InjectedFault { Kind = kind, AtS = 1 }] }).At(5, Hold(0.1)).At(8, Hold(0.1));
        Assert.True(rig.RunUntil(20).ReachedGoal);
        Assert.Equal([State.Running, State.Faulted, State.Calibrating, State.Disarmed, State.Running, State.Disarmed], rig.States.Skip(2));
    }

    [Fact]
    public void Clearing_a_fault_whose_cause_has_changed_shows_the_new_one()
    {
        Rig rig = new Rig(Mission with { Faults = [new() { Kind = FaultKind.GyroReset, AtS = 1 }, new() { Kind = FaultKind.I2cNack, AtS = 2 }] }).At(5, Hold(0.1));
        rig.RunUntil(8);
        Assert.Equal([Fault.None, Fault.GyroReset, Fault.GyroNoAnswer], rig.Steps.Select(step => step.Fault).Distinct());
        Assert.Equal(State.Faulted, rig.Loop.State);
    }

    [Theory]
    [InlineData(FaultKind.Exception, 2)]
    [InlineData(FaultKind.GyroFrozen, 6)]
    [InlineData(FaultKind.EncoderDead, 8)]
    public void The_LED_flashes_the_faults_number(FaultKind kind, int flashes)
    {
        Rig rig = Rig.With(kind, 1);
        List<long> onsets = WatchLed(rig.Board);
        rig.RunUntil(25);
        AssertCode(flashes, onsets);
    }

    [Fact]
    public void The_LED_flickers_while_calibrating_stays_on_while_disarmed_and_winks_while_armed()
    {
        Rig rig = new Rig(Mission with { DurationS = 100 }).At(5.5, Hold(0.1));
        List<long> onsets = WatchLed(rig.Board);
        rig.RunUntil(10);
        Assert.InRange(onsets.Count(micros => micros < 1_300_000), 5, 6);
        Assert.Equal(3, onsets.Count(micros => micros is > 2_400_000 and <= 5_400_000));
        Assert.DoesNotContain(onsets, micros => micros > 5_800_000);
        Assert.True(rig.Board.Pins.IsHigh(Mission.Robot.Pins.Led));
    }

    [Fact]
    public void A_refused_configuration_drives_nothing_and_flashes_once()
    {
        byte[] blob = [.. Rig.Firmware.Blob];
        blob[20] ^= 1;
        Board board = new(Mission, blob);
        List<long> onsets = WatchLed(board);

        // As a soft reboot would leave it.
        board.Pwm.Start(Mission.Robot.Pins.LeftMotor.Pwm, 20_000, 10_000);
        board.Pins.SetMode(Mission.Robot.Pins.LeftMotor.In2, System.Device.Gpio.PinMode.Output);
        RunUntil(board, 25);
        AssertCode(1, onsets);
        Assert.Equal(Mission.Start, board.World.Plant.Pose);
    }

    [Fact]
    public void An_exception_while_starting_flashes_twice()
    {
        Board board = new(Mission, Rig.Firmware.Blob);
        List<long> onsets = WatchLed(board);
        board.BeforeCall += call => _ = call == DeviceCall.I2cTransfer ? throw new InvalidOperationException() : 0;
        RunUntil(board, 25);
        AssertCode(2, onsets);
    }

    private static Action<Rig> Hold(double seconds) => rig => rig.Board.Pins.Press = (rig.Board.NowMicros, rig.Board.NowMicros + (long)(seconds * 1e6));

    private static void RunUntil(Board board, double seconds)
    {
        board.BeforeWaiting = micros =>
        {
            board.Sync();
            if (micros > seconds * 1e6)
            {
                board.PowerOff();
            }
        };
        board.Run();
    }

    /// <summary>The times at which the LED comes on.</summary>
    private static List<long> WatchLed(Board board)
    {
        List<long> onsets = [];
        bool wasLit = false;
        board.BeforeCall = _ =>
        {
            bool isLit = board.Pins.IsHigh(Mission.Robot.Pins.Led);
            if (isLit && !wasLit)
            {
                onsets.Add(board.NowMicros);
            }

            wasLit = isLit;
        };
        return onsets;
    }

    /// <summary>Counts the flashes between the last three pauses of over a second.</summary>
    private static void AssertCode(int flashes, List<long> onsets)
    {
        int[] starts = [.. Enumerable.Range(1, onsets.Count - 1).Where(i => onsets[i] - onsets[i - 1] > 1_200_000)];
        Assert.Equal((flashes, flashes), (starts[^1] - starts[^2], starts[^2] - starts[^3]));
    }
}
