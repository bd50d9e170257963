using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Live;

/// <summary>
/// Who may drive. One page has the controls, from arming until anyone stops the robot or that page goes quiet.
/// </summary>
internal sealed class Controls(Connection connection, Func<long> nowMs)
{
    /// <summary>A page repeats a held key several times within this, so one lost message makes no stutter.</summary>
    public const double HoldS = 0.2;

    /// <summary>A command that rests on an older view than this was held up on the way, and is not followed.</summary>
    public const int FreshMs = 500;

    /// <summary>A driver who has shown no newer view than this has lost the connection.</summary>
    public const int LapseMs = 1000;

    private const string OtherDriver = "another page is driving. Press Stop to take over.";
    private const string Lagging = "this page is lagging, so its command was not followed. Try again.";

    private long seenMs;
    private bool isDropping;

    public OpenPage? Driver { get; private set; }

    private Pilot Pilot => connection.Pilot;

    public void Arm(OpenPage page, PageMessage message)
    {
        if (Driver is not null && Driver != page)
        {
            throw new InputException(OtherDriver);
        }

        if (!IsFresh(message))
        {
            throw new InputException(Lagging);
        }

        if (connection.Link.Latest.State is State.StartUp or State.Calibrating)
        {
            throw new InputException("the robot is still calibrating. Try again in a second.");
        }

        if (connection.AwaitsFirstFix)
        {
            throw new InputException("the tracker has not found the robot yet. Try again in a few seconds.");
        }

        if (Driver is null)
        {
            // The robot may be on a mission that its button started.
            Pilot.Give(new Order.Disarm());
            Pilot.Give(new Order.Arm());
            Driver = page;
            Pilot.Step();
            seenMs = nowMs();
            page.Relent();
        }
    }

    public void Stop()
    {
        Driver = null;
        Pilot.Give(new Order.Disarm());
    }

    public void Leave(OpenPage page)
    {
        if (Driver == page)
        {
            Stop();
        }
    }

    /// <summary>Any message from the driver shows how recent a view it has.</summary>
    public void Hear(OpenPage page, PageMessage message)
    {
        if (page == Driver)
        {
            seenMs = Math.Max(seenMs, Math.Min(message.SeenMs, nowMs()));
        }
    }

    public void Drive(OpenPage page, PageMessage message)
    {
        bool isNeutral = message is { Speed: 0, Turn: 0 };
        if (page != Driver)
        {
            return;
        }

        if (!isNeutral && !IsFresh(message))
        {
            isDropping = true;
            page.Tell("This page is lagging, so the robot brakes until it has caught up.", isRefusal: true);
            return;
        }

        if (isDropping)
        {
            isDropping = false;
            page.Relent();
        }

        // Steering by hand takes over from a goal.
        if (Pilot.IsOnMission && !isNeutral && !Pilot.NeedsVouching)
        {
            Pilot.Give(new Order.Arm());
        }

        DriveConstants limits = connection.Firmware.Configuration.Drive;
        (double speed, double turn) = (Math.Clamp(message.Speed, -1, 1), Math.Clamp(message.Turn, -1, 1));
        double topSpeed = speed < 0 ? -limits.MinSpeed : limits.MaxSpeed;
        Pilot.Give(new Order.Velocity(speed * topSpeed, turn * limits.MaxSpin / limits.HalfTrack, HoldS));
    }

    public void GoTo(OpenPage page, PageMessage message)
    {
        if (page != Driver)
        {
            throw new InputException(Driver is null ? "the robot is stopped. Press Arm first." : OtherDriver);
        }

        if (!IsFresh(message))
        {
            throw new InputException(Lagging);
        }

        double reachM = connection.Scenario.Robot.Filter.LargestCoordinateM;
        if (Math.Max(Math.Abs(message.XM), Math.Abs(message.YM)) > reachM)
        {
            throw new InputException($"that goal is too far out: the robot is certified for x and y within {reachM} m.");
        }

        Pilot.Give(new Order.Visit([(float)message.XM, (float)message.YM]));
        page.Relent();
    }

    /// <summary>
    /// Takes the controls away when their page has gone quiet, or the robot has stopped for a reason of its own.
    /// </summary>
    public void Check()
    {
        Telemetry now = connection.Link.Latest;
        bool hasLapsed = nowMs() - seenMs > LapseMs;
        bool hasStopped = now.State == State.Faulted || now.Is(Conditions.LinkLost) || Pilot.WasStoppedByButton;
        if (Driver is { } page && (hasLapsed || hasStopped))
        {
            Stop();
            page.Tell(
                hasLapsed
                    ? "This page went quiet, so the robot was stopped."
                    : "The robot has stopped itself, or its button was pressed.",
                isRefusal: true);
        }
    }

    private bool IsFresh(PageMessage message) => message.SeenMs >= nowMs() - FreshMs && message.SeenMs <= nowMs();
}
