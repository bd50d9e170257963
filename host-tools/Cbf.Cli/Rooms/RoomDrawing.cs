using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Reports;
using Cbf.Robots;

namespace Cbf.Cli;

/// <summary>Draws a room and a route on a plan.</summary>
internal static class RoomDrawing
{
    /// <summary>Beyond a map everything is kept out. A band this wide, as a share of the map's size, stands for that.</summary>
    private const double BorderShare = 0.02;

    /// <summary>No part of the body may enter a keep-out, so its centre stays a body's radius further off.</summary>
    private const string KeepOut = "keep-out", CentreLimit = "limit for the robot's centre";

    public static PlanView AddRoom(this PlanView plan, IEnumerable<Disc> discs, IReadOnlyList<Point> fence, Outline outline, double bodyRadiusM)
    {
        if (outline.Edges > 0)
        {
            plan.AddOutline(outline, bodyRadiusM);
        }

        foreach (((double x, double y), double radius) in discs)
        {
            plan.Disc(KeepOut, x, y, radius).Circle(CentreLimit, x, y, radius + bodyRadiusM);
        }

        return fence.Count > 0 ? plan.Polygon("fence", Pairs(fence)) : plan;
    }

    public static PlanView AddRoute(this PlanView plan, IReadOnlyList<Point> route) =>
        route.Count > 1 ? plan.Path("route", Pairs(route), Ink.Green, Stroke.Dashed) : plan;

    public static PlanView AddMission(this PlanView plan, Point start, IEnumerable<Point> waypoints)
    {
        plan.Marker("start", start.X, start.Y, Symbol.Square, Ink.Black);
        foreach ((double x, double y) in waypoints)
        {
            plan.Marker("waypoint", x, y, Symbol.Diamond, Ink.Green);
        }

        return plan;
    }

    /// <summary>Marks what stands in a route's way, if anything does.</summary>
    public static PlanView AddProblem(this PlanView plan, Route? route)
    {
        if (route?.Narrows is ((double x, double y), _, double neededM, var way))
        {
            plan.Path("widest way", Pairs(way), Ink.Purple, Stroke.Dotted)
                .Circle("room needed", x, y, neededM / 2, Ink.Purple, Stroke.Solid)
                .Marker("too narrow", x, y, Symbol.Cross, Ink.Vermilion);
        }

        return route?.Unreached is { } goal ? plan.Marker("out of reach", goal.X, goal.Y, Symbol.Circle, Ink.Vermilion) : plan;
    }

    private static void AddOutline(this PlanView plan, Outline outline, double bodyRadiusM)
    {
        Region within = Region.Within(outline.Rings.Select(Points.ToVecs));
        Box box = Box.Round(within.Rings.SelectMany(ring => ring));
        Box frame = box.Grown(BorderShare * Math.Max(box.MaxX - box.MinX, box.MaxY - box.MinY));
        Region keptOut = outline.IsOutsideKeptOut ? Region.Covering([frame.Corners]).Without(within) : within;
        plan.Area(KeepOut, Pairs(keptOut))
            .Outlines(null, Pairs(within), Ink.Grey)
            .Outlines(CentreLimit, Pairs(within.GrownRound(outline.IsOutsideKeptOut ? -bodyRadiusM : bodyRadiusM)), Ink.Grey, Stroke.Dashed);
    }

    private static (double X, double Y)[] Pairs(IEnumerable<Point> points) => [.. points.Select(point => (point.X, point.Y))];

    private static (double X, double Y)[][] Pairs(Region region) => [.. region.Rings.Select(ring => Pairs(ring.ToPoints()))];
}
