using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;
using Xunit.Abstractions;
using static Cbf.Rooms.Tests.Campaigns;

namespace Cbf.Rooms.Tests;

/// <summary>Each is small unless its variable gives a number of runs; docs/rooms.md has the commands. A failing run is saved.</summary>
public class CampaignTests(ITestOutputHelper output)
{
    private const int RunsFromEachStart = 5;

    [Fact]
    public void The_robot_crosses_random_rooms_and_mazes_in_good_time()
    {
        (Scenario Run, RunResult Result, double Ratio)[] runs = [.. Seeds("CBF_ROOMS", 16).Select(seed =>
        {
            (Scenario room, double idealS) = RandomRooms.Draw(seed);
            RunResult result = DirectBench.Run(room, FirmwareConfiguration.Of(room).Configuration);
            return (room, result, (result.GoalTimeS ?? double.PositiveInfinity) / idealS);
        })];

        string[] kinds = ["mazes of polygons", "rooms of polygons", "mazes as maps", "rooms as maps"];
        foreach ((int kind, string name) in kinds.Index())
        {
            double[] ratios = [.. runs.Where((_, seed) => seed % kinds.Length == kind).Select(run => run.Ratio).Order()];
            output.WriteLine($"{name}: {ratios.Count(double.IsFinite)} of {ratios.Length} arrive, {ratios.Count(ratio => ratio <= 1.5)} in time; "
                + $"time over the ideal: median {ratios[ratios.Length / 2]:F2}, largest {ratios[^1]:F2}");
        }

        AssertNone("room", runs.Select(run =>
        {
            bool hasFailed = run.Ratio > 1.5 || run.Result.Intruded;
            return (run.Run, hasFailed ? $"{run.Ratio:F2} of the ideal, {run.Result.Activity}" : null);
        }));
    }

    [SkippableFact]
    public void No_hostile_driver_touches_a_cell_of_a_real_map()
    {
        Scenario[] maps = [.. Scenes.RealMaps.Select(Scenes.OnRealMap)];
        using ThreadLocal<Configuration[]> boards = new(() => [.. maps.Select(map => FirmwareConfiguration.Of(map).Configuration)]);
        (Scenario Run, RunResult Result)[] runs = [.. Seeds("CBF_HOSTILE_RUNS", 60).Select(seed =>
        {
            int place = seed / RunsFromEachStart, map = place % 10 == 9 ? 3 : place % 10 % 3;
            Scenario run = Genes.Draw(new Random(seed), null).Apply(maps[map] with { Start = StartBetween(0.005, 0.6, maps[map], new Random(place)) });
            Mission mission = boards.Value[map].Mission;
            (mission.StartX, mission.StartY, mission.StartHeading) = ((float)run.Start.XM, (float)run.Start.YM, (float)run.Start.HeadingRad);
            run = place % 4 == 0 ? run with { PoseFixes = null } : run;
            return (run, DirectBench.Run(run, boards.Value[map]));
        })];

        double[] closest = [.. runs.Select(run => 1000 * run.Result.MinClearanceM).Order()];
        output.WriteLine($"{runs.Length} runs, {runs.Count(run => run.Result.Intruded)} contacts, {runs.Count(run => run.Result.Fault != 0)} faults; "
            + $"closest approach {closest[0]:F1} mm, median {closest[closest.Length / 2]:F1} mm");
        AssertNone("hostile", runs.Select(run => (run.Run, run.Result.Intruded ? $"{-1000 * run.Result.MinClearanceM:F1} mm in" : null)));
        Assert.InRange(closest[closest.Length / 2], 0, 80);
    }
}
