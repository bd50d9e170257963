using System.Text.Json;
using Cbf.Robots;

namespace Cbf.Physics.Tests;

/// <summary>
/// What simulate, verify and calibrate tell a user of the physical plant, and of a drive that cannot succeed.
/// </summary>
public sealed class CommandTests : IDisposable
{
    private static readonly Scenario NoFixes = ScenarioFile.Default with { PoseFixes = null };
    private static readonly RobotSpec Robot = RobotFile.Reference;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_first_command_drives_the_physical_example_and_a_file_that_says_nothing_the_ideal_plant()
    {
        JsonElement first = Run("simulate", "--json").Expect(0).Json;
        JsonElement example = Run("simulate", Repository.PathOf("examples/physical.toml"), "--json").Json;

        Assert.Equal(("physical", true),
            (first.GetProperty("plant").GetString(), first.GetProperty("reached_goal").GetBoolean()));
        Assert.Equal(example.GetProperty("min_clearance_m").GetDouble(), first.GetProperty("min_clearance_m").GetDouble());
        Assert.Equal("ideal", Run("simulate", Save(ScenarioFile.Default), "--json").Json.GetProperty("plant").GetString());
    }

    [Fact]
    public void Verify_holds_on_a_calibrated_fleet_and_simulate_repeats_its_closest_call()
    {
        JsonElement json = Run("verify", "--fleet", "2", "--runs", "40", "--json").Expect(0).Json;
        JsonElement repeated = Run("simulate", json.GetProperty("worst_run").GetString(), "--json").Expect(0).Json;

        Assert.Equal(40, json.GetProperty("hostile_runs").GetInt32());
        Assert.Equal(json.GetProperty("min_clearance_m").GetDouble(), repeated.GetProperty("min_clearance_m").GetDouble());
    }

    [Fact]
    public void A_broken_pose_bound_fails_verify_though_nothing_is_touched()
    {
        Scenario open = ScenarioFile.Default with { FenceM = [], Obstacles = [], DurationS = 2 };
        CliRun run = Run(
            "verify", Save(open), "--plant", "physical", "--without", "acceleration", "--runs", "10", "--json").Expect(1);

        Assert.Equal(0, run.Json.GetProperty("intrusions").GetInt32());
        Assert.InRange(run.Json.GetProperty("pose_bound_breaches").GetInt32(), 1, int.MaxValue);
        Assert.Contains("The true pose left", Run("simulate", run.Json.GetProperty("worst_run").GetString()).Output);
    }

    [Fact]
    public void A_robot_placed_by_hand_learns_how_far_it_gets_and_why_it_did_not_arrive()
    {
        Scenario placed = NoFixes with
        {
            Robot = Robot with { Pose = Robot.Pose with { InitialErrorM = 0.005, InitialErrorRad = 0.1 } },
            DurationS = 8,
        };
        CliRun run = Run("verify", Save(placed), "--runs", "4").Expect(0);

        Assert.Matches(@"(?s)gets about (0\.9|1\.[0-4]) m.*may not arrive.*4 stopped to wait for a pose fix", run.Output);
        Assert.DoesNotContain("put down with no error", run.Error);
    }

    [Fact]
    public void Perfect_placing_gets_a_warning_only_without_fixes()
    {
        RobotSpec perfect = Robot with { Pose = Robot.Pose with { InitialErrorM = 0, InitialErrorRad = 0 } };

        Assert.Contains(
            "put down with no error", Run("simulate", Save(NoFixes with { Robot = perfect, DurationS = 1 })).Error);
        Assert.DoesNotContain("put down with no error",
            Run("simulate", Save(ScenarioFile.Default with { Robot = perfect, DurationS = 1 })).Error);
    }

    [Fact]
    public void Fixes_that_are_too_old_or_contradict_are_reported()
    {
        Scenario brief = ScenarioFile.Default with { DurationS = 2 };

        Assert.Contains("none older than 0.6 s",
            Run("simulate", Save(brief with { PoseFixes = new() { PeriodS = 0.2, DelayS = 0.7 } })).Output);
        Assert.Contains("contradicted", Run("simulate",
            Save(brief with { Faults = [new() { Kind = FaultKind.Push, AtS = 0.5, ByM = new(0, 0.3) }] })).Output);
        Assert.DoesNotMatch("too old|contradicted|frozen", Run("simulate", Save(brief)).Output);
    }

    [Fact]
    public void Calibrating_over_the_link_finds_a_slippery_floor()
    {
        Scenario example = ScenarioFile.Load(Repository.PathOf("examples/physical.toml"));
        PlantSpec slippery =
            example.Plant with { Chassis = example.Plant.Chassis with { MassKg = 0.4, FloorFriction = 0.4 } };
        string robot = folder.Write("robot.toml", Examples.RobotText);
        Run("calibrate", "motors", Save(example with { Plant = slippery }), "--virtual", "--robot", robot, "--update")
            .Expect(0);

        RobotSpec fitted = RobotFile.Load(robot);
        Assert.InRange(
            fitted.Body.GripMS2 / PhysicalFit.Of(slippery, fitted).GripMS2(PhysicalFit.CorneringMS2(fitted)), 0.6, 1);
        Assert.InRange(fitted.Motors.Mismatch, 0, 0.02);
    }

    [Theory]
    [InlineData("[plant]\nkind = \"real\"", "physical")]
    [InlineData("[plant.chassis]\ncaster_m = 0.05\ncenter_of_mass_m = [-0.01, 0]", "fall over")]
    [InlineData("[plant.chassis]\ncaster_m = 0", "ahead of the axle")]
    [InlineData("[plant.motors]\nrated_v = 6", "no_load_speed_rad_s")]
    [InlineData("[plant.motors]\nrated_v = 6\nno_load_speed_rad_s = 28\nno_load_current_a = 20\nstall_current_a = 0.36\nstall_torque_n_m = 0.04", "amperes")]
    public void A_robot_that_cannot_be_is_refused_with_its_line(string plant, string cause) =>
        Assert.Matches($"bad.toml.*line \\d+.*{cause}",
            Run("simulate", folder.Write("bad.toml", $"{Examples.ScenarioText}\n{plant}\n")).Expect(2).Error);

    private string Save(Scenario scenario) => folder.Write("scenario.toml", ScenarioFile.ToText(scenario));

    private CliRun Run(params string[] args) => CliRun.Of([.. args, "--out", folder.PathOf("out")]);
}
