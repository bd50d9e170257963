using System.Globalization;
using System.Text.Json;

namespace Cbf.Cli.Tests;

/// <summary><c>simulate</c>, <c>verify</c> and <c>margins</c> on robots and scenarios.</summary>
public sealed class RobotCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Simulate_writes_a_trace_that_bears_out_its_verdict_and_a_report_that_needs_no_network()
    {
        JsonElement json = Run("simulate").Expect(0).Json;
        Assert.True(json.GetProperty("reached_goal").GetBoolean());

        string[] lines = File.ReadAllLines(folder.PathOf("trace.csv"));
        Assert.StartsWith("t_s,x_m,y_m,heading_rad,", lines[0]);
        double[][] rows = [.. lines.Skip(1).Select(line => line.Split(',').Take(4).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Assert.All(rows.Zip(rows.Skip(1)), pair => Assert.InRange(pair.Second[0] - pair.First[0], 1e-6, 0.005));
        Assert.Equal(rows.Min(row => double.Hypot(row[1], row[2])) - 0.25, json.GetProperty("min_clearance_m").GetDouble(), 1e-5);
        Assert.InRange(double.Hypot(rows[^1][1] - 1, rows[^1][2]), 0, 0.05);

        string report = File.ReadAllText(folder.PathOf("report.html"));
        Assert.All(new[] { "true path", "true clearance", "h (mm)", "nominal", "filtered", "nu3g" }, part => Assert.Contains(part, report));
        Assert.DoesNotMatch("(src|href)=\"[^#]", report);
    }

    [Fact]
    public void The_first_command_also_drives_at_the_disc_with_the_filter_and_without()
    {
        JsonElement headOn = Run("simulate").Expect(0).Json.GetProperty("head_on");

        // The rim starts 0.75 m from the disc, and the top speed is about 0.4 m/s.
        Assert.InRange(headOn.GetProperty("unfiltered_contact_s").GetDouble(), 0.75 / 0.45, 2.6);
        Assert.InRange(headOn.GetProperty("filtered_min_clearance_m").GetDouble(), 0.001, 0.05);
        Assert.Contains("Driven straight at the disc", File.ReadAllText(folder.PathOf("report.html")));
        Assert.Matches(@"hits it after 2\.\d s without the filter\. With the filter it stays \d+ mm clear", CliRun.Of("simulate", "--out", folder.Root).Output);
    }

    [Fact]
    public void A_report_on_one_s_own_robot_has_no_demonstration_and_no_empty_chart()
    {
        CliRun.Of("init", "--kit", "n20", folder.Root).Expect(0);
        Run("simulate", folder.PathOf("scenario.toml")).Expect(0);
        string report = File.ReadAllText(folder.PathOf("report.html"));

        Assert.All(["straight at the disc", "h (mm)", ">obstacle<"], part => Assert.DoesNotContain(part, report));
        Assert.All(["no chart of the barrier value", "limit for the robot"], part => Assert.Contains(part, report));
    }

    [Fact]
    public void Margins_begins_with_how_near_the_robot_goes_and_what_would_help()
    {
        string output = CliRun.Of("margins").Expect(0).Output;
        JsonElement[] variants = [.. CliRun.Of("margins", "--json").Json.GetProperty("sensitivity").EnumerateArray()];
        string Beside(int variant) => FormattableString.Invariant($"{1000 * variants[variant].GetProperty("alongside_m").GetDouble():F0} mm beside it");
        string[] lines = output.Split('\n');

        Assert.Matches($@"goes to about \d+ mm from a thing that it faces.* {Beside(1)}", lines[0]);
        Assert.Matches($"help most is half the top speed.* {Beside(3)}", lines[1]);
        Assert.DoesNotContain("kink", output);
    }

    [SkippableFact]
    public void The_contract_s_scenario_and_robot_are_the_ones_built_in()
    {
        string scenario = Repository.Shared("formats/scenario.toml"), robot = Repository.Shared("formats/robot.toml");
        Assert.Equal(Run("simulate", "--plant", "ideal").Output, Run("simulate", scenario).Expect(0).Output);
        Assert.Equal(CliRun.Of("margins", "--json").Output, CliRun.Of("margins", robot, "--json").Expect(0).Output);
    }

    [Fact]
    public void With_the_filter_off_simulate_reports_the_hit_and_fails() =>
        Assert.InRange(Run("simulate", "--filter", "off").Expect(1).Json.GetProperty("min_clearance_m").GetDouble(), -0.25, -0.15);

    [Theory]
    [InlineData("faults/hang", "stopped running")]
    [InlineData("faults/dead-encoder", "wheel")]
    [InlineData("blocked", "blocked")]
    public void Simulate_says_why_a_robot_stopped(string example, string reason) =>
        Assert.Contains(reason, CliRun.Of("simulate", Repository.PathOf($"examples/{example}.toml"), "--out", folder.Root).Expect(0).Output);

    [Fact]
    public void A_seed_repeats_a_run_and_another_changes_it()
    {
        double Clearance(string seed) => Run("simulate", "--seed", seed).Json.GetProperty("min_clearance_m").GetDouble();
        Assert.Equal(Clearance("7"), Clearance("7"));
        Assert.NotEqual(Clearance("7"), Clearance("8"));
    }

    [Theory]
    [InlineData("robot", "radius_m = 0.07", "radius_m = -0.07", "radius_m")]
    [InlineData("robot", "dead_band = 0.06", "dead_band = nan", "dead_band")]
    [InlineData("robot", "period_s = 0.05", "period_s = 0.045", "10 ms")]
    [InlineData("robot", "mismatch = 0.03", "mismach = 0.03", "mismatch")]
    [InlineData("robot", "encoder_counts_per_turn = 700", "encoder_counts_per_turn = 100000", "counts in a period")]
    [InlineData("robot", "format = 1", "format = 2", "newer")]
    [InlineData("scenario", "radius_m = 0.18", "radius_m = -0.18", "radius_m")]
    [InlineData("scenario", "radius_m = 0.18", "radius_m = 7", "obstacle_radius_m")]
    [InlineData("scenario", "duration_s = 30", "duration = 30", "duration_s")]
    public void A_bad_file_is_refused_with_its_name_and_line_and_cause_and_nothing_is_written(string file, string good, string bad, string cause)
    {
        CliRun.Of("init", folder.Root).Expect(0);
        string text = File.ReadAllText(folder.PathOf($"{file}.toml"));
        folder.Write($"{file}.toml", text.Replace(good, bad));
        int line = text[..text.IndexOf(good, StringComparison.Ordinal)].Count(c => c == '\n') + 1;

        JsonElement error = Run("simulate", folder.PathOf("scenario.toml")).Expect(2).Json.GetProperty("error");
        Assert.Equal((folder.PathOf($"{file}.toml"), line), (error.GetProperty("file").GetString(), error.GetProperty("line").GetInt32()));
        Assert.Contains(cause, error.GetProperty("cause").GetString());
        Assert.Equal(2, Directory.GetFileSystemEntries(folder.Root).Length);
    }

    [Fact]
    public void Verify_compares_four_filters_and_simulate_repeats_its_worst_run()
    {
        JsonElement json = Run("verify", "--runs", "40").Expect(0).Json;
        Assert.Equal((40, 0, 40), (json.GetProperty("runs").GetInt32(), json.GetProperty("intrusions").GetInt32(), json.GetProperty("goals_reached").GetInt32()));
        Assert.InRange(json.GetProperty("median_clearance_m").GetDouble(), json.GetProperty("min_clearance_m").GetDouble(), 0.035);
        Assert.Equal(
            [("off", true), ("continuous", true), ("paper", true), ("guarded", false)],
            json.GetProperty("comparison").EnumerateArray()
                .Select(row => (row.GetProperty("filter").GetString(), row.GetProperty("hostile").GetProperty("intrusions").GetInt32() > 0)));

        JsonElement repeated = Run("simulate", json.GetProperty("worst_run").GetString()).Expect(0).Json;
        Assert.Equal(json.GetProperty("min_clearance_m").GetDouble(), repeated.GetProperty("min_clearance_m").GetDouble());
    }

    [Fact]
    public void Without_the_lag_term_verify_fails_and_so_does_the_run_that_it_saves()
    {
        // The room for a skid makes up for a part of the lag's, so only the loss of both goes deep.
        double Deepest(string terms) =>
            -Run("verify", "--runs", "100", "--without", terms).Expect(1).Json.GetProperty("min_clearance_m").GetDouble();
        Assert.InRange(Deepest("lag,skid"), 0.01, 0.1);
        Assert.InRange(Deepest("lag"), 0.001, 0.1);
        Run("simulate", folder.PathOf("worst.toml")).Expect(1);
    }

    [Theory]
    [InlineData("--runs", "0")]
    [InlineData("--without", "luck")]
    [InlineData("--filter", "best")]
    public void A_bad_option_is_refused_by_name(string option, string value) => Assert.Contains(option, Run("verify", option, value).Expect(2).Output);

    [Fact]
    public void Margins_encloses_nu3g_and_accounts_for_the_stand_off()
    {
        JsonElement json = CliRun.Of("margins", "--json").Expect(0).Json;
        JsonElement margins = json.GetProperty("margins");

        // T v w / 2 is 0.048 for a straight wall; the largest disc falls a little short of that.
        Assert.InRange(margins.GetProperty("nu3g").GetProperty("lower").GetDouble(), 0.047, margins.GetProperty("nu3g").GetProperty("upper").GetDouble());
        Assert.InRange(margins.GetProperty("nu3g").GetProperty("upper").GetDouble(), 0.047, 0.048);
        Assert.Equal(JsonValueKind.Null, margins.GetProperty("nu1g").GetProperty("upper").ValueKind);
        Assert.Contains("kink", margins.GetProperty("nu1g").GetProperty("reason").GetString());

        // The strongest and slowest motor rolls 0.4 x 1.12 x 1.03 x (0.02 + 0.08 + 0.1545) m. The budget must cover that, and not by much.
        JsonElement[] budget = [.. json.GetProperty("budget").EnumerateArray()];
        Assert.Equal(0.4 * 0.08, budget[0].GetProperty("head_on_m").GetDouble(), 1e-4);
        Assert.InRange(budget.Sum(line => line.GetProperty("head_on_m").GetDouble()), 0.1174, 1.15 * 0.1174);

        // The physical margin goes with the square of the period.
        double[] physical = [.. json.GetProperty("sensitivity").EnumerateArray().Take(3).Select(row => row.GetProperty("physical_margin_m").GetDouble())];
        Assert.Equal(0.16, physical[0] / physical[1], 0.005);
        Assert.Equal(4, physical[2] / physical[1], 0.05);
    }

    [Fact]
    public void Asking_for_a_margin_that_has_no_bound_fails() => Assert.Contains("kink", CliRun.Of("margins", "--only", "nu1g").Expect(1).Output);

    private CliRun Run(params string[] args) => CliRun.Of([.. args, "--out", folder.Root, "--json"]);
}
