using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>One disc, fence side or edge of the outline: a segment, perhaps of no length, that the robot's centre keeps away from.</summary>
internal sealed class Obstacle(Arena arena, MapIndex map)
{
    private const float SmallestRange = 1e-6f, ShortestSided = 0.01f;

    /// <summary>As <see cref="Nearby.Id"/>.</summary>
    public int Id;

    /// <summary>From (X, Y) to (X + RunX, Y + RunY).</summary>
    public float X, Y, RunX, RunY, KeepOut;

    /// <summary>Set by <see cref="Locate"/>: the way to the nearest point, and its length.</summary>
    public float ToX, ToY, Range;

    /// <summary>Its clearance from the place where it was picked.</summary>
    public float PickedClearance;

    /// <summary>Also set by <see cref="Locate"/>. From a corner, the segment runs on by <see cref="Away"/> times its run.</summary>
    public Shape Shape;
    public float Away;

    /// <summary>The far end, worked out as the next segment's start is, so that a line through a corner crosses just one of the two.</summary>
    private float _endX, _endY;
    private float _lengthSquared;

    /// <summary>The most that it can lie from a keep-out as the user drew it.</summary>
    public float Growth => Id == MapIndex.FirstEdge ? map.Growth : 0f;

    /// <summary>Becomes the disc or fence side of that number. False if the arena has none.</summary>
    public bool TryLoad(int number)
    {
        Id = number;
        return number < Arena.Capacity ? TryLoadDisc(3 * number) : TryLoadSide(2 * (number - Arena.Capacity));
    }

    /// <summary>Becomes that edge of the outline. An edge begins where the one before it ends, which may save reading a corner.</summary>
    public void LoadEdge(int number, Obstacle? before)
    {
        byte[] bytes = map.Bytes;
        int at = map.Start + 4 * (number - MapIndex.FirstEdge);
        float originX = map.OriginX, originY = map.OriginY, unit = map.Unit;
        float x, y;
        if (before == null)
        {
            x = originX + (bytes[at] | (bytes[at + 1] << 8)) * unit;
            y = originY + (bytes[at + 2] | (bytes[at + 3] << 8)) * unit;
        }
        else
        {
            x = before._endX;
            y = before._endY;
        }

        X = x;
        Y = y;
        x = RunX = (_endX = originX + (bytes[at + 4] | (bytes[at + 5] << 8)) * unit) - x;
        y = RunY = (_endY = originY + (bytes[at + 6] | (bytes[at + 7] << 8)) * unit) - y;
        Id = MapIndex.FirstEdge;
        KeepOut = arena.BodyRadius + map.Thickness;
        _lengthSquared = x * x + y * y + 1e-20f;
    }

    /// <summary>Returns the clearance: the range, less the keep-out.</summary>
    public float Locate(float x, float y)
    {
        float toX = X - x, toY = Y - y;
        float share = -(toX * RunX + toY * RunY) / _lengthSquared;
        if (share <= 0f)
        {
            Shape = Id < Arena.Capacity ? Shape.Disc : Shape.Corner;
            Away = 1f;
        }
        else if (share < 1f)
        {
            Shape = Shape.Wall;
            toX += share * RunX;
            toY += share * RunY;
        }
        else
        {
            Shape = Shape.Corner;
            Away = -1f;
            toX = _endX - x;
            toY = _endY - y;
        }

        float range = (float)Math.Sqrt(toX * toX + toY * toY);
        if (range < SmallestRange) { toX = range = SmallestRange; }
        ToX = toX;
        ToY = toY;
        Range = range;
        return range - KeepOut;
    }

    /// <summary>Whether this is nearest at the very corner where the other was, as both were last located.</summary>
    public bool SharesCornerWith(Obstacle other) =>
        ToX == other.ToX && ToY == other.ToY && Shape == Shape.Corner && KeepOut == other.KeepOut;

    /// <summary>Whether a point lies on the kept-out side of an edge's line, by more than a margin. A very short edge has no sure side.</summary>
    public bool FacesAwayFrom(float x, float y, float margin)
    {
        float behind = RunX * (y - Y) - RunY * (x - X);
        return 0f < behind && margin * margin * _lengthSquared < behind * behind && ShortestSided * ShortestSided < _lengthSquared;
    }

    /// <summary>Whether the segment crosses the line from a cell's mark to its place. An end on that line counts as to its left.</summary>
    public bool LiesBetweenMarkAndPlace(IndexCell cell)
    {
        float fromX = cell.MarkX, fromY = cell.MarkY;
        float x = X - fromX, y = Y - fromY, dx = cell.X - fromX, dy = cell.Y - fromY;
        if (dx * y < dy * x == dx * (_endY - fromY) < dy * (_endX - fromX))
        {
            return false;
        }

        return x * RunY < y * RunX != (x - dx) * RunY < (y - dy) * RunX;
    }

    private bool TryLoadDisc(int at)
    {
        float[] discs = arena.Discs;
        if (discs.Length <= at)
        {
            return false;
        }

        X = discs[at];
        Y = discs[at + 1];
        RunX = RunY = 0f;
        KeepOut = discs[at + 2] + arena.BodyRadius;
        _lengthSquared = 1f;
        return true;
    }

    private bool TryLoadSide(int to)
    {
        float[] fence = arena.Fence;
        if (fence.Length <= to)
        {
            return false;
        }

        int from = (to == 0 ? fence.Length : to) - 2;
        float x = RunX = (_endX = fence[to]) - (X = fence[from]), y = RunY = (_endY = fence[to + 1]) - (Y = fence[from + 1]);
        KeepOut = arena.BodyRadius;
        _lengthSquared = x * x + y * y + 1e-20f;
        return true;
    }
}
