using System.Globalization;
using System.Text.Json;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Calibration.Tests;

public sealed class CalibrateOdometryTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void Fitted_on_squares_and_circles_a_real_robot_stays_within_6_cm_on_free_drives()
    {
        string robot = folder.Write("robot.toml", TomlUpdate.Apply(Examples.RobotText, [
            new("body", "radius_m", "0.15"), new("body", "track_width_m", "0.2"), new("body", "wheel_diameter_m", "0.084"), new("body", "encoder_counts_per_turn", "2796.8")]));
        static string Runs(string kind) => Path.Combine(Repository.Shared($"data/optiodom/{kind}"), "*_run-*.csv");

        JsonElement json = Calibrate(Runs("square"), Runs("circular"), "--robot", robot, "--check", Runs("free")).Json;

        JsonElement[] free = [.. json.GetProperty("logs").EnumerateArray().Where(log => log.GetProperty("role").GetString() == "check")];
        Assert.Equal(2, free.Length);
        Assert.InRange(free.Max(log => log.GetProperty("error_before_m").GetDouble()), 0.099, 0.1);
        Assert.InRange(free.Max(log => log.GetProperty("error_m").GetDouble()), 0, 0.06);
        Assert.All(json.GetProperty("logs").EnumerateArray(), log =>
            Assert.InRange(log.GetProperty("share_of_bound").GetDouble(), 0, 1));

        // Fitted in six parts, the second free drive's offset goes from -0.17 s in the first to 0.03 s in the last.
        Assert.InRange(free[1].GetProperty("clock_gain_s").GetDouble(), 0.2, 0.3);

        // The second square sets off turning with its clocks 70 ms apart, which would make it an outlier.
        Assert.Empty(json.GetProperty("outliers").EnumerateArray());
    }

    [Fact]
    public void Hidden_wheels_are_recovered_and_the_drift_covers_a_new_drive()
    {
        JsonElement json = Calibrate([.. Logs(new(1), new(2), new(3), new(4)), "--check", .. Logs(new SyntheticDrive(5))]).Expect(0).Json;

        AssertRecovered(json, 0.001);
        Assert.Empty(json.GetProperty("outliers").EnumerateArray());
        Assert.InRange(json.GetProperty("drift_per_m").GetDouble(), 0.001, 0.02);
        Assert.Contains("<svg", File.ReadAllText(json.GetProperty("report").GetString()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(400)]
    public void A_drive_with_a_slip_does_not_spoil_the_geometry_and_is_not_left_out_of_the_drift(int slipRow)
    {
        string[] logs = Logs(new(1), new(2) { SlipRow = slipRow }, new(3), new(4));
        JsonElement json = Calibrate(logs).Expect(1).Json;

        // The slip turns the reckoned heading so far that no robot file takes the drift that covers it.
        Assert.InRange(json.GetProperty("drift_per_m").GetDouble(), 0.3, 10);
        Assert.All(json.GetProperty("logs").EnumerateArray(), log =>
            Assert.InRange(log.GetProperty("share_of_bound").GetDouble(), 0, 1));
        Assert.Equal(logs[1], Assert.Single(json.GetProperty("outliers").EnumerateArray()).GetString());
        AssertRecovered(json, 0.001);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.037)]
    [InlineData(-1.12)]
    [InlineData(0)]
    public void A_trackers_clock_offset_is_found_and_taken_out(double lateS)
    {
        JsonElement json = Calibrate(Logs(new SyntheticDrive(1) { TrackerLateS = lateS })).Expect(0).Json;

        Assert.Equal(lateS, json.GetProperty("logs")[0].GetProperty("clock_offset_s").GetDouble(), 0.01);
        Assert.InRange(json.GetProperty("drift_per_m").GetDouble(), 0.001, 0.02);
        AssertRecovered(json, 0.002);
    }

    [Theory]
    [InlineData(150)]
    [InlineData(200)]
    [InlineData(800)]
    public void Steady_circles_with_jitter_in_their_counts_get_no_clock_offset(int rows)
    {
        SyntheticDrive Circle(int seed) => new(seed)
        {
            Rows = rows,
            Speeds = _ => seed % 2 == 0 ? (0.35, 0.45) : (0.45, 0.35),
            ReadJitterS = 0.002,
            TrackerNoise = 0.3,
        };
        JsonElement json = Calibrate(Logs([.. Enumerable.Range(1, 12).Select(Circle)])).Expect(0).Json;

        Assert.All(json.GetProperty("logs").EnumerateArray(), log => Assert.Equal(
            (0, 0), (log.GetProperty("clock_offset_s").GetDouble(), log.GetProperty("clock_gain_s").GetDouble())));
        Assert.InRange(json.GetProperty("drift_per_m").GetDouble(), 0, 0.02);
    }

    [Fact]
    public void A_small_slip_is_covered_by_the_drift_and_its_log_is_named_as_the_worst()
    {
        string[] logs = Logs(new(1), new(2), new(3) { SlipRow = 400, SlipRows = 3 }, new(4));
        JsonElement json = Calibrate(logs).Expect(0).Json;

        Assert.Equal(logs[2], Assert.Single(json.GetProperty("outliers").EnumerateArray()).GetString());
        Assert.All(json.GetProperty("logs").EnumerateArray(), log =>
            Assert.InRange(log.GetProperty("share_of_bound").GetDouble(), 0, 1));
        Assert.Contains("The worst is drive 3.csv", File.ReadAllText(json.GetProperty("report").GetString()));
    }

    [Fact]
    public void A_held_back_drive_that_breaks_the_drift_fails_the_check_and_stops_the_update()
    {
        string robot = folder.Write("robot.toml", Examples.RobotText);

        Calibrate([.. Logs(new(1), new(2)), "--robot", robot, "--update", "--check", .. Logs(new SyntheticDrive(3) { SlipRow = 400 })]).Expect(1);
        Assert.Equal(Examples.RobotText, File.ReadAllText(robot));
    }

    [Fact]
    public void The_robot_file_changes_only_on_request_and_keeps_its_comments()
    {
        static IEnumerable<string> Comments(string text) => text.Split('\n').Where(line => line.Contains('#')).Select(line => line[line.IndexOf('#')..]);
        string robot = folder.Write("robot.toml", Examples.RobotText);
        string[] args = [.. Logs(new(1), new(2)), "--robot", robot];

        Calibrate(args).Expect(0);
        Assert.Equal(Examples.RobotText, File.ReadAllText(robot));

        JsonElement json = Calibrate([.. args, "--update"]).Expect(0).Json;
        RobotSpec updated = RobotFile.Load(robot);
        Assert.Equal(json.GetProperty("wheel_diameter_m").Deserialize<double[]>(), (double[])[updated.Body.WheelDiameterM.Left, updated.Body.WheelDiameterM.Right]);
        Assert.Equal(json.GetProperty("heading_drift_per_m").GetDouble(), updated.Pose.HeadingDriftPerM);
        Assert.Equal(Comments(Examples.RobotText), Comments(File.ReadAllText(robot)));
    }

    [Theory]
    [InlineData("degrees", "not degrees")]
    [InlineData("clockwise", "counter-clockwise")]
    [InlineData("millimetres", "millimetres")]
    [InlineData("swapped", "swapped")]
    [InlineData("reversed", "left wheel counts backwards")]
    [InlineData("totals", "running totals")]
    [InlineData("straight", "straight runs and turns")]
    [InlineData("circle", "straight runs and turns")]
    [InlineData("parked", "never turn")]
    [InlineData("restart", "line 203: t_s goes from 10")]
    [InlineData("short", "too short")]
    public void A_log_that_would_give_a_wrong_fit_is_refused(string slip, string cause)
    {
        (double right, double left) = (0, 0);
        SyntheticDrive drive = new(1);
        drive = slip switch
        {
            "degrees" => drive with { Spoil = row => row[3] *= 180 / Math.PI },
            "clockwise" => drive with { Spoil = row => row[3] *= -1 },
            "millimetres" => drive with { Spoil = row => (row[1], row[2]) = (1000 * row[1], 1000 * row[2]) },
            "swapped" => drive with { Spoil = row => (row[4], row[5]) = (row[5], row[4]) },
            "reversed" => drive with { Spoil = row => row[5] *= -1 },
            "totals" => drive with { Spoil = row => (row[4], row[5]) = (right += row[4], left += row[5]) },
            "straight" => drive with { Speeds = _ => (0.2, 0.2) },
            "circle" => drive with { Speeds = _ => (0.1, 0.2) },
            "parked" => drive with { Speeds = _ => (0, 0) },
            "restart" => drive with { Spoil = row => row[0] = row[0] > 10.01 ? row[0] - 10 : row[0] },
            _ => drive with { Rows = 50, Speeds = t => t < 1.2 ? (0.2, 0.2) : (-0.1, 0.1) },
        };

        Assert.Contains(cause, Calibrate(Logs(drive)).Expect(2).Error);
        Assert.False(Directory.Exists(folder.PathOf("out")));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void A_locale_and_its_spreadsheet_change_nothing(string locale)
    {
        string[] log = Logs(new SyntheticDrive(1));
        string clean = Calibrate(log).Expect(0).Output;
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        File.WriteAllText(log[0], "Fahrt 1\r\n" + File.ReadAllText(log[0]).ToUpperInvariant().Replace(',', ';').Replace('.', ','), System.Text.Encoding.Unicode);

        Assert.Equal(clean, Calibrate(log).Output);
    }

    [Fact]
    public void Legs_measured_with_a_tape_give_the_wheels_and_never_lower_the_drift()
    {
        // The wheels roll equal counts on a straight leg, so the larger right one bends it left along a circle.
        static string Straight(int counts)
        {
            (double left, double right) = (counts * Math.PI * SyntheticDrive.LeftM / 700, counts * Math.PI * SyntheticDrive.RightM / 700);
            (double turn, double radius) = ((right - left) / SyntheticDrive.TrackM, SyntheticDrive.TrackM * (left + right) / 2 / (right - left));
            return FormattableString.Invariant($"{radius * Math.Sin(turn):0.000},{radius * (1 - Math.Cos(turn)):0.000},0,{counts},{counts}\n");
        }

        static string Spin(int turns) =>
            FormattableString.Invariant($"0,0,{turns},{turns * 700 * SyntheticDrive.TrackM / SyntheticDrive.RightM:0},{-turns * 700 * SyntheticDrive.TrackM / SyntheticDrive.LeftM:0}\n");

        JsonElement json = Calibrate("--tape", folder.Write("legs.csv", Straight(10_000) + Straight(-8000) + Spin(5) + Spin(-5))).Expect(0).Json;

        AssertRecovered(json, 0.0005);
        Assert.Equal(RobotFile.Reference.Pose.DriftPerM, json.GetProperty("drift_per_m").GetDouble());
        Assert.Contains("2 turns on the spot", Calibrate("--tape", folder.Write("few.csv", Straight(9000) + Straight(8000) + Spin(5))).Expect(2).Error);
    }

    private static void AssertRecovered(JsonElement json, double share)
    {
        Assert.Equal(SyntheticDrive.LeftM, json.GetProperty("wheel_diameter_m")[0].GetDouble(), share * SyntheticDrive.LeftM);
        Assert.Equal(SyntheticDrive.RightM, json.GetProperty("wheel_diameter_m")[1].GetDouble(), share * SyntheticDrive.RightM);
        Assert.Equal(SyntheticDrive.TrackM, json.GetProperty("track_width_m").GetDouble(), share * SyntheticDrive.TrackM);
    }

    private string[] Logs(params SyntheticDrive[] drives) => [.. drives.Select(drive => folder.Write($"drive {drive.Seed}.csv", drive.ToCsv()))];

    private CliRun Calibrate(params string[] args) => CliRun.Of(["calibrate", "odometry", .. args, "--json", "--out", folder.PathOf("out")]);
}
