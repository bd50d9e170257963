using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>A rectangle on the floor, given by its middle line and a width that may be zero.</summary>
internal sealed class Strip(Point from, Point to, double widthM)
{
    private readonly Vec _middle = Vec.Between(from.ToVec(), to.ToVec());
    private readonly Vec _along = (to.ToVec() - from.ToVec()).Unit;
    private readonly double _halfLengthM = from.ToVec().DistanceTo(to.ToVec()) / 2, _halfWidthM = widthM / 2;

    /// <summary>From the strip's nearest point to this one; zero on the strip.</summary>
    public Vec OffsetOf(Vec point)
    {
        Vec offset = point - _middle;
        double along = Excess(_along.Dot(offset), _halfLengthM), across = Excess(_along.Cross(offset), _halfWidthM);
        return (_along * along) + (_along.Left * across);
    }

    /// <summary>Negative on the strip. The strip's edge is no nearer than the size of this.</summary>
    public double OutsideM(Vec point)
    {
        Vec offset = point - _middle;
        return Math.Max(Math.Abs(_along.Dot(offset)) - _halfLengthM, Math.Abs(_along.Cross(offset)) - _halfWidthM);
    }

    private static double Excess(double value, double most) => value - Math.Clamp(value, -most, most);
}
