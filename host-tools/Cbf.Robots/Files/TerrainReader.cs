using Cbf.Files;
using static Cbf.Files.Allowed;

namespace Cbf.Robots;

/// <summary>Reads the cables, sills, rugs and slope under <c>[plant]</c>.</summary>
internal static class TerrainReader
{
    private const double SteepestRad = 0.35;

    private const double ShortestM = 0.001, FurthestM = 2000;

    /// <summary>That of a small wheel on a low pile. An estimate.</summary>
    private const double UsualRugDrag = 0.03;

    /// <summary>Null for a floor that is bare and level.</summary>
    public static TerrainSpec? Read(TomlTable plant, RobotSpec robot)
    {
        T[] List<T>(string key, Func<TomlValue, T> read) =>
            [.. plant.Optional(key)?.AsArray(0, TerrainSpec.MostItems).Select(read) ?? []];

        // Anything higher is an obstacle, and would meet the chassis.
        double wheelRadiusM = Math.Min(robot.Body.WheelDiameterM.Left, robot.Body.WheelDiameterM.Right) / 2;
        Allowed height = Above(0, wheelRadiusM / 2).Because("half of the wheel's radius");
        TerrainSpec terrain = new()
        {
            Cables = List("cable", cable => ReadCable(cable, height)),
            Sills = List("sill", sill => ReadSill(sill, height)),
            Rugs = List("rug", ReadRug),
            Slope = plant.Optional("slope") is { } slope ? ReadSlope(slope) : null,
        };
        return terrain.IsBare ? null : terrain;
    }

    private static CableSpec ReadCable(TomlValue value, Allowed height)
    {
        TomlTable cable = value.AsTable("from_m", "to_m", "diameter_m", "friction");
        (Point from, Point to) = ReadLine(cable);
        return new CableSpec(from, to, cable["diameter_m"].AsNumber(height), ReadFriction(cable));
    }

    private static SillSpec ReadSill(TomlValue value, Allowed height)
    {
        TomlTable sill = value.AsTable("from_m", "to_m", "width_m", "height_m", "friction");
        (Point from, Point to) = ReadLine(sill);
        return new SillSpec(from, to, ReadWidth(sill), sill["height_m"].AsNumber(height), ReadFriction(sill));
    }

    private static RugSpec ReadRug(TomlValue value)
    {
        TomlTable rug = value.AsTable("from_m", "to_m", "width_m", "share", "drag");
        (Point from, Point to) = ReadLine(rug);
        double drag = rug.OptionalNumber("drag", Between(0, 0.5)) ?? UsualRugDrag;
        return new RugSpec(from, to, ReadWidth(rug), rug["share"].AsNumber(Between(0, 0.5)), drag);
    }

    private static SlopeSpec ReadSlope(TomlValue value)
    {
        TomlTable slope = value.AsTable("angle_rad", "downhill_rad");
        return new SlopeSpec(
            slope["angle_rad"].AsNumber(Between(0, SteepestRad)), slope["downhill_rad"].AsNumber(Between(-6.3, 6.3)));
    }

    private static (Point From, Point To) ReadLine(TomlTable table)
    {
        Allowed coordinate = Between(-FurthestM, FurthestM);
        (Point from, Point to) = (table["from_m"].AsPoint(coordinate), table["to_m"].AsPoint(coordinate));
        return from.ToVec().DistanceTo(to.ToVec()) >= ShortestM
            ? (from, to)
            : throw table["to_m"].Error($"{table["to_m"].Name} must lie at least 1 mm from from_m.");
    }

    private static double ReadWidth(TomlTable table) => table["width_m"].AsNumber(Above(0, FurthestM));

    private static double? ReadFriction(TomlTable table) => table.OptionalNumber("friction", Between(0.01, 12));
}
