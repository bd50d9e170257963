using System.Globalization;
using System.Text.RegularExpressions;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;
using Cbf.Vision;
using Xunit.Abstractions;
using static System.FormattableString;

namespace Cbf.Setup.Tests;

/// <summary>The whole guided set-up, as a newcomer rehearses it, on robots that are unlike their files.</summary>
public sealed class GuidedPathTests(ITestOutputHelper output)
{
    private const int MostNumbers = 6;

    /// <summary>Each kit both ways if CBF_SETUP_SWEEP is set.</summary>
    public static TheoryData<string, string> Paths()
    {
        if (Environment.GetEnvironmentVariable("CBF_SETUP_SWEEP") is null)
        {
            return new() { { "n20", "virtual" }, { "l298n", "none" } };
        }

        TheoryData<string, string> all = [];
        foreach (Kit kit in Kit.All)
        {
            all.Add(kit.Name, "virtual");
            all.Add(kit.Name, "none");
        }

        return all;
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void Six_numbers_lead_to_a_robot_that_a_hostile_driver_cannot_crash(string kit, string camera)
    {
        RobotSpec guessed = Kit.Named(kit).Robot;
        double radiusM = Math.Round(1.1 * guessed.Body.RadiusM, 3);
        using SetupBench bench = Unlike(kit, gearing: 1.3);
        using Newcomer user = new()
        {
            Instead = question => question switch
            {
                _ when question.StartsWith("Which camera", StringComparison.Ordinal) => camera,
                _ when question.Contains("sticks out", StringComparison.Ordinal) => Invariant($"{radiusM} m"),
                _ => null,
            },
        };
        CliRun run = user.Runs(bench.Arguments("--rehearse"));
        output.WriteLine(run.Error + run.Output);
        Assert.True(run.Expect(0).Json.GetProperty("complete").GetBoolean());
        Assert.Equal(MostNumbers, user.Numbers.Count);
        Assert.InRange(FurthestM(run) + radiusM, 0.4, MeasuringSteps.AdvisedClearM);
        Assert.Equal(guessed, bench.Robot);

        Scenario measured = ScenarioFile.Load(bench.Rehearsed("scenario.toml"));
        (BodySpec body, PlantSpec truth) = (measured.Robot.Body, measured.Plant!);
        Assert.Equal(radiusM, body.RadiusM);
        Assert.InRange(body.WheelDiameterM.Left / truth.WheelDiameterM.Left, 0.99, 1.01);
        Assert.InRange(body.WheelDiameterM.Right / truth.WheelDiameterM.Right, 0.99, 1.01);
        Assert.InRange(body.TrackWidthM / truth.TrackWidthM, 0.97, 1.03);
        Assert.InRange(measured.Robot.Motors.FullDutySpeedMS / truth.FullDutySpeedMS.Left, 0.93, 1.03);

        Scenario hostile = measured with { Driver = DriverKind.Ram, DurationS = 15, PoseFixes = null };
        if (camera != "none")
        {
            hostile = hostile with { PoseFixes = measured.PoseFixes };
            AssertTracksTruly(measured, TrackerFile.Load(bench.Rehearsed("tracker.toml")));
        }

        RunResult result = VirtualBench.Run(hostile, FirmwareConfiguration.Of(hostile));
        output.WriteLine($"The hostile driver came within {result.MinClearanceM:F3} m.");
        Assert.False(result.Intruded);
        Assert.InRange(result.MinClearanceM, 0, camera == "none" ? 0.3 : 0.06);
    }

    /// <summary>The motors' tests of the last two do not fit into so little room, and must say so.</summary>
    [Theory]
    [InlineData(4, 1, 1, 0)]
    [InlineData(0.4, 1, 1, 0)]
    [InlineData(1, 2.9, 1, 1)]
    [InlineData(1, 1.2, 0.63, 1)]
    public void The_drives_keep_to_the_clear_floor_however_wrong_the_guesses(double gearing, double speed, double clearM, int status)
    {
        using SetupBench bench = Unlike("n20", gearing, speed, "ideal");
        using Newcomer user = new()
        {
            Instead = question => question.Contains("floor clear", StringComparison.Ordinal) ? Invariant($"{clearM} m") : null,
        };
        CliRun run = user.Runs(bench.Arguments("--rehearse", "--camera", "none"));
        output.WriteLine(run.Error + run.Output);
        run.Expect(status);
        Assert.InRange(FurthestM(run) + bench.Robot.Body.RadiusM, 0.3, clearM);
        Assert.Equal(status != 0, run.Output.Contains("need more room", StringComparison.Ordinal));
    }

    [Fact]
    public void An_unclear_length_is_asked_again_and_a_stopped_run_asks_only_for_the_rest()
    {
        using SetupBench bench = Unlike("n20", gearing: 1, plantKind: "ideal");
        string[] arguments = bench.Arguments("--rehearse", "--camera", "none");
        CliRun first = CliRun.WithInput("yes\nf\nf\n7\n7 m\n7,5 cm\nyes\n", arguments).Expect(2);
        Assert.Matches("could be 70 mm or 177.8 mm(.|\n)*not between(.|\n)*Taken as 75 mm", first.Error);
        Assert.Equal("odometry", SetupBench.Stop(first).Step);

        using Newcomer user = new() { Instead = question => question.Contains("charged", StringComparison.Ordinal) ? "no" : null };
        CliRun second = user.Runs(arguments).Expect(2);
        Assert.Equal(["wheels", "hang", "body"], SetupBench.Resumed(second));
        Assert.Contains("--pack", SetupBench.Stop(second).Finding);

        using Newcomer later = new();
        Assert.True(later.Runs(arguments).Expect(0).Json.GetProperty("complete").GetBoolean());
        Assert.Contains("floor clear", Assert.Single(later.Numbers));
    }

    [Fact]
    public void A_clear_floor_with_no_unit_is_not_guessed_and_nothing_drives()
    {
        using SetupBench bench = Unlike("n20", gearing: 1, plantKind: "ideal");
        Queue<string> answers = new(["60", ""]);
        using Newcomer user = new() { Instead = question => question.Contains("floor clear") ? answers.Dequeue() : null };
        CliRun run = user.Runs(bench.Arguments("--rehearse", "--camera", "none")).Expect(2);

        Assert.Contains("with its unit", run.Error);
        Assert.Equal("odometry", SetupBench.Stop(run).Step);
    }

    [Fact]
    public void A_second_set_up_on_the_same_markers_leaves_the_frame_and_so_the_zones_where_they_were()
    {
        using SetupBench bench = new("n20", plantKind: "ideal");
        using Newcomer first = new(), second = new();
        first.Runs(bench.Arguments("--rehearse")).Expect(0);

        // As if the robot had been put down elsewhere that time.
        string path = bench.Rehearsed("tracker.toml");
        TrackerSpec before = TrackerFile.Load(path).Moved(default, new Pose(0.2, 0.1, 0.09));
        File.WriteAllText(path, TrackerFile.Text(before));
        before = TrackerFile.Load(path);

        Assert.Contains("lie as before", second.Runs(bench.Arguments("--rehearse", "--start-over")).Expect(0).Output);
        Assert.Equal(before.Floor, TrackerFile.Load(path).Floor);

        // One with no camera then leaves nothing that would give the robot fixes, and loses no file.
        using Newcomer third = new();
        third.Runs(bench.Arguments("--rehearse", "--camera", "none")).Expect(0);
        Assert.Null(ScenarioFile.Load(bench.Rehearsed("scenario.toml")).PoseFixes);
        Assert.NotNull(ScenarioFile.Load(bench.Rehearsed("scenario-earlier.toml")).PoseFixes);
        Assert.False(File.Exists(bench.Rehearsed("camera.toml")));
    }

    [Fact]
    public void A_side_that_is_far_off_writes_no_wheels()
    {
        using SetupBench bench = Unlike("n20", gearing: 1, plantKind: "ideal");
        using Newcomer user = new() { Instead = question => question.Contains("A to C", StringComparison.Ordinal) ? "25 cm" : null };
        CliRun run = user.Runs(bench.Arguments("--rehearse", "--camera", "none")).Expect(1);
        Assert.Contains("A length or a mark is wrong", SetupBench.Stop(run).Finding);
        Assert.Equal(bench.Robot.Body.WheelDiameterM, RobotFile.Load(bench.Rehearsed("robot.toml")).Body.WheelDiameterM);
    }

    [Fact]
    public void A_wrong_tape_length_and_a_wrong_height_are_asked_for_again()
    {
        using SetupBench bench = new("n20", plantKind: "ideal");
        Dictionary<string, string> slips = new() { ["How high"] = "16 cm", ["marker 10 to that of marker 12"] = "3.1 m" };
        string Answer(string question)
        {
            string slip = slips.Keys.FirstOrDefault(question.Contains);
            return slip is not null && slips.Remove(slip, out string wrong) ? wrong : null;
        }

        // The first answer after the drives ends the run.
        using Newcomer user = new() { Instead = question => question.Contains("charged") ? "no" : Answer(question) };
        CliRun run = user.Runs(bench.Arguments("--rehearse"));
        output.WriteLine(run.Error + run.Output);
        Assert.Equal("motors", SetupBench.Stop(run).Step);
        Assert.Equal(2, user.Numbers.Count(question => question.Contains("How high")));
        Assert.Equal(2, user.Numbers.Count(question => question.Contains("marker 10 to that of marker 12")));
        Assert.False(File.Exists(bench.Rehearsed("camera.toml")));
    }

    [Fact]
    public void A_camera_is_remembered_only_for_its_own_kind_of_robot_and_a_tracker_file_by_hand_is_kept()
    {
        using ScratchFolder folder = new();
        folder.Write("tracker.toml", "# by hand");
        TrackerSpec spec = TrackerSpec.Around(ScenarioFile.Default);
        RememberedCamera.Save(folder.Root, "first", spec);
        RememberedCamera.Save(folder.Root, "video=\"HD\" \\ 2", spec);

        Assert.Equal("# by hand", File.ReadAllText(folder.PathOf("tracker-before-setup.toml")));
        Assert.Null(RememberedCamera.Find(folder.Root, isVirtualRobot: true));
        Assert.Equal("video=\"HD\" \\ 2", RememberedCamera.Find(folder.Root, isVirtualRobot: false).Source);

        folder.Write("camera.toml", "format = 2");
        InputException refusal = Assert.Throws<InputException>(() => RememberedCamera.Find(folder.Root, isVirtualRobot: false));
        Assert.Equal(folder.PathOf("camera.toml"), refusal.File);
    }

    [Theory]
    [InlineData("cannot see a virtual robot", "--camera", "/dev/video0")]
    [InlineData("Leave out --tape", "--camera", "none", "--tape", "legs.csv")]
    public void Bad_usage_is_refused(string says, params string[] flags)
    {
        using SetupBench bench = new("n20");
        Assert.Contains(says, bench.Run(flags).Expect(2).Error);
    }

    private static SetupBench Unlike(string kit, double gearing, double speed = 1.15, string plantKind = "physical") =>
        new(kit, UnlikeRobot.Plant(kit, gearing, speed), plantKind);

    private static double FurthestM(CliRun run) =>
        double.Parse(Regex.Match(run.Error, "kept within ([0-9.]+) mm").Groups[1].Value, CultureInfo.InvariantCulture) / 1000;

    /// <summary>On the floor that was surveyed, the file puts the robot where it is in the scenario's frame.</summary>
    private static void AssertTracksTruly(Scenario scenario, TrackerSpec spec)
    {
        Studio studio = Studio.Scattered(TrackerSpec.Unmeasured, scenario, scenario.Seed);
        Assert.InRange(spec.Robot.OffsetM.DistanceTo(studio.Robot.CenterM), 0, spec.Robot.PlacingErrorM);
        Assert.InRange(Math.Abs(spec.Robot.AskewRad - studio.Robot.HeadingRad), 0, spec.Robot.HeadingErrorRad);

        Pose turned = scenario.Start with { HeadingRad = 2 };
        SeenPose seen = new FloorTracker(spec).See(new Renderer(studio, new Random(1)).Draw(_ => turned), 0).Seen!.Value;
        Assert.InRange(seen.Place.DistanceTo(turned.Place()), 0, seen.ErrorM);
        Assert.Equal(turned.HeadingRad, seen.Pose.HeadingRad, seen.ErrorRad);
    }
}
