using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Geometry;
using static Cbf.Robots.Tolerances;

namespace Cbf.Robots;

/// <summary>The task, and the gains that guidance follows it with. Safety depends on none of it.</summary>
internal static class MissionTerms
{
    public static void Fill(Mission mission, Scenario scenario, RobotCertificate certificate)
    {
        RobotSpec robot = scenario.Robot;
        double top = robot.Limits.SpeedMS.Max, lag = (robot.Motors.TimeConstantS.Min + robot.Motors.TimeConstantS.Max) / 2;
        StandOffBudget budget = new(robot, certificate);
        mission.StartX = (float)scenario.Start.XM;
        mission.StartY = (float)scenario.Start.YM;
        mission.StartHeading = (float)Angles.Wrap(scenario.Start.HeadingRad);
        mission.Waypoints = [.. scenario.WaypointsM.SelectMany(FirmwareConfiguration.Coordinates)];
        mission.StandOff = (float)RoundUp(robot.Guidance.StandOffM ?? budget.GuidanceM, 3);
        mission.LookAhead = (float)RoundUp(Math.Max(3.5 * budget.LongestPathM, 4 * robot.Body.RadiusM), 3);
        mission.TimeConstant = (float)lag;

        // A loop with a delay d is well damped at a gain of about 0.4 / d. The measured turn rate is a period old.
        // A gain much above the motors' own bandwidth would only amplify the encoders' steps.
        // And with a slow ramp, a robot that steers harder than it can stop turning weaves.
        double gain = Math.Min(0.4 / (robot.Loop.PeriodS + robot.Loop.LongestLatencyS), Math.Max(4, 0.75 / lag));
        mission.HeadingGain = (float)Math.Min(gain, 1.5 * Math.Sqrt(budget.RampMS2 / robot.Body.TrackWidthM));
        mission.Patience = (float)(robot.Guidance.PatienceS ?? Math.Max(7.5, 3 / top));

        // With the filter off the robot is to ignore obstacles, and show what comes of that.
        if (scenario.Filter != FilterMode.Off)
        {
            FillRoute(mission, scenario);
        }
    }

    private static void FillRoute(Mission mission, Scenario scenario)
    {
        Route route = RoutePlanner.MissionOf(scenario);
        mission.Route = new Route([.. route.Corners, .. route.WayBack]).ToValues();

        // An experiment is there to see what its filter does at the obstacle.
        bool isExperiment = scenario.Filter != FilterMode.Guarded || scenario.Without.Count > 0;
        mission.RouteEnd = route.Unreached is null || isExperiment ? route.Corners.Count : Mission.NoWay;
    }
}
