using Cbf.Core.Setup;
using Cbf.Geometry;

namespace Cbf.Robots;

/// <summary>
/// An obstacle as the board has it: a segment that the robot's centre keeps a distance from. A disc's has no length.
/// </summary>
/// <param name="Number">The board numbers its discs first, then the fence's sides, then the outline's edges.</param>
internal readonly record struct Capsule(int Number, Segment Line, double KeepOutM)
{
    public bool IsDisc => Number < Arena.Capacity;

    public bool IsFence => Number is >= Arena.Capacity and < MapIndex.FirstEdge;
}
