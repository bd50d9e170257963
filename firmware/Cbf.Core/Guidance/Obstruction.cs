using System;
using Cbf.Core.Safety;

namespace Cbf.Core.Guidance;

/// <summary>
/// Finds, for a <see cref="Detour"/>, what stands in the way. Each obstacle, with the stand-off round it, blocks a cone
/// of directions about its bearing. All is in the body frame.
/// </summary>
/// <param name="shortestAim">Close to an obstacle, its tangent is taken as if from this far off.</param>
internal sealed class Obstruction(float shortestAim)
{
    /// <summary>The cosine of the widest half angle. Within the stand-off the robot so leans outward by at most 30 degrees.</summary>
    private const float WidestCos = -0.5f;

    /// <summary>Keeps a tangent from counting as blocked by its own obstacle.</summary>
    private const float Grazing = 1e-4f;

    /// <summary>The stand-off shrinks to let the robot at a goal that lies within it: to this share of the goal's own room.</summary>
    private const float GoalShare = 0.99f;

    /// <summary>Set these first.</summary>
    public float GoalAhead, GoalLeft, StandOff;

    /// <summary>The cosine of the half angle that the obstacle last found blocks.</summary>
    public float Cos;

    /// <summary>The nearest obstacle that a unit direction runs into within a length, other than one just passed.</summary>
    public Nearby? Find(float ahead, float left, float length, Surroundings near, Nearby? passed)
    {
        Nearby? blocker = null;
        float nearest = length;
        for (Nearby? item = near.Last; item != null; item = item.Previous)
        {
            float range = item.Range, radius = item.KeepOut + StandOff;
            if (item == passed || nearest < range - radius)
            {
                continue;
            }

            // Only from within the stand-off can a cone be wider than a right angle.
            float along = (item.Ahead * ahead + item.Left * left) / range;
            if (along < (radius < range ? 0f : WidestCos))
            {
                continue;
            }

            float cos = item.Shape == Shape.Wall ? ConeOfWall(item, radius, length) : ConeOfPoint(item, radius, length);
            if (cos < WidestCos) { cos = WidestCos; }
            if (cos + Grazing < along)
            {
                blocker = item;
                nearest = range - radius;
                Cos = cos;
            }
        }

        return blocker;
    }

    /// <summary>The directions that reach the wall's stand-off within the length.</summary>
    private float ConeOfWall(Nearby wall, float radius, float length)
    {
        float range = wall.Range;
        float goalRoom = range - (wall.Ahead * GoalAhead + wall.Left * GoalLeft) / range;
        if (0f < goalRoom && goalRoom < radius) { radius = GoalShare * goalRoom; }
        return (range - radius) / length;
    }

    /// <summary>The directions between the tangents to a circle round a disc's centre or a corner.</summary>
    private float ConeOfPoint(Nearby point, float radius, float length)
    {
        float dx = GoalAhead - point.Ahead, dy = GoalLeft - point.Left, goalRoomSquared = dx * dx + dy * dy;
        if (goalRoomSquared < radius * radius) { radius = GoalShare * (float)Math.Sqrt(goalRoomSquared); }

        float range = point.Range, tangentSquared = range * range - radius * radius;
        if (length * length < tangentSquared)
        {
            // Far off, only the part of the circle that lies within the length blocks.
            return (tangentSquared + length * length) / (2f * range * length);
        }

        // Close in, the true tangent would swing wildly with the range.
        float aim = length < shortestAim ? length : shortestAim;
        return tangentSquared < aim * aim ? tangentSquared / (range * aim) : (float)Math.Sqrt(tangentSquared) / range;
    }
}
