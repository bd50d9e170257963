using Cbf.Files;
using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Rooms.Tests;

public class RoomFileTests
{
    private const string Head = "duration_s = 9\nstart = { x_m = 0, y_m = 0, heading_rad = 0 }\ndriver = 'ram'\n";

    [Theory]
    [InlineData("[[obstacle]]\npolygon_m = []", "line 5: obstacle.polygon_m has 0 corners")]
    [InlineData("[[obstacle]]\npolygon_m = [[1, 1], [2, 2]]", "a polygon has at least 3")]
    [InlineData("[[obstacle]]\npolygon_m = [[1, 1], [2, 2], [2, 1], [1, 2]]", "crosses itself")]
    [InlineData("[[obstacle]]\npolygon_m = [[1, 1], [2, 2], [3, 3]]", "touches itself")]
    [InlineData("[[obstacle]]\npolygon_m = [[1, 1], [2, 2], [2, 1]]\nradius_m = 1", "line 6: an obstacle is a polygon or a disc")]
    [InlineData("map = 'none.yaml'", "line 4: there is no map file at 'none.yaml'")]
    [InlineData("map = { resolution_m = 1, origin_m = [0, 0], yaw_rad = 0, columns = 2, rows = 2, cells = 'AAAA' }", "map.cells is damaged")]
    public void A_bad_keep_out_is_refused_with_its_line_and_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Scenes.Parse(Head + text)).Message);

    [Fact]
    public void Two_thousand_edges_are_kept_and_more_are_refused()
    {
        static string Text(int squares) => ScenarioFile.ToText(Scenes.Open with
        {
            KeepOuts = new([.. Enumerable.Range(0, squares).Select(i => Scenes.Rectangle(i % 25, i / 25, (i % 25) + 0.3, (i / 25) + 0.3))]),
        });

        Assert.Equal(2000, Scenes.Parse(Text(500)).Outline.Edges);
        Assert.NotNull(FirmwareConfiguration.Of(Scenes.Parse(Text(500))));
        Assert.Contains("2004 edges, and the limit is 2000", Assert.Throws<InputException>(() => Scenes.Parse(Text(501))).Message);
    }

    [Fact]
    public void A_written_scenario_holds_its_polygons_and_maps_and_needs_no_other_file()
    {
        Scenario flat = Scenes.Example("rooms/flat");
        OccupancyMap mask = new(Scenes.Grid(90, 80, (x, y) => x + y != 70), 0.1, new Vec(-0.3, -1), 0.1);
        flat = flat with { KeepOuts = new(flat.KeepOuts.Polygons, flat.KeepOuts.Map, mask) };
        Scenario copy = Scenes.Parse(ScenarioFile.ToText(flat));

        Assert.Equal(flat.Obstacles, copy.Obstacles);
        Assert.Equal(flat.Outline.Rings, copy.Outline.Rings);
        Assert.Equal(new Ground(flat).Nearest(1.1, 1), new Ground(copy).Nearest(1.1, 1));
    }

    [Fact]
    public void The_range_of_coordinates_grows_to_cover_a_hall_unless_the_robot_file_sets_it()
    {
        Scenario hall = Scenes.Parse(Head + "fence_m = [[-1, -1], [30, -1], [30, 15]]");
        Assert.Equal(40, hall.Robot.Filter.LargestCoordinateM);
        Assert.Equal(RobotFile.Reference, Scenes.Parse(Head).Robot);

        Scenario tooSmall = hall with { Robot = hall.Robot with { Filter = new() { LargestCoordinateM = 25 } } };
        Assert.Contains("largest_coordinate_m", Assert.Throws<InputException>(() => Scenes.Parse(ScenarioFile.ToText(tooSmall))).Message);
    }
}
