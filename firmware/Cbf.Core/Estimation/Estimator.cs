using Cbf.Core.Drive;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Estimation;

/// <summary>From commands, counts and a gyro reading to bounded speeds and a bounded pose. It also finds whether the sensors can be believed.</summary>
public sealed class Estimator
{
    /// <summary>A little under half the range of the pulse counter, beyond which a step cannot be told from its opposite.</summary>
    private const float MostCounts = 16_000f;

    /// <summary>A skid that can turn the robot by less, in radians, costs the bound less than relying on the gyro would.</summary>
    private const float LeastSeenSkid = 0.002f;

    public readonly Gyro Gyro = new();
    public readonly Localizer Localizer;

    /// <summary>Means over the last interval, in m/s.</summary>
    public float Speed, Spin;

    /// <summary>The width of a range that holds zero and every speed that a wheel can have had since the last sample.</summary>
    public float Span;

    /// <summary>Which of the wheels or the gyro left its envelope in this period.</summary>
    public Fault Finding;

    /// <summary>As of the last <see cref="Review"/>.</summary>
    internal Warnings Warnings;

    internal readonly SpeedBands Bands;
    internal readonly Traction Traction;
    internal readonly Hindrance Hindrance;

    private readonly MotionConstants _motion;
    private readonly OdometryConstants _odometry;
    private readonly float _readSkew, _mostTravel;
    private readonly bool _mayHinder;
    private readonly Encoders _encoders;
    private readonly Bumps _bumps;
    private readonly MotorWatch _motorWatch;
    private readonly PackWatch _packWatch;
    private readonly CreepWatch _creepWatch;

    /// <summary>What <see cref="Review"/> needs of the interval: the last command that ran in it, and whether its counts hold.</summary>
    private float _ranSpeed, _ranSpin;
    private bool _wasBraked, _areCountsHidden;

    /// <summary>What it found. That counts in the next period.</summary>
    private Fault _reviewed;

    public Estimator(Configuration configuration)
    {
        OdometryConstants odometry = _odometry = configuration.Odometry;
        FloorConstants floor = configuration.Floor;
        _motion = MotionConstants.Of(configuration);
        _readSkew = configuration.Timing.ReadSkewMicros * 1e-6f;
        _mostTravel = MostCounts * Scalar.Min(odometry.LeftMetresPerCount, odometry.RightMetresPerCount);
        _mayHinder = floor.MayHinder;
        _encoders = new Encoders(odometry);
        Gyro.LimitPlayTo(2f * Stride.RestingSlack(odometry) / odometry.TrackWidth);
        Bands = new SpeedBands(_motion);
        Traction = new Traction(_motion);
        Hindrance = new Hindrance(configuration.Drive, _motion);
        _bumps = new Bumps(floor, Hindrance);
        Localizer = new Localizer(odometry, configuration.Timing);
        _motorWatch = new MotorWatch(configuration, Bands, _encoders, Hindrance);
        _packWatch = new PackWatch(configuration.Drive, _motion);
        _creepWatch = new CreepWatch(odometry, _motion);
    }

    public void Update(Inputs inputs, LoopWatch loop, Motors motors)
    {
        Estimate(inputs, loop, motors);
        Review(inputs.TimeMicros, loop);
        if (Finding == Fault.None) { Finding = _reviewed; }
        _reviewed = Fault.None;
    }

    /// <summary>The rest of <see cref="Update"/>: it notes the stride for later fixes, and runs the watches that can wait.</summary>
    internal void Review(int timeMicros, LoopWatch loop)
    {
        Localizer.Record(timeMicros);
        _reviewed = _areCountsHidden ? Fault.None : _motorWatch.Review(_ranSpeed, _ranSpin, loop.Interval);
        if (Hindrance.Lasted == 0f) { _packWatch.Update(Speed, Bands, loop.Interval); }
        if (_mayHinder) { Hindrance.Learn(Speed, Bands, loop.Interval); }
        _creepWatch.Update(Localizer.Stride.Chord, _wasBraked, loop.Interval);
        Warnings = (_packWatch.IsLow ? Warnings.PackLow : Warnings.None) | (_creepWatch.IsCreeping ? Warnings.Creeping : Warnings.None);
    }

    /// <summary>All of <see cref="Update"/> that this period's command needs.</summary>
    internal void Estimate(Inputs inputs, LoopWatch loop, Motors motors)
    {
        Bands.Update(motors, loop);
        Traction.Update(motors, Bands, loop);
        _encoders.Update(inputs.LeftCount, inputs.RightCount);
        MeasureStride(loop.Interval);

        _ranSpeed = motors.Speed;
        _ranSpin = motors.Spin;
        _wasBraked = _ranSpeed == 0f && _ranSpin == 0f && motors.OlderSpeed == 0f && motors.OlderSpin == 0f && Traction.Slip == 0f;
        bool areCountsHidden = _areCountsHidden = loop.IsLate && MayHideCounts(loop);
        Finding = _reviewed != Fault.None || areCountsHidden ? _reviewed : _motorWatch.FindReversal(Speed, Spin, motors, loop.Interval);
        bool hasWholeTurn = ConsultGyro(inputs, loop, motors, areCountsHidden);
        if (_mayHinder) { Hindrance.Update(Speed - Spin, Speed + Spin, Localizer.Stride, Bands, motors, loop.Interval); }
        if (0f < Traction.Slip) { AllowForSkid(hasWholeTurn, loop.Interval); }
        _bumps.AllowFor(Localizer.Stride, inputs.IsJolted, Bands.Fastest, loop.Interval);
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
    }

    /// <summary>Adds what the tyres can have slipped. A gyro that has seen the whole turn answers for the heading.</summary>
    private void AllowForSkid(bool hasWholeTurn, float interval)
    {
        Stride stride = Localizer.Stride;
        bool isLeftToGyro = hasWholeTurn && Gyro.IsSkidding;
        stride.Slide(Traction.Slip, Traction.SpinSlip, isLeftToGyro);
        if (isLeftToGyro) { stride.Shake(0f, interval); }
    }

    /// <summary>In a long interval a wheel can make more counts than the counter can tell. A clock that ran backwards tells nothing.</summary>
    private bool MayHideCounts(LoopWatch loop)
    {
        MotionConstants motion = _motion;
        float fastest = Bands.Fastest + motion.SpeedError;
        float untilRest = loop.Latency + motion.HoldTime + motion.LongestLag + 0.5f * fastest / motion.Grip;
        return _mostTravel < fastest * Scalar.Min(loop.Interval, untilRest) || _encoders.HasOverflowed || loop.HasRunBackwards;
    }

    /// <summary>Calibrates the gyro, or holds it against the encoders and lets it correct their turn. True if it has missed nothing.</summary>
    private bool ConsultGyro(Inputs inputs, LoopWatch loop, Motors motors, bool areCountsHidden)
    {
        Gyro gyro = Gyro;
        float reading = _odometry.HasGyro ? inputs.GyroRate : 0f;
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
            gyro.IsReadingMean = inputs.IsGyroMean;
            gyro.IsSkidding = LeastSeenSkid * _odometry.TrackWidth < 2f * Traction.SpinSlip;
            return Fuse(reading, loop, motors) && inputs.IsGyroMean;
        }

        return false;
    }

    /// <summary>False if the reading is of no use.</summary>
    private bool Fuse(float reading, LoopWatch loop, Motors motors)
    {
        Gyro gyro = Gyro;
        Stride stride = Localizer.Stride;

        // A turn that slip can explain is no disagreement.
        float unexplained = stride.Wobble + 4f * Traction.SpinSlip / _odometry.TrackWidth;
        gyro.Update(reading, stride.Turn, unexplained, _encoders.AreMoving, loop.Interval);

        // Among bumps a wheel may spin. The pose's bound covers both sensors then, and the hindrance has a time limit.
        gyro.Disagrees &= !(_mayHinder && gyro.IsReadingMean);
        if (gyro.Disagrees && Finding == Fault.None) { Finding = _motorWatch.BlameForDisagreement(motors, loop.Interval); }

        // One reading says too little of a long interval.
        bool isUsable = !gyro.Disagrees && (gyro.IsReadingMean || !loop.IsLate);
        if (isUsable && gyro.Innovation != 0f) { stride.Correct(gyro.Innovation); }
        return isUsable;
    }
}
