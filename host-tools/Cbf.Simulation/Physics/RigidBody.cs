using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>
/// A chassis that moves in the plane and rocks about its axle, on two tyres and a caster. It is stepped by impulses: each
/// step starts from the last one's, and corrects them contact by contact. docs/plant.md gives the model and its limits.
/// </summary>
internal sealed class RigidBody
{
    public const double StepS = 0.001;

    /// <summary>Of the chassis's far end on the floor: plastic on a hard floor.</summary>
    public const double ScrapeFriction = 0.3;

    /// <summary>A chassis is flatter than it is wide, so it rocks more easily than it turns.</summary>
    public const double PitchGyrationShare = 0.75;

    /// <summary>A load follows the forces by this share a step, as through a tyre that takes 3 ms to give.</summary>
    private const double LoadFollowing = 0.3;

    /// <summary>A speed that counts as none.</summary>
    public const double RestMS = 1e-6;

    /// <summary>
    /// Where gravity can move it, a robot must be still this long to be at rest, and not just turning back.
    /// </summary>
    public const int StepsToRest = 20;

    private const double GravityStepMS = PhysicalRobot.GravityMS2 * StepS;

    private readonly ChassisSpec _chassis;
    private readonly double _perMass, _perYawInertia, _perPitchInertia, _weight;
    private readonly double _centerX, _centerY, _height, _aboveAxle, _halfTrack, _leastPitch, _mostPitch;
    private readonly Tyre _left, _right;

    /// <summary>The velocity of the centre of mass in the chassis's own axes, and the pitch, nose down.</summary>
    private double _forward, _sideways, _pitchRate, _pitch;

    /// <summary>
    /// Whichever end of the chassis touches the floor. Loads and forces are all kept as impulses over a step.
    /// </summary>
    private double _supportLoad, _supportX;
    private readonly bool _isOnSlope;
    private Vec3 _gravity = new(0, 0, -PhysicalRobot.GravityMS2);
    private int _stillSteps;

    public RigidBody(PhysicalRobot robot, double slopeRad)
    {
        _isOnSlope = slopeRad != 0;
        CasterFriction = robot.Chassis.CasterFriction;
        ChassisSpec chassis = _chassis = robot.Chassis;
        ((_centerX, _centerY), _height, _halfTrack) = (chassis.CenterOfMassM, chassis.CenterHeightM, robot.TrackWidthM / 2);
        double gyration = chassis.GyrationRadiusM, pitchGyration = PitchGyrationShare * gyration;
        _aboveAxle = _height - ((robot.WheelDiameterM.Left + robot.WheelDiameterM.Right) / 4);
        _perMass = 1 / chassis.MassKg;
        _perYawInertia = _perMass / (gyration * gyration);
        _perPitchInertia = _perMass / ((pitchGyration * pitchGyration) + (_centerX * _centerX));
        _weight = chassis.MassKg * GravityStepMS * Math.Cos(slopeRad);
        (_leastPitch, _mostPitch) = chassis.CasterM > 0 ? (-chassis.TipRad, 0d) : (0d, chassis.TipRad);
        (_supportLoad, _supportX) = (_weight * robot.CasterShare, chassis.CasterM);
        double tyreLoad = (_weight - _supportLoad) / 2;
        _left = new Tyre(new DriveTrain(robot.Drive(Wheel.Left)), _centerY - _halfTrack) { Load = tyreLoad };
        _right = new Tyre(new DriveTrain(robot.Drive(Wheel.Right)), _centerY + _halfTrack) { Load = tyreLoad };
    }

    public DriveTrain Left => _left.Drive;
    public DriveTrain Right => _right.Drive;
    public double TurnRateRadS { get; private set; }

    /// <summary>Of the middle of the axle.</summary>
    public double ForwardMS => _forward + (TurnRateRadS * _centerY) - (_pitchRate * _aboveAxle);
    public double SidewaysMS => _sideways - (TurnRateRadS * _centerX);

    /// <summary>At the middle of the axle, over the last step.</summary>
    public SpecificForce Felt { get; private set; } = SpecificForce.AtRest;

    public bool IsLifted { get; set; }

    /// <summary>It starts so, even on a slope: whoever put it down holds it until it is woken or driven.</summary>
    public bool IsAsleep { get; private set; } = true;

    /// <summary>With the drag of any rug.</summary>
    public double CasterFriction { get; set; }

    public Motion Motion => new(ForwardMS, SidewaysMS, TurnRateRadS, _pitch, _pitchRate);

    public void Wake() => (IsAsleep, _stillSteps) = (false, 0);

    /// <summary>On a slope, gives gravity in the robot's own axes.</summary>
    public void Lean(Vec3 gravity)
    {
        _gravity = gravity;
        if (IsAsleep)
        {
            Feel(ForwardMS, SidewaysMS);
        }
    }

    /// <summary>Takes the outcome of a step that a <see cref="BumpedBody"/> made in its place.</summary>
    public void Follow(Motion motion, SpecificForce felt)
    {
        (TurnRateRadS, _pitchRate, Felt) = (motion.TurnRateRadS, motion.PitchRateRadS, felt);
        _forward = motion.ForwardMS - (TurnRateRadS * _centerY) + (_pitchRate * _aboveAxle);
        _sideways = motion.SidewaysMS + (TurnRateRadS * _centerX);
        _pitch = Math.Clamp(motion.PitchRad, _leastPitch, _mostPitch);
        _left.Along = _left.Across = _right.Along = _right.Across = 0;
        Wake();
    }

    public void Step()
    {
        if (IsLifted)
        {
            Hang();
            return;
        }

        if (IsAsleep && !(_isOnSlope ? Left.IsDriven || Right.IsDriven : Left.IsPulling || Right.IsPulling))
        {
            Left.Stand();
            Right.Stand();
            return;
        }

        (double forwardBefore, double sidewaysBefore, double pitchRateBefore) = (ForwardMS, SidewaysMS, _pitchRate);
        Coast();
        Push(_left, _left.Along, _perPitchInertia);
        Push(_right, _right.Along, _perPitchInertia);
        PushSideways(_left.Across + _right.Across);
        DragSupport();
        bool isSupported = Support();
        ShareLoad(_pitchRate - pitchRateBefore);
        GripAcross();
        GripAlong(_left, isSupported ? 0 : _perPitchInertia);
        GripAlong(_right, isSupported ? 0 : _perPitchInertia);
        _pitch = Math.Clamp(_pitch + (_pitchRate * StepS), _leastPitch, _mostPitch);
        SleepIfStill(isSupported);
        Feel(forwardBefore, sidewaysBefore);
    }

    /// <summary>Off the floor the body is held still, and each motor has only its wheel to turn.</summary>
    private void Hang()
    {
        _forward = _sideways = _pitchRate = TurnRateRadS = 0;
        Wake();
        foreach (Tyre tyre in (ReadOnlySpan<Tyre>)[_left, _right])
        {
            tyre.Drive.BeginStep(load: 0);
            tyre.Drive.Solve(floorMS: 0, yielding: _perMass, most: 0, lever: 1);
            tyre.Drive.EndStep();
            (tyre.Along, tyre.Across) = (0, 0);
        }
    }

    private void Feel(double forwardBefore, double sidewaysBefore)
    {
        double ahead = ((ForwardMS - forwardBefore) * (1 / StepS)) - (TurnRateRadS * SidewaysMS);
        double left = ((SidewaysMS - sidewaysBefore) * (1 / StepS)) + (TurnRateRadS * ForwardMS);
        Vec3 felt = (IsAsleep ? default : new Vec3(ahead, left, 0)) - _gravity;
        Felt = new SpecificForce(felt.X, felt.Y, felt.Z).Tilted(_pitch, 0);
    }

    /// <summary>The axes turn under the velocity, and gravity pulls on the centre of mass.</summary>
    private void Coast()
    {
        double turn = TurnRateRadS * StepS;
        _forward += turn * _sideways;
        _sideways -= turn * _forward;
        _pitchRate += _weight * (_centerX + (_aboveAxle * _pitch)) * _perPitchInertia;
        if (_isOnSlope)
        {
            _forward += _gravity.X * StepS;
            _sideways += _gravity.Y * StepS;
        }
    }

    private void Push(Tyre tyre, double impulse, double perPitchInertia)
    {
        _forward += impulse * _perMass;
        TurnRateRadS += impulse * tyre.Arm * _perYawInertia;
        _pitchRate -= impulse * _height * perPitchInertia;
    }

    private void PushSideways(double impulse)
    {
        _sideways += impulse * _perMass;
        TurnRateRadS -= impulse * _centerX * _perYawInertia;
    }

    /// <summary>Coulomb friction, which fades out below the speed that it could take away in a few steps.</summary>
    private void DragSupport()
    {
        double most = _supportLoad * (_supportX == _chassis.CasterM ? CasterFriction : ScrapeFriction);
        double arm = _supportX - _centerX;
        double along = _forward + (TurnRateRadS * _centerY), across = _sideways + (TurnRateRadS * arm);
        double fading = 2 * most * (_perMass + (arm * arm * _perYawInertia));
        double share = most / Math.Max(Math.Sqrt((along * along) + (across * across)), fading + RestMS);
        _forward -= share * along * _perMass;
        _sideways -= share * across * _perMass;
        TurnRateRadS -= share * ((across * arm) + (along * _centerY)) * _perYawInertia;
        _pitchRate += share * along * _height * _perPitchInertia;
    }

    /// <summary>
    /// Stops the pitch at either end of its travel, and finds the load that this takes. False while the chassis rocks.
    /// </summary>
    private bool Support()
    {
        double allowed = Math.Clamp(_pitchRate, (_leastPitch - _pitch) * (1 / StepS), (_mostPitch - _pitch) * (1 / StepS));
        double excess = _pitchRate - allowed;
        _supportX = Math.CopySign(_chassis.CasterM, excess);
        _supportLoad = excess / (_perPitchInertia * _supportX);
        _pitchRate = allowed;
        return excess != 0;
    }

    /// <summary>The tyres carry what the support does not, and the outer one more of it in a turn.</summary>
    private void ShareLoad(double pitchRateChange)
    {
        double least = 1e-6 * _weight;
        double both = Math.Max(2 * least, _weight - _supportLoad - (_chassis.MassKg * _centerX * pitchRateChange));
        double leaning = ((_weight * _centerY) - ((_left.Across + _right.Across) * _height)) / _halfTrack;
        double left = Math.Max(least, Math.Min((both + leaning) / 2, both - least));
        _left.Load += LoadFollowing * (left - _left.Load);
        _right.Load += LoadFollowing * (Math.Max(least, both - left) - _right.Load);
    }

    /// <summary>
    /// A sliding tyre's friction opposes its slip, so the faster it slips along, the less it resists slipping across.
    /// </summary>
    private void GripAcross()
    {
        double friction = _chassis.FloorFriction;
        double Resistance(Tyre tyre) =>
            friction * tyre.Load / Math.Max(
                tyre.SlipMS, (friction * _chassis.TyreCreep * Math.Abs(tyre.Drive.WheelMS)) + RestMS);
        double left = Resistance(_left), right = Resistance(_right), before = _left.Across + _right.Across;
        double yielding = _perMass + (_centerX * _centerX * _perYawInertia);
        double slip = (SidewaysMS - (before * yielding)) / (1 + (yielding * (left + right)));
        _left.Across = Math.Clamp(-slip * left, -friction * _left.Load, friction * _left.Load);
        _right.Across = Math.Clamp(-slip * right, -friction * _right.Load, friction * _right.Load);
        PushSideways(_left.Across + _right.Across - before);
    }

    private void GripAlong(Tyre tyre, double perPitchInertia)
    {
        double yielding = _perMass + (tyre.Arm * tyre.Arm * _perYawInertia) + (_height * _height * perPitchInertia);
        double floor = _forward + (TurnRateRadS * tyre.Arm) - (_pitchRate * _height) - (tyre.Along * yielding);
        double creep = _chassis.TyreCreep * Math.Abs(tyre.Drive.WheelMS) / tyre.Load;
        double friction = _chassis.FloorFriction * tyre.Load;
        double most = Math.Sqrt(Math.Max(0, (friction * friction) - (tyre.Across * tyre.Across)));
        tyre.Drive.BeginStep(tyre.Load);
        (double impulse, double wheelMS) = tyre.Drive.Solve(floor, yielding + creep, most, tyre.Drive.FloorLever);
        tyre.Drive.EndStep();
        Push(tyre, impulse - tyre.Along, perPitchInertia);
        double slip = wheelMS - floor - (impulse * yielding);
        (tyre.Along, tyre.SlipMS) = (impulse, Math.Sqrt((slip * slip) + (SidewaysMS * SidewaysMS)));
    }

    /// <summary>A robot at rest stands exactly still, and costs nothing to step.</summary>
    private void SleepIfStill(bool isSupported)
    {
        double body = Math.Abs(_forward) + Math.Abs(_sideways)
            + ((Math.Abs(TurnRateRadS) + Math.Abs(_pitchRate)) * _halfTrack);
        double wheels = Math.Abs(Left.WheelMS) + Math.Abs(Right.WheelMS);
        bool isStill = isSupported && body + wheels < RestMS && Left.RotorMS == 0 && Right.RotorMS == 0;
        _stillSteps = isStill ? Math.Min(_stillSteps + 1, StepsToRest) : 0;
        IsAsleep = _isOnSlope ? _stillSteps == StepsToRest : isStill;
        if (IsAsleep)
        {
            _forward = _sideways = _pitchRate = TurnRateRadS = 0;
        }
    }

    /// <param name="drive">What turns it.</param>
    /// <param name="arm">The yaw that a forward push on it gives, about the centre of mass.</param>
    private sealed class Tyre(DriveTrain drive, double arm)
    {
        public DriveTrain Drive { get; } = drive;
        public double Arm { get; } = arm;
        public double Load { get; set; }
        public double Along { get; set; }
        public double Across { get; set; }
        public double SlipMS { get; set; }
    }
}
