using System;

namespace Cbf.Core.Guidance;

/// <summary>What a period on a route came to.</summary>
internal enum RouteStep
{
    /// <summary>The aim and the speed are set.</summary>
    Onward = 0,

    /// <summary>Likewise, and the next period is on a new leg.</summary>
    Corner = 1,

    /// <summary>A waypoint is reached. The robot stands for this period.</summary>
    Waypoint = 2,

    /// <summary>The robot stands while the nearest leg is looked for.</summary>
    Seeking = 3,
}

/// <summary>
/// Follows a route from the host by aiming at a point on it, a little ahead. It looks at one leg a period, so its cost is
/// fixed. A route is x, y and speed of each corner; leg i ends at corner i, and a corner with no speed is a waypoint.
/// A stage is the legs that lead to one waypoint.
/// </summary>
internal sealed class RouteFollower(float topSpeed, float slowing, float leadTime)
{
    public const int Width = 3;

    /// <summary>The most corners of a route that comes over the link.</summary>
    public const int LinkCapacity = 128;

    /// <summary>A robot further than this from its leg has left the route.</summary>
    private const float StrayDistance = 0.15f;

    /// <summary>Each metre by which fixes are noisier than the first figure moves the aim on by the second.</summary>
    public const float QuietAllowance = 0.018f, LeadPerAllowance = 150f;

    private const float ShortestLead = 0.04f, ShortestLeg = 1e-4f;

    /// <summary>From the robot to the point that it aims at, in the room's axes.</summary>
    public float AimX, AimY;

    /// <summary>From the robot to the leg's end.</summary>
    public float Distance;

    /// <summary>The most that the corners allow now.</summary>
    public float Speed;

    public bool IsAstray, EndsAtWaypoint, IsFinished;

    private float[] _corners = new float[0];

    /// <summary>Corners from <see cref="_end"/> on lead back from the last waypoint to the first.</summary>
    private int _count, _end;
    private int _leg, _stage, _secondStage;
    private float _toX, _toY, _unitX, _unitY, _length, _entrySpeed, _exitSpeed;

    private bool _isSeeking, _maySeek;
    private int _nearestLeg;
    private float _nearestSquared;

    /// <summary>Takes up a route that stays as it is. The corners after the first <paramref name="end"/> are its way back.</summary>
    public void Follow(float[] corners, int count, int end)
    {
        _corners = corners;
        _count = count;
        _end = end;
        IsFinished = end == 0;
        BeginStage(1);
    }

    /// <summary>Takes the route up where it was left, or anew if it was finished.</summary>
    public void Resume()
    {
        _maySeek = true;
        if (IsFinished && 0 < _end)
        {
            IsFinished = false;
            BeginStage(_end < _count ? _end : 1);
        }
    }

    /// <summary>The pose has jumped, so the robot may be on another part of the route.</summary>
    public void Doubt() => _maySeek = true;

    /// <summary><paramref name="allowance"/> is how far a fix may move the position.</summary>
    public RouteStep Update(float x, float y, float speed, float arrival, float allowance)
    {
        float dx = _toX - x, dy = _toY - y, toGo = dx * _unitX + dy * _unitY, lead = leadTime * speed;
        if (_isSeeking)
        {
            return Seek(dx, dy, toGo);
        }

        float distance = (float)Math.Sqrt(dx * dx + dy * dy);
        if (EndsAtWaypoint && distance <= arrival)
        {
            return Reach();
        }

        // The aim is a lead further along the leg than the robot is, but stays on the leg.
        if (lead < ShortestLead) { lead = ShortestLead; }
        float aimToGo = toGo < lead ? 0f : _length < toGo - lead ? _length : toGo - lead;
        AimX = dx -= aimToGo * _unitX;
        AimY = dy -= aimToGo * _unitY;
        Distance = distance;
        IsAstray = (lead + StrayDistance) * (lead + StrayDistance) < dx * dx + dy * dy;
        if (IsAstray && _maySeek)
        {
            return BeginSeeking();
        }

        // Noisy fixes would swing a near aim about. Once the robot is on the leg, it may aim as far as the leg's end.
        if (QuietAllowance < allowance && toGo <= _length && !IsAstray)
        {
            float further = LeadPerAllowance * (allowance - QuietAllowance);
            if (aimToGo < further) { further = aimToGo; }
            AimX += further * _unitX;
            AimY += further * _unitY;
        }

        // A turn begins a lead before its corner, and lasts until the robot is past it.
        float allowed = EndsAtWaypoint ? topSpeed : (float)Math.Sqrt(_exitSpeed * _exitSpeed + 2f * slowing * aimToGo);
        Speed = _length < toGo && _entrySpeed < allowed ? _entrySpeed : allowed;
        if (0f < aimToGo || EndsAtWaypoint || IsAstray)
        {
            return RouteStep.Onward;
        }

        _maySeek = true;
        Load(_leg + 1);
        return RouteStep.Corner;
    }

    private RouteStep Reach()
    {
        if (_stage == 1)
        {
            _secondStage = _leg + 1;
        }

        IsFinished = _leg == _end - 1;
        if (!IsFinished)
        {
            BeginStage(_leg < _end ? _leg + 1 : _secondStage);
        }

        return RouteStep.Waypoint;
    }

    private void BeginStage(int leg)
    {
        _stage = leg;
        _isSeeking = false;
        _maySeek = true;
        if (0 < _count)
        {
            Load(leg < _count ? leg : 0);
        }
    }

    private RouteStep BeginSeeking()
    {
        BeginStage(_stage);
        _isSeeking = true;
        _maySeek = false;
        _nearestLeg = _leg;
        _nearestSquared = float.MaxValue;
        return RouteStep.Seeking;
    }

    /// <summary>Measures to one leg of the stage. The way back and the first stage lead to the same waypoint, so either will do.</summary>
    private RouteStep Seek(float dx, float dy, float toGo)
    {
        toGo = toGo < 0f ? 0f : _length < toGo ? _length : toGo;
        dx -= toGo * _unitX;
        dy -= toGo * _unitY;
        if (dx * dx + dy * dy < _nearestSquared)
        {
            _nearestSquared = dx * dx + dy * dy;
            _nearestLeg = _leg;
        }

        _isSeeking = !EndsAtWaypoint || _end <= _leg;
        Load(!_isSeeking ? _nearestLeg : EndsAtWaypoint ? 1 : _leg + 1);
        return RouteStep.Seeking;
    }

    private void Load(int leg)
    {
        float[] corners = _corners;
        int to = Width * leg, from = leg == 0 ? 0 : to - Width;
        float dx = (_toX = corners[to]) - corners[from], dy = (_toY = corners[to + 1]) - corners[from + 1];
        float length = (float)Math.Sqrt(dx * dx + dy * dy), entry = corners[from + 2];
        if (length < ShortestLeg) { length = ShortestLeg; }
        _leg = leg;
        _length = length;
        _unitX = dx / length;
        _unitY = dy / length;
        _entrySpeed = entry <= 0f ? topSpeed : entry;
        _exitSpeed = corners[to + 2];
        EndsAtWaypoint = _exitSpeed <= 0f || leg == _end - 1 || leg == _count - 1;
    }
}
