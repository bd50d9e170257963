namespace Cbf.Robots;

/// <summary>
/// A robot file: the robot's dimensions, and the tolerances that the guarantee covers. Each record is a table of the
/// file, and each property a key in snake case. Properties that are not required are optional keys.
/// </summary>
public sealed record RobotSpec
{
    public required string Name { get; init; }
    public required BodySpec Body { get; init; }
    public required LimitsSpec Limits { get; init; }
    public required MotorsSpec Motors { get; init; }

    /// <summary>Without a heartbeat circuit, the holds are those that bursts give.</summary>
    public required LoopSpec Loop { get => Pins is { HasHeartbeat: false } ? BurstHold.Apply(field, Pins) : field; init; }
    public required PoseSpec Pose { get; init; }
    public required PinsSpec Pins { get; init; }
    public SignsSpec Signs { get; init; } = new();
    public FilterSpec Filter { get; init; } = new();
    public GuidanceSpec Guidance { get; init; } = new();
    public FloorSpec Floor { get; init; } = new();
}

/// <summary>A closed range, written <c>[min, max]</c>.</summary>
public readonly record struct Bounds(double Min, double Max);

/// <summary>A value for each wheel, written <c>[left, right]</c>, or as one number for both.</summary>
public readonly record struct PerWheel(double Left, double Right);

public sealed record BodySpec
{
    /// <summary>A circle about the axle's midpoint that holds the whole robot; at least half the track width.</summary>
    public required double RadiusM { get; init; }
    public required double TrackWidthM { get; init; }
    public required PerWheel WheelDiameterM { get; init; }

    /// <summary>Need not be whole, since gear ratios are not.</summary>
    public required double EncoderCountsPerTurn { get; init; }

    /// <summary>
    /// The acceleration of a wheel over the floor that the tyres are sure to hold, and to give in a skid; 0.2 to 15 m/s².
    /// The default is that of a slippery floor, with friction 0.4, and about half of the weight on the caster.
    /// </summary>
    public double GripMS2 { get; init; } = 2;

    /// <summary>How far a rim can move in the play of its gears while its encoder stands; 0 to 0.02 m.</summary>
    public double BacklashM { get; init; } = 0.001;

    /// <summary>How far the centre of mass lies ahead of the axle, or behind it; 0 to the radius. Left out, 0.15 of the track width.</summary>
    public double? MassOffsetM { get; init; }
}

/// <summary>Limits on the command. A robot with strong motors runs faster by its speed tolerance.</summary>
public sealed record LimitsSpec
{
    /// <summary>Min is at most 0; Max is positive.</summary>
    public required Bounds SpeedMS { get; init; }

    /// <summary>At most 7, to stay within the gyro's range of 500 degrees a second.</summary>
    public required double TurnRateRadS { get; init; }
}

public sealed record MotorsSpec
{
    public required double FullDutySpeedMS { get; init; }

    /// <summary>Relative, common to both wheels; 0 to 0.5.</summary>
    public required double SpeedTolerance { get; init; }

    /// <summary>Relative, each wheel's own, for speed and time constant; 0 to 0.3.</summary>
    public required double Mismatch { get; init; }

    /// <summary>Within 0.005 to 2 s.</summary>
    public required Bounds TimeConstantS { get; init; }

    /// <summary>Duty below which a wheel does not turn; 0 to 0.5.</summary>
    public required double DeadBand { get; init; }

    /// <summary>How far each wheel's dead band may lie from that, in duty; 0 to 0.2.</summary>
    public double DeadBandTolerance { get; init; } = 0.01;

    /// <summary>The share by which the supply may fall below the calibrated one before the pack is empty; 0 to 0.5.</summary>
    public double PackDrop { get; init; } = 0.3;
}

public sealed record LoopSpec
{
    /// <summary>A multiple of 10 ms, at most 0.5 s.</summary>
    public required double PeriodS { get; init; }

    /// <summary>No command lasts longer. Behind a heartbeat circuit it is from period plus latency to 1 s.</summary>
    public required double LongestHoldS { get; init; }

    /// <summary>From reading the sensors to having written both duties. Positive, and at most the period.</summary>
    public required double LongestLatencyS { get; init; }

    /// <summary>A command lasts for this long, unless another replaces it. From the period to the longest hold.</summary>
    public double? ShortestHoldS { get; init; }

    /// <summary>How far the time between two samples may lie from the period. Positive, and at most half the period.</summary>
    public double? JitterS { get; init; }

    /// <summary>The longest time between reading the two encoders; 0 to the longest latency.</summary>
    public double? ReadSkewS { get; init; }

    /// <summary>A velocity command lapses after this. From the period to 2 s.</summary>
    public double? CommandTimeoutS { get; init; }

    /// <summary>How much longer one wheel's command can last than the other's. The heartbeat circuit ends both at once.</summary>
    internal double StaggerS { get; init; }

    public double ShortestHoldOrDefaultS => ShortestHoldS ?? PeriodS + ((LongestHoldS - PeriodS) / 3);
    public double JitterOrDefaultS => JitterS ?? PeriodS / 5;
    public double ReadSkewOrDefaultS => ReadSkewS ?? Math.Min(0.002, LongestLatencyS);
    public double CommandTimeoutOrDefaultS => CommandTimeoutS ?? Math.Max(0.25, 2 * PeriodS);
}

/// <summary>
/// How wrong dead reckoning on the encoders may be. Travel is the mean of the two wheels' unsigned travel. From the last fix on, the
/// heading bound gains <see cref="HeadingDriftPerM"/> for each metre and <see cref="HeadingDriftPerRad"/> for each radian turned,
/// and the position bound gains the root sum square of <see cref="DriftPerM"/> times the travel and the heading bound times the way made.
/// </summary>
public sealed record PoseSpec
{
    /// <summary>How far from the start pose the robot may have been put down; less than the largest error.</summary>
    public required double InitialErrorM { get; init; }

    /// <summary>0 to 0.3.</summary>
    public required double DriftPerM { get; init; }

    /// <summary>Past this the robot stops and waits for a pose fix; positive, at most 2 m.</summary>
    public required double LargestErrorM { get; init; }

    /// <summary>0 to 0.5.</summary>
    public double InitialErrorRad { get; init; }

    /// <summary>0 to 0.5.</summary>
    public double HeadingDriftPerM { get; init; } = 0.005;

    /// <summary>0 to 0.3.</summary>
    public double HeadingDriftPerRad { get; init; } = 0.005;

    /// <summary>The gyro's share in the heading while the wheels turn steadily; 0 to 1.</summary>
    public double GyroWeight { get; init; } = 0.75;
}

/// <summary>1, or -1 for a part that is wired or mounted the other way round.</summary>
public sealed record SignsSpec
{
    public int LeftMotor { get; init; } = 1;
    public int RightMotor { get; init; } = 1;
    public int LeftEncoder { get; init; } = 1;
    public int RightEncoder { get; init; } = 1;
    public int Gyro { get; init; } = 1;
}

public sealed record FilterSpec
{
    /// <summary>The paper's gamma; 0.05 to 1. At 1 the filter would answer every encoder count in full within one hold.</summary>
    public double Gamma { get; init; } = 0.7;

    /// <summary>The polar barrier's shape, as the stand-off that it adds when the robot faces an obstacle; 0 to a third of the body's radius.</summary>
    public double? SteeringM { get; init; }

    /// <summary>The obstacle radii that the margin is certified for, within 0 to 20 m. Others are refused.</summary>
    public Bounds ObstacleRadiusM { get; init; } = new(0.001, 5);

    /// <summary>The largest |x| or |y| that the rounding term covers; 1 to 1,000 m. An arena that reaches further is refused.</summary>
    public double LargestCoordinateM { get; init; } = 20;
}

/// <summary>Neither key bears on safety. Left out, each is derived from the rest of the file.</summary>
public sealed record GuidanceSpec
{
    /// <summary>The clearance that guidance aims for on its way round an obstacle; 0 to 1 m.</summary>
    public double? StandOffM { get; init; }

    /// <summary>After this long without getting nearer to the waypoint, the robot reports "blocked"; 1 to 3,600 s.</summary>
    public double? PatienceS { get; init; }
}

/// <summary>What the robot may meet on its floor. Left out, the floor is flat and hard.</summary>
public sealed record FloorSpec
{
    /// <summary>The height of the highest cable or sill; 0 to a third of the wheel's radius.</summary>
    public double BumpM { get; init; }

    /// <summary>The share by which a wheel may become smaller on a rug; 0 to 0.1.</summary>
    public double RugShare { get; init; }

    /// <summary>A home's: a charging cable, a door's sill and a thin rug.</summary>
    internal static FloorSpec Ordinary { get; } = new() { BumpM = 0.005, RugShare = 0.02 };

    internal bool IsFlat => BumpM == 0 && RugShare == 0;

    /// <summary>The same floor, with no higher a bump than a robot of this body may declare.</summary>
    internal FloorSpec Within(BodySpec body) => this with { BumpM = Math.Min(BumpM, HighestBumpM(body)) };

    internal static double HighestBumpM(BodySpec body)
    {
        double wheelRadiusM = Math.Min(body.WheelDiameterM.Left, body.WheelDiameterM.Right) / 2;
        return Math.Round(wheelRadiusM / 3, 9);
    }
}
