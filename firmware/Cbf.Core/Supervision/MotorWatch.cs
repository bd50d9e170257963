using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>
/// Holds the wheels against their commands, and names what is to blame when they stray. A pack that runs down weakens
/// both wheels alike, so each wheel has much room below its command, and their difference has little. On a rough floor
/// a bump may hold either wheel back, for a while.
/// </summary>
internal sealed class MotorWatch
{
    /// <summary>A wheel that makes less than this share of its command is not answering it.</summary>
    private const float IdleShare = 0.05f;

    /// <summary>The share of the speed by which the robot may veer, beyond its mismatch: drag is seldom the same on both sides.</summary>
    private const float VeerShare = 0.02f;

    /// <summary>In seconds: the most <see cref="Hindrance.Burden"/> that is put down to bumps.</summary>
    private const float LongestHindrance = 5f;

    private readonly MotionConstants _motion;
    private readonly DriveConstants _drive;
    private readonly SpeedBands _bands;
    private readonly Encoders _encoders;
    private readonly Hindrance _hindrance;
    private readonly TravelWatch _left, _right, _spin;
    private readonly LagWatch _lag;
    private readonly ReversalWatch _leftReversal, _rightReversal;
    private readonly float _readSkew, _slack, _veer;
    private readonly bool _isFloorRough, _mayHinder;

    public MotorWatch(Configuration configuration, SpeedBands bands, Encoders encoders, Hindrance hindrance)
    {
        _motion = MotionConstants.Of(configuration);
        _drive = configuration.Drive;
        _bands = bands;
        _encoders = encoders;
        _hindrance = hindrance;
        _isFloorRough = configuration.Floor.IsRough;
        _mayHinder = configuration.Floor.MayHinder;
        _readSkew = configuration.Timing.ReadSkewMicros * 1e-6f;
        _veer = _motion.Mismatch + VeerShare;

        // A wheel can roll back from the top of one side of a bump, and on down the other.
        _slack = Stride.StretchSlack(configuration.Odometry) + 2f * configuration.Floor.RollOff;
        _left = new TravelWatch(configuration, _motion.Friction);
        _right = new TravelWatch(configuration, _motion.Friction);
        _spin = new TravelWatch(configuration, _motion.Friction);
        _lag = new LagWatch(_drive, _motion);
        _leftReversal = new ReversalWatch(_motion);
        _rightReversal = new ReversalWatch(_motion);
    }

    /// <summary>The one fault that drives the robot on into what it is turning from, so it cannot wait for the duties.</summary>
    public Fault FindReversal(float speed, float spin, Motors motors, float interval)
    {
        float pull = _bands.SpeedPull + _bands.SpinPull;
        bool isLeftReversed = _leftReversal.Update(speed - spin, motors.Speed - motors.Spin, pull, interval, _slack);
        bool isRightReversed = _rightReversal.Update(speed + spin, motors.Speed + motors.Spin, pull, interval, _slack);
        return isLeftReversed ? Fault.LeftWheel : isRightReversed ? Fault.RightWheel : Fault.None;
    }

    /// <summary>All other faults. It takes the command that ran during the interval, and can wait until the next is out.</summary>
    public Fault Review(float speed, float spin, float interval)
    {
        SpeedBands bands = _bands;
        float left = _encoders.Left, right = _encoders.Right;
        float coupled = _motion.Coupling * (bands.SpeedPull + bands.SpinPull + bands.FastestSpin);
        float margin = (_motion.SpeedError + coupled + bands.Swung) * interval;
        float slack = _slack + _readSkew * bands.Fastest;
        bool isLeftOutside = _left.Update(left, bands.LeftLow, bands.LeftHigh, interval, margin, slack);
        bool isRightOutside = _right.Update(right, bands.RightLow, bands.RightHigh, interval, margin, slack);
        if (isLeftOutside || isRightOutside)
        {
            Fault wheel = isLeftOutside ? Fault.LeftWheel : Fault.RightWheel;
            return _mayHinder ? wheel : BlameSupplyOr(wheel, interval);
        }

        // A rug or a bump makes a robot veer and pick up speed, so the last two watches are for flat floors.
        if (_isFloorRough)
        {
            return _hindrance.Burden < LongestHindrance ? Fault.None : GiveUp();
        }

        float travel = 0.5f * (right + left);
        margin += _veer * (travel < 0f ? -travel : travel);
        bool isVeering = _spin.Update(0.5f * (right - left), bands.LeastSpin, bands.MostSpin, interval, margin, slack);
        return isVeering || _lag.Update(travel / interval, bands) ? BlameFurtherWheel(speed, spin, interval) : Fault.None;
    }

    /// <summary>The gyro can notice a wheel that stands or runs backwards before its band does. The user is then sent to that wheel.</summary>
    public Fault BlameForDisagreement(Motors motors, float interval)
    {
        bool isLeftIdle = !_leftReversal.IsComingRound
            && IsIdle(_encoders.Left, (motors.Speed - motors.Spin) * interval, motors.OlderSpeed - motors.OlderSpin);
        bool isRightIdle = !_rightReversal.IsComingRound
            && IsIdle(_encoders.Right, (motors.Speed + motors.Spin) * interval, motors.OlderSpeed + motors.OlderSpin);
        return isLeftIdle == isRightIdle ? Fault.GyroDisagrees : isLeftIdle ? Fault.LeftWheel : Fault.RightWheel;
    }

    private Fault GiveUp()
    {
        _hindrance.Burden = 0f;
        return Fault.Stalled;
    }

    /// <summary>If both wheels stand, or both are weak, it is not one of them that is at fault.</summary>
    private Fault BlameSupplyOr(Fault otherwise, float interval)
    {
        float left = ShareMade(_encoders.Left / interval, _bands.LeftLow, _bands.LeftHigh);
        float right = ShareMade(_encoders.Right / interval, _bands.RightLow, _bands.RightHigh);
        float weaker = Scalar.Min(left, right), stronger = Scalar.Max(left, right);
        if (-IdleShare < weaker && stronger < IdleShare)
        {
            return Fault.Stalled;
        }

        bool areBothWeak = IdleShare <= weaker && weaker < _drive.WeakestGain && stronger < _drive.LowGain;
        return areBothWeak ? Fault.PackEmpty : otherwise;
    }

    private Fault BlameFurtherWheel(float speed, float spin, float interval)
    {
        float leftMiss = _encoders.Left / interval - (speed - spin);
        float rightMiss = _encoders.Right / interval - (speed + spin);

        // Where there is nothing to choose between them, it is the left.
        return Scalar.Abs(leftMiss) + _motion.SpeedError < Scalar.Abs(rightMiss) ? Fault.RightWheel : Fault.LeftWheel;
    }

    /// <summary>Of the least speed in a band. A band that holds zero asks for nothing, so any speed is all of that.</summary>
    private static float ShareMade(float speed, float low, float high) => 0f < low ? speed / low : high < 0f ? speed / high : 1f;

    /// <summary>A wheel that creeps, or has only just been told to reverse, may well stand.</summary>
    private bool IsIdle(float travel, float asked, float olderCommand) =>
        travel * asked < IdleShare * asked * asked && 0f < asked * olderCommand && 3f * _slack < Scalar.Abs(asked);
}
