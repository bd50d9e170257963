using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;

namespace Cbf.Cli;

/// <summary>The sections that every report of a run has. They need only the firmware's configuration, so a log can fill them too.</summary>
internal static class RunReport
{
    /// <summary>The path among the obstacles, clearance and h over time, the commands, and what happened when.</summary>
    /// <param name="planned">The mission's route where the scenario is at hand, to show why there is no way.</param>
    public static Report AddRun(this Report report, Configuration configuration, RunRecorder run, Route? planned = null)
    {
        report.Heading("Path").Figure(
            Plan(configuration, run, planned),
            "The path of the robot's centre, which is the middle of its axle. No part of the body may enter a grey keep-out, "
            + "so the centre may not cross the dashed line beside it.");
        if (planned?.Problem is { } problem)
        {
            report.Paragraph($"No route: {problem}");
        }

        // Far from everything the clearance says nothing, and would flatten the part that matters.
        double ceiling = 1e3 * Math.Max(configuration.Mission.LookAhead / 3, 2 * (run.Closest?.ClearanceM ?? 0));
        LineChart clearance = new LineChart("time (s)", "mm") { YRange = (null, ceiling) }.Line("estimated clearance", run.EstimatedClearanceMm, Ink.Orange);
        if (run.HasTrueMotion)
        {
            clearance.Line("true clearance", run.TrueClearanceMm, Ink.Blue);
        }

        clearance.Line("pose error bound", run.PoseErrorMm, Ink.Green).HorizontalLine("contact", 0, Ink.Vermilion);
        report.Heading("Safety")
            .Figure(
                clearance,
                "Clearance, from the body's rim to the nearest obstacle or wall. Larger values are cut off, "
                + "and the estimate rises no further than the board looks.")
            .AddBarrier(run.HMm);

        report.Heading("Commands")
            .AddCommands("Speed", "m/s", run.NominalSpeed, run.Speed)
            .AddCommands("Turn rate", "rad/s", run.NominalTurnRate, run.TurnRate);

        return report.Heading("Events").Table(
            ["Time (s)", "State", "Activity", "Fault"],
            run.Events.Select(e => new[] { $"{e.TimeS:F2}", Words.Of(e.State), Words.Of(e.Activity), e.Fault == Fault.None ? "" : $"{(int)e.Fault}: {Words.Of(e.Fault)}" }));
    }

    public static Report AddConstants(this Report report, Configuration configuration)
    {
        (FilterConstants filter, BrakingConstants braking, TimingConstants timing) = (configuration.Filter, configuration.Braking, configuration.Timing);
        MotionConstants motion = MotionConstants.Of(configuration);
        return report.Heading("Constants").Table(
            ["Constant", "Value"],
            [
                ["Configuration hash", FirmwareConfiguration.FormatHash(configuration.Hash)],
                ["Filter", Describe(filter.Mode)],
                ["nu3g, certified", $"{filter.Nu3g:G4} m/s"],
                ["gamma / T", $"{filter.GammaOverT:G3} 1/s"],
                ["sigma / rho", $"{filter.SigmaPerRadius * 1e3:G3} mm"],
                ["Period, longest latency, longest hold", $"{timing.PeriodMicros / 1e3} ms, {timing.LongestLatencyMicros / 1e3} ms, {timing.LongestHoldMicros / 1e3} ms"],
                ["Grip", $"{motion.Grip:G3} m/s²"],
                ["Shortest and longest lag", $"{motion.ShortestLag * 1e3:F0} ms, {motion.LongestLag * 1e3:F0} ms"],
                ["Gain, mismatch, speed error", $"{motion.Gain:F3}, {motion.Mismatch:F3}, {Words.Millimetres(motion.SpeedError)} mm/s"],
                ["Rounding", $"{Words.Millimetres(braking.Rounding, 2)} mm"],
                ["Body radius", $"{Words.Millimetres(configuration.Arena.BodyRadius)} mm"],
                ["Stand-off of guidance", $"{Words.Millimetres(configuration.Mission.StandOff)} mm"],
            ]);
    }

    public static PlanView Plan(Configuration configuration, RunRecorder run, Route? planned = null)
    {
        (Arena arena, Mission mission) = (configuration.Arena, configuration.Mission);
        IEnumerable<Disc> discs = arena.Discs.Chunk(3).Select(disc => new Disc(new Point(disc[0], disc[1]), disc[2]));
        PlanView plan = new PlanView()
            .AddRoom(discs, PointsOf(arena.Fence, 2), MapTerms.OutlineOf(configuration), arena.BodyRadius)
            .AddRoute([.. PointsOf(mission.Route, RouteFollower.Width).Take(mission.RouteEnd)]);

        // The estimate goes first, so that the truth covers it where they agree.
        plan.Path("estimated path", run.EstimatedPath, Ink.Orange);
        if (run.HasTrueMotion)
        {
            plan.Path("true path", run.TruePath, Ink.Blue);
        }

        if (run.Closest is ({ } pose, _))
        {
            plan.Circle("body at its closest", pose.XM, pose.YM, arena.BodyRadius, Ink.Vermilion, Stroke.Solid);
        }

        return plan.AddMission(new Point(mission.StartX, mission.StartY), PointsOf(mission.Waypoints, 2)).AddProblem(planned);
    }

    public static string Describe(FilterMode mode) => mode switch
    {
        FilterMode.Guarded => "ours: phi3g on the stop pose, then hold and brake",
        FilterMode.Paper => "the paper's phi3g on the present pose",
        FilterMode.Continuous => "the continuous-time condition, sampled",
        _ => "no filter",
    };

    private static Point[] PointsOf(float[] values, int width) => [.. values.Chunk(width).Select(point => new Point(point[0], point[1]))];

    private static Report AddBarrier(this Report report, StreamingSeries hMm) => Varies(hMm)
        ? report.Figure(
            new LineChart("time (s)", "h (mm)").Line("h", hMm, Ink.Blue).HorizontalLine("h = 0", 0, Ink.Vermilion),
            "The largest barrier value that the filter saw. It steers to keep h ≤ 0, which leaves room to spare, so h above 0 need not mean contact. "
            + "The floor is the edge of the band, beyond which an obstacle needs no condition.")
        : report.Paragraph("There is no chart of the barrier value h, since it never changed. "
            + "It does when the filter is on and the robot drives near enough to a keep-out to be steered off it.");

    private static Report AddCommands(this Report report, string name, string unit, StreamingSeries nominal, StreamingSeries filtered)
    {
        if (nominal.Concat(filtered).All(sample => sample.Y == 0))
        {
            return report.Paragraph($"{name} was 0 throughout.");
        }

        LineChart chart = new LineChart("time (s)", $"{name.ToLowerInvariant()} ({unit})")
            .Line("nominal", nominal, Ink.Grey, Stroke.Dashed)
            .Line("filtered", filtered, Ink.Blue);
        return report.Figure(chart, $"{name} as asked for, and as the filter let it through.");
    }

    private static bool Varies(StreamingSeries series) => series.Select(sample => sample.Y).Where(double.IsFinite).Distinct().Skip(1).Any();
}
