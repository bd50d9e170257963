using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>
/// A DC motor, gears with friction and play, and a wheel. Speeds are at the rim and relative to the chassis. A step is
/// solved exactly for its final speeds, so that friction holds and gear teeth meet with no stiff spring to shorten the
/// step.
/// </summary>
internal sealed class DriveTrain(RimDrive drive)
{
    private const double StepS = RigidBody.StepS;

    private readonly double _ownFriction = drive.FrictionN * StepS;
    private readonly double _loss = 1 / drive.Efficiency;

    /// <summary>How far the rotor is ahead of the middle of the play.</summary>
    private double _leadM;

    /// <summary>The duty and the time with a closed bridge, each summed over the step so far.</summary>
    private double _drivenS, _closedS;

    /// <summary>The rotor's equation for this step: inertia times final speed is momentum, less friction and load.</summary>
    private double _inertia, _momentum, _friction, _unloadedMS;
    private double _nextRotorMS, _nextWheelMS;

    /// <summary>What other contacts take from the rim in this step. Only a wheel at a bump has more than one.</summary>
    private double _borne;

    /// <summary>Of the motor's usual supply.</summary>
    public double SupplyShare { get; set; } = 1;

    /// <summary>The rug under the wheel, if any.</summary>
    public RugSpec? Rug { get; set; }

    /// <summary>The wheel's rolling radius on the floor, over that on a hard one.</summary>
    public double FloorLever => Rug is null ? 1 : 1 - Rug.Share;

    public double RotorMS { get; private set; }
    public double WheelMS { get; private set; }
    public double RotorTravelM { get; private set; }

    /// <summary>The motor pulls hard enough in this step to break its own friction.</summary>
    public bool IsPulling => Math.Abs(_drivenS) * drive.FullForceN > _ownFriction;

    /// <summary>The motor pulls at all. With gravity's help, that may be enough.</summary>
    public bool IsDriven => _drivenS != 0;

    /// <summary>A duty acts by its mean over a step, as PWM does.</summary>
    public void Feed(PlantWheel wheel, double seconds)
    {
        _drivenS += wheel.Duty * SupplyShare * seconds;
        _closedS += wheel.ClosedShare * seconds;
    }

    /// <param name="load">On the tyre, as an impulse. A rug drags by a share of it.</param>
    public void BeginStep(double load)
    {
        _friction = Rug is null ? _ownFriction : _ownFriction + (Rug.Drag * load * _loss);

        // The back-EMF is taken at the middle of the step, or later for a rotor so light that it would overshoot.
        double damping = drive.DampingKgS * _closedS, early = Math.Min(damping / 2, drive.RotorKg);
        _inertia = drive.RotorKg + damping - early;
        _momentum = ((drive.RotorKg - early) * RotorMS) + (drive.FullForceN * _drivenS);
        _unloadedMS = (_momentum - Math.Clamp(_momentum, -_friction, _friction)) / _inertia;
    }

    /// <summary>Finds the tyre's forward impulse on the robot, and how fast its surface then moves.</summary>
    /// <param name="floorMS">How fast the floor would pass under the chassis without that impulse.</param>
    /// <param name="yielding">The speed that the floor gains, or the tyre creeps, for each unit of impulse.</param>
    /// <param name="most">What friction can give.</param>
    /// <param name="lever">How far from the axle the tyre touches, in wheel radii.</param>
    public (double Impulse, double SurfaceMS) Solve(double floorMS, double yielding, double most, double lever)
    {
        if (lever == 1)
        {
            return (SolveAtRim(floorMS, yielding, most), _nextWheelMS);
        }

        double perLever = 1 / lever;
        double atRim = SolveAtRim(floorMS * perLever, yielding * perLever * perLever, most * lever);
        return (atRim * perLever, _nextWheelMS * lever);
    }

    /// <summary>
    /// Notes a contact's impulse at the rim, for <see cref="Solve"/> to reckon with at the wheel's others.
    /// </summary>
    public void Bear(double impulse) => _borne += impulse;

    /// <summary>Ends a step in which the wheel bore any number of contacts, or none.</summary>
    public void EndBorneStep()
    {
        Mesh(drive.WheelKg, WheelMS - (_borne / drive.WheelKg));
        _borne = 0;
        EndStep();
    }

    public void EndStep()
    {
        RotorTravelM += (RotorMS + _nextRotorMS) * (StepS / 2);
        _leadM += (_nextRotorMS - _nextWheelMS) * StepS;
        (RotorMS, WheelMS, _drivenS, _closedS) = (_nextRotorMS, _nextWheelMS, 0, 0);
    }

    /// <summary>Passes a step at rest.</summary>
    public void Stand() => RotorMS = WheelMS = _drivenS = _closedS = 0;

    private double SolveAtRim(double floorMS, double yielding, double most)
    {
        double robotKg = 1 / yielding, loadKg = drive.WheelKg + robotKg;
        Mesh(loadKg, ((drive.WheelKg * WheelMS) - _borne + (robotKg * floorMS)) / loadKg);
        double impulse = (_nextWheelMS - floorMS) * robotKg;
        if (Math.Abs(impulse) > most)
        {
            impulse = Math.CopySign(most, impulse);
            Mesh(drive.WheelKg, WheelMS - ((impulse + _borne) / drive.WheelKg));
        }

        return impulse;
    }

    /// <summary>Joins the rotor to a load that would by itself end the step at <paramref name="loadMS"/>.</summary>
    private void Mesh(double loadKg, double loadMS)
    {
        double gaining = _unloadedMS - loadMS, half = drive.PlayM / 2;
        double closing = Math.Clamp(gaining, (-half - _leadM) * (1 / StepS), (half - _leadM) * (1 / StepS));
        if (closing == gaining)
        {
            (_nextRotorMS, _nextWheelMS) = (_unloadedMS, loadMS);
            return;
        }

        // The teeth meet. A rotor that pushes the way it turns pays for the gears' loss; one that holds back is spared it.
        bool pushesForward = gaining > closing;
        double forwardKg = loadKg * (pushesForward ? _loss : drive.Efficiency);
        double backwardKg = loadKg * (pushesForward ? drive.Efficiency : _loss);
        double forward = _momentum - _friction + (forwardKg * (loadMS + closing));
        double backward = _momentum + _friction + (backwardKg * (loadMS + closing));
        _nextRotorMS = forward > 0 ? forward / (_inertia + forwardKg)
            : backward < 0 ? backward / (_inertia + backwardKg)
            : 0;
        _nextWheelMS = _nextRotorMS - closing;
    }
}
