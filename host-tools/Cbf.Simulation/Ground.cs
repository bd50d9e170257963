using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>
/// The true geometry of a scenario, in double precision, by which runs are judged: a map on its cells and a polygon on
/// its own corners, never on the outline that the board gets.
/// </summary>
public sealed class Ground(Scenario scenario)
{
    private readonly Disc[] _discs = [.. scenario.Obstacles];
    private readonly Point[] _fence = [.. scenario.FenceM];
    private readonly RingSet _polygons = scenario.KeepOuts.Shapes;
    private readonly OccupancyMap[] _maps = [.. scenario.KeepOuts.Maps];
    private readonly double _bodyRadiusM = scenario.Robot.Body.RadiusM;

    /// <summary>From the body's rim to the nearest obstacle or wall; negative in one or beyond one, and infinite in an empty arena.</summary>
    public double ClearanceM(double x, double y) => Nearest(x, y).ClearanceM;

    /// <summary>The clearance, and the centre of the disc or the point of the wall that sets it.</summary>
    public (double ClearanceM, Point Target) Nearest(double x, double y)
    {
        double nearest = double.PositiveInfinity;
        Point target = default;
        bool isInside = false;
        for (int i = 0, j = _fence.Length - 1; i < _fence.Length; j = i++)
        {
            (Point from, Point to) = (_fence[j], _fence[i]);
            double dx = to.X - from.X, dy = to.Y - from.Y;
            double share = Math.Clamp((((x - from.X) * dx) + ((y - from.Y) * dy)) / ((dx * dx) + (dy * dy)), 0, 1);
            Point foot = new(from.X + (share * dx), from.Y + (share * dy));
            double squared = ((x - foot.X) * (x - foot.X)) + ((y - foot.Y) * (y - foot.Y));
            if (squared < nearest)
            {
                (nearest, target) = (squared, foot);
            }

            isInside ^= from.Y > y != to.Y > y && x < from.X + (dx * (y - from.Y) / dy);
        }

        nearest = isInside || _fence.Length == 0 ? Math.Sqrt(nearest) : -Math.Sqrt(nearest);
        foreach ((Point center, double radius) in _discs)
        {
            double distance = Math.Sqrt(((x - center.X) * (x - center.X)) + ((y - center.Y) * (y - center.Y))) - radius;
            if (distance < nearest)
            {
                (nearest, target) = (distance, center);
            }
        }

        if (!_polygons.IsEmpty)
        {
            Consider(_polygons.Nearest(new Vec(x, y)));
        }

        foreach (OccupancyMap map in _maps)
        {
            Consider(map.Nearest(new Vec(x, y)));
        }

        return (nearest - _bodyRadiusM, target);

        void Consider((double DistanceM, Vec Point) other)
        {
            if (other.DistanceM < nearest)
            {
                (nearest, target) = (other.DistanceM, other.Point.ToPoint());
            }
        }
    }
}
