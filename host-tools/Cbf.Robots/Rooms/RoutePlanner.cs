using System.Runtime.CompilerServices;
using Cbf.Core.Setup;
using Cbf.Geometry;
using Cbf.Maps;
using static System.FormattableString;

namespace Cbf.Robots;

/// <summary>Plans routes in a scenario's room, round the same outline that the board has. Threads may share it.</summary>
internal sealed class RoutePlanner
{
    /// <summary>A goal counts as reached within 5 cm, so the robot may stop this far short of one that lies near a wall.</summary>
    private const double GoalSlackM = 0.03;

    /// <summary>A robot that stands in a keep-out leaves it by itself. The route begins at free floor within this reach.</summary>
    private const double LongestEscapeM = 1;

    private static readonly ConditionalWeakTable<Scenario, Route> Missions = [];

    private readonly Scenario _scenario;
    private readonly RingSet _outline, _fence;
    private readonly Floor _floor;
    private readonly WayFinder _finder;
    private readonly RouteNeeds _needs;
    private readonly RouteSpeeds _speeds;

    public RoutePlanner(Scenario scenario, CancellationToken cancellation = default)
    {
        _scenario = scenario;
        Vec[][] rings = [.. scenario.Outline.Rings.Select(Points.ToVecs)], fence = scenario.FenceM.Count > 0 ? [scenario.FenceM.ToVecs()] : [];
        _outline = RingSet.OfOutline(rings, scenario.Outline.IsOutsideKeptOut);
        _fence = RingSet.OfOutline(fence, isOutsideKeptOut: fence.Length > 0);
        _floor = new Floor(
            [.. rings, .. fence],
            scenario.Obstacles.Select(disc => new Circle(disc.CenterM.ToVec(), disc.RadiusM)),
            point => _fence.KeepsOut(point) || _outline.KeepsOut(point));
        _finder = new WayFinder(_floor);

        RobotSpec robot = scenario.Robot;
        StandOffBudget budget = new(robot, RobotCertificate.Of(robot, cancellation));
        Configuration constants = new();
        BoardTerms.FillTiming(constants.Timing, robot.Loop);
        BrakingTerms.Fill(constants.Braking, robot, []);
        MotionTerms.Fill(constants.Motion, robot, []);
        _needs = new RouteNeeds(scenario, budget, constants.Motion);
        _speeds = new RouteSpeeds(robot, budget, constants, _floor);
    }

    /// <summary>From the scenario's start through its waypoints.</summary>
    public static Route MissionOf(Scenario scenario, CancellationToken cancellation = default) => scenario.WaypointsM.Count == 0
        ? new Route([])
        : Missions.GetValue(scenario, _ => new RoutePlanner(scenario, cancellation).PlanMission());

    /// <param name="capacity">The most corners that the board takes.</param>
    public Route Plan(Point from, IReadOnlyList<Point> goals, int capacity = Mission.RouteCapacity)
    {
        double least = _needs.RoomsAfter(0).Least, clear = least * (1 + TangentGraph.Excess), travelM = 0;
        string Name(int goal) => (goals.Count == 1 ? "the goal " : Invariant($"waypoint {goal + 1} at ")) + Words(goals[goal]);
        Route Refusal(int goal, string problem) => new([]) { Problem = problem, Unreached = goals[goal] };

        Vec[] ends = goals.ToVecs();
        if (Array.FindIndex(ends, end => !_floor.IsFree(end) || _floor.PlaceNear(end, clear, GoalSlackM) is null) is >= 0 and int bad)
        {
            return Refusal(bad, $"{Name(bad)} {WhyNoPlace(ends[bad], clear)}.");
        }

        Vec at = from.ToVec();
        if (goals.Count > 0 && !_floor.IsFree(at))
        {
            if (_floor.PlaceNear(at, clear, LongestEscapeM) is not { } outside)
            {
                return Refusal(0, $"the robot, at {Words(from)}, {WhyNoPlace(at, clear)}.");
            }

            at = outside;
        }

        List<RoutePoint> corners = [];
        for (int goal = 0; goal < goals.Count; goal++)
        {
            Vec end = ends[goal];
            if (_finder.Find(at, end, _needs.RoomsAfter(travelM + (at.DistanceTo(end) / 2))) is not { } way)
            {
                Narrows? narrows = FindNarrows(at, end, clear);
                return Refusal(goal, $"there is no way to {Name(goal)}: {Words(narrows)}.") with { Narrows = narrows };
            }

            corners.AddRange(_speeds.Along(way).Skip(goal == 0 ? 0 : 1));
            travelM += at.DistanceTo(end);
            at = end;
        }

        return corners.Count <= capacity ? new Route(corners) : new Route([])
        {
            Problem = $"the route has {corners.Count} corners, and the board takes {capacity}. Drive it in parts, with fewer or nearer goals.",
        };
    }

    private static string Words(Point point) => Invariant($"({Math.Round(point.X, 3) + 0.0}, {Math.Round(point.Y, 3) + 0.0})");

    private static string Words(Narrows? narrows) => narrows is null
        ? "it is walled off"
        : Invariant($"the widest gap, at {Words(narrows.At)}, is too narrow: {1000 * narrows.WidthM:F0} mm, and the robot needs {1000 * narrows.NeededM:F0} mm");

    private Route PlanMission()
    {
        IReadOnlyList<Point> waypoints = _scenario.WaypointsM;
        Route route = Plan(new Point(_scenario.Start.XM, _scenario.Start.YM), waypoints);
        return route.Problem is null && waypoints.Count > 1
            ? route with { WayBack = [.. Plan(waypoints[^1], [waypoints[0]], Mission.RouteCapacity - route.Corners.Count).Corners.Skip(1)] }
            : route;
    }

    private Narrows? FindNarrows(Vec from, Vec to, double room) => _finder.FindBottleneck(from, to, room) is { } neck
        ? new Narrows(neck.At.ToPoint(), neck.WidthM, 2 * room, neck.Way.ToPoints())
        : null;

    private string WhyNoPlace(Vec point, double room)
    {
        if (_fence.KeepsOut(point))
        {
            return "is outside the fence";
        }

        KeepOuts given = _scenario.KeepOuts;
        if (given.Maps.FirstOrDefault(map => map.Nearest(point).DistanceM <= 0) is { } blocking)
        {
            string name = blocking == given.Map ? "map" : "mask";
            return blocking.Covers(point)
                ? $"is inside a keep-out: the {name} has no free cell there"
                : $"is beyond the {name}'s edge, where all is kept out";
        }

        if (given.Shapes.KeepsOut(point) || _scenario.Obstacles.Any(disc => disc.CenterM.ToVec().DistanceTo(point) <= disc.RadiusM))
        {
            return "is inside a keep-out";
        }

        double hasM = _floor.IsFree(point) ? _floor.RoomAt(point) : 0;
        return Invariant($"is too near a keep-out or the fence: the robot's centre has {1000 * hasM:F0} mm there, and needs {1000 * room:F0} mm");
    }
}
