using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Core.Tests;

#pragma warning disable CS0618 // These members are obsolete, and promised to go on working.

[Trait("Tier", "quick")]
public class SupervisionTests
{
    private readonly ControlLoop loop = new(Scenes.Default.Configure());
    private readonly Inputs inputs = new() { LastLatencyMicros = 5000 };

    [Fact]
    public void Only_a_request_from_disarmed_leads_to_a_state_that_drives_and_a_fault_always_latches()
    {
        foreach (State state in Enum.GetValues<State>())
        {
            Assert.Equal(State.Faulted, Supervisor.Next(state, Trigger.Fault));
            Assert.False(Supervisor.Next(state, Trigger.Stop) is State.Running or State.MotorTest);
            foreach (Trigger trigger in Enum.GetValues<Trigger>())
            {
                State next = Supervisor.Next(state, trigger);
                Assert.Equal(next != state && next is State.Running or State.MotorTest, state == State.Disarmed && trigger is Trigger.Arm or Trigger.Test);
                Assert.True(state != State.Faulted || next == State.Faulted || (trigger, next) == (Trigger.Clear, State.Calibrating));
            }
        }
    }

    [Fact]
    public void It_boots_disarmed_and_does_not_arm_while_calibrating()
    {
        Step(10, () => inputs.Request = Request.RunMission);
        Assert.Equal(State.Calibrating, loop.State);
        Step(30);
        Assert.Equal((State.Disarmed, 0, 0), (loop.State, loop.Motors.LeftDuty, loop.Motors.RightDuty));
    }

    [Theory]
    [InlineData(5, 0f)]
    [InlineData(1, 0f)]
    [InlineData(0, 0.2f)]
    public void Calibration_is_refused_while_the_robot_moves(int counts, float wobble)
    {
        Step(100, () => (inputs.LeftCount, inputs.GyroRate) = (inputs.LeftCount + counts, wobble - inputs.GyroRate));
        Assert.Equal(State.Calibrating, loop.State);
        Step(25, () => inputs.GyroRate = 0.3f);
        Assert.Equal(State.Disarmed, loop.State);
        Assert.Equal(0.3, loop.Estimator.Gyro.Bias, 1e-6);
    }

    [Fact]
    public void The_button_arms_and_stops_and_clears_a_fault()
    {
        Step(30);
        Assert.Equal(State.Running, Press());
        Assert.Equal(State.Disarmed, Press());
        Step(1, () => inputs.Fault = Fault.GyroReset);
        Step(5, () => (inputs.Fault, inputs.Request) = (Fault.GyroNoAnswer, Request.ClearFault));
        Step(50, () => inputs.Request = Request.RunMission);
        Assert.Equal((State.Faulted, Fault.GyroReset), (loop.State, loop.Fault));
        Assert.Equal((State.Calibrating, Fault.None), (Press(), loop.Fault));
    }

    [Fact]
    public void A_driver_s_fault_brakes_a_running_robot_in_the_same_period()
    {
        Step(30);
        Press();
        Assert.NotEqual(0, loop.Motors.LeftDuty);
        Step(1, () => inputs.Fault = Fault.GyroNoAnswer);
        Assert.Equal((State.Faulted, Fault.GyroNoAnswer, 0, 0), (loop.State, loop.Fault, loop.Motors.LeftDuty, loop.Motors.RightDuty));
    }

    [Theory]
    [InlineData(false, 0.4f)]
    [InlineData(true, 0.4f)]
    [InlineData(true, -0.4f)]
    public void Only_after_a_late_period_may_a_wheel_have_gone_from_rest_to_its_commanded_speed(bool isLate, float speed)
    {
        WheelWatch watch = new(loop.Configuration.Drive, 2e-4f, 0, 0);
        LoopWatch timing = new(loop.Configuration.Timing) { Interval = 0.05f, IsLate = isLate, MayHaveBraked = isLate };
        Assert.Equal(!isLate, watch.Update(speed, speed, speed, timing));
    }

    [Fact]
    public void After_a_wheel_fault_the_pose_is_not_trusted_again()
    {
        Step(30);
        Press();
        Step(10);
        Assert.Equal(Fault.Stalled, loop.Fault);

        // A fix from before the fault would be carried forward on the counts that caused it.
        Step(1, () => (inputs.HasFix, inputs.FixTimeMicros, inputs.FixX) = (true, inputs.TimeMicros - 550_000, -1));
        Press();
        Step(30);
        Assert.Equal((State.Running, Activity.NeedsFix, 0), (Press(), loop.Activity, loop.Motors.LeftDuty));
    }

    [Theory]
    [InlineData(15_000, 0)]
    [InlineData(-15_000, 0)]
    [InlineData(0, 21_000)]
    public void A_late_period_brakes_and_the_next_drives_on(int shiftMicros, int latencyMicros)
    {
        Recording run = Scenes.Default.Run((given, time) =>
        {
            given.TimeMicros += time > 0.99 ? shiftMicros : 0;
            given.LastLatencyMicros += time is > 0.99 and < 1.01 ? latencyMicros : 0;
            (given.LeftCount, given.RightCount) = (given.LeftCount + Catch(time), given.RightCount + Catch(time));

            // The stop may skid, after which it takes fixes to go far. They begin once the shifted clock has left their history.
            (given.HasFix, given.FixTimeMicros) = (given.HasFix && time > 2, given.FixTimeMicros + shiftMicros);
        });
        Assert.Equal(0, Assert.Single(run.Periods, period => period.Limit == Limit.Late).LeftDuty);
        Assert.Equal((Activity.Arrived, Fault.None), (run.Result.Activity, run.Result.Fault));

        // The counts that the wheels make, at 0.4 m/s, in the time by which the clock is shifted.
        int Catch(double time) => time > 0.99 ? shiftMicros * 2 / 1000 : 0;
    }

    [Fact]
    public void A_run_of_late_periods_latches_a_fault() =>
        Assert.Equal(Fault.Overrun, Scenes.Default.Run((given, time) => given.LastLatencyMicros = time > 1 ? 25_000 : 5000).Result.Fault);

    [Theory]
    [InlineData(false, 0.4f)]
    [InlineData(true, float.NaN)]
    [InlineData(true, 1e9f)]
    public void A_lapsed_or_absurd_command_stops_the_robot_within_the_time_out(bool isSent, float speed)
    {
        Recording run = (Scenes.Open with { DurationS = 3 }).Run((given, time) => (given.HasVelocity, given.Speed) = time < 1.01 ? (true, 0.4f) : (isSent, speed));
        Assert.InRange(run.Timed.Last(entry => entry.Period.LeftDuty != 0).TimeS + 0.05, 1, 1.25);
        Assert.Equal(Activity.NeedsCommand, run.Result.Activity);
    }

    [Fact]
    public void Commands_are_held_to_the_limits_and_the_dead_band_is_made_up_for()
    {
        Recording fast = (Scenes.Open with { DurationS = 2 }).Drive(5, -50), slow = (Scenes.Open with { DurationS = 3 }).Drive(0.02, 0);
        Assert.Equal(0.4, fast.Periods.Last().SpeedMS, 1e-6);
        Assert.Equal(-3, fast.Periods.Last().TurnRateRadS, 1e-5);
        Assert.Equal(0.02, slow.At(3).XM - slow.At(2).XM, 5e-4);
    }

    [Fact]
    public void No_wheel_is_asked_for_more_than_full_duty()
    {
        RobotSpec weak = RobotFile.Reference with { Motors = RobotFile.Reference.Motors with { FullDutySpeedMS = 0.45 } };
        Simulation.PeriodRecord last = (Scenes.Open with { Robot = weak, DurationS = 1 }).Drive(0.4, 3).Periods.Last();

        // The wheels were asked for 0.25 and 0.55 m/s. The nearest pair within the limit is 0.25 and 0.45.
        Assert.Equal(0.35, last.SpeedMS, 1e-4);
        Assert.Equal(2, last.TurnRateRadS, 1e-3);
    }

    private State Press()
    {
        Step(1, () => inputs.Request = Request.Button);
        return loop.State;
    }

    private void Step(int periods, Action change = null)
    {
        for (int i = 0; i < periods; i++)
        {
            inputs.ClearMessages();
            inputs.TimeMicros += 50_000;
            change?.Invoke();
            loop.Step(inputs);
        }
    }
}
