using System.Globalization;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup.Tests;

/// <summary>
/// The questions, flags, progress and writes of <c>cbf setup</c>, and the message by which it makes the firmware
/// hang.
/// </summary>
public sealed class SetupTests : IDisposable
{
    /// <summary>A robot with wheels of 44 mm, a track of 0.1 m and 700 counts a turn.</summary>
    private const string Legs = "ahead_m,left_m,turns,right_ticks,left_ticks\n"
        + "2,0,0,10128,10128\n2,0,0,10128,10128\n0,0,5,7955,-7955\n0,0,-5,-7955,7955\n";

    private readonly SetupBench bench = new("n20", plantKind: "ideal");

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Nothing_is_written_unasked_and_a_later_update_needs_no_second_measurement()
    {
        byte[] before = File.ReadAllBytes(bench.RobotPath);
        Assert.Equal("not_written", SetupBench.Statuses(bench.Run().Expect(0))[^1]);
        Assert.Equal(before, File.ReadAllBytes(bench.RobotPath));
        string[] files = Directory.GetFiles(Path.GetDirectoryName(bench.RobotPath)!, "*", SearchOption.AllDirectories);
        Assert.Equal([Path.GetFullPath(bench.ProgressPath), bench.RobotPath, bench.ScenarioPath], files.Order());

        Assert.Equal(["wheels", "hang", "gyro", "motors"], SetupBench.Resumed(bench.Run("--update").Expect(0)));
        Assert.NotEqual(before, File.ReadAllBytes(bench.RobotPath));

        CliRun again = bench.Run("--update").Expect(0);
        Assert.Equal(["wheels", "hang", "gyro", "motors"], SetupBench.Resumed(again));
        Assert.False(again.Json.GetProperty("updated").GetBoolean());
    }

    [Fact]
    public void The_motors_are_measured_again_only_for_a_pack_that_the_progress_does_not_hold()
    {
        CliRun untold = bench.Run().Expect(0);
        Assert.Contains("--pack is not given", untold.Error);
        Assert.DoesNotContain("pack =", File.ReadAllText(bench.ProgressPath));
        string measured = untold.Json.GetProperty("steps")[(int)SetupStep.Motors].GetProperty("changes").EnumerateArray()
            .Single(change => change.GetProperty("key").GetString() == "full_duty_speed_m_s")
            .GetProperty("literal").GetString();
        double measuredMS = double.Parse(measured, CultureInfo.InvariantCulture);

        CliRun told = bench.Run("--pack", "7/8.4").Expect(0);
        Assert.Equal(["wheels", "hang", "gyro"], SetupBench.Resumed(told));
        Assert.DoesNotContain("--pack", told.Error);

        Assert.Contains("motors", SetupBench.Resumed(bench.Run("--pack", "7.0/8.4").Expect(0)));
        Assert.Contains("motors", SetupBench.Resumed(bench.Run("--update").Expect(0)));
        Assert.InRange(bench.Robot.Motors.FullDutySpeedMS / measuredMS, 1.2, 1.25);
    }

    [Fact]
    public void Without_a_terminal_flags_lead_through_and_no_motor_runs_before_its_flag()
    {
        CliRun first = bench.Run("--rehearse").Expect(2);
        Assert.Contains("--lifted", SetupBench.Stop(first).Finding);
        Assert.DoesNotContain("Watch", first.Error);
        Assert.Contains("--lifted", SetupBench.Stop(bench.Run("--rehearse", "--on-floor").Expect(2)).Finding);
        Assert.Contains("--left-rolled", SetupBench.Stop(bench.Run("--rehearse", "--lifted").Expect(2)).Finding);

        CliRun lifted = bench.Run("--rehearse", "--lifted", "--left-rolled", "forward", "--right-rolled", "f").Expect(2);
        Assert.Contains("--on-floor", SetupBench.Stop(lifted).Finding);

        CliRun last =
            bench.Run("--rehearse", "--on-floor", "--update", "--tape", bench.Write("legs.csv", Legs)).Expect(0);
        Assert.Equal(["wheels", "hang"], SetupBench.Resumed(last));
        Assert.True(last.Json.GetProperty("complete").GetBoolean());
    }

    [Theory]
    [InlineData("yes\nr\nwhat?\nf\nf\nyes\nyes\n", 0, true)]
    [InlineData("yes\nf\nf\nyes\nno\n", 0, false)]
    [InlineData("yes\nf\nf\n\n", 2, false)]
    [InlineData("yes\nb\nb\nno\n", 1, false)]
    [InlineData("yes\nb\nb\nyes\n", 2, true)]
    public void A_builder_s_answers_decide(string answers, int status, bool writes)
    {
        RobotSpec before = bench.Robot;
        CliRun.WithInput(answers, bench.Arguments("--rehearse")).Expect(status);
        Assert.Equal(writes, bench.Robot != before);
    }

    [Fact]
    public void A_reversal_that_nobody_watched_fails_and_writes_no_guess()
    {
        CliRun run = bench.Run("--rehearse", "--lifted", "--update", "--miswire", "right_motor_reversed").Expect(1);
        Assert.StartsWith("On the right, the motor or the encoder", SetupBench.Stop(run).Finding);
        Assert.Equal(new SignsSpec(), bench.Robot.Signs);
    }

    [Fact]
    public void After_Ctrl_C_the_next_run_goes_on_from_there()
    {
        using CancellationTokenSource ctrlC = new();
        using Interrupter input = new("yes\nf\nf\n", ctrlC);
        CliRun.Of(bench.Arguments("--rehearse"), input, cancellation: ctrlC.Token).Expect(130);
        Assert.Equal(["wheels", "hang"], SetupBench.Resumed(bench.Run().Expect(0)));
    }

    [Theory]
    [InlineData("radius_m = 0.07", "radius_m = 0.08", "wheels hang gyro")]
    [InlineData("track_width_m = 0.10", "track_width_m = 0.11", "wheels hang")]
    [InlineData("in1 = 26, in2 = 27", "in1 = 27, in2 = 26", "")]
    [InlineData("period_s = 0.05", "period_s = 0.06", "")]
    [InlineData("[pins] ", "[signs]\ngyro = -1\n[pins] ", "wheels hang")]
    [InlineData("[pins] ", "[signs]\nleft_motor = -1\n[pins] ", "")]
    public void A_step_is_repeated_when_what_it_rests_on_has_changed(string old, string edited, string kept)
    {
        bench.Run().Expect(0);
        bench.EditRobot(old, edited);
        Assert.Equal(kept, string.Join(' ', SetupBench.Resumed(bench.Run().Expect(0))));
    }

    [Fact]
    public void Progress_is_dropped_on_request_for_another_board_and_when_wires_must_be_moved()
    {
        bench.Run().Expect(0);
        Assert.Empty(SetupBench.Resumed(bench.Run("--start-over").Expect(0)));
        Assert.Empty(SetupBench.Resumed(bench.Run("--miswire", "another_driver").Expect(1)));
        Assert.Empty(SetupBench.Resumed(bench.Run().Expect(0)));
    }

    [Fact]
    public void New_wheel_sizes_have_the_motors_measured_again()
    {
        bench.Run("--update").Expect(0);
        CliRun run = bench.Run("--update", "--tape", bench.Write("legs.csv", Legs)).Expect(0);
        Assert.Equal(["wheels", "hang"], SetupBench.Resumed(run));
        Assert.Equal(0.044, bench.Robot.Body.WheelDiameterM.Left, 1e-5);
        Assert.Contains("odometry", SetupBench.Resumed(bench.Run().Expect(0)));
    }

    [Fact]
    public void Drives_with_true_poses_complete_the_robot_file()
    {
        using SetupBench reference = new(SetupBench.Reference, plantKind: "ideal");
        string Log(int seed) => reference.Write($"{seed}.csv", new SyntheticDrive(seed).ToCsv());
        CliRun run = reference.Run("--update", "--poses", Log(1), "--poses", Log(2)).Expect(0);
        Assert.True(run.Json.GetProperty("complete").GetBoolean());
        Assert.Equal(SyntheticDrive.TrackM, reference.Robot.Body.TrackWidthM, 2e-4);
    }

    [Theory]
    [InlineData("cannot be both", "--lifted", "--on-floor")]
    [InlineData("motors_swapped", "--miswire", "nothing")]
    [InlineData("forward, backward", "--left-rolled", "up")]
    [InlineData("from 0 to 0.5", "--allowance", "NaN")]
    [InlineData("absent.csv", "--tape", "absent.csv")]
    public void Bad_usage_is_refused_before_any_step(string says, params string[] flags)
    {
        Assert.Contains(says, bench.Run(flags).Expect(2).Error);
        Assert.False(File.Exists(bench.ProgressPath));
    }

    [Fact]
    public void Progress_of_a_newer_format_is_refused_until_it_is_dropped()
    {
        AtomicFile.WriteText(bench.ProgressPath, "format = 2\n");
        Assert.Contains("--start-over", bench.Run().Expect(2).Error);
        bench.Run("--start-over").Expect(0);
    }

    [Fact]
    public void Damaged_progress_is_refused_by_name_and_never_passes_another_step()
    {
        RobotSpec robot = bench.Robot;
        Finding finding =
            Finding.Pass("a \"fit\"") with { Changes = [new TomlChange("motors", "time_constant_s", "[0.1, 0.2]")] };
        new SetupProgress(bench.ProgressPath, "board").Keep(SetupStep.Motors, robot, finding);
        byte[] sound = File.ReadAllBytes(bench.ProgressPath);
        (Random random, int refused) = (new Random(1), 0);
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] bytes = sound[..(trial % 5 == 0 ? random.Next(1, sound.Length) : sound.Length)];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(bench.ProgressPath, bytes);
            SetupProgress progress = new(bench.ProgressPath, "board");
            if (Record.Exception(progress.Load) is { } refusal)
            {
                Assert.Equal(bench.ProgressPath, Assert.IsType<InputException>(refusal).File);
                refused++;
            }

            Assert.Null(progress.Recall(SetupStep.Hang, robot));
        }

        Assert.InRange(refused, 100, 299);
    }

    [Theory]
    [InlineData(Request.TestMotors, 1500, Answer.Done)]
    [InlineData(Request.TestMotors, 1501, Answer.BadValue)]
    [InlineData(Request.RunMission, 500, Answer.WrongState)]
    [InlineData(Request.Drive, 500, Answer.WrongState)]
    [InlineData(Request.None, 500, Answer.WrongState)]
    public void The_firmware_stalls_only_in_a_motor_test_once_and_for_a_bounded_time(
        Request arming, int millis, Answer answer)
    {
        Scenario scenario = ScenarioFile.Load(bench.ScenarioPath);
        using VirtualRobot robot = VirtualRobot.InTurns(scenario, FirmwareConfiguration.Of(scenario));
        BoardLink link = robot.Connect(CancellationToken.None);
        if (arming != Request.None)
        {
            link.Arm(arming);
        }

        Assert.Equal(answer, link.Ask(writer => writer.Stall(millis)));
        int began = link.Latest.Inputs.TimeMicros;
        link.Next();
        double twoPeriodsMillis = (link.Next().Inputs.TimeMicros - began) / 1e3;
        Assert.InRange(twoPeriodsMillis - (answer == Answer.Done ? millis : 0), 80, 130);
    }

    /// <summary>Presses Ctrl-C once its answers have run out.</summary>
    private sealed class Interrupter(string answers, CancellationTokenSource ctrlC) : StringReader(answers)
    {
        public override string? ReadLine()
        {
            if (Peek() < 0)
            {
                ctrlC.Cancel();
                return "yes";
            }

            return base.ReadLine();
        }
    }
}
