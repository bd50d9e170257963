using Cbf.Core;
using Cbf.Core.Guidance;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Rooms.Tests;

public class FollowingTests
{
    private static readonly Scenario Flat = Scenes.Example("rooms/flat");

    [Theory]
    [InlineData("disc-by-wall")]
    [InlineData("u-deep")]
    [InlineData("corridor")]
    public void Every_robot_within_the_tolerances_arrives_where_a_detour_does_not(string name)
    {
        Scenario scenario = Scenes.Case(name);
        Configuration configuration = Configure(scenario);
        for (int seed = 0; seed < 10; seed++)
        {
            RunResult result = DirectBench.Run(Genes.Draw(new Random(seed), DriverKind.Waypoints).Apply(scenario), configuration);
            Assert.Equal((true, Activity.Arrived, false), (result.ReachedGoal, result.Activity, result.Intruded));
        }
    }

    [Fact]
    public void With_no_way_the_robot_reports_blocked_and_does_not_move()
    {
        Scenario scenario = Scenes.Case("goal-outside-fence");
        DirectBench bench = new(scenario, Configure(scenario));
        Assert.Equal(Activity.Blocked, bench.Run().Activity);
        Assert.Equal(scenario.Start, bench.World.Plant.Pose);
    }

    [Theory]
    [InlineData("tests/Cbf.Rooms.Tests/Cases/goal-outside-fence.toml", "the goal (-2, 0) is outside the fence", "out of reach")]
    [InlineData("examples/rooms/too-narrow.toml", "is too narrow: 150 mm", "room needed")]
    public void Simulate_says_that_there_is_no_way_and_draws_why(string scenario, string warning, string legend)
    {
        using ScratchFolder folder = new();
        CliRun run = CliRun.Of("simulate", Repository.PathOf(scenario), "--out", folder.Root, "--json").Expect(0);
        Assert.Contains(warning, run.Error);
        Assert.Equal("blocked", run.Json.GetProperty("activity").GetString());
        Assert.Contains(legend, File.ReadAllText(folder.PathOf("report.html")));
    }

    [Fact]
    public void A_goal_close_to_a_wall_is_reached()
    {
        Scenario scenario = Flat with { WaypointsM = [new(0.075, 1.5)] };
        Assert.True(DirectBench.Run(scenario, Configure(scenario)).ReachedGoal);
    }

    [Fact]
    public void A_wrong_route_causes_no_contact()
    {
        Configuration configuration = Configure(Flat);
        for (int seed = 0; seed < 20; seed++)
        {
            Random random = new(seed);
            float[] corners = [.. Enumerable.Range(0, 3 * seed).Select(i => (float)random.Between(i % 3 == 2 ? -1 : -2, i % 3 == 2 ? 9 : 7))];
            DirectBench bench = new(Genes.Draw(random, DriverKind.Waypoints).Apply(Flat with { DurationS = 20 }), configuration);
            bench.Loop.Guidance.AdoptRoute(corners, seed);
            RunResult result = bench.Run();
            Assert.Equal((false, Fault.None), (result.Intruded, result.Fault));
        }
    }

    [Fact]
    public void A_route_from_the_link_replaces_a_mission_that_has_no_way()
    {
        Scenario scenario = Flat with { WaypointsM = [new(-1, 0)] };
        DirectBench bench = new(scenario, Configure(scenario));
        Route route = new RoutePlanner(scenario).Plan(new(0.6, 0.6), [new(4.9, 3.5)]);
        bench.Loop.Guidance.AdoptRoute(route.ToValues(), route.Corners.Count);
        Assert.Equal(Activity.Arrived, bench.Run().Activity);
        Assert.InRange(PlaceOf(bench).DistanceTo(new Vec(4.9, 3.5)), 0, 0.05);
    }

    [Fact]
    public void Plain_waypoints_replace_the_route_and_go_round_a_disc()
    {
        Scenario scenario = ScenarioFile.Default with { Robot = RobotFile.Reference };
        DirectBench bench = new(scenario, Configure(scenario with { WaypointsM = [new(-1, 0.8)] }));
        Assert.True(bench.Loop.Guidance.SetWaypoints([1, 0], 1));
        Assert.True(bench.Run().ReachedGoal);
    }

    [Fact]
    public void The_button_runs_a_finished_mission_again_by_the_way_back()
    {
        DirectBench bench = new(Flat, Configure(Flat));
        for (int lap = 0; lap < 3; lap++)
        {
            bench.BeforeStep = inputs => PressIfStanding(bench, inputs);
            RunUntil(bench, () => bench.Loop.Activity == Activity.Driving && bench.Loop.Guidance.Index == 1);
            Assert.InRange(PlaceOf(bench).DistanceTo(Flat.WaypointsM[0].ToVec()), 0, 0.05);
            RunUntil(bench, () => bench.Loop.Activity == Activity.Arrived);
            Assert.InRange(PlaceOf(bench).DistanceTo(Flat.WaypointsM[1].ToVec()), 0, 0.05);
        }
    }

    [Fact]
    public void A_robot_that_stands_elsewhere_joins_the_route_at_its_nearest_leg()
    {
        // The route is planned from the hall. A wall stands between the kitchen, where the robot is, and the route's first legs.
        Scenario kitchen = Flat with { Start = new Pose(3.6, 1.85, 0), WaypointsM = [new(5.2, 0.9)] };
        Configuration configuration = Configure(kitchen with { Start = Flat.Start });
        (configuration.Mission.StartX, configuration.Mission.StartY) = (3.6f, 1.85f);
        Assert.InRange(DirectBench.Run(kitchen, configuration).GoalTimeS.Value, 0, 11);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1)]
    public void A_blob_whose_route_ends_outside_its_corners_is_refused(int side)
    {
        Configuration configuration = Configure(Flat);
        configuration.Mission.RouteEnd = side * ((configuration.Mission.Route.Length / 3) + 1);
        byte[] blob = configuration.ToBlob();
        Assert.Null(Configuration.TryRead(blob, blob.Length, out _));
    }

    private static Configuration Configure(Scenario scenario) => FirmwareConfiguration.Of(scenario).Configuration;

    private static Vec PlaceOf(DirectBench bench) => new(bench.World.Plant.Pose.XM, bench.World.Plant.Pose.YM);

    private static void PressIfStanding(DirectBench bench, Inputs inputs)
    {
        if (bench.Loop.Activity == Activity.Arrived)
        {
            inputs.Request = Request.Button;
        }
    }

    private static void RunUntil(DirectBench bench, Func<bool> isDone)
    {
        for (int period = 0; !isDone(); period++)
        {
            Assert.InRange(period, 0, 2000);
            bench.RunPeriod();
        }
    }
}
