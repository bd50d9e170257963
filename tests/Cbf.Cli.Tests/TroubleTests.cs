using System.Text.Json;
using Cbf.Core.Supervision;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Cli.Tests;

/// <summary>Each command says in plain words what the robot warned of, and why it latched a fault.</summary>
public sealed class TroubleTests : IDisposable
{
    private const string Lifted = "fault 12: lifted. It was picked up or tipped over";
    private const string Tilted = "the robot is tilted by over 2 degrees";

    private static readonly string Example = Repository.PathOf("examples/faults/lifted.toml");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Simulate_explains_a_lift()
    {
        Assert.Contains(Lifted, CliRun.Of("simulate", Example, "--out", folder.Root).Expect(0).Output);
        Assert.Contains(Lifted, File.ReadAllText(folder.PathOf("report.html")));
    }

    [Fact]
    public void Simulate_lists_no_warning_for_an_ordinary_run() =>
        Assert.Empty(RobotWarnings(CliRun.Of("simulate", "--json", "--out", folder.Root).Expect(0)));

    [Theory]
    [InlineData(Warnings.Tilted, Fault.None, Tilted, "tilted")]
    [InlineData(Warnings.Creeping | Warnings.Tilted, Fault.None, "wheels turn although they are braked", "tilted",
        "creeping")]
    [InlineData(Warnings.PackLow, Fault.None, "the battery is running down", "pack_low")]
    [InlineData(Warnings.None, Fault.PackEmpty, "fault 13: pack empty. Both motors have grown too weak")]
    [InlineData(Warnings.None, Fault.Stalled, "fault 14: stalled. Its wheels were driven, and did not turn")]
    public void A_runs_summary_names_each_trouble_and_is_no_clean_pass(Warnings warnings, Fault fault, string words,
        params string[] names)
    {
        Scenario scenario = ScenarioFile.Default;
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(scenario);
        RunResult clean = DirectBench.Run(scenario, firmware.Configuration);
        RunSummary summary = new(scenario, firmware, clean with { Warnings = warnings, Fault = fault });
        Assert.Contains(words, string.Join(' ', summary.Details()));
        Assert.Equal(names, summary.Fields()["robot_warnings"]);
        Assert.Equal((Outcome.Pass, Outcome.Caution), (new RunSummary(scenario, firmware, clean).Outcome, summary.Outcome));
    }

    [Fact]
    public void Monitor_tells_of_a_lift_and_the_hands_tilt_and_so_does_the_replay_of_its_log()
    {
        string log = folder.PathOf("run.cbflog");
        CliRun monitor = CliRun.Of("monitor", Example, "--virtual", "--duration", "6", "--log", log).Expect(1);
        Assert.Contains($"warning: {Tilted}", monitor.Error);
        CliRun replay = CliRun.Of("replay", log, "--out", folder.Root).Expect(0);
        foreach (string text in new[] { monitor.Output, replay.Output, File.ReadAllText(folder.PathOf("report.html")) })
        {
            Assert.Contains(Lifted, text);
            Assert.Contains($"It warned that {Tilted}", text);
        }

        string[][] rows = [.. File.ReadLines(folder.PathOf("replay.csv")).Select(line => line.Split(','))];
        Assert.Equal(("warnings", "0", "1"), (rows[0][^1], rows[1][^1], rows[^1][^1]));
        Assert.Equal(["tilted"], RobotWarnings(CliRun.Of("replay", log, "--json", "--out", folder.Root).Expect(0)));
    }

    [Fact]
    public void Drive_lists_the_warnings_in_its_json()
    {
        string[] args = ["drive", Example, "--virtual", "--json", "--log", folder.PathOf("run.cbflog")];
        Assert.Equal(["tilted"], RobotWarnings(CliRun.WithInput("velocity 0 0 5\nwait 5\n", args).Expect(1)));
    }

    private static string[] RobotWarnings(CliRun run) => run.Json.GetProperty("robot_warnings").Deserialize<string[]>();
}
