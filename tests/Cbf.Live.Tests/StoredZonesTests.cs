using Cbf.Core.Link;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Live.Tests;

public sealed class StoredZonesTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Bench bench = new(ScenarioFile.Default);
    private readonly OpenPage page = new();
    private readonly string path;
    private readonly Room room;

    public StoredZonesTests()
    {
        path = folder.Write("scenario.toml", Examples.ScenarioText);
        room = new Room(bench.Connection, ZoneFile.Open(path), default);
    }

    private uint HashOfFile => FirmwareConfiguration.Of(ScenarioFile.Load(path)).Configuration.Hash;

    public void Dispose()
    {
        bench.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void Zones_outlast_a_power_cut_once_they_are_shown_and_Save_gives_the_file_the_same()
    {
        DrawZone();
        uint shown = bench.Connection.Firmware.Configuration.Hash;
        Assert.NotEqual(HashOfFile, shown);
        Assert.Equal(shown, HashAfterPowerCut());

        room.Save(page);
        Assert.False(page.Notice.IsRefusal, page.Notice.Text);
        Assert.Equal(HashOfFile, HashAfterPowerCut());
    }

    [Fact]
    public void Save_stores_zones_that_came_by_an_upload()
    {
        Scenario empty = ScenarioFile.Default with { Obstacles = [] };
        FirmwareConfiguration uploaded = FirmwareConfiguration.Of(empty);
        bench.Connection.Restart(RestartOptions.None, empty, uploaded);
        Assert.False(room.IsSaved);

        room.Save(page);
        Assert.True(room.IsSaved);
        Assert.Equal(uploaded.Configuration.Hash, HashAfterPowerCut());
    }

    [Fact]
    public void Zones_that_the_board_cannot_store_are_not_shown()
    {
        bench.Wire.Board.Flash.CapacityBytes = 0;
        DrawZone();
        Assert.Contains("its flash is full", page.Notice.Text);
        Assert.Equal((0, HashOfFile), (room.Revision, bench.Now.Hash));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_power_cut_during_a_change_ends_the_drive_if_the_board_lost_its_pose_or_its_upload(bool wasUploaded)
    {
        if (wasUploaded)
        {
            Scenario empty = ScenarioFile.Default with { Obstacles = [] };
            bench.Connection.Restart(RestartOptions.None, empty, FirmwareConfiguration.Of(empty));
        }
        else
        {
            bench.Give(bench.FixAt(ScenarioFile.Default.Start));
            bench.Run(1);
        }

        bench.Wire.Board.Flash.BeforeStep = _ =>
        {
            bench.Wire.Board.Flash.BeforeStep = null;
            bench.Wire.Board.Reset();
        };
        Assert.Contains("has restarted", Assert.Throws<LinkLostException>(DrawZone).Message);
    }

    [Fact]
    public void Old_firmware_gets_an_upload_and_the_page_says_that_it_will_not_last()
    {
        bench.Wire.Uplink = frame => BenchWire.TypeOf(frame) >= MessageType.Status ? [] : frame;
        DrawZone();
        Assert.NotEqual(HashOfFile, bench.Now.Hash);
        Assert.Contains("only until its next reset", page.Notice.Text);
        room.Save(page);
        Assert.Matches("^Saved .*only until its next reset", page.Notice.Text);
    }

    private void DrawZone()
    {
        room.SetZones(page, new PageMessage { Zones = [new Zone { CenterM = [0.3, 0.4], RadiusM = 0.2 }] });
        while (room.IsBusy)
        {
            bench.Connection.Pilot.Step();
            room.Finish();
        }
    }

    private uint HashAfterPowerCut()
    {
        bench.Wire.Board.BeforeCall = _ =>
        {
            bench.Wire.Board.BeforeCall = null;
            bench.Wire.Board.Reset();
        };
        int restarts = bench.Connection.Link.Restarts;
        for (int period = 0; period < 40; period++)
        {
            bench.Connection.Link.Next();
        }

        Assert.Equal(restarts + 1, bench.Connection.Link.Restarts);
        return bench.Now.Hash;
    }
}
