using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Rooms.Tests;

/// <summary>A fence with more sides than the board takes as such, as one that was recorded by driving round has.</summary>
public class LongFenceTests
{
    [Theory]
    [InlineData(33, 0, 1)]
    [InlineData(60, 0.2, -1)]
    [InlineData(700, 0.2, 1)]
    public void The_board_keeps_out_all_beyond_it_and_at_most_5_mm_more(int corners, double waviness, int winding)
    {
        Scenario scenario = Fenced(corners, waviness, winding);
        Segment[] sides = [.. Segment.Round(scenario.FenceM.ToVecs())];
        Outline onBoard = MapTerms.OutlineOf(FirmwareConfiguration.Of(scenario).Configuration);
        Assert.True(onBoard.IsOutsideKeptOut);

        Random random = new(corners);
        for (int i = 0; i < 500; i++)
        {
            Segment side = sides[random.Next(sides.Length)];
            Vec point = Vec.Between(side.From, side.To, random.NextDouble()) + random.In(new Box(-0.01, -0.01, 0.01, 0.01));
            if (!Scenes.Surrounds(scenario.FenceM, point))
            {
                Assert.True(scenario.Outline.KeepsOut(point), $"{point} became free");
            }
            else if (sides.Min(other => other.DistanceTo(point)) > 0.0051)
            {
                Assert.False(scenario.Outline.KeepsOut(point), $"{point} was lost");
            }
        }
    }

    [Theory]
    [InlineData(DriverKind.Ram, 0)]
    [InlineData(DriverKind.Charge, 0.2)]
    [InlineData(DriverKind.Reverse, 0.2)]
    public void A_hostile_driver_gets_near_it_and_never_across(DriverKind driver, double waviness)
    {
        RunResult run = Run(Fenced(60, waviness) with { Driver = driver, DurationS = 15 });
        Assert.InRange(run.MinClearanceM, 0, 0.06);
    }

    [Fact]
    public void A_mission_within_it_arrives_round_a_polygon_and_the_file_keeps_every_corner()
    {
        Scenario given = Fenced(60, 0) with { KeepOuts = new([Scenes.Rectangle(-0.2, -0.3, 0.2, 2)]) };
        Scenario scenario = Scenes.Parse(ScenarioFile.ToText(given));
        RunResult run = Run(scenario);

        Assert.Equal(given.FenceM, scenario.FenceM);
        Assert.True(run.ReachedGoal);
        Assert.False(run.Intruded);
    }

    [Fact]
    public void It_holds_together_with_a_map()
    {
        OccupancyMap map = new(Scenes.Grid(60, 60, (_, y) => y < 35), 0.1, new Vec(-3, -3), 0);
        Outline outline = (Fenced(60, 0) with { KeepOuts = new([], map) }).Outline;
        Vec[] points = [new(0, 0), new(0, 0.6), new(1.51, 0)];
        Assert.Equal([false, true, true], points.Select(point => outline.KeepsOut(point)));
    }

    private static RunResult Run(Scenario scenario) => DirectBench.Run(scenario, FirmwareConfiguration.Of(scenario).Configuration);

    private static Scenario Fenced(int corners, double waviness, int winding = 1) => Scenes.Open with
    {
        FenceM = Enumerable.Range(0, corners).Select(i => winding * Math.Tau * i / corners)
            .Select(angle => Vec.Toward(angle) * (1.5 + (waviness * Math.Sin(5 * angle)))).ToPoints(),
    };
}
