using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Rooms.Tests;

public class PlannerTests
{
    private static readonly Scenario Room = Scenes.Open with
    {
        Start = new Pose(-1, -0.5, 0),
        WaypointsM = [new(1, -0.5)],
        FenceM = Scenes.Rectangle(-1.5, -1, 1.5, 1),
    };

    [Theory]
    [InlineData(-2, 0, "the goal (-2, 0) is outside the fence.")]
    [InlineData(0, 0, "the goal (0, 0) is inside a keep-out.")]
    [InlineData(1, 0.5, "the goal (1, 0.5) is inside a keep-out.")]
    [InlineData(1.48, 0, "the goal (1.48, 0) is too near a keep-out or the fence: the robot's centre has 20 mm there")]
    public void A_goal_that_is_no_place_for_the_robot_is_named(double x, double y, string problem)
    {
        Scenario room = Room with { WaypointsM = [new(x, y)], Obstacles = [new(new(1, 0.5), 0.1)], KeepOuts = new([Scenes.Rectangle(-0.2, -0.2, 0.2, 0.2)]) };
        Assert.StartsWith(problem, RoutePlanner.MissionOf(room).Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void Of_two_gaps_that_are_too_narrow_the_wider_is_pointed_out()
    {
        Narrows narrows = RoutePlanner.MissionOf(Divided(-0.55, -0.45, 0.3, 0.45)).Narrows;
        Assert.Equal(0.15, narrows.WidthM, 0.001);
        Assert.Equal(0.375, narrows.At.Y, 0.002);
        Assert.InRange(narrows.At.X, -0.101, 0.101);
    }

    [Fact]
    public void A_goal_behind_a_closed_wall_is_walled_off() => Assert.Equal(
        "there is no way to waypoint 2 at (1, 0): it is walled off.",
        RoutePlanner.MissionOf(Room with { WaypointsM = [new(-1, 0), new(1, 0)], KeepOuts = new([Scenes.Rectangle(0, -2, 0.002, 2)]) }).Problem);

    [Fact]
    public void A_gap_that_takes_a_crawl_is_passed_over_for_a_wide_one_near_by()
    {
        Route route = RoutePlanner.MissionOf(Divided(-0.595, -0.405, -0.3, 0.2));
        Assert.InRange(route.Points.Max(point => point.Y), -0.2, -0.05);
    }

    [Fact]
    public void A_route_exists_where_a_flood_fill_finds_a_way_and_keeps_the_body_clear()
    {
        int ways = 0;
        for (int seed = 0; seed < 24; seed++)
        {
            Scenario room = RandomRooms.Unchecked(new Random(seed), isMaze: seed % 8 == 0, isMap: seed % 2 == 0);
            (Ground ground, Route route) = (new(room), RoutePlanner.MissionOf(room));
            if (Math.Min(ground.ClearanceM(room.Start.XM, room.Start.YM), ground.ClearanceM(room.WaypointsM[0].X, room.WaypointsM[0].Y)) < 0.05)
            {
                continue;
            }

            Assert.True(route.Problem is null ? Floods(room, ground, 0) : !Floods(room, ground, 0.04), $"seed {seed}: {route.Problem}");
            ways += route.Problem is null ? 1 : 0;
            foreach (Segment leg in Segment.Along(route.Points.ToVecs()))
            {
                IEnumerable<Vec> points = Enumerable.Range(0, 200).Select(i => Vec.Between(leg.From, leg.To, i / 200.0));
                Assert.InRange(points.Min(point => ground.ClearanceM(point.X, point.Y)), 0.005, 10);
            }
        }

        Assert.InRange(ways, 6, 23);
    }

    [Fact]
    public void A_route_that_the_board_cannot_hold_is_refused() =>
        Assert.Contains("the board takes 4", new RoutePlanner(Scenes.Example("rooms/flat")).Plan(new(0.6, 0.6), [new(4.9, 3.5)], capacity: 4).Problem);

    [Theory]
    [InlineData("flat", 0, ">route<")]
    [InlineData("too-narrow", 1, ">too narrow<")]
    public void The_route_command_draws_the_way_or_what_bars_it(string example, int status, string legend)
    {
        using ScratchFolder folder = new();
        CliRun run = CliRun.Of("route", Repository.PathOf($"examples/rooms/{example}.toml"), "--out", folder.Root, "--json").Expect(status);
        Assert.Equal(status == 0, run.Json.GetProperty("route_m").GetArrayLength() > 2);
        Assert.Contains(legend, File.ReadAllText(folder.PathOf("route.svg")));
    }

    /// <summary>The room with a wall across it that has two gaps.</summary>
    private static Scenario Divided(params double[] gaps) => Room with
    {
        KeepOuts = new([.. gaps.Prepend(-1).Append(1).Chunk(2).Select(ends => Scenes.Rectangle(-0.1, ends[0], 0.1, ends[1]))]),
    };

    private static bool Floods(Scenario room, Ground ground, double clearanceM)
    {
        const double StepM = 0.015;
        HashSet<(int X, int Y)> seen = [(0, 0)];
        Stack<(int X, int Y)> open = new(seen);
        while (open.TryPop(out (int X, int Y) at))
        {
            Vec point = new(room.Start.XM + (at.X * StepM), room.Start.YM + (at.Y * StepM));
            if (point.DistanceTo(room.WaypointsM[0].ToVec()) < 2 * StepM)
            {
                return true;
            }

            (int, int)[] neighbours = [(at.X + 1, at.Y), (at.X - 1, at.Y), (at.X, at.Y + 1), (at.X, at.Y - 1)];
            foreach ((int, int) next in ground.ClearanceM(point.X, point.Y) > clearanceM ? neighbours.Where(seen.Add) : [])
            {
                open.Push(next);
            }
        }

        return false;
    }
}
