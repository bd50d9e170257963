using System;
using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Safety;
using Cbf.Core.Setup;

namespace Cbf.Core.Guidance;

/// <summary>
/// Leads the robot out when it may be inside a keep-out. It waits until the wheels are at rest, then creeps, forward or
/// backward, within a right angle of straight out, and curves towards that with both wheels turning the same way.
/// </summary>
public sealed class Escape
{
    /// <summary>The creeping speed as a share of the top speed.</summary>
    private const float SpeedShare = 0.125f;

    /// <summary>An obstacle lies abeam if a metre of travel nears it by no more than this.</summary>
    private const float AbeamCos = 0.5f;

    private const float HoldingGain = 1.5f;

    /// <summary>The sense of wheels that have been driven both ways since they were last at rest.</summary>
    private const int Mixed = 2;

    public readonly EscapeTerms Terms = new();

    /// <summary>The nominal command.</summary>
    public float Speed, Spin;

    /// <summary>For how long it has stood with no way out, in seconds.</summary>
    internal float Trapped;

    /// <summary>The filter held the last command back. A robot that stays at rest like that has no room for any ordinary move.</summary>
    internal bool IsHeld;

    private readonly DriveConstants _drive;
    private readonly float _restTime, _stuckGap;
    private float _braked;
    private int _sense = Mixed;
    private bool _isActive;

    public Escape(Configuration configuration)
    {
        _drive = configuration.Drive;
        _restTime = configuration.Braking.RestTime;

        // Nearer than the path of a robot at rest, the hold-and-brake check allows no ordinary command at all.
        BrakingPath resting = new(configuration.Braking, MotionConstants.Of(configuration), configuration.Timing);
        resting.Cover(0f, 0f, 0f, 0f, 0f);
        _stuckGap = 1.25f * resting.Forward;
        Terms.ClearGap = 2f * _stuckGap;
    }

    /// <summary>Says that the robot may have got where it is by other means than checked commands: it was just armed, or pushed.</summary>
    /// <remarks>A waiver from before then has to be earned again.</remarks>
    public void Doubt()
    {
        Terms.IsWaived = false;
        Trapped = 0f;
        DropPlan();
    }

    /// <summary>Whether a gap is too narrow to be sure of a way out.</summary>
    internal bool IsHemmedIn(float gap) => gap < Terms.ClearGap;

    /// <summary>Notes which ways the wheels are driven. Call it once a period, with the command that has run since the last.</summary>
    public void Watch(Motors motors, float interval)
    {
        float left = motors.LeftDuty, right = motors.RightDuty;
        Trapped = _isActive && left == 0f && right == 0f ? Trapped + interval : 0f;
        if (left == 0f && right == 0f)
        {
            _braked += _braked < _restTime ? interval : 0f;
            _sense = _braked < _restTime ? _sense : 0;
        }
        else
        {
            _braked = 0f;
            if (_sense != Mixed)
            {
                int sense = left * right < 0f ? Mixed : left + right < 0f ? -1 : 1;
                _sense = _sense == 0 || _sense == sense ? sense : Mixed;
            }
        }
    }

    /// <summary>Whether the robot must escape in this period. If so, sets the nominal command and the terms.</summary>
    public bool Update(PoseEstimate pose, Surroundings near, float measuredSpeed)
    {
        EscapeTerms terms = Terms;
        bool hasStood = IsHeld && _restTime <= _braked;
        _isActive = near.IsBuried || near.Gap < (_isActive || hasStood ? terms.ClearGap : _stuckGap);

        // A robot that may still be clear is never waived, since the waiver itself could make it touch.
        terms.IsWaived = _isActive && (terms.IsWaived || near.IsSureToOverlap);
        terms.IsOutsideFence = terms.IsWaived && near.IsBuried;
        if (!_isActive)
        {
            DropPlan();
            return false;
        }

        // The side of a wall was found a little way back. While the centre may have crossed it since, the robot keeps going.
        Nearby? wall = terms.IsWaived ? NearestWall(near) : null;
        if (wall == null || near.Moved <= wall.Range)
        {
            Plan(terms.ClearGap, near, measuredSpeed);
        }

        return true;
    }

    private void Plan(float wanted, Surroundings near, float measuredSpeed)
    {
        // Straight out is the sum of the directions away from each obstacle that is too near.
        float outAhead = 0f, outLeft = 0f, leastAhead = 1f, mostAhead = -1f;
        Nearby? door = Terms.IsOutsideFence ? NearestWall(near) : null;
        for (int i = 0; i < near.Count; i++)
        {
            Nearby item = near.Items[i];
            if (door == null ? item.Gap < wanted : item == door)
            {
                float scale = (door == null ? -1f : 1f) / item.Range;
                outAhead += scale * item.Ahead;
                outLeft += scale * item.Left;

                // With any gap left, the check may let the robot edge past what lies abeam.
                float leeway = 0f < item.Gap ? AbeamCos : 0f;
                leastAhead = Scalar.Min(leastAhead, scale * item.Ahead + leeway);
                mostAhead = Scalar.Max(mostAhead, scale * item.Ahead - leeway);
            }
        }

        DropPlan();
        float length = (float)Math.Sqrt(outAhead * outAhead + outLeft * outLeft);
        if (length < 1e-3f)
        {
            // Obstacles on opposite sides, or a fence too far off to see: there is no way out.
            return;
        }

        int sense = outAhead < 0f && _drive.MinSpeed < 0f ? -1 : 1;
        float creep = SpeedShare * _drive.MaxSpeed;
        creep = sense < 0 ? Scalar.Min(creep, -_drive.MinSpeed) : creep;
        if (!(sense < 0 ? mostAhead <= 0f : 0f <= leastAhead))
        {
            // Either way would lead deeper into something, so turn on the spot, and hold the centre against unequal wheels.
            if (Terms.IsWaived)
            {
                Spin = (outLeft < 0f ? -0.5f : 0.5f) * sense * _drive.MaxSpin;
                Speed = Scalar.Clamp(-HoldingGain * measuredSpeed, -creep, creep);
            }
        }
        else if (Terms.IsWaived || _sense == 0 || _sense == sense)
        {
            Speed = sense * creep;
            Spin = sense * Scalar.Min(creep, _drive.MaxSpin) * Scalar.Clamp(2f * outLeft / length, -1f, 1f);
            Terms.Sense = _sense == 0 || _sense == sense ? sense : 0;
        }
    }

    private void DropPlan()
    {
        Speed = Spin = 0f;
        Terms.Sense = 0;
    }

    private static Nearby? NearestWall(Surroundings near)
    {
        Nearby? nearest = null;
        for (int i = 0; i < near.Count; i++)
        {
            Nearby item = near.Items[i];
            nearest = item.Shape != Shape.Disc && !item.IsFormer && (nearest == null || item.Range < nearest.Range) ? item : nearest;
        }

        return nearest;
    }
}
