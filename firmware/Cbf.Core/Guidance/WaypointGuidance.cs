using System;
using Cbf.Core.Estimation;
using Cbf.Core.Safety;
using Cbf.Core.Setup;

namespace Cbf.Core.Guidance;

/// <summary>The nominal law: drives to each waypoint in turn, by a route if it has one. Safety does not depend on anything here.</summary>
public sealed class WaypointGuidance
{
    /// <summary>A waypoint is to be reached within 5 cm. The robot aims nearer by its pose error, down to the second figure.</summary>
    private const float ArrivalRadius = 0.045f, SmallestArrivalRadius = 0.015f;

    /// <summary>Coming this much nearer than ever before counts as progress.</summary>
    private const float ProgressStep = 0.01f;

    /// <summary>With a heading error beyond this, in radians, the robot turns on the spot.</summary>
    private const float WidestDrivingError = 1.1f;

    /// <summary>Under noisy fixes, a heading error within the pose's own, and within this, is not steered on.</summary>
    private const float NoisiestHeading = 0.05f;

    /// <summary>The nominal command.</summary>
    public float Speed, Spin;

    /// <summary>The waypoint being driven to; their count once all are reached.</summary>
    public int Index;

    /// <summary>The owner calls <see cref="LookAhead"/> between periods, so <see cref="Update"/> leaves that out.</summary>
    internal bool IsLookedAheadFor;

    private readonly float _gain, _timeConstant, _patience, _halfTrack, _maxSpeed, _maxSpin;

    /// <summary>The deceleration to count on, in m/s²: half of the ramp, which speed and spin share.</summary>
    private readonly float _slowing;

    /// <summary>Null with the filter off, when the robot ignores obstacles.</summary>
    private readonly Detour? _detour;
    private float[] _waypoints = new float[0];
    private readonly RouteFollower _route;
    private int _count, _jumps;
    private bool _isOnRoute, _hasNoWay;
    private float _goalX, _goalY, _nearest, _waited;

    /// <summary>The goal as it was last seen, and the direction that leads round what is in the way, in the room's axes.</summary>
    private float _goalAhead, _goalLeft, _distance, _detourX, _detourY;
    private bool _isTurnedAside;

    public WaypointGuidance(Configuration configuration)
    {
        Mission mission = configuration.Mission;
        DriveConstants drive = configuration.Drive;
        _gain = mission.HeadingGain;
        _timeConstant = mission.TimeConstant;
        _patience = mission.Patience;
        _halfTrack = drive.HalfTrack;
        _maxSpeed = drive.MaxSpeed;
        _maxSpin = drive.MaxSpin;
        _slowing = 0.5f * Drive.Ramp.Rate(MotionConstants.Of(configuration), configuration.Timing);

        // Aiming this far ahead damps the distance to a boundary that the robot follows.
        float shortestAim = 1.5f * _maxSpeed / _gain;
        _detour = configuration.Filter.Mode == FilterMode.Off ? null : new Detour(shortestAim, mission.LookAhead, mission.StandOff);
        SetWaypoints(mission.Waypoints, mission.Waypoints.Length / 2);

        // A robot that aims twice its steering's lag ahead holds a circle exactly. With more it would cut inside.
        _route = new RouteFollower(_maxSpeed, _slowing, 1.9f * (1f / _gain + _timeConstant));
        _route.Follow(mission.Route, mission.Route.Length / RouteFollower.Width, mission.RouteEnd);
        _isOnRoute = 0 < mission.RouteEnd;
        _hasNoWay = mission.RouteEnd == Mission.NoWay;
    }

    /// <summary><see cref="LookAhead"/> has work to do.</summary>
    internal bool WantsDetour => 0f < _distance && _detour != null;

    /// <summary>Replaces the waypoints with <paramref name="count"/> pairs of x and y. False, and no change, for too many or a bad number.</summary>
    public bool SetWaypoints(float[] coordinates, int count)
    {
        bool isSound = 0 <= count && count <= Mission.Capacity && 2 * count <= coordinates.Length;
        for (int i = 0; isSound && i < 2 * count; i++)
        {
            isSound = Scalar.Abs(coordinates[i]) < 1e4f;
        }

        if (isSound)
        {
            float[] copy = new float[2 * count];
            Array.Copy(coordinates, copy, copy.Length);
            AdoptWaypoints(copy, count);
        }

        return isSound;
    }

    /// <summary>Takes the mission up where it was left, or from the start if it was finished.</summary>
    public void Resume()
    {
        bool isFinished = _isOnRoute ? _route.IsFinished : _count <= Index;
        _route.Resume();
        Begin(isFinished ? 0 : Index);
    }

    /// <summary>Sets the nominal command, unless the result says that the mission is over.</summary>
    public Activity Update(Estimator estimator, Surroundings near, float interval)
    {
        Localizer localizer = estimator.Localizer;
        if (localizer.Jumps != _jumps)
        {
            _jumps = localizer.Jumps;
            _route.Doubt();
            Begin(Index);
        }

        // A wrong fix must not finish a mission, so nothing is reached while the pose is in doubt.
        PoseEstimate pose = localizer.Pose;
        float arrival = ArrivalRadius - pose.Error;
        if (arrival < SmallestArrivalRadius) { arrival = SmallestArrivalRadius; }
        if (localizer.Former != null) { arrival = -1f; }
        _waited += interval;
        return _isOnRoute ? FollowRoute(pose, arrival, estimator, near) : HeadForWaypoint(pose, arrival, estimator, near);
    }

    /// <summary><see cref="SetWaypoints"/> for numbers that have been checked, at a fixed cost. It keeps the array.</summary>
    internal void AdoptWaypoints(float[] coordinates, int count)
    {
        _waypoints = coordinates;
        _count = count;
        _isOnRoute = _hasNoWay = false;
        Begin(0);
    }

    /// <summary>Replaces the mission with a route of at most <see cref="RouteFollower.LinkCapacity"/> corners, whose numbers are finite. It keeps the array.</summary>
    internal void AdoptRoute(float[] values, int count)
    {
        _route.Follow(values, count, count);
        _isOnRoute = true;
        Begin(0);
    }

    /// <summary>Finds the way past what lay before the goal at the last <see cref="Update"/>, for the next.</summary>
    internal void LookAhead(Localizer localizer, Surroundings near)
    {
        Detour? detour = _detour;
        if (detour != null && 0f < _distance)
        {
            detour.Find(_goalAhead, _goalLeft, _distance, localizer.Allowance, near);
            _isTurnedAside = detour.IsTurnedAside();
            _detourX = detour.Ahead * near.Cos - detour.Left * near.Sin;
            _detourY = detour.Ahead * near.Sin + detour.Left * near.Cos;
            _distance = 0f;
        }
    }

    private Activity HeadForWaypoint(PoseEstimate pose, float arrival, Estimator estimator, Surroundings near)
    {
        if (Index == _count)
        {
            return Activity.Arrived;
        }

        float dx = _goalX - pose.X, dy = _goalY - pose.Y, distance = (float)Math.Sqrt(dx * dx + dy * dy);
        if (distance <= arrival)
        {
            return StandBefore(Index + 1, Index + 1 == _count);
        }

        if (_hasNoWay || IsStuck(distance))
        {
            return Activity.Blocked;
        }

        Steer(dx, dy, distance, ApproachSpeed(distance), estimator, near);
        return Activity.Driving;
    }

    private Activity FollowRoute(PoseEstimate pose, float arrival, Estimator estimator, Surroundings near)
    {
        RouteFollower route = _route;
        if (route.IsFinished)
        {
            return Activity.Arrived;
        }

        RouteStep step = route.Update(pose.X, pose.Y, estimator.Speed, arrival, estimator.Localizer.Allowance);
        if (RouteStep.Waypoint <= step)
        {
            return StandBefore(step == RouteStep.Waypoint ? Index + 1 : Index, route.IsFinished);
        }

        float dx = route.AimX, dy = route.AimY, speed = route.Speed;
        if (step == RouteStep.Corner)
        {
            _nearest = float.MaxValue;
        }
        else if (IsStuck(route.Distance))
        {
            return Activity.Blocked;
        }
        else if (route.EndsAtWaypoint)
        {
            float approach = ApproachSpeed(route.Distance);
            if (approach < speed) { speed = approach; }
        }

        // The route itself leads round everything, so only a robot that has left it needs a detour.
        _isTurnedAside &= route.IsAstray;
        Steer(dx, dy, route.IsAstray ? (float)Math.Sqrt(dx * dx + dy * dy) : 0f, speed, estimator, near);
        return Activity.Driving;
    }

    private Activity StandBefore(int index, bool isFinished)
    {
        Begin(index);
        Speed = Spin = 0f;
        return isFinished ? Activity.Arrived : Activity.Driving;
    }

    private bool IsStuck(float distance)
    {
        if (distance < _nearest - ProgressStep)
        {
            _nearest = distance;
            _waited = 0f;
        }

        return _patience < _waited;
    }

    /// <summary>
    /// Slowing in proportion to the distance keeps the waypoint outside the turning circle; a route's last leg points at it
    /// already, so needs less. The ramp may ask for more.
    /// </summary>
    private float ApproachSpeed(float distance)
    {
        float speed = (_isOnRoute ? 0.75f : 0.5f) * _gain * distance;
        return 2f * _slowing * distance < speed * speed ? (float)Math.Sqrt(2f * _slowing * distance) : speed;
    }

    /// <summary>Towards an aim in the room's axes. With its <paramref name="distance"/>, round what is in the way; with 0, straight.</summary>
    private void Steer(float dx, float dy, float distance, float speed, Estimator estimator, Surroundings near)
    {
        float cos = near.Cos, sin = near.Sin, ahead = dx * cos + dy * sin, left = dy * cos - dx * sin;
        _goalAhead = ahead;
        _goalLeft = left;
        _distance = distance;
        if (!IsLookedAheadFor)
        {
            LookAhead(estimator.Localizer, near);
        }

        if (_isTurnedAside)
        {
            ahead = _detourX * cos + _detourY * sin;
            left = _detourY * cos - _detourX * sin;
        }

        // Steering on the heading where the present turn would end takes the motors' lag out of the loop.
        // The turn is no faster than the ramp can end in time.
        float error = (float)Math.Atan2(left, ahead), remaining = error * _halfTrack - _timeConstant * estimator.Spin;
        Localizer localizer = estimator.Localizer;
        if (RouteFollower.QuietAllowance < localizer.Allowance && localizer.FixesUsed != 0)
        {
            float noise = _halfTrack * (localizer.Pose.HeadingError < NoisiestHeading ? localizer.Pose.HeadingError : NoisiestHeading);
            remaining = remaining < -noise ? remaining + noise : noise < remaining ? remaining - noise : 0f;
        }

        float spin = _gain * remaining, limit = (float)Math.Sqrt(2f * _slowing * (remaining < 0f ? -remaining : remaining));
        if (_maxSpin < limit) { limit = _maxSpin; }
        Spin = spin < -limit ? -limit : limit < spin ? limit : spin;

        float straightness = 1f - error * error / (WidestDrivingError * WidestDrivingError);
        Speed = straightness < 0f ? 0f : straightness * (speed < _maxSpeed ? speed : _maxSpeed);
    }

    private void Begin(int index)
    {
        Index = index;
        if (index < _count)
        {
            _goalX = _waypoints[2 * index];
            _goalY = _waypoints[2 * index + 1];
        }

        _nearest = float.MaxValue;
        _waited = _distance = 0f;
        _isTurnedAside = false;
    }
}
