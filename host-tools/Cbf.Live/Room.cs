using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Live;

/// <summary>
/// The scenario that the robot runs, and the changes that a page can make to it while the robot is disarmed.
/// </summary>
internal sealed class Room(Connection connection, ZoneFile file, CancellationToken cancellation)
{
    public const string OnlyDisarmed = "the robot takes a change only while it is disarmed. Press Stop first.";

    private const string TooOld = "The robot keeps these zones only until its next reset: its firmware is too old to store them. "
        + "Run cbf flash with the saved file.";

    private Change? change;

    public ZoneFile File { get; private set; } = file;

    /// <summary>Save has nothing to do, either in the file or on the board.</summary>
    public bool IsSaved => File.IsSaved && !connection.IsUploaded;

    /// <summary>Rises whenever what the page draws has changed.</summary>
    public int Revision { get; private set; }

    public Pose Start { get; } = connection.Scenario.Start;

    /// <summary>A change is being certified or sent, and the robot may not be armed.</summary>
    public bool IsBusy => change is not null;

    public void SetZones(OpenPage page, PageMessage message)
    {
        if (message.Revision != Revision || message.Zones is null)
        {
            throw new InputException("the zones have been changed from another page. Discard this edit, and begin again.");
        }

        ZoneFile edited = File.With(message.Zones).WithFence(message.FenceM);
        Scenario present = connection.Scenario;
        Pose pose = Pose();

        // No board takes a configuration without its filter, so such a virtual robot is replaced where it stands.
        bool replaces = !connection.Firmware.IsGuaranteed;
        Begin(page, edited, "The robot has the new zones.", replaces, () =>
        {
            Scenario next = WithZones(present, edited.Read(), pose);
            return replaces ? next with { Start = pose } : next;
        });
    }

    public void SetFilter(OpenPage page, bool isOn)
    {
        VirtualRobot robot =
            connection.Virtual ?? throw new InputException("only a virtual robot can do without its filter.");
        robot.AwaitRest();
        Scenario next =
            connection.Scenario with { Filter = isOn ? FilterMode.Guarded : FilterMode.Off, Start = robot.Truth.Pose };
        string answer = isOn ? "The filter is on." : "The filter is off. Now try to hit something.";
        Begin(page, File, answer, replaces: true, () => next);
    }

    public void ReturnToStart(OpenPage page)
    {
        const string Done = "The robot is on its start pose.";
        if (connection.Virtual is not null)
        {
            Scenario next = connection.Scenario with { Start = Start };
            Begin(page, File, Done, replaces: true, () => next);
            return;
        }

        RequireIdle();
        connection.Restart(RestartOptions.AtStart);
        page.Tell(Done, isRefusal: false);
    }

    public void Save(OpenPage page)
    {
        RequireNoChange();
        string name = File.Name;
        File = File.Save();
        Revision++;
        bool isCopy = File.Name != name;
        string saved = isCopy
            ? $"{name} holds a change made elsewhere, and was left alone. Your version is saved as {File.Name}."
            : $"Saved {name}.";
        string? shortfall = KeepOnBoard();
        page.Tell(shortfall is null ? saved : $"{saved} {shortfall}", isRefusal: isCopy || shortfall is not null);
    }

    /// <summary>Gives the robot a change that has been certified by now.</summary>
    public void Finish()
    {
        if (change is not { Work.IsCompleted: true } done)
        {
            return;
        }

        try
        {
            (Scenario scenario, FirmwareConfiguration firmware) = done.Work.GetAwaiter().GetResult();
            RequireDisarmed();
            if (done.Replaces)
            {
                connection.Replace(scenario, firmware, cancellation);
            }
            else
            {
                connection.Rezone(scenario, firmware);
            }

            (File, Revision) = (done.File, Revision + 1);
            done.Page.Tell(connection.IsUploaded ? $"{done.Answer} {TooOld}" : done.Answer, isRefusal: connection.IsUploaded);
        }
        catch (InputException refusal)
        {
            done.Page.Tell(Words.Capitalised(refusal.Cause), isRefusal: true);
        }

        change = null;
    }

    /// <summary>Only zones and fence are taken: a robot file or map that has changed on disk must not slip in too.</summary>
    private static Scenario WithZones(Scenario present, Scenario edited, Pose robot)
    {
        KeepOuts keepOuts = present.KeepOuts.WithPolygons(edited.KeepOuts.Polygons);
        Scenario next = present with { Obstacles = edited.Obstacles, KeepOuts = keepOuts, FenceM = edited.FenceM };
        double ClearanceIn(Scenario scenario) => new Ground(scenario).ClearanceM(robot.XM, robot.YM);
        if (ClearanceIn(next) < Math.Min(0, ClearanceIn(present)))
        {
            throw new InputException("a zone covers the robot, or the fence shuts it out. Move that, or the robot.");
        }

        return next;
    }

    /// <summary>The zones may have come by an upload. Null once the board is sure to have them after a reset.</summary>
    private string? KeepOnBoard()
    {
        if (connection.Virtual is not null)
        {
            return null;
        }

        if (connection.Link.Latest.IsArmed())
        {
            return connection.IsUploaded ? "The robot has not stored these zones. Press Stop, and Save again." : null;
        }

        try
        {
            return connection.TryKeep() ? null : TooOld;
        }
        catch (InputException refusal)
        {
            return $"The robot has not stored these zones: {refusal.Cause}";
        }
    }

    private Pose Pose() =>
        connection.Virtual?.Truth.Pose
        ?? new Pose(connection.Link.Latest.X, connection.Link.Latest.Y, connection.Link.Latest.Heading);

    private void RequireIdle()
    {
        RequireNoChange();
        RequireDisarmed();
    }

    private void RequireNoChange()
    {
        if (IsBusy)
        {
            throw new InputException("the last change is still on its way to the robot.");
        }
    }

    private void RequireDisarmed()
    {
        if (connection.Link.Latest.IsArmed())
        {
            throw new InputException(OnlyDisarmed);
        }
    }

    /// <summary>Certifies on another thread, since the link must not wait. <see cref="Finish"/> does the rest.</summary>
    private void Begin(OpenPage page, ZoneFile edited, string answer, bool replaces, Func<Scenario> make)
    {
        RequireIdle();
        (Scenario, FirmwareConfiguration) Certify()
        {
            Scenario scenario = make();
            return (scenario, FirmwareConfiguration.Of(scenario, cancellation));
        }

        change = new Change(page, edited, answer, replaces, Task.Run(Certify, cancellation));
    }

    /// <param name="Answer">What the page is told when it is done.</param>
    /// <param name="Replaces">It takes a new virtual robot, and not a store.</param>
    private sealed record Change(
        OpenPage Page, ZoneFile File, string Answer, bool Replaces, Task<(Scenario, FirmwareConfiguration)> Work);
}
