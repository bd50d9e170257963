using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>The kind of thing that a <see cref="Nearby"/> is.</summary>
public enum Shape
{
    Disc = 0,

    /// <summary>A fence side or an edge whose nearest point lies between its ends.</summary>
    Wall = 1,

    /// <summary>A fence side or an edge whose nearest point is an end.</summary>
    Corner = 2,
}

/// <summary>An obstacle as the robot sees it: a disc's centre, or the nearest point of a fence side or an edge.</summary>
public sealed class Nearby(Nearby? previous)
{
    /// <summary>
    /// Discs count from 0, and fence sides from <see cref="Arena.Capacity"/>; side i ends at corner i.
    /// Every edge of a polygon or a map is 64.
    /// </summary>
    public int Id;
    public Shape Shape;

    /// <summary>The point in the body frame, and its distance, which is never zero.</summary>
    public float Ahead, Left, Range;

    /// <summary>The robot's centre must stay this far from the point: the body's radius, plus a disc's own.</summary>
    public float KeepOut;

    /// <summary>The one listed before this, or null. On nanoCLR a chain is quicker to walk than an array.</summary>
    public readonly Nearby? Previous = previous;

    /// <summary>The clearance that is sure: the range, less the keep-out and the error of the pose that it was seen from.</summary>
    internal float Gap;

    /// <summary>For a corner, the way from it to the segment's other end, in the body frame.</summary>
    internal float RunAhead, RunLeft;

    /// <summary>The same for a second segment that has its nearest point at that corner. Zero if there is none.</summary>
    internal float OtherRunAhead, OtherRunLeft;

    /// <summary>It is seen from the pose that a fix has contradicted.</summary>
    internal bool IsFormer;
}
