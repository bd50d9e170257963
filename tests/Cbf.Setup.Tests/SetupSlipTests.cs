using System.Text.RegularExpressions;
using Cbf.Calibration.Fleets;
using Cbf.Robots;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Setup.Tests;

/// <summary>
/// What <c>cbf setup</c> finds on a robot that is not as its file says, and that it passes one that is.
/// </summary>
public class SetupSlipTests(ITestOutputHelper output)
{
    private static readonly string[] RobotNames = [.. Kit.All.Select(kit => kit.Name), SetupBench.Reference];

    /// <summary>For slips by name: the steps that may find one, and what they must say. <c>$1</c> is the side.</summary>
    private static readonly (string Slip, string Steps, string Says)[] Expected =
    [
        ("^link_.*", "link", "TX"),
        ("^(i2c_.*|another_gyro)", "sensors", "pins.gyro"),
        ("^(left|right)_(motor|encoder)_reversed", "wheels", "^Reversed: the $1 $2[.]"),
        ("^gyro_upside_down", "gyro", "^Reversed: the gyro"),
        ("^(motors|encoders)_swapped", "wheels", "^The two $1 are swapped"),
        ("^(left|right)_motor_.*_loose", "sensors|wheels", "$1 motor's driver|$1 motor does not turn"),
        ("^(left|right)_encoder_._loose", "wheels", "the $1 encoder does not count"),
        ("^driver_not_enabled", "wheels", "does not turn.*enable"),
        ("^another_driver", "hang", "coasts.*pins.driver"),
        ("^heartbeat_loose", "wheels", "does not turn.*heartbeat wire"),
        ("^heartbeat_circuit_left_out", "hang", "does NOT stop.*missing, bypassed"),
    ];

    public static TheoryData<string> AllRobots { get; } = [.. RobotNames];

    public static TheoryData<int> FleetRobots { get; } = [.. Enumerable.Range(0, IsSweep ? 32 : 2)];

    private static bool IsSweep => Environment.GetEnvironmentVariable("CBF_SETUP_SWEEP") is not null;

    /// <summary>
    /// Every slip of every robot if CBF_SETUP_SWEEP is set. Otherwise each slip once, on the robots in turn.
    /// </summary>
    public static TheoryData<string, string> Slips()
    {
        (string Kit, string Slip)[] all =
            [.. RobotNames.SelectMany(kit => Miswiring.Of(RobotOf(kit)).Select(slip => (kit, slip.Name)))];
        IEnumerable<(string Kit, string Slip)> sample =
            all.GroupBy(pair => pair.Slip).Select((kits, i) => kits.ElementAt(i % kits.Count()));
        TheoryData<string, string> chosen = [];
        foreach ((string kit, string slip) in IsSweep ? all : sample)
        {
            chosen.Add(kit, slip);
        }

        return chosen;
    }

    [Theory]
    [MemberData(nameof(Slips))]
    public void A_hidden_slip_is_found_and_named(string kit, string slip)
    {
        using SetupBench bench = new(kit);
        (string pattern, string steps, string says) = Expected.Single(row => Regex.IsMatch(slip, row.Slip));
        CliRun run = bench.Run("--miswire", slip).Expect(steps == "link" ? 2 : 1);
        (string step, string finding) = SetupBench.Stop(run);
        output.WriteLine($"{step}: {finding}");
        Assert.Matches(steps, step);
        Assert.Matches(Regex.Replace(slip, pattern, says), finding);
    }

    [Theory]
    [MemberData(nameof(AllRobots))]
    public void A_sound_robot_passes_and_its_calibrated_file_drives_the_mission(string kit)
    {
        using SetupBench bench = new(kit);
        RobotSpec truth = bench.Robot;
        string gyro = truth.Pins.HasGyro ? "passed" : "not_needed";
        CliRun run = bench.Run("--update").Expect(0);
        Assert.Equal(
            ["passed", "passed", "passed", "passed", "passed", "left_to_do", gyro, "passed"], SetupBench.Statuses(run));
        Assert.NotEqual(truth.Motors, bench.Robot.Motors);
        Assert.InRange(bench.Robot.Motors.FullDutySpeedMS / truth.Motors.FullDutySpeedMS, 0.96, 1.01);

        // The robot stays the one that was measured, whatever its file says now.
        PlantSpec plant = PlantSpec.Nominal(truth) with { Kind = PlantKind.Physical };
        PhysicalRobot body = PhysicalFit.Of(plant, truth);
        Scenario scenario = ScenarioFile.Load(bench.ScenarioPath) with
        {
            Plant = plant with { Chassis = body.Chassis, Motors = body.Motors },
        };
        Simulation.RunResult result = VirtualBench.Run(scenario, FirmwareConfiguration.Of(scenario));
        Assert.Equal((true, false), (result.ReachedGoal, result.Intruded));
    }

    [Theory]
    [InlineData(SetupBench.Reference, "hold_s = 0.11", "hang", @"driven for 1(09|1[01]) .*too long")]
    [InlineData(SetupBench.Reference, "hold_s = 0.03", "hang", "cuts a command")]
    [InlineData("n20", "latency_s = [0.01, 0.025]", "timing", "too slow.*longest_latency_s is 0.02,")]
    [InlineData("n20", "track_width_m = 0.135", "gyro", @"track_width_m is about 0\.13[4-6]")]
    [InlineData("n20", "gyro_scale = 0.1", "gyro", "off the floor")]
    public void A_wrong_part_is_found(string kit, string plant, string step, string says)
    {
        using SetupBench bench = new(kit, plant, "ideal");
        (string Step, string Finding) stop = SetupBench.Stop(bench.Run().Expect(1));
        Assert.Equal(step, stop.Step);
        Assert.Matches(says, stop.Finding);
    }

    [Theory]
    [MemberData(nameof(FleetRobots))]
    public void A_robot_that_is_unlike_its_file_s_guesses_passes_the_checks_unless_it_coasts(int index)
    {
        using SetupBench bench = new(index % 3 == 0 ? SetupBench.Reference : "n20");
        PlantSpec truth = Fleet.Build(bench.Robot, index, seed: 1).Truth;
        ScenarioFile.Write(bench.ScenarioPath, ScenarioFile.Load(bench.ScenarioPath) with { Plant = truth });
        CliRun sound = bench.Run();
        output.WriteLine(sound.Output);
        Assert.Equal(
            ["passed", "passed", "passed", "passed", "passed", "left_to_do", "passed"], SetupBench.Statuses(sound)[..^1]);

        // The virtual robot cannot be lifted, so a wheel that coasts may be dragged along a step earlier.
        string finding = SetupBench.Stop(bench.Run("--miswire", "another_driver").Expect(1)).Finding;
        Assert.Matches("(coasts|not being braked).*pins.driver", finding);
    }

    /// <summary>Motors with no load are quick, and the file's values are still guesses at this step.</summary>
    [Theory]
    [InlineData("n20", "time_constant_s = 0.015\nfull_duty_speed_m_s = [0.9, 0.8]\njitter_s = 0.002", "another_driver")]
    [InlineData("l298n", "time_constant_s = 0.3\nfull_duty_speed_m_s = 0.3", "another_driver")]
    [InlineData(SetupBench.Reference, "time_constant_s = 0.015\njitter_s = 0.005", "heartbeat_circuit_left_out")]
    public void The_hang_test_needs_no_calibration(string kit, string plant, string slip)
    {
        using SetupBench bench = new(kit, plant, "ideal");
        string[] flags = ["--rehearse", "--lifted", "--left-rolled", "forward", "--right-rolled", "forward"];
        Assert.Equal("passed", SetupBench.Statuses(bench.Run(flags))[4]);
        Assert.Equal("hang", SetupBench.Stop(bench.Run([.. flags, "--miswire", slip]).Expect(1)).Step);
    }

    [Theory]
    [InlineData("encoder_counts_per_turn = 700", "encoder_counts_per_turn = 20")]
    [InlineData("encoder_counts_per_turn = 700", "encoder_counts_per_turn = 40000")]
    [InlineData("period_s = 0.05", "period_s = 0.03")]
    [InlineData("longest_hold_s = 0.08", "longest_hold_s = 0.3")]
    public void The_hang_test_suits_coarse_and_fine_encoders_and_other_timings(string old, string edited)
    {
        using SetupBench bench = new(SetupBench.Reference);
        bench.EditRobot(old, edited);
        CliRun sound = bench.Run();
        output.WriteLine(sound.Output);
        Assert.Equal("passed", SetupBench.Statuses(sound)[4]);
        Assert.Contains("does NOT stop", SetupBench.Stop(bench.Run("--miswire", "heartbeat_circuit_left_out")).Finding);
    }

    [Theory]
    [InlineData("left_motor_reversed")]
    [InlineData("right_encoder_reversed")]
    [InlineData("gyro_upside_down")]
    public void Update_gives_the_file_and_the_board_the_signs_of_the_robot_as_it_is_wired_and_goes_on(string slip)
    {
        using SetupBench bench = new("waveshare-general-driver");
        RobotSpec wired = Miswiring.Of(bench.Robot).Single(known => known.Name == slip).Robot;
        CliRun run = bench.Run("--miswire", slip, "--update").Expect(0);
        Assert.Equal(
            ["passed", "passed", "passed", "passed", "passed", "left_to_do", "passed", "passed"], SetupBench.Statuses(run));
        Assert.Equal(wired with { Motors = bench.Robot.Motors, Body = bench.Robot.Body }, bench.Robot);
    }

    private static RobotSpec RobotOf(string kit) =>
        kit == SetupBench.Reference ? RobotFile.Reference : Kit.Named(kit).Robot;
}
