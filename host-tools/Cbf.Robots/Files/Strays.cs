using Cbf.Files;
using Cbf.Geometry;
using Cbf.Maps;
using static System.FormattableString;

namespace Cbf.Robots;

/// <summary>
/// Warns of the parts of a scenario that the robot could never meet. They are mostly lengths in another unit, and a run
/// among them ends with "no contact" although the real object has no zone round it.
/// </summary>
internal sealed class Strays(TomlTable root, Scenario scenario)
{
    /// <summary>A short simulation says little of how far the robot will be driven, so nothing this near counts as far.</summary>
    private const double NearM = 10;

    private const string Units = "Lengths are in metres: are these in millimetres, centimetres or inches?";

    private readonly Vec _start = scenario.Start.Place();
    private readonly Vec[] _fence = scenario.FenceM.ToVecs();
    private readonly double _reachM = Math.Max(NearM, scenario.DurationS * scenario.Robot.Limits.SpeedMS.Max);

    private string Reach => Invariant($"further than the robot can drive in the {scenario.DurationS} s of duration_s");

    public void Warn()
    {
        // A mask that is too small cuts off much else, which is not to blame.
        if (scenario.KeepOuts.Mask is { } mask && CutOffBy(mask) is { } lost)
        {
            WarnOfMaskEdge(mask, lost);
            return;
        }

        WarnOfZones();
        WarnOfFarFence();
        WarnOfFarWaypoint();
        WarnOfIdleMap(KeepOutsFile.MapKey, scenario.KeepOuts.Map);
        WarnOfIdleMap(KeepOutsFile.MaskKey, scenario.KeepOuts.Mask);
    }

    private static bool Surrounds(Vec[] ring, Vec point) => int.IsOddInteger(Segment.Round(ring).Count(side => side.CrossesRayFrom(point)));

    private static bool Touches(Vec[] ring, Segment line, double withinM) =>
        Surrounds(ring, line.From) || Segment.Round(ring).Any(side => side.DistanceTo(line) <= withinM);

    /// <summary>One warning for all, at the first, since a wrong unit is usually wrong throughout.</summary>
    private void WarnOfZones()
    {
        List<(string Name, Vec[] Ring)> bounds = [.. Bounds()];
        (TomlValue Table, string? Why)[] strays =
            [.. Zones().Select(zone => (zone.Table, Why: WhyNeverMet(zone, bounds))).Where(zone => zone.Why is not null)];
        if (strays is [var first, ..])
        {
            string others = strays.Length > 1 ? $", nor {strays.Length - 1} more" : "";
            first.Table.Warn($"the robot could never meet this obstacle{others}: it lies {first.Why}. {Units}");
        }
    }

    private string? WhyNeverMet(Zone zone, List<(string Name, Vec[] Ring)> bounds)
    {
        if (bounds.Count > 0)
        {
            return bounds.Where(bound => !zone.Meets(bound.Ring)).Select(bound => $"wholly outside {bound.Name}").FirstOrDefault();
        }

        double distanceM = Segment.Round(zone.Corners).Min(side => side.DistanceTo(_start)) - zone.RadiusM;
        return distanceM > _reachM ? Invariant($"{distanceM:F0} m from the start, {Reach}") : null;
    }

    private void WarnOfFarFence()
    {
        double distanceM = Segment.Round(_fence).Select(side => side.DistanceTo(_start)).DefaultIfEmpty(0).Min();
        if (distanceM > _reachM)
        {
            root["fence_m"].Warn(Invariant($"the fence is nowhere nearer to the start than {distanceM:F0} m, {Reach}. {Units}"));
        }
    }

    /// <summary>The planner tells of a waypoint that is outside the fence or off the map, so this is for an open floor.</summary>
    private void WarnOfFarWaypoint()
    {
        if (scenario.Driver != DriverKind.Waypoints || Bounds().Any())
        {
            return;
        }

        double[] distancesM = [.. scenario.WaypointsM.Select(waypoint => waypoint.ToVec().DistanceTo(_start))];
        if (Array.FindIndex(distancesM, distanceM => distanceM > _reachM) is >= 0 and int far)
        {
            root["waypoints_m"].AsArray()[far].Warn(Invariant($"waypoint {far + 1} is {distancesM[far]:F0} m from the start, {Reach}. {Units}"));
        }
    }

    private void WarnOfIdleMap(string key, OccupancyMap? map)
    {
        if (map is null || !map.Walls.Any())
        {
            return;
        }

        foreach ((string name, Vec[] ring) in Bounds(except: map))
        {
            if (!map.Walls.Any(wall => Touches(ring, wall, withinM: 0)))
            {
                root[key].Warn($"the robot could never meet what is drawn on {key}: it lies wholly outside {name}. "
                    + "Check its resolution and origin, which are in metres.");
                return;
            }
        }
    }

    /// <summary>Nav2 takes all beyond a mask to be free, so its users crop masks to their zones.</summary>
    private void WarnOfMaskEdge(OccupancyMap mask, string lost)
    {
        Box edge = Box.Round(mask.Edge);
        root[KeepOutsFile.MaskKey].Warn($"{lost} lies beyond the mask's edge, and all beyond that is kept out. "
            + Invariant($"The mask spans x from {edge.MinX:0.###} to {edge.MaxX:0.###} m, and y from {edge.MinY:0.###} to {edge.MaxY:0.###} m. ")
            + "Widen its image with free cells until it covers the floor, and move its origin to match.");
    }

    /// <summary>What the robot needs that lies beyond the mask, or null.</summary>
    private string? CutOffBy(OccupancyMap mask)
    {
        if (!mask.Covers(_start))
        {
            return "the start";
        }

        if (Array.FindIndex(scenario.WaypointsM.ToVecs(), waypoint => !mask.Covers(waypoint)) is >= 0 and int beyond)
        {
            return $"waypoint {beyond + 1}";
        }

        // A strip that is too thin for the body is no loss.
        Region[] rooms = [.. Bounds(except: mask).Select(bound => Region.Covering([bound.Ring]))];
        Region? floor = rooms.Length == 0 ? null : rooms.Aggregate((first, second) => first.And(second));
        Region? lost = floor?.Without(Region.Covering([mask.Edge])).WherePiecesHold(scenario.Robot.Body.RadiusM);
        return lost?.Edges > 0 ? "a part of the floor" : null;
    }

    /// <summary>Rings that the robot cannot leave.</summary>
    private IEnumerable<(string Name, Vec[] Ring)> Bounds(OccupancyMap? except = null)
    {
        if (_fence.Length > 0)
        {
            yield return ("the fence", _fence);
        }

        foreach (OccupancyMap map in scenario.KeepOuts.Maps.Where(map => map != except))
        {
            yield return (map == scenario.KeepOuts.Map ? "the map's free floor" : "the mask's free floor", map.FreeExtent.Corners);
        }
    }

    /// <summary>The discs and the polygons, in the file's order.</summary>
    private IEnumerable<Zone> Zones()
    {
        Queue<Disc> discs = new(scenario.Obstacles);
        Queue<IReadOnlyList<Point>> polygons = new(scenario.KeepOuts.Polygons);
        foreach (TomlValue table in root.Optional("obstacle")?.AsArray() ?? [])
        {
            if (table.AsTable(KeepOutsFile.ObstacleKeys).Optional("polygon_m") is not null)
            {
                yield return new Zone(table, polygons.Dequeue().ToVecs(), RadiusM: 0);
                continue;
            }

            Disc disc = discs.Dequeue();
            yield return new Zone(table, [disc.CenterM.ToVec()], disc.RadiusM);
        }
    }

    /// <summary>A polygon, or a disc as its centre and radius.</summary>
    private sealed record Zone(TomlValue Table, Vec[] Corners, double RadiusM)
    {
        public bool Meets(Vec[] ring) => Surrounds(Corners, ring[0]) || Segment.Round(Corners).Any(side => Touches(ring, side, RadiusM));
    }
}
