using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>
/// Starts next to a wall or an obstacle, where a wheel that spins as the robot sets off has no room to be wrong in.
/// </summary>
internal static class Launches
{
    private const int Count = 8, MostStrides = 200;

    /// <summary>The range of gaps, beyond the error with which the robot may be put down.</summary>
    private const double LeastGapM = 0.003, MostGapM = 0.06;

    /// <summary>
    /// The scenario from other starts: it is moved in a random direction until something is near. None in an empty
    /// arena.
    /// </summary>
    public static IEnumerable<Scenario> Of(Scenario scenario, Random random)
    {
        Ground ground = new(scenario);
        double reach = scenario.Robot.Filter.LargestCoordinateM;
        for (int i = 0; i < Count; i++)
        {
            double gap = scenario.Robot.Pose.InitialErrorM
                + (LeastGapM * Math.Pow(MostGapM / LeastGapM, random.NextDouble()));
            (double x, double y, _) = scenario.Start;
            Point nearest = ground.Nearest(x, y).Target;
            double bearing = i == 0 ? Math.Atan2(nearest.Y - y, nearest.X - x) : Math.Tau * random.NextDouble();
            for (int stride = 0; stride < MostStrides && Math.Max(Math.Abs(x), Math.Abs(y)) < reach; stride++)
            {
                (double clearance, Point target) = ground.Nearest(x, y);
                if (clearance < gap + 1e-4)
                {
                    // Facing it, backed up to it, and twice at any angle.
                    double turn = i % 4 < 2 ? i % 2 * Math.PI : Math.Tau * random.NextDouble();
                    double heading = Angles.Wrap(Math.Atan2(target.Y - y, target.X - x) + turn);
                    yield return scenario with { Start = new Pose(x, y, heading) };
                    break;
                }

                (x, y) = (x + ((clearance - gap) * Math.Cos(bearing)), y + ((clearance - gap) * Math.Sin(bearing)));
            }
        }
    }
}
