using System.Text;
using Cbf.Files;
using Cbf.Maps;
using static Cbf.Files.Allowed;

namespace Cbf.Robots;

/// <summary>Reads and writes a scenario's <c>[[obstacle]]</c> tables and its maps.</summary>
internal static class KeepOutsFile
{
    public const string MapKey = "map", MaskKey = "keep_out_mask";

    public static readonly string[] ObstacleKeys = ["center_m", "radius_m", "polygon_m"];

    public static (Disc[] Discs, KeepOuts KeepOuts) Read(TomlTable root, string scenarioPath, RobotSpec robot, Allowed coordinate, Action<InputWarning>? warn)
    {
        List<Disc> discs = [];
        List<Point[]> polygons = [];
        int corners = 0;
        foreach (TomlValue value in root.Optional("obstacle")?.AsArray() ?? [])
        {
            TomlTable obstacle = value.AsTable(ObstacleKeys);
            if (obstacle.Optional("polygon_m") is not { } polygon)
            {
                discs.Add(discs.Count < ScenarioFile.MostObstacles
                    ? ReadDisc(obstacle, robot, coordinate)
                    : throw value.Error($"this is one disc too many: the limit is {ScenarioFile.MostObstacles}. Give the rest as polygon_m."));
                continue;
            }

            if ((obstacle.Optional("center_m") ?? obstacle.Optional("radius_m")) is { } other)
            {
                throw other.Error("an obstacle is a polygon or a disc, not both. Begin each with a line [[obstacle]] of its own.");
            }

            polygons.Add(PolygonReader.Read(polygon, coordinate, "polygon", KeepOuts.MostEdges));
            corners += polygons[^1].Length;
            if (corners > KeepOuts.MostEdges)
            {
                throw polygon.Error($"with this one the polygons have {corners} edges, and the limit is {KeepOuts.MostEdges}. "
                    + "Draw one polygon round each group of small ones.");
            }
        }

        OccupancyMap? Map(string key) => root.Optional(key) is { } value ? ReadMap(value, scenarioPath, coordinate, warn) : null;
        (OccupancyMap? map, OccupancyMap? mask) = (Map(MapKey), Map(MaskKey));
        if (map?.ImagePath is { } image && image == mask?.ImagePath && (map.IsImageGuessed || mask.IsImageGuessed))
        {
            throw root[mask.IsImageGuessed ? MaskKey : MapKey].Error(
                "this file's image is missing, and the one of that name beside it is the scenario's other map. Copy the right image too.");
        }

        return ([.. discs], polygons.Count == 0 && map is null && mask is null ? KeepOuts.None : new KeepOuts(polygons, map, mask));
    }

    /// <summary>Makes the outline now, so that what is wrong with it is reported at a line of the file.</summary>
    public static void CheckOutline(TomlTable root, Scenario scenario)
    {
        TomlValue? source = root.Optional(MapKey) ?? root.Optional(MaskKey) ?? root.Optional("obstacle") ?? root.Optional("fence_m");
        try
        {
            if (scenario.Outline is { IsCoarsened: true, GrowthM: double growthM })
            {
                source!.Warn($"to fit the board's {KeepOuts.MostEdges} edges, keep-outs have grown by up to {Math.Round(growthM * 1000)} mm. "
                    + "For less, put a fence_m round the part where the robot drives.");
            }
        }
        catch (InputException problem)
        {
            throw source!.Error(problem.Cause);
        }
    }

    /// <summary>Tables for the end of a scenario file. A map is written out whole, so that the file needs no other.</summary>
    public static string ToText(KeepOuts keepOuts)
    {
        StringBuilder text = new();
        foreach (IReadOnlyList<Point> polygon in keepOuts.Polygons)
        {
            text.Append("\n[[obstacle]]\n");
            Append("polygon_m", TomlLiteral.List(polygon.Select(corner => TomlLiteral.Of(corner.X, corner.Y))));
        }

        AppendMap(MapKey, keepOuts.Map);
        AppendMap(MaskKey, keepOuts.Mask);
        return text.ToString();

        void Append(string key, string literal) => text.Append(key).Append(" = ").Append(literal).Append('\n');

        void AppendMap(string key, OccupancyMap? map)
        {
            if (map is not null)
            {
                text.Append("\n[").Append(key).Append("]\n");
                Append("resolution_m", TomlLiteral.Of(map.ResolutionM));
                Append("origin_m", TomlLiteral.Of(map.Origin.X, map.Origin.Y));
                Append("yaw_rad", TomlLiteral.Of(map.YawRad));
                Append("columns", TomlLiteral.Of(map.Cells.Width));
                Append("rows", TomlLiteral.Of(map.Cells.Height));
                Append("cells", TomlLiteral.Of(map.Cells.Pack()));
            }
        }
    }

    private static Disc ReadDisc(TomlTable disc, RobotSpec robot, Allowed coordinate)
    {
        (double smallest, double largest) = robot.Filter.ObstacleRadiusM;
        Allowed radius = Between(smallest, largest).Because("the robot's filter.obstacle_radius_m");
        return new Disc(disc["center_m"].AsPoint(coordinate), disc["radius_m"].AsNumber(radius));
    }

    private static OccupancyMap ReadMap(TomlValue value, string scenarioPath, Allowed coordinate, Action<InputWarning>? warn)
    {
        OccupancyMap map = value.IsTable ? ReadInlineMap(value) : MapFile.Load(value.AsPathFrom(scenarioPath, "map file"), warn);
        double reachM = map.FreeExtent.Corners.Max(corner => Math.Max(Math.Abs(corner.X), Math.Abs(corner.Y)));
        return coordinate.Contains(reachM) ? map : throw value.Error(
            $"the map's free cells reach {Math.Ceiling(reachM)} m from the origin, but coordinates must be {coordinate}. Raise that, or check the map's resolution and origin.");
    }

    private static OccupancyMap ReadInlineMap(TomlValue value)
    {
        TomlTable table = value.AsTable("resolution_m", "origin_m", "yaw_rad", "columns", "rows", "cells");
        int columns = table["columns"].AsInteger(1, CellGrid.LongestSide);
        int rows = table["rows"].AsInteger(1, Math.Min(CellGrid.LongestSide, CellGrid.MostCells / columns));
        CellGrid cells = CellGrid.Unpack(columns, rows, table["cells"].AsString())
            ?? throw table["cells"].Error($"{value.Name}.cells is damaged, or is not of {columns} by {rows} cells.");
        return MapFile.Complaint(cells) is { } complaint ? throw value.Error(complaint) : new OccupancyMap(
            cells, table["resolution_m"].AsNumber(MapFile.Resolution), table["origin_m"].AsPoint(Between(-1e5, 1e5)).ToVec(), table["yaw_rad"].AsNumber());
    }
}
