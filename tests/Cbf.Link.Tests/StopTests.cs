using Cbf.Calibration.Motors;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Setup;

namespace Cbf.Link.Tests;

/// <summary>A stop beats whatever began before it, and nothing keeps it from being repeated.</summary>
public sealed class StopTests : IDisposable
{
    /// <summary>Forty points, so five pieces.</summary>
    private static readonly Route LongRoute = new([.. Enumerable.Range(1, 40).Select(i => new RoutePoint(new(-1 + (0.02 * i), 0), 0.2))]);

    private readonly BenchWire _wire = new(Scenes.OpenFloor);

    public void Dispose() => _wire.Dispose();

    [Theory]
    [InlineData(1, false)]
    [InlineData(5, false)]
    [InlineData(5, true)]
    public void A_stop_while_a_route_is_being_sent_keeps_the_robot_disarmed(int piece, bool isTheEnd)
    {
        Pilot pilot = NewPilot(out _);
        List<MessageType> sent = OnSending(MessageType.Route, piece, () =>
            pilot.Give(isTheEnd ? new Order.Quit(AtOnce: true) : new Order.Disarm()));
        pilot.Give(new Order.Visit([0, 0]));
        Fly(pilot);

        Assert.Equal(piece, sent.Count(type => type == MessageType.Route));
        Assert.DoesNotContain(MessageType.Arm, sent);
        Assert.Equal(double.NaN, _wire.LastDrivenS);
    }

    [Fact]
    public void A_goto_after_such_a_stop_is_obeyed()
    {
        Pilot pilot = NewPilot(out _);
        OnSending(MessageType.Route, 2, () => Array.ForEach<Order>([new Order.Disarm(), new Order.Visit([0, 0])], pilot.Give));
        pilot.Give(new Order.Visit([0, 0]));
        Fly(pilot);

        Assert.InRange(_wire.TruePose.XM, -0.9, 0);
    }

    [Fact]
    public void A_lost_arming_is_not_sent_again_after_a_stop()
    {
        Pilot pilot = NewPilot(out _);
        List<MessageType> sent = OnSending(MessageType.Arm, 1, () => pilot.Give(new Order.Disarm()), isLost: true);
        pilot.Give(new Order.Visit([0, 0]));
        Fly(pilot);

        Assert.Single(sent, MessageType.Arm);
        Assert.Equal(double.NaN, _wire.LastDrivenS);
    }

    [Fact]
    public void A_press_of_the_button_while_a_route_is_being_sent_ends_the_goto()
    {
        Pilot pilot = NewPilot(out BoardLink link);
        List<MessageType> sent = OnSending(MessageType.Route, 1, _wire.PressButton);
        pilot.Give(new Order.Visit([0, 0]));
        Fly(pilot);

        Assert.DoesNotContain(MessageType.Arm, sent);
        Assert.Equal((State.Disarmed, true), (link.Latest.State, pilot.WasStoppedByButton));
    }

    [Fact]
    public void After_Ctrl_C_nothing_but_stops_goes_out()
    {
        using CancellationTokenSource ctrlC = new();
        BoardLink link = _wire.Connect(ctrlC.Token);
        link.AwaitCalibration();
        List<MessageType> sent = OnSending(MessageType.Arm, 1, () => { });
        ctrlC.Cancel();

        Assert.Throws<OperationCanceledException>(() => link.Arm(Request.RunMission));
        Assert.True(link.Halt());
        Assert.Equal([MessageType.Stop], sent.Distinct());
    }

    [Fact]
    public void A_press_of_the_button_between_two_pulses_of_the_set_up_ends_them()
    {
        BoardLink link = _wire.Connect();
        Pulses pulses = new(link, Scenes.OpenFloor.Robot);
        List<MessageType> sent = OnSending(MessageType.Stop, 1, () => _wire.EachPeriod = PressOnceDisarmed);
        void PressOnceDisarmed()
        {
            if (!link.Latest.IsArmed())
            {
                _wire.EachPeriod = null;
                _wire.PressButton();
            }
        }

        Assert.Contains("button", Assert.Throws<InputException>(() => pulses.Run(new(0.5, 0.5), 0.3)).Message);
        Assert.Contains("button", Assert.Throws<InputException>(() => pulses.Run(new(0.5, 0.5), 0.3)).Message);
        Assert.Single(sent, MessageType.Arm);
        Assert.False(link.Latest.IsArmed());
    }

    [Fact]
    public void A_press_of_the_button_while_the_gyro_calibrates_keeps_the_step_tests_from_starting()
    {
        BoardLink link = _wire.Connect();
        _wire.Idle(0.4);
        _wire.PressButton();

        Assert.Contains("button", Assert.Throws<InputException>(() => new StepTests(link, Scenes.OpenFloor.Robot).Run()).Message);
        Assert.Equal(double.NaN, _wire.LastDrivenS);
    }

    [Fact]
    public void A_halt_is_repeated_with_the_logs_disk_full()
    {
        BoardLink link = OnAMissionByItsButton();
        link.Received += (_, _) => throw new IOException("No space left on device");
        LoseStops(3);

        Assert.True(link.Halt());
        Assert.Equal(State.Disarmed, _wire.Period.State);
        Assert.IsType<IOException>(link.ObserverFailure);
    }

    [Fact]
    public void An_observer_that_could_block_gets_every_frame_but_only_once_the_halt_is_confirmed()
    {
        BoardLink link = OnAMissionByItsButton();
        (int before, List<int> steps) = (link.Latest.Steps, []);
        List<State> robotMeanwhile = [];
        link.Received += (frame, _) =>
        {
            steps.Add(frame == link.Latest ? frame.Steps : -1);
            robotMeanwhile.Add(_wire.Period.State);
        };
        LoseStops(3);

        Assert.True(link.Halt());
        Assert.Equal([State.Disarmed], robotMeanwhile.Distinct());
        Assert.Equal(Enumerable.Range(before + 1, link.Latest.Steps - before), steps);
    }

    [Theory]
    [InlineData(3, typeof(InputException), State.Disarmed)]
    [InlineData(int.MaxValue, typeof(LinkLostException), State.Running)]
    public void A_drivers_stop_is_repeated_before_an_observers_failure_is_passed_on(int lost, Type thrown, State after)
    {
        BoardLink link = OnAMissionByItsButton();
        Pilot pilot = new(link, _wire.Firmware.Configuration);
        link.Received += (_, _) => throw new InputException("the view has failed.");
        LoseStops(lost);
        pilot.Give(new Order.Disarm());

        Assert.Throws(thrown, () => pilot.Step());
        Assert.Equal(after, _wire.Period.State);
    }

    private Pilot NewPilot(out BoardLink link)
    {
        link = _wire.Connect();
        link.AwaitCalibration();
        return new Pilot(link, _wire.Firmware.Configuration) { Planner = (_, _) => LongRoute };
    }

    /// <summary>The planner has a thread of its own, which the bench's time does not wait for.</summary>
    private static void Fly(Pilot pilot)
    {
        for (int period = 0; period < 80; period++)
        {
            pilot.Step();
            SpinWait.SpinUntil(() => !pilot.IsPlanning);
        }
    }

    /// <summary>Does something as the host sends its n-th message of a type. Gives the types of all that it sends.</summary>
    private List<MessageType> OnSending(MessageType type, int nth, Action act, bool isLost = false)
    {
        List<MessageType> sent = [];
        _wire.Uplink = frame =>
        {
            sent.Add(BenchWire.TypeOf(frame));
            if (sent[^1] != type || sent.Count(each => each == type) != nth)
            {
                return frame;
            }

            act();
            return isLost ? [] : frame;
        };
        return sent;
    }

    /// <summary>Such a robot does not stop for a silent link.</summary>
    private BoardLink OnAMissionByItsButton()
    {
        BoardLink link = _wire.Connect();
        link.AwaitCalibration();
        _wire.PressButton();
        _wire.Idle(0.5);
        Assert.Equal(State.Running, link.Next().State);
        return link;
    }

    private void LoseStops(int count) =>
        _wire.Uplink = frame => BenchWire.TypeOf(frame) == MessageType.Stop && count-- > 0 ? [] : frame;
}
