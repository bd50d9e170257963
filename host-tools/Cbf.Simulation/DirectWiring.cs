using Cbf.Core;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>
/// Joins a control loop to the world with no drivers between: it makes the samples, and puts the duties on the motors
/// for a hold.
/// </summary>
public sealed class DirectWiring(World world)
{
    /// <summary>The clock starts here, so that it wraps three seconds into every run.</summary>
    private const int ClockOffset = int.MaxValue - 4_000_000;

    /// <summary>The PWM's steps at 20 kHz.</summary>
    private const double DutySteps = 2048;

    private readonly PinsSpec _pins = world.Robot.Pins;
    private readonly DirectImu? _imu = world.Robot.Pins.HasGyro ? new(world) : null;
    private long _leftBrakesAt = long.MaxValue, _rightBrakesAt = long.MaxValue;

    /// <summary>Reads the sensors, with the right encoder read late, and adds what the driver and the camera send. It arms the robot as soon as it can.</summary>
    public void Sample(Inputs inputs, State state, long readSkewMicros = 0)
    {
        Plant plant = world.Plant;
        inputs.ClearMessages();
        inputs.GyroRate = 0;
        double turnRateRead = plant.ReadGyro(world.Random);
        _imu?.Feel(inputs, state, turnRateRead, Clock(world.NowMicros));
        inputs.TimeMicros = Clock(world.NowMicros);
        inputs.LeftCount = (int)Math.Floor(plant.Left.Counts);
        inputs.RightCount = (int)Math.Floor(plant.Right.CountsIn(readSkewMicros / 1e6));
        _imu?.BringUpToSample(inputs);
        if (!world.HasStarted && (state == State.Disarmed || world.NowMicros > World.StartUpMicros))
        {
            world.Start();
            inputs.Request = world.Driver.Arming;
        }

        if (world.HasStarted && world.Driver.IsRemote)
        {
            (double speed, double turnRate) = world.Driver.Command(world.TimeS, plant.Pose);
            (inputs.HasVelocity, inputs.Speed, inputs.TurnRate) = (true, (float)speed, (float)turnRate);
        }

        if (world.Camera.TryTake(world.NowMicros, out PoseFix fix))
        {
            (inputs.HasFix, inputs.FixTimeMicros) = (true, Clock(fix.TakenMicros));
            (inputs.FixX, inputs.FixY, inputs.FixHeading) = ((float)fix.Pose.XM, (float)fix.Pose.YM, (float)fix.Pose.HeadingRad);
            (inputs.FixError, inputs.FixHeadingError) = ((float)fix.ErrorM, (float)fix.ErrorRad);
        }
    }

    /// <summary>Writes the duties at one time, and lets the world run on to another.</summary>
    public void Drive(double leftDuty, double rightDuty, long writeMicros, long untilMicros)
    {
        Write(Wheel.Left, leftDuty, writeMicros);
        Write(Wheel.Right, rightDuty, writeMicros);
        WaitUntil(untilMicros);
    }

    internal void Write(Wheel wheel, double duty, long micros)
    {
        WaitUntil(micros);
        long brakesAt = micros + (long)Math.Round(world.Spec.HoldS * 1e6);
        double stepped = _pins.HasWheelBursts
            ? Math.Clamp(Math.Round(duty, 2), -0.99, 0.99)
            : Math.Truncate(duty * DutySteps) / DutySteps;
        if (wheel == Wheel.Left)
        {
            (world.Plant.Left.Duty, _leftBrakesAt) = (stepped, brakesAt);
        }
        else
        {
            (world.Plant.Right.Duty, _rightBrakesAt) = (stepped, brakesAt);
        }
    }

    internal void WaitUntil(long micros)
    {
        while (Math.Min(_leftBrakesAt, _rightBrakesAt) is var brakesAt && brakesAt < micros)
        {
            world.AdvanceTo(brakesAt);
            if (_leftBrakesAt == brakesAt)
            {
                (world.Plant.Left.Duty, _leftBrakesAt) = (0, long.MaxValue);
            }

            if (_rightBrakesAt == brakesAt)
            {
                (world.Plant.Right.Duty, _rightBrakesAt) = (0, long.MaxValue);
            }
        }

        world.AdvanceTo(micros);
    }

    private static int Clock(long micros) => unchecked((int)(micros + ClockOffset));
}
