using System.Collections.Concurrent;
using Cbf.Core.Guidance;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Link;

/// <summary>
/// Passes a driver's orders to the robot, and keeps the link alive. It never repeats a velocity that was not given a
/// hold, and never arms for an order that a stop has followed.
/// </summary>
public sealed class Pilot(BoardLink link, Configuration configuration, LogWriter? log = null)
{
    private const int PollMicros = 4_000, MostOrders = 4096, VelocityBytes = 24;

    private readonly ConcurrentQueue<(Order Order, long GivenAt)> _orders = new();
    private readonly int _periodMicros = configuration.Timing.PeriodMicros;
    private int _restarts = link.Restarts;
    private (Order.Velocity Order, long TakenAt)? _velocity;
    private Order.Velocity? _held;
    private Order.Visit? _goals;
    private Task<Route>? _route;
    private long _heldUntil, _waitsUntil, _echoesUntil, _setsOffAt, _movedAt;
    private bool _isEnding, _isEndingAtOnce, _isIgnoring;

    /// <summary>The last that this pilot asked for was arming, and not a stop.</summary>
    private bool _hasArmed;

    /// <summary>The button was pressed while this pilot was on its way to arming.</summary>
    private bool _gaveWayToButton;

    /// <summary>Stops that have been given and not yet taken. An end at once stays counted for good.</summary>
    private int _stopsWaiting;

    /// <summary>A velocity came that the robot will not follow. It is raised once, until one is followed again.</summary>
    internal event Action? VelocityIgnored;

    /// <summary>
    /// Whether <see cref="Give"/> should wait. An order that follows a wait must not grow old in the queue.
    /// </summary>
    public bool IsBusy => _orders.Count >= MostOrders || Volatile.Read(ref _waitsUntil) > link.NowMicros;

    internal FixSender Fixes { get; } = new(link, configuration);

    /// <summary>
    /// Finds the way from a place through a visit's goals, on another thread. Without it the robot finds its own.
    /// </summary>
    internal Func<Point, IReadOnlyList<Point>, Route>? Planner { get; init; }

    /// <summary>Whether the driver has asked for a stop that has yet to reach <see cref="Give"/>.</summary>
    internal Func<bool>? IsStopComing { get; init; }

    /// <summary>After the last order, how long a visit may stand still, say for a fix, before it is given up.</summary>
    internal double PatienceS { get; set; } = 5;

    /// <summary>From a visit until the next stop or arming, even if the robot has arrived.</summary>
    internal bool IsOnMission { get; private set; }

    /// <summary>The <see cref="Planner"/> is at work.</summary>
    internal bool IsPlanning => _route is { IsCompleted: false };

    /// <summary>The corners that the last visit sent.</summary>
    internal IReadOnlyList<Point> Way { get; private set; } = [];

    /// <summary>A mission that ends by itself leaves another activity than idle.</summary>
    internal bool WasStoppedByButton => _gaveWayToButton
        || (_hasArmed && link.Latest is { State: State.Disarmed, Activity: Activity.Idle } now && !now.Is(Conditions.LinkLost));

    /// <summary>
    /// Arming tells the board to believe its tracker, and that must not happen as a mere step on the way to a goal.
    /// </summary>
    internal bool NeedsVouching => link.Latest.Activity == Activity.NeedsFix && link.Latest.Is(Conditions.PoseInDoubt);

    /// <summary><see cref="Run"/> gave up a visit on which the robot stood.</summary>
    internal bool IsStranded => _isEnding && !_isEndingAtOnce && IsUnderWay && link.NowMicros - _movedAt > PatienceS * 1e6;

    /// <summary>The time in which a message reaches the board, takes effect and shows in telemetry.</summary>
    private int EchoMicros => 4 * _periodMicros;

    private bool IsUnderWay => IsOnMission && link.Latest.IsArmed();

    private bool IsStopWaiting => Volatile.Read(ref _stopsWaiting) > 0 || IsStopComing?.Invoke() == true;

    /// <summary>A stop came after the order in hand. Arming takes several exchanges, so this is asked between them.</summary>
    private bool IsOverruled => IsStopWaiting || link.WasButtonPressed;

    private bool HasWorkInHand =>
        _held is not null || _velocity is not null || _goals is not null || link.NowMicros < _echoesUntil
            || (IsUnderWay && !IsStranded);

    /// <summary>From any thread.</summary>
    public void Give(Order order)
    {
        if (order is Order.Wait)
        {
            Volatile.Write(ref _waitsUntil, long.MaxValue);
        }

        if (order is Order.Disarm or Order.Quit { AtOnce: true })
        {
            Interlocked.Increment(ref _stopsWaiting);
        }

        _orders.Enqueue((order, link.NowMicros));
    }

    /// <summary>Arms the robot, and follows orders until the last. The caller stops it, whichever way this ends.</summary>
    public void Run()
    {
        (_restarts, link.WasButtonPressed) = (link.Restarts, false);
        Arm(Request.Drive);
        Fixes.StoodUntil = link.NowMicros;
        while (!_isEnding || (!_isEndingAtOnce && HasWorkInHand))
        {
            Step();
        }
    }

    /// <summary>
    /// Takes the orders that have come, listens for a few milliseconds, and sends what is due. True after new
    /// telemetry.
    /// </summary>
    internal bool Step()
    {
        for (int i = 0; i < MostOrders && _orders.TryDequeue(out (Order Order, long GivenAt) next); i++)
        {
            Take(next.Order, next.GivenAt);
        }

        SetOff();
        bool isNewPeriod = link.Poll(PollMicros);
        RequireNoRestart();

        // While the robot is driving, it is for its own guidance to give up.
        bool isHeldUp = link.Latest is { Speed: 0, TurnRate: 0, Activity: not Activity.Driving };
        _movedAt = isHeldUp ? _movedAt : link.NowMicros;
        SendVelocity(isNewPeriod);
        Fixes.Send(isNewPeriod);
        return isNewPeriod;
    }

    /// <summary>
    /// An exchange waits through a reboot, after which arming would declare the robot to be on its start pose.
    /// </summary>
    private void Arm(Request how)
    {
        link.AwaitCalibration();
        RequireNoRestart();
        if (link.TryArm(how, () => IsOverruled))
        {
            (_hasArmed, _movedAt) = (true, link.NowMicros);
        }
        else
        {
            GiveWay();
        }
    }

    /// <summary>A waiting stop is taken in its turn. A press is not waiting anywhere, and may have started a mission.</summary>
    private void GiveWay()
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

    private void Take(Order order, long givenAt)
    {
        switch (order)
        {
            case Order.Velocity velocity:
                TakeVelocity(velocity);
                break;
            case Order.Fix fix:
                Fixes.Offer(fix, givenAt);
                AwaitEcho();
                break;
            case Order.Wait wait:
                Volatile.Write(ref _waitsUntil, link.NowMicros + (long)(wait.Seconds * 1e6));
                break;
            case Order.Visit when WasStoppedByButton:
                // A script's next goto must not undo a press of the button.
                throw new InputException(
                    "the robot was stopped by its button, so a goto does not start it again. To go on after a press, "
                    + "send arm first.");
            case Order.Visit when NeedsVouching:
                throw new InputException(
                    "the robot cannot tell which pose to believe. If its pose is right, stop it and arm it again.");
            case Order.Visit visit:
                Disarm();
                (_goals, _setsOffAt, IsOnMission) = (visit, Fixes.IsPending ? link.NowMicros + EchoMicros : 0, true);
                break;
            case Order.Disarm:
                Interlocked.Decrement(ref _stopsWaiting);
                Disarm();
                break;
            case Order.Arm when IsOnMission || !link.Latest.IsArmed():
                Disarm();
                if (link.Latest.State == State.Faulted)
                {
                    link.ClearFault();
                }

                Arm(Request.Drive);
                break;
            case Order.Quit quit:
                (_isEnding, _isEndingAtOnce) = (true, quit.AtOnce);
                break;
        }
    }

    /// <summary>Its age counts from here: it may have waited while this pilot armed the robot for it.</summary>
    private void TakeVelocity(Order.Velocity velocity)
    {
        (_velocity, _held) = ((velocity, link.NowMicros), velocity.HoldS > 0 ? velocity : null);
        _heldUntil = link.NowMicros + (long)(velocity.HoldS * 1e6);
        bool isFollowed = !IsOnMission && link.Latest.IsArmed();
        if (!isFollowed && !_isIgnoring && !IsStopWaiting && velocity is not { SpeedMS: 0, TurnRateRadS: 0 })
        {
            _isIgnoring = true;
            VelocityIgnored?.Invoke();
        }

        _isIgnoring &= !isFollowed;
    }

    private void AwaitEcho() => _echoesUntil = link.NowMicros + EchoMicros;

    private void Disarm()
    {
        (_velocity, _held, _goals, _route, IsOnMission, _hasArmed) = (null, null, null, null, false, false);
        (_gaveWayToButton, link.WasButtonPressed) = (false, false);
        link.Stop();
    }

    /// <summary>
    /// Plans a visit once the fixes given before it are in the pose, and starts it when the plan is there.
    /// </summary>
    private void SetOff()
    {
        if (_goals is not null && IsOverruled)
        {
            GiveWay();
            return;
        }

        if (_goals is not { Coordinates: { } goals } || link.NowMicros < _setsOffAt)
        {
            return;
        }

        (Point from, Point[] points) =
            (new(link.Latest.X, link.Latest.Y), [.. goals.Chunk(2).Select(goal => new Point(goal[0], goal[1]))]);
        bool canPlan = Planner is not null && points.Length > 0 && link.Latest.Error < Telemetry.UnknownError;
        _route ??= canPlan ? Task.Run(() => Planner!(from, points)) : null;
        if (IsPlanning)
        {
            return;
        }

        Task<Route>? planned = _route;
        (_goals, _route) = (null, null);
        switch (planned?.GetAwaiter().GetResult())
        {
            case { Problem: { } problem }:
                throw new InputException(problem);
            case { Corners.Count: > 0 } route:
                float[] values = route.ToValues();
                SendPieces(
                    route.Corners.Count, MessageWriter.RoutePointsAtOnce, (writer, first) => writer.Route(values, first));
                Way = route.Points;
                break;
            default:
                SendPieces(points.Length, MessageWriter.WaypointsAtOnce, (writer, first) => writer.Waypoints(goals, first));
                Way = points;
                break;
        }

        Arm(Request.RunMission);
    }

    private void SendPieces(int points, int atOnce, Func<MessageWriter, int, int> write)
    {
        // The log gets every piece before the board can act on the last.
        MessageWriter copy = new();
        for (int first = 0; first < points && !IsOverruled; first += atOnce)
        {
            log?.Write(copy.Bytes.AsSpan(0, write(copy, first)));
            if (link.Ask(writer => write(writer, first)) != Answer.Done)
            {
                throw new InputException($"the board on {link.Name} refuses the waypoints.");
            }
        }
    }

    private void SendVelocity(bool isNewPeriod)
    {
        long now = link.NowMicros;
        if (_held is not null && (isNewPeriod || now >= _heldUntil))
        {
            _held = now < _heldUntil ? _held : null;
            _velocity = (_held ?? new Order.Velocity(0, 0, 0), now);
        }

        // Room for a fix is kept, so that a flood of velocities cannot crowd it out.
        if (_velocity is ({ } velocity, long takenAt) && link.RoomBytes >= VelocityBytes + FixSender.FixBytes)
        {
            _velocity = null;
            if (now - takenAt <= 2 * _periodMicros)
            {
                link.Send(writer => writer.Velocity((float)velocity.SpeedMS, (float)velocity.TurnRateRadS));
                AwaitEcho();
            }
        }
    }
}
