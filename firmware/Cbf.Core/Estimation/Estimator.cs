using Cbf.Core.Drive;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Estimation;

/// <summary>From commands, counts and a gyro reading to bounded speeds and a bounded pose. It also finds whether the sensors can be believed.</summary>
public sealed class Estimator
{
    /// <summary>A little under half the range of the pulse counter, beyond which a step cannot be told from its opposite.</summary>
    private const float MostCounts = 16_000f;

    /// <summary>A wheel that makes less than this share of its command is not answering it.</summary>
    private const float IdleShare = 0.05f;

    public readonly Gyro Gyro = new();
    public readonly Localizer Localizer;

    /// <summary>Means over the last interval, in m/s.</summary>
    public float Speed, Spin;

    /// <summary>The width of a range that holds zero and every speed that a wheel can have had since the last sample.</summary>
    public float Span;

    /// <summary>Which of the wheels or the gyro left its envelope in this period.</summary>
    public Fault Finding;

    internal readonly SpeedBands Bands;
    internal readonly Traction Traction;

    private readonly MotionConstants _motion;
    private readonly OdometryConstants _odometry;
    private readonly float _readSkew, _watchSlack, _mostTravel;
    private readonly Encoders _encoders;
    private readonly TravelWatch _left, _right;

    public Estimator(Configuration configuration)
    {
        OdometryConstants odometry = _odometry = configuration.Odometry;
        _motion = MotionConstants.Of(configuration);
        _readSkew = configuration.Timing.ReadSkewMicros * 1e-6f;
        _mostTravel = MostCounts * Scalar.Min(odometry.LeftMetresPerCount, odometry.RightMetresPerCount);

        // A count at each end of a stretch, and the play of the gears.
        _watchSlack = 4f * Stride.RestingSlack(odometry) - odometry.Backlash;
        _encoders = new Encoders(odometry);
        _left = new TravelWatch(configuration.Drive, odometry.DriftPerMetre);
        _right = new TravelWatch(configuration.Drive, odometry.DriftPerMetre);
        Bands = new SpeedBands(_motion);
        Traction = new Traction(_motion);
        Localizer = new Localizer(odometry, configuration.Timing);
    }

    public void Update(Inputs inputs, LoopWatch loop, Motors motors)
    {
        Estimate(inputs, loop, motors);
        Localizer.Record(inputs.TimeMicros);
    }

    /// <summary>All of <see cref="Update"/> that this period's command needs.</summary>
    internal void Estimate(Inputs inputs, LoopWatch loop, Motors motors)
    {
        Bands.Update(motors, loop);
        Traction.Update(motors, Bands, loop);
        _encoders.Update(inputs.LeftCount, inputs.RightCount);
        MeasureStride(loop.Interval);

        bool areCountsHidden = loop.IsLate && MayHideCounts(loop);
        Finding = areCountsHidden ? Fault.None : WatchWheels(loop.Interval);
        ConsultGyro(inputs, loop, motors, areCountsHidden);
        Localizer.Move();
        if (areCountsHidden)
        {
            Localizer.Lose();
        }
    }

    private void MeasureStride(float interval)
    {
        SpeedBands bands = Bands;
        Traction traction = Traction;
        MotionConstants motion = _motion;
        float left = _encoders.Left, right = _encoders.Right;
        Speed = 0.5f * (right + left) / interval;
        Spin = 0.5f * (right - left) / interval;
        Span = bands.Fastest + bands.SpeedPull + bands.SpinPull + 2f * motion.SpeedError;

        // The lemma "uneven": motion strays from even by at most a quarter of its range of speeds times the interval,
        // and by at most an eighth of its acceleration times the interval's square. Ordinary driving stays within the grip.
        float range = bands.SpeedPull + bands.SpinPull + motion.SpeedError;
        float pull = traction.PeakPull < traction.Limit ? traction.Limit : traction.PeakPull;
        float change = 0.5f * interval * (range < pull ? range : pull) / motion.ShortestLag;
        float unevenness = 0.25f * interval * (range < change ? range : change);
        float spinUnevenness = 0.25f * interval * (bands.SpinPull + motion.Coupling * bands.SpeedPull + motion.SpeedError);

        // Only one wheel of the two is read late, which moves the centre by half as much.
        float misread = 0.5f * _readSkew * (bands.Fastest + motion.SpeedError);
        Localizer.Stride.Roll(left, right, unevenness, spinUnevenness < unevenness ? spinUnevenness : unevenness, misread);
        if (0f < traction.Slip)
        {
            Localizer.Stride.Slide(traction.Slip, traction.SpinSlip);
        }
    }

    /// <summary>In a long interval a wheel can make more counts than the counter can tell. A clock that ran backwards tells nothing.</summary>
    private bool MayHideCounts(LoopWatch loop)
    {
        MotionConstants motion = _motion;
        float fastest = Bands.Fastest + motion.SpeedError;
        float untilRest = loop.Latency + motion.HoldTime + motion.LongestLag + 0.5f * fastest / motion.Grip;
        return _mostTravel < fastest * Scalar.Min(loop.Interval, untilRest) || _encoders.HasOverflowed || loop.HasRunBackwards;
    }

    private Fault WatchWheels(float interval)
    {
        SpeedBands bands = Bands;
        float coupled = _motion.Coupling * (bands.SpeedPull + bands.SpinPull + bands.FastestSpin);
        float margin = (_motion.SpeedError + coupled + bands.Swung) * interval;
        float slack = _watchSlack + _readSkew * bands.Fastest;
        bool isLeftOutside = _left.Update(_encoders.Left, bands.LeftLow, bands.LeftHigh, interval, margin, slack);
        bool isRightOutside = _right.Update(_encoders.Right, bands.RightLow, bands.RightHigh, interval, margin, slack);
        return isLeftOutside ? Fault.LeftWheel : isRightOutside ? Fault.RightWheel : Fault.None;
    }

    /// <summary>Calibrates the gyro, or holds it against the encoders and lets it correct their turn.</summary>
    private void ConsultGyro(Inputs inputs, LoopWatch loop, Motors motors, bool areCountsHidden)
    {
        Gyro gyro = Gyro;
        Stride stride = Localizer.Stride;
        float reading = _odometry.HasGyro ? inputs.GyroRate : 0f;
        stride.GyroShift = 0f;
        if (inputs.Fault != Fault.None && inputs.Fault != Fault.Lifted)
        {
            gyro.Recalibrate();
        }
        else if (reading - reading != 0f)
        {
            Finding = Fault.BadNumber;
        }
        else if (!gyro.IsCalibrated)
        {
            gyro.Calibrate(reading, _encoders, loop.Interval, _odometry.LeftMetresPerCount);
        }
        else if (_odometry.HasGyro && !areCountsHidden)
        {
            // A turn that slip can explain is no disagreement.
            float unexplained = stride.Wobble + 4f * Traction.SpinSlip / _odometry.TrackWidth;
            gyro.IsReadingMean = inputs.IsGyroMean;
            gyro.Update(reading, stride.Turn, unexplained, _encoders.AreMoving, loop.Interval);
            if (gyro.Disagrees && Finding == Fault.None) { Finding = Blame(motors, loop.Interval); }
            if (!gyro.Disagrees && !loop.IsLate) { stride.GyroShift = _odometry.GyroWeight * gyro.Innovation; }
        }
    }

    /// <summary>The gyro can notice a wheel that stands or runs backwards before its band does. The user is then sent to that wheel.</summary>
    private Fault Blame(Motors motors, float interval)
    {
        bool isLeftIdle = IsIdle(_encoders.Left, (motors.Speed - motors.Spin) * interval, motors.OlderSpeed - motors.OlderSpin);
        bool isRightIdle = IsIdle(_encoders.Right, (motors.Speed + motors.Spin) * interval, motors.OlderSpeed + motors.OlderSpin);
        return isLeftIdle == isRightIdle ? Fault.GyroDisagrees : isLeftIdle ? Fault.LeftWheel : Fault.RightWheel;
    }

    /// <summary>A wheel that creeps, or has only just been told to reverse, may well stand.</summary>
    private bool IsIdle(float travel, float asked, float olderCommand) =>
        travel * asked < IdleShare * asked * asked && 0f < asked * olderCommand && 3f * _watchSlack < Scalar.Abs(asked);
}
