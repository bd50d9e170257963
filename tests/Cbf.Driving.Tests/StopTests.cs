using System.Net;
using Cbf.Core.Link;
using Cbf.Link;
using Cbf.Live;
using Cbf.Robots;

namespace Cbf.Driving.Tests;

/// <summary>A page's stop waits in the inbox while the link's thread is busy, and must win all the same.</summary>
public sealed class StopTests : IDisposable
{
    private readonly Bench bench = new(ScenarioFile.Default);
    private readonly PageServer server = new(new IPEndPoint(IPAddress.Loopback, 0), () => null);
    private readonly OpenPage driver = new(), watcher = new();

    public void Dispose()
    {
        server.Dispose();
        bench.Dispose();
    }

    [Theory]
    [InlineData("stop", false, 0)]
    [InlineData("leave", true, 0)]
    [InlineData("leave", false, 1)]
    public void A_stop_that_comes_while_a_route_is_being_sent_wins(string request, bool isFromDriver, int armings)
    {
        using Cockpit cockpit = NewCockpit();
        Send(driver, PageRequest.Arm);
        cockpit.Step();

        List<MessageType> sent = [];
        bench.Wire.Uplink = frame =>
        {
            sent.Add(BenchWire.TypeOf(frame));
            if (sent[^1] == MessageType.Route)
            {
                Send(isFromDriver ? driver : watcher, Enum.Parse<PageRequest>(request, ignoreCase: true));
            }

            return frame;
        };
        Send(driver, PageRequest.Goal);
        for (int period = 0; period < 10; period++)
        {
            Send(driver, PageRequest.Beat);
            cockpit.Step();
            SpinWait.SpinUntil(() => !bench.Connection.Pilot.IsPlanning);
        }

        Assert.Contains(MessageType.Route, sent);
        Assert.Equal(armings, sent.Count(type => type == MessageType.Arm));
    }

    [Fact]
    public void An_arming_that_waited_behind_a_change_of_zones_loses_to_a_stop_behind_it()
    {
        using Cockpit cockpit = NewCockpit();
        bool wasArmed = false;
        bench.Connection.Recorded += period => wasArmed |= period.IsArmed();
        Send(driver, PageRequest.Arm);
        Send(watcher, PageRequest.Stop);
        cockpit.Step();
        Assert.False(wasArmed);

        Send(driver, PageRequest.Arm);
        cockpit.Step();
        Assert.True(wasArmed);
    }

    [Fact]
    public void A_last_stop_that_is_never_confirmed_is_warned_of_even_with_the_disk_full()
    {
        List<string> warnings = [];
        bench.Connection.Recorded += _ => throw new IOException("No space left on device");
        bench.Wire.Uplink = _ => [];

        Assert.False(bench.Connection.Link.HaltOrWarn(warnings.Add));
        Assert.Collection(
            warnings,
            first => Assert.Contains("did not confirm the stop", first),
            second => Assert.Contains("No space left", second));
    }

    private Cockpit NewCockpit() =>
        new(bench.Connection, server, ZoneFile.Open(null), () => bench.NowMs, CancellationToken.None);

    private void Send(OpenPage page, PageRequest request) =>
        Assert.True(server.Inbox.Deliver(page, new PageMessage { Type = request, SeenMs = bench.NowMs, XM = 1 }).AsTask().IsCompleted);
}
