using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>
/// Takes a robot over a terrain. The cheap <see cref="RigidBody"/> makes each step that it can, and a
/// <see cref="BumpedBody"/> those at a bump. The floor is looked at only when a foot may have reached something new.
/// </summary>
internal sealed class Ride
{
    /// <summary>
    /// No foot speeds up so much in a step, or rocks so far, that it goes this much further than foreseen.
    /// </summary>
    private const double SpareM = 0.0005;

    private readonly Terrain _terrain;
    private readonly RigidBody _flat;
    private readonly BumpedBody _bumped;
    private readonly Foot[] _feet;
    private readonly CrossingCounter _crossings;
    private readonly double _casterFriction, _longestArmM;

    /// <summary>How far any foot can still go before it touches a bump, and before it passes a rug's edge.</summary>
    private double _toBumpM, _toEdgeM;
    private bool _isAtBump, _wasLifted;

    public Ride(PhysicalRobot robot, Terrain terrain, RigidBody flat, Pose start)
    {
        (_terrain, _flat, _feet) = (terrain, flat, Foot.AllOf(robot));
        _bumped = new BumpedBody(robot, terrain, flat.Left, flat.Right);
        _crossings = new CrossingCounter(terrain.Bumps, _feet);
        _casterFriction = robot.Chassis.CasterFriction;
        _longestArmM = _feet.Max(foot => foot.Place.Plan.Length);
        Place(new Axes(start));
    }

    public bool IsAtBump => _isAtBump;

    public int Crossings => _crossings.Count;

    /// <summary>The part of the turn rate that a gyro missed in the last step.</summary>
    public double UnsensedRadS { get; private set; }

    private double FootTravelM =>
        (Math.Abs(_flat.ForwardMS) + Math.Abs(_flat.SidewaysMS) + (Math.Abs(_flat.TurnRateRadS) * _longestArmM))
        * RigidBody.StepS;

    /// <summary>A gap that cannot close within the next step.</summary>
    private double ReachM => FootTravelM + SpareM;

    public void Wake()
    {
        _flat.Wake();
        _bumped.Wake();
    }

    /// <summary>The robot has been moved by hand.</summary>
    public void PutDown(Pose pose)
    {
        Wake();
        Place(new Axes(pose));
    }

    /// <summary>Makes one step from the end of a move.</summary>
    public void Step(Pose from, in Move move)
    {
        UnsensedRadS = 0;
        if (_flat.IsLifted)
        {
            _wasLifted = true;
            _flat.Step();
            return;
        }

        if (_wasLifted)
        {
            _wasLifted = false;
            PutDown(move.From(from));
        }

        if (_isAtBump && _bumped.Sleeps())
        {
            return;
        }

        double travelM = FootTravelM;
        (_toBumpM, _toEdgeM) = (_toBumpM - travelM, _toEdgeM - travelM);
        if (_isAtBump || !_terrain.IsLevel || _toBumpM < travelM + SpareM || _toEdgeM < 0)
        {
            StepWithCare(new Axes(move.From(from)));
        }
        else
        {
            _flat.Step();
        }
    }

    private void StepWithCare(in Axes axes)
    {
        Look(axes);
        bool isNearBump = _toBumpM < ReachM;
        if (isNearBump && !_isAtBump)
        {
            _bumped.Start(axes, _flat.Motion, isHeld: false);
        }

        _isAtBump = isNearBump || (_isAtBump && !_bumped.IsOnBareFloor);
        if (!_isAtBump)
        {
            _flat.Step();
            return;
        }

        _bumped.Step(axes, _flat.CasterFriction, ReachM);
        _flat.Follow(_bumped.Motion, _bumped.Felt);
        _crossings.Watch(axes);
        UnsensedRadS = _bumped.UnsensedRadS;
    }

    private void Place(in Axes axes)
    {
        (_toBumpM, _toEdgeM) = (-1, -1);
        Look(axes);
        _isAtBump = _toBumpM < ReachM;
        if (_isAtBump)
        {
            _bumped.Start(axes, _flat.Motion, isHeld: _flat.IsAsleep);
            _flat.Follow(_bumped.Motion, _bumped.Felt);
        }
    }

    /// <summary>Finds out afresh whatever may have changed.</summary>
    private void Look(in Axes axes)
    {
        if (!_terrain.IsLevel)
        {
            _flat.Lean(axes.Own(_terrain.Gravity));
        }

        if (_toBumpM < ReachM)
        {
            _toBumpM = double.PositiveInfinity;
            foreach (Foot foot in _feet)
            {
                _toBumpM = Math.Min(_toBumpM, _terrain.ClearM(axes.Under(foot.Place), foot.RadiusM));
            }
        }

        if (_toEdgeM < 0)
        {
            _toEdgeM = double.PositiveInfinity;
            _flat.Left.Rug = RugAt(axes.Under(_feet[Foot.Left].Place));
            _flat.Right.Rug = RugAt(axes.Under(_feet[Foot.Right].Place));
            _flat.CasterFriction = _casterFriction + (RugAt(axes.Under(_feet[Foot.Caster].Place))?.Drag ?? 0);
        }
    }

    private RugSpec? RugAt(Vec place)
    {
        (RugSpec? rug, double sameForM) = _terrain.RugAt(place);
        _toEdgeM = Math.Min(_toEdgeM, sameForM);
        return rug;
    }
}
