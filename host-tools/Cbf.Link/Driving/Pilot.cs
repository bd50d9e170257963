using Cbf.Core.Guidance;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Link;

/// <summary>
/// Obeys a driver's orders: it arms and stops the robot, and hands velocities, visits and fixes to their senders.
/// A stop always wins. The robot is never armed for an order that a stop, or a press of its button, has followed.
/// </summary>
public sealed class Pilot(BoardLink link, Configuration configuration, LogWriter? log = null)
{
    /// <summary>How long a step listens to the link, and so how long a new order may have to wait.</summary>
    private const int PollMicros = 4_000;

    /// <summary>Within this many periods a message reaches the board, takes effect and shows in telemetry.</summary>
    private const int EchoPeriods = 4;

    private readonly OrderQueue _orders = new(link);
    private readonly VelocitySender _velocities = new(link, configuration.Timing.PeriodMicros);
    private readonly VisitSender _visits = new(link, log);
    private readonly int _echoMicros = EchoPeriods * configuration.Timing.PeriodMicros;
    private int _restarts = link.Restarts;
    private long _echoDueAt, _movedAt;
    private Order.Quit? _quit;
    private bool _hasReportedIgnoring;

    /// <summary>The last that this pilot asked for was arming, and not a stop.</summary>
    private bool _hasArmed;

    /// <summary>The button was pressed while this pilot was on its way to arming.</summary>
    private bool _gaveWayToButton;

    /// <summary>A velocity came that the robot will not follow. It is raised once, until one is followed again.</summary>
    internal event Action? VelocityIgnored;

    /// <summary>Whether <see cref="Give"/> should wait. An order that follows a wait must not grow old in the queue.</summary>
    public bool IsBusy => _orders.IsBusy;

    internal FixSender Fixes { get; } = new(link, configuration);

    /// <summary>Finds the way from a place through a visit's goals. Without it the robot finds its own.</summary>
    internal Func<Point, IReadOnlyList<Point>, Route>? Planner { get; init; }

    /// <summary>Whether the driver has asked for a stop that has yet to reach <see cref="Give"/>.</summary>
    internal Func<bool>? IsStopComing { get; init; }

    /// <summary>After the last order, how long a visit may stand still, say for a fix, before it is given up.</summary>
    internal double PatienceS { get; set; } = 5;

    /// <summary>From a visit until the next stop or arming, even if the robot has arrived.</summary>
    internal bool IsOnMission { get; private set; }

    internal bool IsPlanning => _visits.IsPlanning;

    internal IReadOnlyList<Point> Way => _visits.Way;

    internal bool WasStoppedByButton => _gaveWayToButton || (_hasArmed && IsDisarmedWithoutCause);

    /// <summary>
    /// The board doubts its tracker. Arming would tell it to believe the tracker, which only the user may decide.
    /// </summary>
    internal bool NeedsVouching => link.Latest.Activity == Activity.NeedsFix && link.Latest.Is(Conditions.PoseInDoubt);

    /// <summary>The orders have ended, and the robot has stood on its visit for too long to be waited for.</summary>
    internal bool IsStranded => _quit is { AtOnce: false } && IsUnderWay && link.NowMicros - _movedAt > PatienceS * 1e6;

    /// <summary>Neither a lost link nor the end of a mission, which leaves another activity than idle, stopped it.</summary>
    private bool IsDisarmedWithoutCause =>
        link.Latest is { State: State.Disarmed, Activity: Activity.Idle } && !link.Latest.Is(Conditions.LinkLost);

    private bool IsUnderWay => IsOnMission && link.Latest.IsArmed();

    private bool IsStopWaiting => _orders.HoldsStop || IsStopComing?.Invoke() == true;

    private bool HasWorkInHand =>
        _velocities.IsPending || _visits.IsPending || link.NowMicros < _echoDueAt || (IsUnderWay && !IsStranded);

    private bool IsFinished => _quit is not null && (_quit.AtOnce || !HasWorkInHand);

    /// <summary>From any thread.</summary>
    public void Give(Order order) => _orders.Add(order);

    /// <summary>Arms the robot, and follows orders until the last. The caller stops it, whichever way this ends.</summary>
    public void Run()
    {
        _restarts = link.Restarts;
        link.WasButtonPressed = false;
        Arm(Request.Drive);
        Fixes.StoodUntil = link.NowMicros;
        while (!IsFinished)
        {
            Step();
        }
    }

    /// <summary>Obeys the orders that have come, listens briefly, and sends what is due. True after new telemetry.</summary>
    internal bool Step()
    {
        foreach ((Order order, long givenAt) in _orders.Take())
        {
            Obey(order, givenAt);
        }

        SetOffIfReady();
        bool isNewPeriod = link.Poll(PollMicros);
        RequireNoRestart();
        NoteMovement();
        if (_velocities.Send(isNewPeriod))
        {
            ExpectEcho();
        }

        Fixes.Send(isNewPeriod);
        return isNewPeriod;
    }

    private void Obey(Order order, long givenAt)
    {
        switch (order)
        {
            case Order.Velocity velocity:
                _velocities.Offer(velocity);
                ReportIfIgnored(velocity);
                break;
            case Order.Fix fix:
                Fixes.Offer(fix, givenAt);
                ExpectEcho();
                break;
            case Order.Visit visit:
                BeginVisit(visit);
                break;
            case Order.Disarm:
                Disarm();
                break;
            case Order.Arm when !FollowsVelocities():
                ArmForVelocities();
                break;
            case Order.Quit quit:
                _quit = quit;
                break;
        }
    }

    private bool FollowsVelocities() => !IsOnMission && link.Latest.IsArmed();

    private void ReportIfIgnored(Order.Velocity velocity)
    {
        bool asksToMove = velocity is not { SpeedMS: 0, TurnRateRadS: 0 };
        if (FollowsVelocities())
        {
            _hasReportedIgnoring = false;
        }
        else if (asksToMove && !_hasReportedIgnoring && !IsStopWaiting)
        {
            _hasReportedIgnoring = true;
            VelocityIgnored?.Invoke();
        }
    }

    private void BeginVisit(Order.Visit visit)
    {
        if (WasStoppedByButton)
        {
            throw new InputException(
                "the robot was stopped by its button, or by someone else on its network, so a goto does not start it "
                + "again. To go on, send arm first.");
        }

        if (NeedsVouching)
        {
            throw new InputException(
                "the robot cannot tell which pose to believe. If its pose is right, stop it and arm it again.");
        }

        Disarm();
        IsOnMission = true;

        // A fix that was given before the visit must be in the pose from which the route is planned.
        _visits.Offer(visit, notBefore: Fixes.IsPending ? link.NowMicros + _echoMicros : 0);
    }

    private void SetOffIfReady()
    {
        if (!_visits.IsPending)
        {
            return;
        }

        if (IsOverruled())
        {
            GiveWayToButton();
        }
        else if (_visits.Send(Planner, IsOverruled))
        {
            Arm(Request.RunMission);
        }
    }

    private void ArmForVelocities()
    {
        Disarm();
        if (link.Latest.State == State.Faulted)
        {
            link.ClearFault();
        }

        Arm(Request.Drive);
    }

    private void Arm(Request how)
    {
        // This wait can last through a reboot, after which arming would declare the robot to be on its start pose.
        link.AwaitCalibration();
        RequireNoRestart();
        if (!link.TryArm(how, IsOverruled))
        {
            GiveWayToButton();
            return;
        }

        _hasArmed = true;
        _movedAt = link.NowMicros;
    }

    private void Disarm()
    {
        _velocities.Drop();
        _visits.Drop();
        IsOnMission = false;
        _hasArmed = false;
        _gaveWayToButton = false;
        link.WasButtonPressed = false;
        link.Stop();
    }

    /// <summary>A stop came after the order in hand. Setting off takes several exchanges, so this is asked between them.</summary>
    private bool IsOverruled() => IsStopWaiting || link.WasButtonPressed;

    /// <summary>
    /// A driver's stop is obeyed when its turn comes, but a press of the button is in no queue. The board may even have
    /// taken it for a start, so the robot is stopped here.
    /// </summary>
    private void GiveWayToButton()
    {
        if (link.WasButtonPressed)
        {
            Disarm();
            _gaveWayToButton = true;
        }
    }

    private void RequireNoRestart()
    {
        if (link.Restarts != _restarts)
        {
            throw new LinkLostException(
                $"the board on {link.Name} has restarted. It now takes the robot to be on its start pose, "
                + "so put it there before you go on.");
        }
    }

    /// <summary>A robot that stands but still says that it is driving counts as moving: its own guidance will give up.</summary>
    private void NoteMovement()
    {
        if (link.Latest is not { Speed: 0, TurnRate: 0, Activity: not Activity.Driving })
        {
            _movedAt = link.NowMicros;
        }
    }

    /// <summary>Keeps <see cref="Run"/> going until the last message has had time to show its effect.</summary>
    private void ExpectEcho() => _echoDueAt = link.NowMicros + _echoMicros;
}
