using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// The rule that the guarantee rests on: a command goes out only if holding it for the longest hold, and then braking,
/// keeps the body clear for every robot within the tolerances. These are steps 4 to 6 of the proof in docs/safety.md.
/// </summary>
public sealed partial class HoldCheck
{
    /// <summary>An error e in the position moves the unit vector to an obstacle at range r by at most this times e / r.</summary>
    internal const float BearingSpread = 1.5f;

    /// <summary>No two unit vectors differ by more.</summary>
    private const float AnyDirection = 2f;

    /// <summary>Within a range of headings this wide, in radians, travel backward cannot add to the distance of travel forward.</summary>
    internal const float NarrowTurn = 1f;

    /// <summary>The obstacle that refused the command, or -1 if it was the horizon.</summary>
    public int Obstacle;

    /// <summary>The path, with the heading's error in its turns.</summary>
    private float _forward, _backward, _left, _right, _meanLeft, _meanRight, _leastCos;

    /// <summary>The furthest that the path leads from where it starts.</summary>
    private float _length;

    /// <summary>The wall that stands for the obstacle in hand: the unit vector to it, mirrored to the left, and how far off it is.</summary>
    private float _normalAhead, _normalAside, _gap;

    /// <summary>The first item of the chain that the last path has not cleared.</summary>
    private Nearby? _unchecked;

    internal HoldCheck()
    {
    }

    /// <param name="path">All that the robot can still do under the command.</param>
    /// <param name="near">The obstacles.</param>
    /// <param name="escape">Null except while the robot is leaving a keep-out.</param>
    internal bool Allows(BrakingPath path, Surroundings near, EscapeTerms? escape)
    {
        _unchecked = near.Last;
        return AllowsLess(path, near, escape);
    }

    /// <summary>The same for a path that lies within the one just refused. What that one cleared, this one clears too.</summary>
    internal bool AllowsLess(BrakingPath path, Surroundings near, EscapeTerms? escape)
    {
        Obstacle = -1;
        bool isTurnBounded = TakePath(path, near.HeadingError, escape == null ? 0 : escape.Sense);
        float length = _length;
        if (!(length <= HorizonFor(near, escape)))
        {
            return false;
        }

        for (Nearby? item = _unchecked; item != null; item = item.Previous)
        {
            bool isOutOfReach = length <= item.Gap;
            if (isOutOfReach || (escape != null && escape.Waives(item, item.Gap)))
            {
                continue;
            }

            Separate(item);
            if (!(isTurnBounded && Advance(item) <= _gap))
            {
                Obstacle = item.Id;
                _unchecked = item;
                return false;
            }
        }

        return true;
    }

    /// <summary>Step 4: the path must end short of what is not listed. Whatever a waiver covers, listed or not, it covers alike.</summary>
    internal static float HorizonFor(Surroundings near, EscapeTerms? escape) =>
        escape != null && escape.IsWaived && near.Horizon < escape.ClearGap ? near.FormerHorizon : near.Horizon;

    /// <summary>False if the turn can pass half a circle, when a turn away from an obstacle could come round to its side.</summary>
    private bool TakePath(BrakingPath path, float headingError, int sense)
    {
        // Wheels that have been driven one way only since they were at rest cannot move the robot the other way.
        _forward = sense < 0 ? 0f : path.Forward;
        _backward = 0 < sense ? 0f : path.Backward;
        float longer = _forward < _backward ? _backward : _forward;
        _length = path.Left + path.Right <= NarrowTurn ? longer : _forward + _backward;
        _meanLeft = path.MeanLeft + headingError;
        _meanRight = path.MeanRight + headingError;
        float left = _left = path.Left + headingError, right = _right = path.Right + headingError;
        float widest = left < right ? right : left;
        _leastCos = 1f - 0.5f * widest * widest;
        return widest < Scalar.Pi;
    }

    /// <summary>
    /// Step 5: puts a straight wall between the robot and the obstacle. The one square to the nearest point always does.
    /// Round a disc or a corner it can be turned to face the far end of the path, which wastes less.
    /// </summary>
    private void Separate(Nearby item)
    {
        float ahead = item.Ahead, aside = item.Left < 0f ? -item.Left : item.Left, x = ahead, norm = item.Range;
        if (item.Shape != Shape.Wall && 0f < item.Gap && _backward < _forward)
        {
            // Once the path's end is past the obstacle, its middle is what comes nearest.
            float turned = _forward < ahead ? ahead - _forward : 0.5f * _forward < ahead ? 0f : ahead - 0.5f * _forward;
            bool holdsWholeSegments = item.Shape == Shape.Disc
                || (0f <= turned * item.RunAhead + item.Left * item.RunLeft
                    && 0f <= turned * item.OtherRunAhead + item.Left * item.OtherRunLeft);
            if (holdsWholeSegments)
            {
                x = turned;
                norm = (float)Math.Sqrt(x * x + aside * aside) + 1e-9f;
            }
        }

        _normalAhead = x / norm;
        _normalAside = aside / norm;
        _gap = item.Gap <= 0f ? 0f : (x * ahead + aside * aside) / norm - item.Range + item.Gap;
    }

    /// <summary>Step 6: the most that the centre can ever advance towards that wall.</summary>
    private float Advance(Nearby item)
    {
        float spread = item.Gap <= 0f ? SpreadOf(item) : 0f;
        return item.Left < 0f
            ? _forward * Lean(_normalAhead, _right, _meanRight, spread) + _backward * Lean(-_normalAhead, _left, _meanLeft, spread)
            : _forward * Lean(_normalAhead, _left, _meanLeft, spread) + _backward * Lean(-_normalAhead, _right, _meanRight, spread);
    }

    /// <summary>
    /// A body that may be touching already must draw away from the keep-out in whichever direction that lies.
    /// This is the most that such a direction can differ from the one that was seen.
    /// </summary>
    private static float SpreadOf(Nearby item)
    {
        float error = item.Range - item.KeepOut - item.Gap, nearest = item.Range - error;
        if (nearest <= 0f)
        {
            return AnyDirection;
        }

        float spread = BearingSpread * error / item.Range;
        if (item.Id == MapIndex.FirstEdge)
        {
            // The outline is larger than the keep-out, which may reach the rim anywhere behind the edge: the lemma "chord".
            float cos = nearest / item.KeepOut;
            spread += (float)Math.Sqrt(Scalar.Max(0f, 2f - 2f * cos));
        }

        return spread;
    }

    /// <summary>The lemma "lean": the most that a metre of travel advances, given how squarely it sets out and its turn towards the wall.</summary>
    private float Lean(float facing, float turn, float meanTurn, float spread)
    {
        float straight = (facing < 0f ? facing * _leastCos : facing) + spread;
        if (0f <= straight)
        {
            return straight + _normalAside * meanTurn;
        }

        // Setting out away from the wall, only the part of the path that has turned far enough can come back to it.
        float atWorst = straight + _normalAside * turn;
        return atWorst <= 0f ? 0f : atWorst * meanTurn / turn;
    }
}
