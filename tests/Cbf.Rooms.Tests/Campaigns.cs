using System.Globalization;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Rooms.Tests;

/// <summary>What the campaigns share. Each is small unless its variable gives a number of runs. A failing run is saved.</summary>
internal static class Campaigns
{
    public static ParallelQuery<int> Seeds(string variable, int usual) => Enumerable
        .Range(0, Environment.GetEnvironmentVariable(variable) is { } count ? int.Parse(count, CultureInfo.InvariantCulture) : usual)
        .AsParallel().AsOrdered();

    /// <summary>A pose whose true clearance lies in a range.</summary>
    public static Pose StartBetween(double leastM, double mostM, Scenario room, Random random)
    {
        Ground ground = new(room);
        Box box = Box.Round(room.Outline.Rings.Append(room.FenceM).SelectMany(Points.ToVecs));
        while (true)
        {
            Vec at = random.In(box);
            double clearanceM = ground.ClearanceM(at.X, at.Y);
            if (leastM < clearanceM && clearanceM < mostM)
            {
                return new Pose(at.X, at.Y, random.Between(-Math.PI, Math.PI));
            }
        }
    }

    public static void AssertNone(string kind, IEnumerable<(Scenario Run, string Failure)> runs)
    {
        List<string> failures = [];
        foreach ((int seed, (Scenario run, string failure)) in runs.Index().Where(run => run.Item.Failure is not null))
        {
            string path = Path.Combine(AppContext.BaseDirectory, "failures", $"{kind}-{seed}.toml");
            ScenarioFile.Write(path, run, failure);
            failures.Add($"{failure}: {path}");
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }
}
