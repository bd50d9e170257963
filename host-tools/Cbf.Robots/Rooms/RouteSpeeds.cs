using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Geometry;
using Cbf.Maps;

namespace Cbf.Robots;

/// <summary>How fast a robot may come to each corner of a route. Safety depends on none of it.</summary>
internal sealed class RouteSpeeds(RobotSpec robot, StandOffBudget budget, Configuration constants, Floor floor)
{
    /// <summary>The robot aims ahead, which spreads a turn over this many times the shorter of its two legs.</summary>
    private const double Spread = 1.2;

    /// <summary>The share of the ramp that slowing for a corner counts on. Steering takes the rest.</summary>
    private const double SlowingShare = 0.7;

    /// <summary>However sharp a corner, the robot may come to it at this share of top speed.</summary>
    private const double SlowestShare = 0.2;

    /// <summary>
    /// The share of the gap in a bend that the swing may take; a robot that asked for more would be stopped hard.
    /// Between walls the filter has slowed it already, but it comes to a disc at full speed.
    /// </summary>
    private const double WallGapShare = 0.65, DiscGapShare = 0.42;

    /// <summary>The search for a speed whose swing fits keeps this share of it at each step.</summary>
    private const double SearchShare = 0.95;

    /// <summary>Stands for zero in a divisor.</summary>
    private const double Tiny = 1e-6;

    private double TopMS => robot.Limits.SpeedMS.Max;

    /// <summary>Works back from the stop at the end, so that each speed allows all those that follow.</summary>
    public RoutePoint[] Along(IReadOnlyList<Vec> way)
    {
        RoutePoint[] points = [.. way.Select(corner => new RoutePoint(corner.ToPoint(), 0))];
        double slowingMS2 = SlowingShare * budget.RampMS2;
        for (int i = way.Count - 2; i >= 0; i--)
        {
            double legM = way[i].DistanceTo(way[i + 1]);
            double turning = i == 0 ? TopMS : TurningSpeedMS(way[i - 1], way[i], way[i + 1]);
            double braking = Math.Sqrt(Math.Pow(points[i + 1].SpeedMS, 2) + (2 * slowingMS2 * legM));

            // The board takes up at most one leg a period.
            double keepingUp = legM / robot.Loop.PeriodS;
            double speed = Math.Min(turning, Math.Min(braking, keepingUp));
            points[i] = points[i] with { SpeedMS = Math.Clamp(speed, SlowestShare * TopMS, TopMS) };
        }

        return points;
    }

    private double TurningSpeedMS(Vec previous, Vec corner, Vec next)
    {
        Vec before = corner - previous, after = next - corner;
        double turnRate = robot.Limits.TurnRateRadS;

        // However long the legs, a turn takes no more way than a radian does at top speed.
        double spreadM = Math.Min(Spread * Math.Min(before.Length, after.Length), TopMS / turnRate);
        double curvature = Math.Abs(before.AngleTo(after)) / Math.Max(spreadM, Tiny);
        double speed = Math.Min(TopMS, turnRate / Math.Max(curvature, Tiny));

        // Among bumps it needs its speed to get over them, so it slows only when the filter makes it.
        if (robot.Floor.BumpM > 0)
        {
            return speed;
        }

        double allowedM = Math.Min(
            WallGapShare * (floor.RoomFromWalls(corner) - robot.Body.RadiusM),
            DiscGapShare * (floor.RoomFromDiscs(corner) - robot.Body.RadiusM));
        while (speed > SlowestShare * TopMS && SwingM(speed, curvature) > allowedM)
        {
            speed *= SearchShare;
        }

        return speed;
    }

    /// <summary>How far the check reckons that a robot in a bend may swing towards the corner that it rounds.</summary>
    private double SwingM(double speed, double curvature)
    {
        BrakingPath path = new(constants.Braking, constants.Motion, constants.Timing);
        float spin = (float)(speed * curvature * robot.Body.TrackWidthM / 2);
        path.Cover((float)speed, (float)speed, spin, spin, 0);
        return (path.Forward + path.Backward) * path.MeanLeft;
    }
}
