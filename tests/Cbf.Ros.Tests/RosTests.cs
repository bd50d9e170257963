using System.Text.Json;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Ros.Tests;

public sealed class RosTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void The_format_s_own_reader_decodes_a_replay_s_MCAP()
    {
        string node = Prerequisite.Program("node"), reader = Repository.PathOf("tests/Cbf.Ros.Tests/mcap");
        Skip.IfNot(Directory.Exists(Path.Combine(reader, "node_modules")), $"run npm install in {reader}");
        using Bench bench = new(
            ScenarioFile.Default with { KeepOuts = new([[new(1, 0.5), new(1.2, 0.5), new(1.2, 0.7)], [new(1, -0.5), new(1.2, -0.5), new(1.2, -0.7)]]) });
        bench.Give(new Order.Arm(), new Order.Velocity(0.3, 0.4, 30));
        bench.Run(30, () => bench.Give(bench.Now.Steps % 4 == 0 ? [bench.FixAt(bench.Wire.TruePose)] : []));
        CliRun.Of("replay", bench.Connection.Recording.Path, "--mcap", folder.PathOf("run.mcap"), "--out", folder.Root)
            .Expect(0);

        JsonElement file = JsonPaths.JsonOf(node, Path.Combine(reader, "read.js"), folder.PathOf("run.mcap"));
        JsonElement[] Messages(string topic) => [.. file.At("topics", topic, "messages").EnumerateArray()];
        Assert.Equal("nav_msgs/msg/Odometry", file.At("topics", "/odom", "type").GetString());
        Assert.InRange(file.Number("chunks"), 2, 9);
        Assert.Equal(bench.Connection.Recording.Periods, Messages("/odom").Length);
        Assert.Equal(bench.Connection.Recording.Fixes.Received, Messages("/pose_fix").Length);

        JsonElement last = Messages("/odom")[^1], pose = last.At("pose", "pose");
        Assert.Equal((bench.Now.X, bench.Now.Y), (pose.Number("position", "x"), pose.Number("position", "y")));
        Assert.Equal(bench.Now.Heading, pose.At("orientation").Heading(), 1e-6);
        Assert.Equal(
            bench.Connection.Recording.TimeS,
            last.Number("header", "stamp", "sec") + (last.Number("header", "stamp", "nanosec") / 1e9),
            1e-6);
        Assert.Equal(0.3, Messages("/odom")[45].Number("twist", "twist", "linear", "x"), 0.03);
        Assert.Equal(0.3, Messages("/cmd_vel_asked")[^1].Number("twist", "linear", "x"), 0.002);
        Assert.Equal(bench.Now.TurnRate, Messages("/cmd_vel_allowed")[^1].Number("twist", "angular", "z"));
        (double x, double y) = JsonPaths.EndOf(Messages("/tf")[^1].At("transforms").EnumerateArray());
        Assert.Equal(0, double.Hypot(x - bench.Now.X, y - bench.Now.Y), 1e-9);

        JsonElement zones = Messages("/zones")[0].At("markers");
        Assert.Equal(0.36, zones[0].Number("scale", "x"), 1e-6);
        Assert.Equal(8, zones[1].At("points").GetArrayLength());

        // Two triangles, with no line from one to the other.
        double[] ends = [.. zones[2].At("points").EnumerateArray().Select(point => point.Number("y"))];
        Assert.InRange(ends.Length, 12, 36);
        Assert.All(ends.Chunk(2), edge => Assert.True(edge[0] * edge[1] is > 0.24 and < 0.51));
    }

    [Fact]
    public void An_MCAP_file_never_takes_the_place_of_a_log()
    {
        string log = folder.PathOf("run.cbflog");
        File.Copy(Repository.PathOf("tests/Cbf.Cli.Tests/Stored/log-1.cbflog"), log);
        Assert.Contains("this is a log", CliRun.Of("replay", log, "--mcap", log, "--out", folder.Root).Expect(2).Error);
        CliRun.Of("replay", log, "--mcap", folder.PathOf("run.mcap"), "--out", folder.Root).Expect(0);
        Assert.Equal("MCAP0"u8.ToArray(), File.ReadAllBytes(folder.PathOf("run.mcap"))[1..6]);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_node_drives_a_virtual_robot_under_a_stand_in_for_rclpy(bool usesOtherTypes)
    {
        string parameters = JsonSerializer.Serialize(new
        {
            cbf = $"dotnet '{Path.Combine(AppContext.BaseDirectory, "cbf.dll")}'",
            stamped_cmd_vel = usesOtherTypes,
            pose_with_covariance = usesOtherTypes,
            pose_error_m = 0.02,
            pose_error_rad = 0.05,
        });
        JsonElement published = JsonPaths.JsonOf(
            Prerequisite.Program("python3"), Repository.PathOf("tests/Cbf.Ros.Tests/ros/run_node.py"),
            Repository.PathOf("examples/ros/cbf_node.py"),
            parameters, "--virtual", "--log", folder.PathOf("log"));

        JsonElement[] odometry = [.. published.At("odom").EnumerateArray()];
        JsonElement place = odometry[^1].At("pose", "pose", "position");
        Assert.InRange(place.Number("x"), -0.8, 1.5);
        Assert.InRange(odometry.Max(message => message.Number("twist", "twist", "linear", "x")), 0.2, 0.45);
        Assert.Equal(DateTimeOffset.UtcNow.ToUnixTimeSeconds(), odometry[^1].Number("header", "stamp", "sec"), 30.0);
        (double x, double y) = JsonPaths.EndOf(published.At("tf").EnumerateArray().Last().EnumerateArray());
        Assert.Equal(0, double.Hypot(x - place.Number("x"), y - place.Number("y")), 1e-9);

        // Two poses and a velocity were unsound. The sound pose must have reached the board.
        Assert.Equal(3, published.At("warnings").GetArrayLength());
        using LogReader log = new(File.OpenRead(folder.PathOf("log")), "log");
        List<float> fixes = [];
        while (log.Next())
        {
            fixes.AddRange(log.Telemetry.Inputs.HasFix ? [log.Telemetry.Inputs.FixY] : []);
        }

        Assert.Equal(0.06f, fixes[^1]);
    }
}
