using Cbf.Core.Link;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Live;

/// <summary>
/// Stands between the pages and the robot. All of it runs on the link's thread, which never waits for a page.
/// </summary>
internal sealed class Cockpit : IDisposable
{
    /// <summary>So many requests are taken between two looks at the link.</summary>
    private const int MostRequests = 64;

    private readonly Func<long> nowMs;
    private readonly Connection connection;
    private readonly PageServer server;
    private readonly Controls controls;
    private readonly Room room;
    private readonly PageView view;

    public Cockpit(
        Connection connection, PageServer server, ZoneFile file, Func<long> nowMs, CancellationToken cancellation)
    {
        (this.connection, this.server, this.nowMs) = (connection, server, nowMs);
        controls = new Controls(connection, nowMs);
        room = new Room(connection, file, cancellation);
        view = new PageView(connection, room, controls);
        connection.Recorded += Follow;
        connection.Waited += Show;
        connection.IsStopComing = () => server.Inbox.HoldsStop(controls.Driver);
    }

    public ZoneFile File => room.File;

    /// <summary>Takes a few milliseconds, unless the robot is being armed or given a change.</summary>
    public void Step()
    {
        for (int i = 0; i < MostRequests && server.Inbox.TryTake(out (OpenPage Page, PageMessage Message) next); i++)
        {
            Attempt(next.Page, () => Take(next.Page, next.Message));
        }

        controls.Check();
        Attempt(controls.Driver, () => connection.Pilot.Step());
        room.Finish();
    }

    public void Dispose()
    {
        connection.Recorded -= Follow;
        connection.Waited -= Show;
        connection.IsStopComing = null;
    }

    private void Follow(Telemetry period)
    {
        view.Follow(period);
        Show();
    }

    private void Show() => view.Show(server.Pages, nowMs());

    /// <summary>What the robot or a file refuses is told to the page that asked. The command goes on.</summary>
    private void Attempt(OpenPage? page, Action act)
    {
        try
        {
            act();
        }
        catch (InputException refusal)
        {
            page?.Tell(Words.Capitalised(refusal.Cause), isRefusal: true);
            if (page is not null && !connection.Link.Latest.IsArmed())
            {
                controls.Leave(page);
            }
        }
    }

    private void Take(OpenPage page, PageMessage message)
    {
        controls.Hear(page, message);
        switch (message.Type)
        {
            case PageRequest.Stop:
                // At once, so that a change which follows finds the robot disarmed.
                controls.Stop();
                connection.Pilot.Step();
                break;
            case PageRequest.Leave:
                controls.Leave(page);
                break;
            case PageRequest.Arm when room.IsBusy:
                throw new InputException("a change is on its way to the robot. Try again in a second.");
            case PageRequest.Arm:
                controls.Arm(page, message);
                break;
            case PageRequest.Drive:
                controls.Drive(page, message);
                break;
            case PageRequest.Goal:
                controls.GoTo(page, message);
                break;
            case PageRequest.Zones or PageRequest.Filter or PageRequest.AtStart when controls.Driver is not null:
                throw new InputException(Room.OnlyDisarmed);
            case PageRequest.Zones:
                room.SetZones(page, message);
                break;
            case PageRequest.Filter:
                room.SetFilter(page, message.On);
                break;
            case PageRequest.AtStart:
                room.ReturnToStart(page);
                break;
            case PageRequest.Save:
                room.Save(page);
                break;
        }
    }
}
