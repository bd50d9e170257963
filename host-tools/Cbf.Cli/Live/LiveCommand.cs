using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Live;
using Cbf.Vision;

namespace Cbf.Cli;

internal sealed class LiveCommand : WatchingCommand
{
    private readonly Option<bool> noBrowser = BoardOptions.Flag("--no-browser", "Only print the page's address.");
    private readonly Option<double?> duration = new("--duration")
    {
        Description = "Stop the robot and end after this many seconds.",
        HelpName = "S",
    };
    private readonly Option<string> listen = new("--listen")
    {
        Description = "Where to serve the page. For a phone, give this computer's address on your network.",
        HelpName = "IP[:PORT]",
        DefaultValueFactory = _ => IPAddress.Loopback.ToString(),
    };

    public LiveCommand()
        : base(
            "live",
            "Open a page to watch a robot, drive it, and draw its keep-out zones.",
            "cbf live --virtual",
            "cbf live scenario.toml --port /dev/ttyUSB1",
            "cbf live --virtual --listen 192.168.1.20") => Array.ForEach<Option>([noBrowser, duration, listen], Add);

    /// <summary>The clock by which a page is judged to lag or to have gone quiet. Null for the real one.</summary>
    public Func<long>? PageClockMs { get; init; }

    protected override bool StopsAtTheEnd => true;

    protected override bool ShowsNumbers => false;

    public override ExitStatus Run(Invocation cli)
    {
        _ = EndPoint(cli);
        return cli.Get(duration) is null or > 0
            ? base.Run(cli)
            : throw new InputException("--duration must be more than 0.");
    }

    /// <summary>
    /// A restart would clear a fault before the driver had seen it, and a robot on its mission takes none.
    /// </summary>
    protected override bool WantsRestart(Invocation cli, Telemetry now) => now.State != State.Faulted && !now.IsArmed();

    protected override void Work(Invocation cli, Connection connection, TerminalView view, WatchSummary summary)
    {
        IPEndPoint endPoint = EndPoint(cli);
        ZoneFile file = ZoneFile.Open(cli.Get(Arguments.OfType<Argument<string?>>().Single()));
        LiveTracker? tracker = connection.Camera?.Camera.Tracker;
        using PageServer server = new(endPoint, () => tracker?.Jpeg(), tracker is null ? null : new FloorFilm(tracker));
        Stopwatch clock = Stopwatch.StartNew();
        Func<long> nowMs = PageClockMs ?? (() => clock.ElapsedMilliseconds);
        using Cockpit cockpit = new(connection, server, file, nowMs, cli.Cancellation);
        summary.Address = server.Address;
        summary.Say($"The page is at {server.Address}");
        summary.Say("Ctrl-C stops the robot and ends.");
        if (!IPAddress.IsLoopback(endPoint.Address))
        {
            view.Warn("the page is on the network, unencrypted. Whoever learns its address can drive the robot.");
        }

        if (!cli.Get(noBrowser))
        {
            _ = Task.Run(() => OpenBrowser(cli, server.Address));
        }

        try
        {
            while (!(clock.Elapsed.TotalSeconds >= cli.Get(duration)))
            {
                cockpit.Step();
            }
        }
        finally
        {
            // Closing the server can take a moment, and the robot must not wait for that.
            connection.Link.Halt();
            if (!cockpit.File.IsSaved)
            {
                view.Warn($"the zones that you changed were not saved in {cockpit.File.Name}. {FateOfZones(connection)}".TrimEnd());
            }
        }
    }

    private static string FateOfZones(Connection connection) => connection switch
    {
        { Virtual: not null } => "",
        { IsUploaded: true } => "The robot keeps them only until its next reset.",
        _ => "The robot keeps them, also after a reset, until cbf send gives it others.",
    };

    private static void OpenBrowser(Invocation cli, string address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            cli.Note("No browser could be started, so open that address yourself.");
        }
    }

    /// <summary>
    /// The printed address must be one that a browser can open, and the only one that the page answers to.
    /// </summary>
    private IPEndPoint EndPoint(Invocation cli) =>
        IPEndPoint.TryParse(cli.Get(listen)!, out IPEndPoint? given) && !given.Address.Equals(IPAddress.Any)
            && !given.Address.Equals(IPAddress.IPv6Any)
            ? given
            : throw new InputException(
                $"--listen is {PlainText.Quote(cli.Get(listen)!)}, but it must be one of this computer's own addresses, "
                + "such as 127.0.0.1:8000 or 192.168.1.20.");
}
