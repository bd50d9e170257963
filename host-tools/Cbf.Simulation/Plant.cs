using Cbf.Robots;
using Cbf.Simulation.Physics;

namespace Cbf.Simulation;

/// <summary>
/// The simulated robot. The ideal one has two motors with lag and dead band on a body that does not slip; the physical one
/// is a <see cref="RigidBody"/>. Neither shares code with the controller's prediction, so a mistake in one does not
/// hide in the other.
/// </summary>
public sealed class Plant
{
    /// <summary>The MPU-6050's 10 Hz low-pass filter, taken as a first-order lag with the data sheet's delay.</summary>
    private const double GyroLagS = 0.0134;

    private readonly PlantSpec _spec;
    private readonly PhysicalMotion? _physical;
    private double _filteredTurnRate;
    private Hand? _hand;

    /// <summary>What a physical plant's spec leaves out is fitted to the reference robot's file.</summary>
    public Plant(PlantSpec spec, Pose start, double countsPerTurn)
        : this(spec, start, countsPerTurn, spec.Kind == PlantKind.Physical ? RobotFile.Reference : null)
    {
    }

    internal Plant(PlantSpec spec, Pose start, double countsPerTurn, RobotSpec? robot)
    {
        _spec = spec;
        Left = new PlantWheel(spec.FullDutySpeedMS.Left, spec.TimeConstantS.Left, spec.DeadBand.Left, Math.PI * spec.WheelDiameterM.Left / countsPerTurn);
        Right = new PlantWheel(spec.FullDutySpeedMS.Right, spec.TimeConstantS.Right, spec.DeadBand.Right, Math.PI * spec.WheelDiameterM.Right / countsPerTurn);
        Pose = new Pose(start.XM + spec.StartError.XM, start.YM + spec.StartError.YM, start.HeadingRad + spec.StartError.HeadingRad);
        _physical = spec.Kind == PlantKind.Physical
            ? new PhysicalMotion(PhysicalFit.Of(spec, robot!), spec, Pose, Left, Right)
            : null;
    }

    public PlantWheel Left { get; }
    public PlantWheel Right { get; }

    /// <summary>The true pose. The heading is not wrapped.</summary>
    public Pose Pose { get; private set; }

    /// <summary>Of the body, which a skidding robot's wheels do not show.</summary>
    public double SpeedMS => _physical?.Body.ForwardMS ?? (IsLifted ? 0 : (Left.SpeedMS + Right.SpeedMS) / 2);
    public double TurnRateRadS =>
        _physical?.Body.TurnRateRadS ?? (IsLifted ? 0 : (Right.SpeedMS - Left.SpeedMS) / _spec.TrackWidthM);

    /// <summary>At the middle of the axle, as the mean over the last <see cref="Advance"/>.</summary>
    internal SpecificForce SpecificForce { get; private set; } = SpecificForce.AtRest;

    /// <summary>How often a wheel has got to the top of a cable or a sill.</summary>
    internal int BumpsCrossed => _physical?.Ride?.Crossings ?? 0;

    /// <summary>A wheel or the caster is at a cable or a sill.</summary>
    internal bool IsAtBump => _physical?.Ride?.IsAtBump ?? false;

    /// <summary>A hand holds the robot above its place: the body stops, and the wheels run free.</summary>
    internal bool IsLifted
    {
        get => _hand is not null;
        set
        {
            _hand = value ? _hand ?? new Hand() : null;
            _physical?.Body.IsLifted = value;
        }
    }

    /// <summary>What the gyro senses now, with its filter, scale error and bias.</summary>
    internal double SensedTurnRateRadS => (_spec.GyroScale * _filteredTurnRate) + _spec.GyroBiasRadS;

    /// <summary>What the gyro senses now, with its filter, scale error, bias and noise, before it is rounded to a register.</summary>
    public double ReadGyro(Random random)
    {
        double normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return SensedTurnRateRadS + (_spec.GyroNoiseRadS * normal);
    }

    /// <summary>Slides the robot, its wheels unaware.</summary>
    public void Push(Point by)
    {
        Pose = Pose with { XM = Pose.XM + by.X, YM = Pose.YM + by.Y };
        _physical?.Ride?.PutDown(Pose);
    }

    /// <summary>Until this, or until its motors first pull, the robot is held where it was put on a slope or a bump.</summary>
    internal void LetGo() => _physical?.Ride?.Wake();

    /// <summary>Sets a robot that is at rest down elsewhere. Its sensors notice nothing.</summary>
    internal void PutAt(Pose pose) => Pose = pose;

    /// <summary>How much of the way to its input the gyro chip's filter goes in a short time.</summary>
    internal static double FilterShare(double seconds) => seconds / (GyroLagS + (seconds / 2));

    internal void Advance(double seconds)
    {
        Move move = _physical?.Advance(Pose, seconds) ?? Roll(seconds);
        SpecificForce = _hand?.Advance(seconds) ?? move.Felt;
        Pose = move.From(Pose);
        _filteredTurnRate += ((move.SensedTurnRad / seconds) - _filteredTurnRate) * FilterShare(seconds);
    }

    private Move Roll(double seconds)
    {
        double speedBefore = SpeedMS;
        double left = Left.Advance(seconds), right = Right.Advance(seconds);
        if (IsLifted)
        {
            return default;
        }

        double forward = (left + right) / 2, turn = (right - left) / _spec.TrackWidthM;
        SpecificForce acceleration = new((SpeedMS - speedBefore) / seconds, forward * turn / (seconds * seconds), 0);
        return new Move(forward, 0, turn, acceleration + SpecificForce.AtRest);
    }
}
