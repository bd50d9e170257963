using Cbf.Core.Guidance;
using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Link.Tests;

[Trait("Tier", "quick")]
public sealed class UploadTests : IDisposable
{
    private static readonly FirmwareConfiguration Other = FirmwareConfiguration.Of(Scenes.OpenFloor);

    private readonly BenchWire _wire = new(Scenes.Default, Scenes.Firmware);
    private readonly BoardLink _link;

    public UploadTests() => _link = _wire.Connect();

    public void Dispose() => _wire.Dispose();

    [Fact]
    public void An_upload_gets_through_a_bad_line()
    {
        (_wire.Uplink, _wire.Downlink) = (Scenes.BadLine(1, 0.08), Scenes.BadLine(2, 0.08));
        Assert.Contains($"its hash is {Scenes.Firmware.Hash}", Assert.Throws<InputException>(() => _link.Expect(Other)).Message);
        _link.Restart(RestartOptions.None, Other);
        Assert.Equal((Other.Configuration.Hash, 1), (_link.Latest.Hash, _link.Restarts));
    }

    [Fact]
    public void An_upload_that_is_cut_short_or_has_a_hole_changes_nothing()
    {
        Assert.Equal(Answer.Done, _link.Ask(writer => writer.Upload(Other.Blob, 0)));
        Assert.Equal(Answer.BadValue, _link.Ask(writer => writer.Upload(Other.Blob, 2 * MessageWriter.UploadBytes)));
        Assert.Equal(Answer.BadConfiguration + (int)ConfigurationError.Damaged, _link.Ask(writer => writer.Restart(RestartOptions.UseUpload)));
        Assert.Equal((Scenes.Firmware.Configuration.Hash, 0), (_link.Next().Hash, _link.Restarts));
    }

    [Fact]
    public void An_armed_robot_takes_no_upload_and_no_restart()
    {
        _link.Arm(Request.Drive);
        Assert.Contains("is armed", Assert.Throws<InputException>(() => _link.Restart(RestartOptions.None, Other)).Message);
        Assert.Contains("is armed", Assert.Throws<InputException>(() => _link.Restart(RestartOptions.Simulated)).Message);
        Assert.Equal(0, _link.Restarts);
    }

    [Fact]
    public void Wiring_does_not_change_by_upload()
    {
        Scenario rewired = Scenes.Default with { Robot = Scenes.Default.Robot with { Signs = new() { Gyro = -1 } } };
        Assert.Contains("only by cbf send", Assert.Throws<InputException>(() => _link.Restart(RestartOptions.None, FirmwareConfiguration.Of(rewired))).Message);
    }

    [Fact]
    public void An_experiment_never_drives_real_motors()
    {
        FirmwareConfiguration struck = FirmwareConfiguration.Of(Scenes.Default with { Without = [MarginTerm.Lag] });
        FirmwareConfiguration unguarded = FirmwareConfiguration.Of(Scenes.Default with { Filter = FilterMode.Off });
        Assert.Contains("experiment", Assert.Throws<InputException>(() => _link.Restart(RestartOptions.None, struck)).Message);
        Assert.Contains("not guarded", Assert.Throws<InputException>(() => _link.Restart(RestartOptions.None, unguarded with { IsGuaranteed = true })).Message);

        _link.Restart(RestartOptions.Simulated, struck);
        Assert.Equal(struck.Configuration.Hash, _link.Latest.Hash);
        Assert.True(_link.EndSimulation());
        Assert.Equal(Scenes.Firmware.Configuration.Hash, _link.Latest.Hash);
    }

    [Fact]
    public void A_robot_that_has_moved_keeps_its_pose_or_loses_it_but_is_never_put_back_unasked()
    {
        _link.Arm(Request.Drive);
        for (int i = 0; i < 20; i++)
        {
            _link.Send(writer => writer.Velocity(0.3f, 0));
            _link.Next();
        }

        _link.Halt();
        float earned = _link.Latest.Error;
        _link.Restart(RestartOptions.None);
        _link.Arm(Request.Drive);
        Assert.InRange(_wire.TruePose.XM, -0.8, -0.6);
        Assert.InRange(Math.Abs(_link.Latest.X - _wire.TruePose.XM), 0, _link.Latest.Error);

        // The bound is carried over. The stop adds its skid, and the new loop the encoders' slack.
        Assert.True(earned > 0.005);
        Assert.InRange(_link.Latest.Error, earned, earned + 0.02);

        _link.Halt();
        _link.Restart(RestartOptions.None, Other);
        _link.Arm(Request.RunMission);
        Assert.Equal(Activity.NeedsFix, _link.Latest.Activity);

        _link.Halt();
        _link.Restart(RestartOptions.AtStart);
        _link.Arm(Request.RunMission);
        Assert.Equal((Activity.Driving, -1), (_link.Latest.Activity, _link.Latest.X));
    }

    [Fact]
    public void A_pose_is_kept_for_the_same_axes_but_never_while_it_is_in_doubt()
    {
        _link.Arm(Request.Drive);
        _link.Halt();
        _link.Restart(RestartOptions.SameAxes, Other);
        Assert.InRange(_link.Latest.Error, 0, 0.01);

        _link.AwaitCalibration();
        _link.Send(writer => writer.Fix(_link.Latest.Inputs.TimeMicros, -1, 0.05f, MathF.PI, 0.001f, 0.01f));
        Assert.Contains(Enumerable.Range(0, 4), _ => _link.Next().Is(Conditions.PoseInDoubt));
        _link.Restart(RestartOptions.None);
        Assert.True(_link.Latest.Error >= Telemetry.UnknownError);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_blob_with_a_large_map_is_taken_announced_or_not(bool isAnnounced)
    {
        Point[] ring = [.. Enumerable.Range(0, 2000).Select(i => new Point(9 * Math.Cos(i * Math.Tau / 2000), 9 * Math.Sin(i * Math.Tau / 2000)))];
        FirmwareConfiguration mapped = FirmwareConfiguration.Of(Scenes.Default with { Outline = new Outline([ring], IsOutsideKeptOut: true) });
        Assert.True(mapped.Blob.Length > 8000);
        if (isAnnounced)
        {
            _link.Restart(RestartOptions.None, mapped);
        }
        else
        {
            for (int offset = 0; offset < mapped.Blob.Length; offset += MessageWriter.UploadBytes)
            {
                _link.Ask(writer => writer.Upload(mapped.Blob, offset));
            }

            Assert.Equal(Answer.Done, _link.Ask(writer => writer.Restart(RestartOptions.UseUpload)));
        }

        Assert.Equal(mapped.Configuration.Hash, _link.Latest.Hash);
        MemoryStream bytes = new();
        using LogWriter log = new(bytes, mapped.Blob);
        using LogReader reader = new(new MemoryStream(bytes.ToArray()), "log");
        Assert.Equal(mapped.Configuration.Hash, reader.Configuration.Hash);
    }
}
