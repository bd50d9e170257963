using Cbf.Core;
using Cbf.Core.Setup;
using Cbf.Deployment;
using Cbf.Robots;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Budget.Tests;

/// <summary>
/// Each image must run in 64 KB of an ESP32's heap. Its own share is worked out here. The runtime's share is the rest of the
/// smallest heap in which a 32-bit nanoCLR ran it, so measure that again when a library is added: docs/performance.md says how.
/// </summary>
public class HeapTests(ITestOutputHelper output)
{
    private const int BudgetBytes = 64 * 1024;

    /// <summary>The libraries' tables and objects, threads, stack frames, garbage, and gaps between objects.</summary>
    private const int RuntimesShareOfFirmware = 33_574, RuntimesShareOfSelfTest = 28_962;

    [Fact]
    public void The_firmware_on_the_example_with_WiFi_keeps_to_the_budget()
    {
        Scenario scenario = ScenarioFile.Load(Repository.PathOf("examples/scenario.toml")) with { Board = BoardKind.Virtual, Radio = new() };
        VirtualBench bench = new(scenario, FirmwareConfiguration.Of(scenario));
        Assert.True(bench.Run().ReachedGoal);

        NanoHeap heap = new("Cbf.Esp32");
        AssertFits(heap.TableBytes, heap.BytesOf(bench.Board.Firmware!), RuntimesShareOfFirmware);
    }

    [Fact]
    public void The_self_test_keeps_to_the_budget()
    {
        NanoHeap heap = new("Cbf.SelfTest");
        int BytesOf(RecordedRun run) => heap.BytesOf(run.Steps, new ControlLoop(Configuration.TryAdopt(run.Blob, run.Blob.Length, out _)!));

        AssertFits(heap.TableBytes, SelfTestRuns.Record(default).Max(BytesOf), RuntimesShareOfSelfTest);
    }

    private void AssertFits(int tables, int objects, int runtimesShare)
    {
        int total = tables + objects + runtimesShare;
        string sum = $"{tables} bytes of tables + {objects} of objects + {runtimesShare} for the runtime = {total}, of {BudgetBytes}";
        output.WriteLine(sum);
        Assert.True(total <= BudgetBytes, sum);
    }
}
