using Cbf.Files;
using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;

namespace Cbf.Rooms.Tests;

/// <summary>Scenarios and slow, plain geometry that the tests share.</summary>
internal static class Scenes
{
    public const double BodyRadiusM = 0.07;

    public static string[] RealMaps { get; } =
        ["depot-keepout/depot_keepout.yaml", "lab-slam/lab.yaml", "tb3-sandbox/tb3_sandbox.yaml", "rotated-png/testmap.yaml"];

    /// <summary>The reference robot with exact fixes, on an empty floor.</summary>
    public static Scenario Open => ScenarioFile.Default with { Robot = RobotFile.Reference, Obstacles = [], FenceM = [], Board = BoardKind.Direct };

    public static Scenario Example(string name) => ScenarioFile.Load(Repository.PathOf($"examples/{name}.toml"));

    public static Scenario Case(string name) => ScenarioFile.Load(Repository.PathOf($"tests/Cbf.Rooms.Tests/Cases/{name}.toml"));

    public static Scenario Parse(string text) => ScenarioFile.Read(TomlFile.Parse(text, "my.toml"));

    public static Scenario OnRealMap(string name) => Parse($$"""
        duration_s = 10
        start = { x_m = 0, y_m = 0, heading_rad = 0 }
        driver = "parked"
        map = {{TomlLiteral.Of(Repository.Shared($"data/maps/{name}"))}}
        pose_fixes = { period_s = 0.2 }
        """);

    public static Point[] Rectangle(double left, double bottom, double right, double top) =>
        [new(left, bottom), new(right, bottom), new(right, top), new(left, top)];

    public static CellGrid Grid(int width, int height, Func<int, int, bool> isFree) =>
        new(width, height, [.. Enumerable.Range(0, width * height).Select(i => isFree(i % width, i / width) ? (byte)1 : (byte)0)]);

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static Vec In(this Random random, Box box) => new(random.Between(box.MinX, box.MaxX), random.Between(box.MinY, box.MaxY));

    /// <summary>By the angles that the sides subtend, which is not how the product tells.</summary>
    public static bool Surrounds(IReadOnlyList<Point> ring, Vec point) =>
        Math.Abs(Segment.Round(ring.ToVecs()).Sum(side => (side.From - point).AngleTo(side.To - point))) > Math.PI;

    public static bool KeepsOut(this Outline outline, Vec point) =>
        outline.Rings.Count(ring => Surrounds(ring, point)) % 2 == 1 != outline.IsOutsideKeptOut;

    /// <summary>From a point, given in cells, to the nearest cell within reach that is free, or that is not; in cells.</summary>
    public static double DistanceToCell(this CellGrid cells, Vec point, bool isFree, int reach) => (
        from x in Enumerable.Range((int)Math.Floor(point.X) - reach, (2 * reach) + 1)
        from y in Enumerable.Range((int)Math.Floor(point.Y) - reach, (2 * reach) + 1)
        where cells.IsFree(x, y) == isFree
        select double.Hypot(Math.Clamp(point.X, x, x + 1) - point.X, Math.Clamp(point.Y, y, y + 1) - point.Y)).DefaultIfEmpty(reach).Min();
}
