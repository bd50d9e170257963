using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Cli;

/// <summary>What can be said before the drive about a scenario without pose fixes.</summary>
internal static class Forecast
{
    /// <summary>
    /// Returns how far the robot gets without a fix; null if it has fixes, or needs none in any likely drive.
    /// </summary>
    public static double? Tell(Invocation cli, Scenario scenario)
    {
        if (scenario.PoseFixes is not null)
        {
            return null;
        }

        PoseSpec pose = scenario.Robot.Pose;
        Reach reach = Reach.Of(scenario.Robot, cli.Cancellation);
        if (!reach.IsLimit)
        {
            cli.Line($"Without a pose fix this robot gets more than {reach.DistanceM:F1} m in a straight line.");
            return null;
        }

        cli.Line(
            $"Without a pose fix this robot gets about {reach.DistanceM:F1} m in a straight line, and less with turns. "
            + $"Then its error bound passes {Words.Millimetres(pose.LargestErrorM, 0)} mm, and it stops.");
        if (scenario.Driver == DriverKind.Waypoints && LengthM(scenario) is var lengthM && lengthM > 0.8 * reach.DistanceM)
        {
            cli.Line($"The waypoints take {lengthM:F1} m at least, so it may not arrive. "
                + "Add [pose_fixes], place it more exactly, or calibrate its odometry.");
        }

        return reach.DistanceM;
    }

    private static double LengthM(Scenario scenario) => scenario.WaypointsM
        .Prepend(new Point(scenario.Start.XM, scenario.Start.YM))
        .Zip(scenario.WaypointsM, (from, to) => double.Hypot(to.X - from.X, to.Y - from.Y))
        .Sum();
}
