using Cbf.Files;
using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;

namespace Cbf.Rooms.Tests;

/// <summary>Lengths in another unit, and the parts of a room that the robot could never meet.</summary>
public class StrayTests
{
    private const string Head = "duration_s = 30\nstart = { x_m = 0, y_m = 0, heading_rad = 0 }\n";
    private const string Open = Head + "waypoints_m = [[1, 0]]\n";
    private const string Fenced = Open + "fence_m = [[-1, -1], [2, -1], [2, 1], [-1, 1]]\n";

    private static readonly OccupancyMap Room = Map(-1, -1, 40, 20, (x, y) => x > 0 && y > 0);

    [Theory]
    [InlineData(Fenced + "obstacle = [{ center_m = [50, 30], radius_m = 0.18 }]", "line 5: the robot could never meet this obstacle: it lies wholly outside the fence")]
    [InlineData(Fenced + "obstacle = [{ center_m = [2.3, 0], radius_m = 0.2 }, { polygon_m = [[5, 5], [9, 5], [9, 9]] }]", "nor 1 more")]
    [InlineData(Fenced + "[[obstacle]]\ncenter_m = [1, 1]\nradius_m = 0.1\n[[obstacle]]\npolygon_m = [[5, 5], [9, 5], [9, 9]]", "line 8: the robot could never")]
    [InlineData(Open + "obstacle = [{ center_m = [30, 40], radius_m = 1 }]", "49 m from the start")]
    [InlineData(Open + "obstacle = [{ polygon_m = [[20, -5], [30, 0], [20, 5]] }]", "20 m from the start")]
    [InlineData(Open + "fence_m = [[-80, -60], [80, -60], [80, 60], [-80, 60]]", "line 4: the fence is nowhere nearer to the start than 60 m")]
    [InlineData(Head + "waypoints_m = [[1, 0], [40, 30]]", "waypoint 2 is 50 m from the start")]
    public void What_the_robot_could_never_meet_is_questioned(string text, string cause)
    {
        string warning = Assert.Single(Warnings(text));
        Assert.Contains(cause, warning);
        Assert.Contains("millimetres, centimetres or inches", warning);
    }

    [Theory]
    [InlineData(Fenced + "obstacle = [{ center_m = [2.3, 0], radius_m = 0.4 }]")]
    [InlineData(Fenced + "obstacle = [{ polygon_m = [[1.5, -5], [1.6, -5], [1.6, 5], [1.5, 5]] }]")]
    [InlineData(Open + "obstacle = [{ center_m = [11, 0], radius_m = 0.2 }]")]
    [InlineData(Open + "fence_m = [[-1, -1], [40, -1], [40, 9]]\nobstacle = [{ center_m = [35, 1], radius_m = 0.2 }]")]
    public void What_it_could_meet_is_not(string text) => Assert.Empty(Warnings(text));

    [Fact]
    public void A_zone_off_the_map_is_questioned() => Assert.Contains(
        "wholly outside the map's free floor",
        Assert.Single(Warnings(Open + "obstacle = [{ center_m = [5, 3], radius_m = 0.2 }]\n" + Text(Room, mask: null))));

    [Fact]
    public void A_mask_whose_zones_miss_the_floor_is_questioned()
    {
        static OccupancyMap MaskWithZoneAt(int column) => Map(-2, -2, 100, 40, (x, y) => x != column || y != 25);

        Assert.Empty(Warnings(Open + Text(Room, MaskWithZoneAt(30))));
        Assert.Contains("never meet what is drawn on keep_out_mask", Assert.Single(Warnings(Open + Text(Room, MaskWithZoneAt(90)))));
    }

    [Theory]
    [InlineData(0.5, 20, "the start")]
    [InlineData(-1, 15, "waypoint 1")]
    [InlineData(-1, 30, "a part of the floor")]
    public void A_mask_that_is_smaller_than_the_floor_has_its_edge_named(double leftM, int columns, string lost)
    {
        string text = Open + Text(Room, Map(leftM, -1, columns, 20, (_, _) => true));
        Assert.Contains(Warnings(text), warning => warning.Contains($"{lost} lies beyond the mask's edge", StringComparison.Ordinal));
    }

    [Fact]
    public void The_planner_blames_the_mask_s_edge_and_not_the_map() => Assert.Contains(
        "beyond the mask's edge", RoutePlanner.MissionOf(Scenes.Parse(Open + Text(Room, Map(-1, -1, 15, 20, (_, _) => true)))).Problem);

    [Theory]
    [InlineData("obstacle = [{ center_m = [1, 0], radius_m = 18 }]")]
    [InlineData("obstacle = [{ center_m = [500, 0], radius_m = 0.18 }]")]
    [InlineData("fence_m = [[-150, -100], [150, -100], [0, 100]]")]
    public void A_length_that_is_too_large_has_its_units_named_and_no_value_guessed(string line) => Assert.EndsWith(
        "Is it in millimetres, centimetres or inches? This key takes metres.",
        Assert.Throws<InputException>(() => Scenes.Parse(Open + line)).Cause);

    [Fact]
    public void A_body_in_inches_that_is_within_its_limits_is_questioned()
    {
        List<InputWarning> warnings = [];
        RobotFile.Read(TomlFile.Parse(Examples.RobotText.Replace("radius_m = 0.07", "radius_m = 2"), "robot.toml", warnings.Add));
        Assert.Contains(warnings, warning => warning.Cause.Contains("inches", StringComparison.Ordinal));
    }

    private static OccupancyMap Map(double leftM, double bottomM, int columns, int rows, Func<int, int, bool> isFree) =>
        new(Scenes.Grid(columns, rows, isFree), 0.1, new Vec(leftM, bottomM), 0);

    private static string Text(OccupancyMap map, OccupancyMap? mask) => KeepOutsFile.ToText(new KeepOuts([], map, mask));

    private static IEnumerable<string> Warnings(string text)
    {
        List<InputWarning> warnings = [];
        ScenarioFile.Read(TomlFile.Parse(text, "my.toml", warnings.Add), warnings.Add);
        return warnings.Select(warning => warning.ToString());
    }
}
