using System.Text.Json;
using Cbf.Core.Guidance;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Driving.Tests;

/// <summary>The commands drive and monitor, in real time on a virtual robot.</summary>
public sealed class DriveTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_velocity_on_the_first_line_is_obeyed_and_the_true_clearance_is_reported()
    {
        JsonElement result = Drive(Case("off-origin.toml"), File.ReadAllText(Case("first-velocity.txt"))).Expect(0).Json;

        // The disc's near edge is at 1.42 m.
        double x = result.Number("true_pose", "x_m");
        Assert.InRange(x, 1.005, 1.1);
        Assert.Equal(1.42 - RobotFile.Reference.Body.RadiusM - x, result.Number("min_clearance_m"), 0.002);
    }

    [Theory]
    [InlineData("flipped.toml", "flipped.txt")]
    [InlineData("off-origin.toml", "zero-pose.txt")]
    public void A_wrong_fix_does_no_harm_and_is_reported(string scenario, string lines)
    {
        CliRun run = Drive(Case(scenario), File.ReadAllText(Case(lines))).Expect(0);
        Assert.InRange(run.Json.Number("min_clearance_m"), 0, 0.34);
        Assert.Equal(1, run.Json.Number("fixes", "contradictions"));
        Assert.Contains("contradicted", run.Error);
        Assert.Contains("contradicted", run.Json.At("warnings").ToString());
    }

    [Fact]
    public void Contact_is_reported_and_fails_the_drive()
    {
        string scenario = folder.Write("off.toml", "filter = \"off\"\n" + File.ReadAllText(Case("off-origin.toml")));
        CliRun run = CliRun.WithInput("velocity 0.4 0 1.6", "drive", scenario, "--virtual", "--log", folder.PathOf("log"));
        Assert.Contains("CONTACT", run.Expect(1).Output);
    }

    [Fact]
    public void A_goto_gets_the_scenario_s_fixes()
    {
        JsonElement result = Drive(Repository.PathOf("examples/scenario.toml"), "goto -0.6 0.05").Expect(0).Json;
        Assert.Equal("arrived", result.GetProperty("activity").GetString());
        Assert.InRange(result.Number("fixes", "received"), 4, 100);
        Assert.Equal((0, 0), (result.Number("refused_fixes"), result.Number("fixes", "contradictions")));
    }

    [Fact]
    public void A_goto_is_routed_out_of_a_trap_and_its_log_replays()
    {
        Point[] cup = [new(-1.2, 0.5), new(-0.2, 0.5), new(-0.2, -0.5), new(-1.2, -0.5), new(-1.2, -0.4), new(-0.3, -0.4), new(-0.3, 0.4), new(-1.2, 0.4)];
        using Bench bench = new(ScenarioFile.Default with { Obstacles = [], FenceM = [], KeepOuts = new([cup]) });
        bench.Give(new Order.Visit([0.3f, 0]));
        while (bench.Now.Activity is not (Activity.Arrived or Activity.Blocked) && bench.NowMs < 600_000)
        {
            bench.Run(0.2);
            bench.Give(bench.FixAt(bench.Wire.TruePose));
            Thread.Sleep(bench.Now.IsArmed() ? 0 : 20);
        }

        Assert.Equal(Activity.Arrived, bench.Now.Activity);
        Assert.Contains(bench.Connection.Pilot.Way, corner => corner.X < -1.2);
        Assert.Contains(
            "No divergence: all",
            CliRun.Of("replay", bench.Connection.Recording.Path, "--out", folder.Root).Expect(0).Output);
    }

    [Fact]
    public void A_goto_outside_the_fence_is_refused_at_once() =>
        Assert.Contains(
            "outside the fence", Drive(Repository.PathOf("examples/scenario.toml"), "goto 2 0").Expect(2).Error);

    [Fact]
    public void A_fix_that_is_too_old_is_named_with_the_limit_even_on_the_last_line()
    {
        CliRun run = Drive(Case("off-origin.toml"), "fix 1 0 0 0.005 0.02 0.9").Expect(0);
        Assert.Contains("the limit is 0.6 s", run.Error);
        Assert.Equal((1, 0.6), (run.Json.Number("fixes", "too_old"), run.Json.Number("fixes", "age_limit_s")));
    }

    [Fact]
    public void Monitor_runs_a_virtual_robot_s_mission()
    {
        JsonElement result =
            CliRun.Of("monitor", "--virtual", "--duration", "2.5", "--json", "--log", folder.PathOf("log")).Expect(0).Json;
        Assert.InRange(result.Number("true_pose", "x_m"), -0.9, 0);
    }

    [SkippableFact]
    public void A_tracker_runs_beside_the_driver_and_its_stall_does_not_stall_the_link()
    {
        Prerequisite.Program("sh");
        string tracker = "echo wait 0.5; echo fix 1 0 0 0.3 0.5; printf 'fix 1 '; sleep 60";
        JsonElement result = Drive(Case("off-origin.toml"), "velocity -0.05 0 3", "--fixes-from", tracker).Expect(0).Json;
        Assert.Equal(1, result.Number("fixes", "received"));
        Assert.InRange(result.Number("duration_s"), 3, 10);
        Assert.InRange(result.Number("true_pose", "x_m"), 0.7, 0.99);
    }

    [SkippableFact]
    public void A_tracker_may_not_drive_and_its_end_is_told()
    {
        Prerequisite.Program("sh");
        CliRun run = Drive(Case("off-origin.toml"), "wait 0.3", "--fixes-from", "echo velocity 0.2 0 5").Expect(0);
        Assert.Contains("only fix and wait lines", run.Error);
        Assert.Equal(1, run.Json.Number("true_pose", "x_m"));
    }

    private static string Case(string name) => Repository.PathOf($"tests/Cbf.Driving.Tests/Cases/{name}");

    private CliRun Drive(string scenario, string lines, params string[] options) =>
        CliRun.WithInput(lines, ["drive", scenario, "--virtual", "--json", "--log", folder.PathOf("log"), .. options]);
}
