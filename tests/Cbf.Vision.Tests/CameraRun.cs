using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Vision.Tests;

/// <summary>One run of the example from pixels to wheels, with a robot, floor, lens, light and delay of its own.</summary>
/// <param name="LargestUse">The largest share of a bound that a fix used.</param>
internal sealed record CameraRun(int Seed, DriverKind Driver, RunResult Result, int Fixes, double LargestUse)
{
    private static readonly DriverKind[] Drivers =
        [DriverKind.Waypoints, DriverKind.Ram, DriverKind.Charge, DriverKind.Swerve, DriverKind.Random, DriverKind.Reverse];

    public static CameraRun Of(int seed, Configuration firmware)
    {
        Random random = new(seed);
        DriverKind driver = Drivers[seed % Drivers.Length];
        double delayS = 0.04 + (0.09 * random.NextDouble());
        Scenario example = ScenarioFile.Default with { DurationS = driver == DriverKind.Waypoints ? 30 : 10 };
        Scenario drawn = PlantSpec.Choose(Genes.Draw(random, driver).Apply(example), PlantKind.Physical);
        Rig rig = Rig.Scattered(random).Placed();
        rig = rig with { Studio = rig.Studio with { ReadoutS = 0.02, Obstacles = drawn.Obstacles } };
        CameraBench bench = new(drawn, firmware, rig) { DelayS = _ => delayS, FrameS = seed % 5 == 0 ? 1 / 30.0 : 1 / 15.0 };
        RunResult result = bench.Run();
        return new CameraRun(seed, driver, result, bench.Fixes.Count, bench.Fixes.Select(fix => fix.Use).DefaultIfEmpty().Max());
    }
}
