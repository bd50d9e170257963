using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Cbf.Calibration.Odometry;
using Cbf.Robots;

namespace Cbf.Vision.Tests;

/// <summary>These run in real time, so they assert nothing that a busy machine could change.</summary>
public sealed class DriveWithCameraTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_virtual_camera_gives_a_drive_its_fixes_and_a_log_for_odometry_calibration()
    {
        string log = _folder.PathOf("drive.csv");
        CliRun run = Drive("velocity 0 2 0.6\nwait 1\nvelocity 0.3 -1 1.2", "--camera", "virtual", "--odometry-log", log).Expect(0);
        Assert.True(run.Json.GetProperty("camera").GetProperty("fixes").GetInt32() > 0);
        Assert.InRange(run.Json.GetProperty("pose").GetProperty("error_m").GetDouble(), 0.003, 0.1);
        Assert.Equal(log, OdometryLog.Load(log).Path);
    }

    [SkippableFact]
    public void A_stream_that_never_sends_a_picture_is_reported_and_does_not_stall_the_link()
    {
        Prerequisite.Program("ffmpeg");
        using TcpListener silent = new(IPAddress.Loopback, 0);
        silent.Start();
        string tracker = _folder.Write("tracker.toml", TrackerFile.Text(Scenes.Spec));
        CliRun run = Drive("velocity 0.2 0 1", "--camera", $"tcp://{silent.LocalEndpoint}", "--tracker", tracker);
        Assert.Contains("no pictures are coming", run.Error);
        JsonElement pose = run.Json.GetProperty("pose");
        Assert.InRange(pose.GetProperty("x_m").GetDouble() - ScenarioFile.Default.Start.XM, 0.03, 0.3);
        Assert.False(run.Json.GetProperty("link_lost").GetBoolean());
    }

    [Theory]
    [InlineData("need --camera", "--tracker", "tracker.toml")]
    [InlineData("needs --tracker", "--camera", "/dev/video99")]
    [InlineData("no camera or stream", "--camera", "drive.mp4")]
    public void Options_that_do_not_go_together_are_refused(string words, params string[] options) =>
        Assert.Contains(words, Drive("", options).Expect(2).Error);

    private CliRun Drive(string orders, params string[] options) =>
        CliRun.WithInput(orders, ["drive", "--virtual", "--json", "--log", _folder.PathOf("run.cbflog"), .. options]);
}
