using System.Globalization;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Radio.Tests;

public class CampaignTests(ITestOutputHelper output)
{
    private const int RunS = 12;

    /// <summary>CBF_RADIO_RUNS gives the number of runs. Each draws a robot within the tolerances, a driver and a radio.</summary>
    [Fact]
    public void No_hostile_run_with_radio_faults_makes_contact()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("CBF_RADIO_RUNS") ?? "120", CultureInfo.InvariantCulture);
        string[] arenas = ["scenario", "arenas/forest", "arenas/wall", "arenas/l-shaped-room"];
        (Scenario Scenario, FirmwareConfiguration Firmware)[] rooms =
        [
            .. arenas.Select(name => ScenarioFile.Load(Repository.PathOf($"examples/{name}.toml")))
                .SelectMany(room => new[] { room, room with { Robot = Kit.Named("n20").Robot } })
                .Select(room => room with { DurationS = RunS, PoseFixes = new PoseFixSpec { PeriodS = 0.1, ErrorM = 0.005, ErrorRad = 0.02 } })
                .Select(room => (room, FirmwareConfiguration.Of(room))),
        ];

        RunResult[] results = [.. Enumerable.Range(0, count).AsParallel().AsOrdered()
            .Select(seed => Run(rooms[seed % rooms.Length].Scenario, rooms[seed % rooms.Length].Firmware, new Random(seed)))];

        output.WriteLine(
            $"{count} runs: {results.Count(run => run.Intruded)} contacts, closest {results.Min(run => run.MinClearanceM) * 1e3:F1} mm; "
            + $"{results.Count(run => run.FilteredPeriods > 0)} met the filter; {results.Count(run => run.PoseBoundUse > 1)} broken bounds; "
            + $"{results.Count(run => run.LatePeriods > 0)} with late periods; "
            + string.Join(", ", results.CountBy(run => run.Fault)));
        Assert.Empty(results.Index().Where(run => run.Item.Intruded || run.Item.PoseBoundUse > 1).Select(run => run.Index));
        Assert.True(results.Count(run => run.FilteredPeriods > 0) > count / 2, "Too few robots were driven at anything.");
        Assert.All(results, run => Assert.True(run.Fault is Fault.None or Fault.Overrun, $"{run.Fault}"));
    }

    private static RunResult Run(Scenario room, FirmwareConfiguration firmware, Random random)
    {
        double Between(double least, double most) => least + ((most - least) * random.NextDouble());
        InjectedFault Outage() => random.Next(6) == 0
            ? new InjectedFault { Kind = FaultKind.AccessPointLost, AtS = Between(3, RunS), DurationS = Between(0.1, 3) }
            : new InjectedFault { Kind = FaultKind.RadioGap, AtS = Between(0, RunS), DurationS = Between(0.05, 0.7) };

        Scenario run = Genes.Draw(random, driver: null).Apply(room) with
        {
            Board = BoardKind.Virtual,
            Radio = new RadioSpec { DelayS = new(0.002, Between(0.005, 0.15)), Loss = Between(0, 0.3) },
            Faults = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => Outage())],
        };
        VirtualBench bench = new(run, firmware);

        // A third of the runs have a second of flood, mostly far beyond the rate that makes no period late.
        int floodLength = random.Next(3) == 0 ? random.Next(4000) : 0;
        bench.AfterStep = (_, _) =>
        {
            for (; bench.World.HasStarted && bench.World.TimeS > 2 && floodLength > 0; floodLength--)
            {
                bench.Board.Radio.Send(new byte[168], RadioBench.Stranger, afterMicros: random.Next(1_000_000));
            }
        };
        return bench.Run();
    }
}
