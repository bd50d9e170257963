namespace Cbf.Simulation.Physics;

/// <summary>How a part of the robot lies to the floor or a bump.</summary>
/// <param name="Normal">The way in which that would push the robot.</param>
/// <param name="GapM">Negative if the part has sunk in.</param>
/// <param name="Friction">The coefficient.</param>
/// <param name="RadiusShare">Less than 1 for a wheel on a rug.</param>
internal readonly record struct Touch(Vec3 Normal, double GapM, double Friction, double RadiusShare = 1);

/// <summary>
/// Where one part of the robot may touch the floor or one bump. It pushes so that the gap does not close, with no bounce,
/// and has Coulomb friction. Its forces are impulses over a step, and each step starts from the last one's.
/// </summary>
/// <param name="body">What it pushes.</param>
/// <param name="drive">What turns the part, if it is a wheel.</param>
/// <param name="creep">That wheel's <see cref="Robots.ChassisSpec.TyreCreep"/>.</param>
internal sealed class Contact(FreeBody body, DriveTrain? drive = null, double creep = 0)
{
    /// <summary>A part that has sunk in comes out by this share a step, and too slowly to be thrown.</summary>
    private const double RecoveryShare = 0.2, MostRecoveryMS = 0.02;

    /// <summary>Keeps the arithmetic finite for a wheel that is touched at its very hub.</summary>
    private const double LeastLever = 0.01;

    private FreeBody.Line _normal, _along, _across;
    private double _friction, _leastPartingMS, _alongImpulse, _acrossImpulse, _slipMS;

    /// <summary>How far it lies from the wheel's axle, in wheel radii.</summary>
    private double _lever;

    public double Load { get; private set; }

    /// <summary>Places it for this step, and gives the chassis the impulses of the last.</summary>
    /// <param name="point">From the centre of mass.</param>
    /// <param name="touch">What the part meets there.</param>
    /// <param name="axle">The direction of the wheels' axle.</param>
    public void Begin(Vec3 point, in Touch touch, Vec3 axle)
    {
        (Vec3 normal, double gapM, _friction, double radiusShare) = touch;
        double closingMS = gapM * (1 / RigidBody.StepS);
        _leastPartingMS = gapM > 0 ? -closingMS : Math.Min(-closingMS * RecoveryShare, MostRecoveryMS);

        // A wheel that turns moves its surface square to both the axle and the normal.
        Vec3 rolling = axle.Cross(normal);
        double lever = rolling.Length;
        Vec3 along = lever > LeastLever ? rolling * (1 / lever) : new Vec3(1, 0, 0);
        _lever = Math.Max(lever, LeastLever) * radiusShare;
        _normal = body.LineThrough(point, normal);
        _along = body.LineThrough(point, along);
        _across = body.LineThrough(point, normal.Cross(along));
        body.Push(_normal, Load);
        body.Push(_along, _alongImpulse);
        body.Push(_across, _acrossImpulse);
        drive?.Bear(_alongImpulse * _lever);
    }

    /// <summary>The part is too far off to touch in this step.</summary>
    public void Release() => Load = _alongImpulse = _acrossImpulse = _slipMS = 0;

    /// <summary>Sets its impulses right, given those of all other contacts. Returns how much they changed.</summary>
    public double Correct()
    {
        (double load, double along, double across) = (Load, _alongImpulse, _acrossImpulse);
        Load = Math.Max(0, load + ((_leastPartingMS - body.SpeedAlong(_normal)) / _normal.Yielding));
        if (Load == 0 && load == 0)
        {
            return 0;
        }

        body.Push(_normal, Load - load);
        double creepMS = creep * Math.Abs(drive?.WheelMS ?? 0);
        double acrossMS = GripAcross(creepMS);
        double alongMS = GripAlong(creepMS);
        _slipMS = Math.Sqrt((alongMS * alongMS) + (acrossMS * acrossMS));
        return Math.Abs(Load - load) + Math.Abs(_alongImpulse - along) + Math.Abs(_acrossImpulse - across);
    }

    /// <summary>
    /// Friction opposes the whole slip, so a part that slips fast along resists little across. Returns the slip across.
    /// </summary>
    private double GripAcross(double creepMS)
    {
        double most = _friction * Load;
        double resistance = most / Math.Max(_slipMS, (_friction * creepMS) + RigidBody.RestMS);
        double freeMS = body.SpeedAlong(_across) - (_acrossImpulse * _across.Yielding);
        double impulse = Math.Clamp(-freeMS * resistance / (1 + (resistance * _across.Yielding)), -most, most);
        body.Push(_across, impulse - _acrossImpulse);
        _acrossImpulse = impulse;
        return freeMS + (impulse * _across.Yielding);
    }

    /// <summary>Uses the friction that is left. Returns the slip along.</summary>
    private double GripAlong(double creepMS)
    {
        double circle = _friction * Load;
        double most = Math.Sqrt(Math.Max(0, (circle * circle) - (_acrossImpulse * _acrossImpulse)));
        double freeMS = body.SpeedAlong(_along) - (_alongImpulse * _along.Yielding);
        (double impulse, double surfaceMS) = (Math.Clamp(-freeMS / _along.Yielding, -most, most), 0);
        if (drive is not null)
        {
            drive.Bear(-_alongImpulse * _lever);
            (impulse, surfaceMS) = drive.Solve(freeMS, _along.Yielding + (Load > 0 ? creepMS / Load : 0), most, _lever);
            drive.Bear(impulse * _lever);
        }

        body.Push(_along, impulse - _alongImpulse);
        _alongImpulse = impulse;
        return freeMS + (impulse * _along.Yielding) - surfaceMS;
    }
}
