using System.Text.Json;
using Cbf.Files;
using Cbf.Link;
using Xunit.Abstractions;

namespace Cbf.Radio.Tests;

/// <summary>Real sockets. A name is looked for only among the test's own ports, so nothing is broadcast.</summary>
public sealed class LoopbackTests(ITestOutputHelper output) : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_board_is_found_by_its_name_among_others_and_two_of_one_name_are_refused()
    {
        RadioKey key = RadioKey.New();
        using LoopbackBoard ada = new(key, "Ada"), bob = new(key, "Big Bob"), twin = new(key, "big-bob");
        WifiWire Open(string name, params LoopbackBoard[] boards) =>
            WifiWire.Open(WifiAddress.Parse($"wifi://{name}"), [.. boards.Select(board => board.Address)], key, default);

        using (BoardLink link = new(Open("ada", bob, ada, twin), default))
        {
            link.Connect();
            Assert.True(link.Halt());
        }

        // Each is up once it has been found.
        Open("big-bob", bob).Dispose();
        Open("big-bob", twin).Dispose();
        Assert.Contains("two robots answer", Assert.Throws<InputException>(() => Open("big-bob", ada, bob, twin)).Message);
    }

    [Fact]
    public void Cbf_drives_with_the_key_and_keeps_it_out_of_what_it_writes()
    {
        string keyPath = folder.PathOf("key"), log = folder.PathOf("run.cbflog");
        RadioKey key = RadioKey.LoadOrMake(keyPath);
        using LoopbackBoard board = new(key, "robot");

        CliRun run = CliRun.WithInput(
            "goto -0.6 0.05", "drive", "--port", $"wifi://{board.Address}", "--key", keyPath, "--log", log, "--json");

        JsonElement result = run.Expect(0).Json;
        Assert.InRange(result.GetProperty("pose").GetProperty("x_m").GetDouble(), -0.7, -0.5);
        Assert.DoesNotContain(Convert.ToHexString(key.Bytes), run.Output + run.Error, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(-1, File.ReadAllBytes(log).AsSpan().IndexOf(key.Bytes.AsSpan(0, 8)));
        CliRun.Of("replay", log, "--out", folder.Root).Expect(0);
    }

    /// <summary>The time depends on this computer's load, so it is only printed. <see cref="GapTests"/> judges it.</summary>
    [Fact]
    public void A_mission_with_a_tracker_arrives_over_a_poor_radio()
    {
        RadioKey key = RadioKey.New();
        using LoopbackBoard board = new(key, "robot", RadioBench.Poor);
        WifiAddress address = WifiAddress.Parse($"wifi://{board.Address}");
        using BoardLink link = new(WifiWire.Open(address, [board.Address], key, default), default);
        link.Connect();
        Pilot pilot = new(link, LoopbackBoard.Firmware.Configuration);
        long nextFix = 0;
        pilot.Fixes.Tracker = () => link.NowMicros >= nextFix && (nextFix = link.NowMicros + 100_000) > 0 ? board.Look() : null;
        pilot.Give(new Order.Visit([]));
        while (!link.Latest.IsArmed())
        {
            pilot.Step();
        }

        int first = link.Latest.Steps;
        while (link.Latest.IsArmed() && link.Latest.Steps < first + 1200)
        {
            pilot.Step();
        }

        output.WriteLine($"{(link.Latest.Steps - first) * 0.05:F2} s, with a pose bound of {link.Latest.Error * 1e3:F0} mm at the end.");
        Assert.Equal(Core.Guidance.Activity.Arrived, link.Latest.Activity);
        Assert.True(board.MinClearanceM > 0);
    }

    [Fact]
    public void Another_key_and_no_key_are_each_named()
    {
        using LoopbackBoard board = new(RadioKey.New(), "robot");
        string[] monitor = ["monitor", "--port", $"wifi://{board.Address}", "--key", folder.PathOf("key")];

        Assert.Contains("no such key", CliRun.Of(monitor).Expect(2).Error);
        RadioKey.LoadOrMake(folder.PathOf("key"));
        Assert.Contains("has another key", CliRun.Of(monitor).Expect(2).Error);
    }

    [Theory]
    [InlineData("0.0.0.0:0")]
    [InlineData("127.0.0.1")]
    public void A_virtual_board_listens_only_on_this_computer(string address) =>
        Assert.Contains("127.0.0.1:PORT", CliRun.Of("virtual-board", "--wifi", address, "--key", folder.PathOf("key")).Expect(2).Error);
}
