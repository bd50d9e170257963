using System.IO.Compression;
using System.Text.Json;
using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Cli.Tests;

/// <summary>
/// What users have stored must open in every later release. The folder <c>Stored</c> holds files of the release ba3ada9,
/// and a folder for each later release. Never change them. Expected values are what that release itself made of a file:
/// beside a log, <c>.csv.gz</c> is its replay, and <c>.blob.txt</c> lists the public fields that it read from the blob.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_version_1_scenario_and_its_robot_open()
    {
        Scenario scenario = ScenarioFile.Load(Stored("scenario-1.toml"));
        Assert.Equal((0.18, 4, 0.2), (scenario.Obstacles[0].RadiusM, scenario.FenceM.Count, scenario.PoseFixes.PeriodS));
        Assert.Equal((0.07, new Bounds(0.09, 0.15), 25), (scenario.Robot.Body.RadiusM, scenario.Robot.Motors.TimeConstantS, scenario.Robot.Pins.LeftMotor.Pwm));
    }

    [Fact]
    public void A_scenario_with_a_polygon_and_a_map_gives_the_route_that_it_gave()
    {
        string scenario = Stored("836ccfd/scenario.toml");
        JsonElement route = CliRun.Of("route", scenario, "--out", folder.Root, "--json").Expect(0).Json;

        Assert.Equal(15, route.GetProperty("edges").GetInt32());
        Assert.Equal(1.6839373366, route.GetProperty("length_m").GetDouble(), 1e-9);
    }

    /// <summary>The worst run of that scenario spells out the robot, the polygon and the map's cells as they were read.</summary>
    [Fact]
    public void That_scenario_and_its_robot_are_read_as_they_were()
    {
        Scenario scenario = ScenarioFile.Load(Stored("836ccfd/scenario.toml"), warning => Assert.Fail($"{warning}"));
        string[] tables = ["[robot", "[[obstacle]]", "[map]"];
        IEnumerable<string> then = Settings(File.ReadAllText(Stored("836ccfd/worst.toml")))
            .Where(setting => tables.Any(table => setting.StartsWith(table, StringComparison.Ordinal)));

        Assert.NotEmpty(then);
        Assert.Empty(then.Except(Settings(ScenarioFile.ToText(scenario))));
    }

    /// <summary>Such a file spells out every key of a scenario, a robot and a plant.</summary>
    [Theory]
    [InlineData("worst-1.toml")]
    [InlineData("836ccfd/worst.toml")]
    public void A_worst_run_keeps_every_value(string name)
    {
        Scenario scenario = ScenarioFile.Load(Stored(name));
        Assert.Equal(BoardKind.Direct, scenario.Board);
        Assert.Empty(Settings(File.ReadAllText(Stored(name))).Except(Settings(ScenarioFile.ToText(scenario))));
    }

    [Fact]
    public void A_tracker_file_keeps_every_value()
    {
        string path = Stored("836ccfd/tracker.toml");
        Assert.Empty(Settings(File.ReadAllText(path)).Except(Settings(TrackerFile.Text(TrackerFile.Load(path)))));
    }

    /// <summary>The motors' step is not resumed: it now rests on values that the release did not have.</summary>
    [Fact]
    public void Set_up_resumes_from_stored_progress()
    {
        string progress = File.ReadAllText(Stored("836ccfd/setup-progress-virtual.toml"));
        folder.Write("setup-progress-virtual.toml", progress);

        JsonElement result = CliRun.Of("setup", "--virtual", "--out", folder.Root, "--json").Expect(0).Json;

        JsonElement[] resumed = [.. result.GetProperty("steps").EnumerateArray().Where(step => step.GetProperty("resumed").GetBoolean())];
        Assert.Equal(["wheels", "hang", "gyro"], resumed.Select(step => step.GetProperty("name").GetString()));
        Assert.All(resumed, step => Assert.Contains($"finding = \"{step.GetProperty("finding")}\"", progress));
    }

    [Fact]
    public void A_version_1_model_opens() =>
        Assert.InRange(CliRun.Of("margins", Stored("model-1.toml"), "--only", "nu3g", "--json").Expect(0).Json.GetProperty("margins").GetProperty("nu3g").GetProperty("upper").GetDouble(), 0.0375, 0.0383);

    /// <summary>It has two barriers that are lifted, one of which moves, and a disturbance.</summary>
    [Fact]
    public void A_version_2_model_has_the_margins_that_it_had()
    {
        JsonElement result = CliRun.Of("margins", Stored("836ccfd/model.toml"), "--json").Expect(0).Json;

        double Upper(string margin) => result.GetProperty("margins").GetProperty(margin).GetProperty("upper").GetDouble();
        Assert.Equal(0.018, Upper("nu3g"), 1e-9);

        // From the release's lower bound to its upper one, plus the search's tolerance.
        Assert.InRange(Upper("nu0g"), 0.1826, 0.18288 * 1.01);
        Assert.InRange(Upper("nu2g"), 0.1577, 0.15837 * 1.01);
    }

    [Theory]
    [InlineData("log-1", 1, 0x38ae7d7e)]
    [InlineData("836ccfd/hil", 2, 0x74728af8)]
    public void A_blob_opens_whole(string name, int version, uint hash)
    {
        byte[] log = File.ReadAllBytes(Stored($"{name}.cbflog"));
        byte[] blob = log.AsSpan(16, BitConverter.ToInt32(log, 12)).ToArray();

        Configuration configuration = Configuration.TryRead(blob, blob.Length, out _);

        Assert.Equal((version, hash), (configuration.BlobVersion, configuration.Hash));
        Assert.Empty(File.ReadLines(Stored($"{name}.blob.txt")).Except(Fields(configuration)));
        Assert.Equal(blob, configuration.ToBlob());
    }

    /// <summary>Of each release a mission, and a drive by velocities and then waypoints. Today's controller would do them otherwise.</summary>
    [Theory]
    [InlineData("log-1", 171)]
    [InlineData("drive-1", 127)]
    [InlineData("836ccfd/hil", 144)]
    [InlineData("836ccfd/drive", 114)]
    public void A_log_of_an_older_controller_is_read_whole_and_does_not_diverge(string name, int periods)
    {
        JsonElement result = CliRun.Of("replay", Stored($"{name}.cbflog"), "--out", folder.Root, "--json").Expect(0).Json;

        int Field(string field) => result.GetProperty(field).GetInt32();
        Assert.Equal((periods, periods - 2, 0), (Field("periods"), Field("spot_checked_periods"), Field("skipped_bytes")));

        using StreamReader then = new(new GZipStream(File.OpenRead(Stored($"{name}.csv.gz")), CompressionMode.Decompress));
        string now = File.ReadAllText(folder.PathOf("replay.csv"));
        Assert.Equal(periods + 1, File.ReadAllLines(folder.PathOf("replay.csv")).Length);

        // The column "check" says how a period was compared, and only the controller that wrote a log can rerun it.
        Assert.Empty(Cells(then.ReadToEnd()).Where(cell => cell.Column != "check").Except(Cells(now)));
    }

    [Fact]
    public void A_position_that_leaves_the_encoders_still_diverges_in_such_a_log()
    {
        const int XOffset = 28;
        byte[] log = File.ReadAllBytes(Stored("drive-1.cbflog"));
        int at = 16 + BitConverter.ToInt32(log, 12);
        for (int frame = 0; frame < 50; frame++)
        {
            at += log[at + 3];
        }

        int crcAt = at + log[at + 3] - 4;
        BitConverter.TryWriteBytes(log.AsSpan(at + XOffset), BitConverter.ToSingle(log, at + XOffset) + 0.001f);
        BitConverter.TryWriteBytes(log.AsSpan(crcAt), Crc32.Compute(log, at, crcAt - at));
        File.WriteAllBytes(folder.PathOf("changed.cbflog"), log);

        Assert.Contains("x_m", CliRun.Of("replay", folder.PathOf("changed.cbflog"), "--out", folder.Root).Expect(1).Output);
    }

    private static IEnumerable<(int Row, string Column, string Value)> Cells(string csv)
    {
        string[][] rows = [.. csv.TrimEnd().Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(','))];
        return rows.SelectMany((cells, row) => cells.Select((value, column) => (row, rows[0][column], value)));
    }

    private static IEnumerable<string> Fields(Configuration configuration) =>
        from section in typeof(Configuration).GetFields()
        from field in section.FieldType.GetFields()
        let value = field.GetValue(section.GetValue(configuration))
        select $"{section.Name}.{field.Name} = {JsonSerializer.Serialize(value)}";

    /// <summary>Each line with a value, under its table's name.</summary>
    private static IEnumerable<string> Settings(string toml)
    {
        string table = "";
        foreach (string line in toml.Split('\n', StringSplitOptions.TrimEntries))
        {
            table = line.StartsWith('[') ? line : table;
            if (line.Contains('=') && !line.StartsWith('#') && !line.StartsWith("format", StringComparison.Ordinal))
            {
                yield return $"{table} {line}";
            }
        }
    }

    private static string Stored(string name) => Repository.PathOf($"tests/Cbf.Cli.Tests/Stored/{name}");
}
