using System;
using Cbf.Core.Safety;

namespace Cbf.Core.Guidance;

/// <summary>
/// Finds a direction that leads past whatever lies between the robot and its goal, by turning the goal's direction to
/// the tangent of each obstacle in the way. It keeps to one side until another obstacle is the first in the way, so it
/// does not dither.
/// </summary>
public sealed class Detour(float shortestAim, float lookAhead, float standOff)
{
    /// <summary>A turn to the left passes with the obstacle on the right.</summary>
    private const float ToTheLeft = 1f, ToTheRight = -1f;

    /// <summary>The most tangents that are tested for further obstacles, both sides together. It fixes the cost.</summary>
    private const int MostTests = 4;

    /// <summary>The score of a side with no way past. Any direction scores more.</summary>
    private const float HemmedIn = -3f;

    private const int NoBlocker = -1;

    /// <summary>The direction, as a unit vector in the body frame.</summary>
    public float Ahead, Left;

    private readonly Obstruction _obstruction = new(shortestAim);
    private int _firstBlocker = NoBlocker;
    private float _side;

    /// <summary>The straight way: its direction, its length, and the cone of the first obstacle on it.</summary>
    private float _straightAhead, _straightLeft, _length, _firstCos;

    /// <summary>Whether something was in the way.</summary>
    internal bool IsTurnedAside() => _firstBlocker != NoBlocker;

    /// <summary>Takes the goal in the body frame, its distance, and the room to leave for the pose error.</summary>
    public void Find(float goalAhead, float goalLeft, float distance, float allowance, Surroundings near)
    {
        Obstruction obstruction = _obstruction;
        obstruction.GoalAhead = goalAhead;
        obstruction.GoalLeft = goalLeft;
        obstruction.StandOff = standOff + allowance;
        Ahead = _straightAhead = goalAhead / distance;
        Left = _straightLeft = goalLeft / distance;
        _length = distance < lookAhead ? distance : lookAhead;

        Nearby? blocker = obstruction.Find(Ahead, Left, _length, near, null);
        _firstCos = obstruction.Cos;
        if (blocker == null)
        {
            _firstBlocker = NoBlocker;
        }
        else if (blocker.Id == _firstBlocker)
        {
            Sweep(blocker, _side, near, MostTests);
        }
        else
        {
            _firstBlocker = blocker.Id;
            ChooseSide(blocker, near);
        }
    }

    private void ChooseSide(Nearby blocker, Surroundings near)
    {
        float leftScore = Score(blocker, ToTheLeft, near);
        float aheadOfLeftWay = Ahead, leftOfLeftWay = Left;
        float rightScore = Score(blocker, ToTheRight, near);
        _side = leftScore < rightScore ? ToTheRight : ToTheLeft;
        if (_side == ToTheLeft)
        {
            Ahead = aheadOfLeftWay;
            Left = leftOfLeftWay;
        }
    }

    /// <summary>Sweeps to one side. The less the way strays from the goal and from the present heading, the more it scores.</summary>
    private float Score(Nearby blocker, float side, Surroundings near)
    {
        bool hasWay = Sweep(blocker, side, near, MostTests / 2);
        float towardsGoal = Ahead * _straightAhead + Left * _straightLeft;
        return hasWay ? towardsGoal + Ahead : HemmedIn;
    }

    /// <summary>Turns past one obstacle after another. False when it has come past all of them, and is still blocked.</summary>
    /// <remarks>Once the tests are used up, a tangent is taken to be clear. The filter keeps the robot safe if it is not.</remarks>
    private bool Sweep(Nearby blocker, float side, Surroundings near, int tests)
    {
        float cos = _firstCos, length = _length;
        for (int passed = 0; passed < near.Count; passed++)
        {
            TurnToTangent(blocker, cos, side);

            // What lies beyond the tangent point does not block the way to it.
            if (blocker.Shape != Shape.Wall)
            {
                length = Scalar.Min(length, Scalar.Max(blocker.Range * cos, shortestAim));
            }

            Nearby? next = passed < tests ? _obstruction.Find(Ahead, Left, length, near, blocker) : null;
            if (next == null)
            {
                return true;
            }

            cos = _obstruction.Cos;
            if (next.Range < blocker.Range && HaveRoomBetween(blocker, next))
            {
                // The way leads between the two, so the nearer is passed on its other side.
                TurnToTangent(next, cos, -side);
                return true;
            }

            blocker = next;
        }

        return false;
    }

    private void TurnToTangent(Nearby blocker, float cos, float side)
    {
        float sin = side * (float)Math.Sqrt(1f - cos * cos);
        float x = blocker.Ahead / blocker.Range, y = blocker.Left / blocker.Range;
        Ahead = x * cos - y * sin;
        Left = x * sin + y * cos;
    }

    private bool HaveRoomBetween(Nearby a, Nearby b)
    {
        float dx = a.Ahead - b.Ahead, dy = a.Left - b.Left;
        float needed = a.KeepOut + b.KeepOut + 2f * _obstruction.StandOff;
        return a.Shape == Shape.Disc && b.Shape == Shape.Disc && needed * needed < dx * dx + dy * dy;
    }
}
