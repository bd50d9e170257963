using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Cli;

/// <summary>What a user should know of a scenario before the robot moves.</summary>
internal static class MissionWarnings
{
    public static void Give(Invocation cli, string fileName, Scenario scenario)
    {
        if (scenario.Driver == DriverKind.Waypoints && RoutePlanner.MissionOf(scenario, cli.Cancellation).Problem is { } problem)
        {
            cli.Warn(new InputWarning(fileName, null, $"{problem} `cbf route` draws it."));
        }

        if (StartsWithinGrowth(scenario))
        {
            cli.Warn(new InputWarning(fileName, null, FormattableString.Invariant(
                $"the start is clear, but not of the board's outline, which is up to {1000 * scenario.Outline.GrowthM:F0} mm larger than the keep-outs. ")
                + "From there the robot can only draw straight away, if at all. Start it further from the wall."));
        }

        if (scenario.PoseFixes is null && scenario.Robot.Pose.InitialErrorRad == 0)
        {
            cli.Warn(new InputWarning(fileName, null, "the robot is declared to be put down with no error in its heading, and no pose fix will "
                + "correct one. A hand is about 4 degrees off, which is 7 cm after a metre: set pose.initial_error_rad and initial_error_m, as `cbf init` does."));
        }
    }

    private static bool StartsWithinGrowth(Scenario scenario)
    {
        double ClearanceM(Scenario drawn) => new Ground(drawn).ClearanceM(scenario.Start.XM, scenario.Start.YM);
        return scenario.Outline.Edges > 0 && ClearanceM(scenario) > 0 && ClearanceM(scenario with { Outline = scenario.Outline }) < 0;
    }
}
