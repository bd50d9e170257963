using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>
/// The robot while a wheel or the caster is at a bump. Unlike <see cref="RigidBody"/> it also rises and rolls, and can
/// leave the floor, which makes a step several times dearer. Its axes turn with the heading, but stay level.
/// </summary>
internal sealed class BumpedBody
{
    private const double StepS = RigidBody.StepS;

    /// <summary>The contacts are corrected in turn until they change by less than this share of the weight.</summary>
    private const double SettledShare = 0.01;

    /// <summary>Only an impact, or a wheel that is wedged, takes this many rounds.</summary>
    private const int MostRounds = 30;

    /// <summary>A gap that counts as none, and a speed that does.</summary>
    private const double TouchM = 2e-5, StillMS = 1e-4;

    private readonly ChassisSpec _chassis;
    private readonly Terrain _terrain;
    private readonly FreeBody _body;
    private readonly Foot[] _feet;
    private readonly DriveTrain _left, _right;
    private readonly double _axleHeightM;

    /// <summary>For each foot, its contact with each bump and then with the floor.</summary>
    private readonly Contact[][] _contacts;
    private readonly Contact _farEnd;
    private readonly List<Contact> _near = [];

    /// <summary>How far the middle of the axle is above its place on a bare floor.</summary>
    private double _riseM;
    private Tilt _tilt;

    /// <summary>The centre of mass, from the middle of the axle.</summary>
    private Vec3 _center;
    private int _stillSteps;

    public BumpedBody(PhysicalRobot robot, Terrain terrain, DriveTrain left, DriveTrain right)
    {
        (_chassis, _terrain, _left, _right) = (robot.Chassis, terrain, left, right);
        _body = new FreeBody(_chassis);
        _feet = Foot.AllOf(robot);
        _axleHeightM = _feet[Foot.Left].RadiusM;
        Contact[] ContactsOf(DriveTrain? drive) =>
            [.. Enumerable.Range(0, terrain.Bumps.Length + 1).Select(_ => new Contact(_body, drive, _chassis.TyreCreep))];
        _contacts = [ContactsOf(left), ContactsOf(right), ContactsOf(null)];
        _farEnd = new Contact(_body);
    }

    public Motion Motion
    {
        get
        {
            Vec3 axle = AxleVelocity;
            return new Motion(axle.X, axle.Y, _tilt.TurnRateRadS(_body.Spin), _tilt.PitchRad, _body.Spin.Y);
        }
    }

    /// <summary>At the middle of the axle, over the last step.</summary>
    public SpecificForce Felt { get; private set; }

    /// <summary>
    /// The rate of the heading, less the rate about the chassis's own upright, which is what a gyro senses.
    /// </summary>
    public double UnsensedRadS => _tilt.TurnRateRadS(_body.Spin) - _body.Spin.Dot(_tilt.Up);

    /// <summary>Both wheels are down, and the chassis rocks no further than a bare floor lets it.</summary>
    public bool IsOnBareFloor => IsDown(Foot.Left) && IsDown(Foot.Right) && HeightOf(FarEnd) > -TouchM;

    private bool IsAsleep => _stillSteps == RigidBody.StepsToRest;
    private Vec3 AxleVelocity => _body.Velocity - _body.Spin.Cross(_center);

    /// <summary>The end of the chassis that scrapes the floor when it rocks off its caster.</summary>
    private Vec3 FarEnd =>
        _tilt.Of(new Vec3(-_chassis.CasterM, 0, (_chassis.TipRad * Math.Abs(_chassis.CasterM)) - _axleHeightM));

    /// <summary>Takes the robot over, and stands it on whatever lies under its feet.</summary>
    public void Start(in Axes axes, Motion motion, bool isHeld)
    {
        double left = LiftM(axes, Foot.Left), right = LiftM(axes, Foot.Right), trackM = 2 * _feet[Foot.Left].Place.Y;
        _riseM = (left + right) / 2;
        double pitchRad = motion.PitchRad + ((_riseM - LiftM(axes, Foot.Caster)) / _chassis.CasterM);
        Lean(new Tilt((left - right) / trackM, pitchRad));
        _body.Spin = new Vec3(0, motion.PitchRateRadS, motion.TurnRateRadS);
        _body.Velocity = new Vec3(motion.ForwardMS, motion.SidewaysMS, 0) + _body.Spin.Cross(_center);
        _stillSteps = isHeld ? RigidBody.StepsToRest : 0;
        _near.ForEach(contact => contact.Release());
        Feel(default, axes.Own(_terrain.Gravity));
    }

    public void Wake() => _stillSteps = 0;

    /// <summary>Passes a step at no cost, if the robot is at rest and nothing drives it.</summary>
    public bool Sleeps()
    {
        if (!IsAsleep || _left.IsDriven || _right.IsDriven)
        {
            return false;
        }

        _left.Stand();
        _right.Stand();
        return true;
    }

    /// <param name="axes">Where the robot is.</param>
    /// <param name="casterFriction">With the drag of any rug.</param>
    /// <param name="reachM">A gap that driving cannot close within this step.</param>
    public void Step(in Axes axes, double casterFriction, double reachM)
    {
        Vec3 before = AxleVelocity, gravity = axes.Own(_terrain.Gravity), turning = Vec3.Up * _body.Spin.Z;
        _body.Velocity += (gravity - turning.Cross(_body.Velocity)) * StepS;
        _body.Spin -= turning.Cross(_body.Spin) * StepS;
        _left.BeginStep(_contacts[Foot.Left][^1].Load);
        _right.BeginStep(_contacts[Foot.Right][^1].Load);
        FindContacts(axes, casterFriction, reachM + (FallingMS() * StepS));
        Settle();
        _left.EndBorneStep();
        _right.EndBorneStep();

        _riseM += AxleVelocity.Z * StepS;
        Lean(_tilt.After(_body.Spin, StepS));
        StopToppling();
        SleepIfStill();
        Vec3 after = AxleVelocity;
        Feel(IsAsleep ? default : ((after - before) * (1 / StepS)) + turning.Cross(after), gravity);
    }

    private void Lean(in Tilt tilt)
    {
        _tilt = tilt;
        (double aheadM, double leftM) = _chassis.CenterOfMassM;
        _center = tilt.Of(new Vec3(aheadM, leftM, _chassis.CenterHeightM - _axleHeightM));
    }

    private void Feel(Vec3 acceleration, Vec3 gravity)
    {
        Vec3 felt = acceleration - gravity;
        Felt = new SpecificForce(felt.Dot(_tilt.Ahead), felt.Dot(_tilt.Left), felt.Dot(_tilt.Up));
    }

    /// <summary>No foot comes down faster.</summary>
    private double FallingMS() => Math.Abs(_body.Velocity.Z)
        + Math.Abs(_body.Spin.X * _feet[Foot.Left].Place.Y) + Math.Abs(2 * _body.Spin.Y * _chassis.CasterM);

    private double HeightOf(Vec3 tilted) => _axleHeightM + _riseM + tilted.Z;

    private double LiftM(in Axes axes, int foot) => _terrain.LiftM(axes.Under(_feet[foot].Place), _feet[foot].RadiusM);

    private bool IsDown(int foot) =>
        _contacts[foot][^1].Load > 0 && Math.Abs(HeightOf(_tilt.Of(_feet[foot].Place)) - _feet[foot].RadiusM) < TouchM;

    private void FindContacts(in Axes axes, double casterFriction, double reachM)
    {
        _near.Clear();
        OfferFoot(axes, Foot.Left, reachM, new Touch(Vec3.Up, 0, _chassis.FloorFriction, _left.FloorLever));
        OfferFoot(axes, Foot.Right, reachM, new Touch(Vec3.Up, 0, _chassis.FloorFriction, _right.FloorLever));
        OfferFoot(axes, Foot.Caster, reachM, new Touch(Vec3.Up, 0, casterFriction));

        // The chassis is taken to clear any bump. So its far end meets not the floor, but the plane of its resting feet.
        double planeM = LiftM(axes, Foot.Left) + LiftM(axes, Foot.Right) - LiftM(axes, Foot.Caster);
        Vec3 end = FarEnd;
        Offer(_farEnd, end, reachM, new Touch(Vec3.Up, HeightOf(end) - planeM, RigidBody.ScrapeFriction));
    }

    private void OfferFoot(in Axes axes, int foot, double reachM, Touch floor)
    {
        (Vec3 ball, double radiusM) = (_tilt.Of(_feet[foot].Place), _feet[foot].RadiusM);
        (Vec place, double heightM) = (axes.Under(ball), HeightOf(ball));
        Bump[] bumps = _terrain.Bumps;
        for (int i = 0; i < bumps.Length; i++)
        {
            (double gapM, Vec3 roomNormal) = bumps[i].Meet(place, heightM, radiusM);
            Vec3 normal = axes.Own(roomNormal);

            // The caster rolls over anything as easily as over the floor.
            double friction = foot == Foot.Caster ? floor.Friction : bumps[i].Friction;
            Offer(_contacts[foot][i], ball - (normal * radiusM), reachM, new Touch(normal, gapM, friction));
        }

        Offer(_contacts[foot][^1], ball - (Vec3.Up * radiusM), reachM, floor with { GapM = heightM - radiusM });
    }

    private void Offer(Contact contact, Vec3 point, double reachM, in Touch touch)
    {
        if (touch.GapM >= reachM)
        {
            contact.Release();
            return;
        }

        contact.Begin(point - _center, touch, _tilt.Left);
        _near.Add(contact);
    }

    private void Settle()
    {
        double enough = SettledShare * _chassis.MassKg * PhysicalRobot.GravityMS2 * StepS, change = enough;
        for (int round = 0; round < MostRounds && change >= enough; round++)
        {
            change = 0;
            foreach (Contact contact in _near)
            {
                change += contact.Correct();
            }
        }
    }

    /// <summary>A chassis that has fallen as far as it can lies still.</summary>
    private void StopToppling()
    {
        if (_tilt.IsFallen)
        {
            _body.Velocity = _body.Spin = default;
        }
    }

    private void SleepIfStill()
    {
        double speed = _body.Velocity.Length + (_body.Spin.Length * _feet[Foot.Left].Place.Y);
        bool isStill = speed < StillMS && _left.RotorMS == 0 && _right.RotorMS == 0;
        _stillSteps = isStill ? Math.Min(_stillSteps + 1, RigidBody.StepsToRest) : 0;
        if (IsAsleep)
        {
            _body.Velocity = _body.Spin = default;
        }
    }
}
