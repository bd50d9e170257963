using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Link;

/// <summary>Has a visit's route planned on another thread, and sends it to the board. It never arms the robot.</summary>
internal sealed class VisitSender(BoardLink link, LogWriter? log)
{
    private (Order.Visit Visit, long NotBefore)? _pending;
    private Task<Route>? _plan;

    public bool IsPending => _pending is not null;

    public bool IsPlanning => _plan is { IsCompleted: false };

    /// <summary>The corners that the last visit sent.</summary>
    public IReadOnlyList<Point> Way { get; private set; } = [];

    /// <summary>The route will start from wherever the robot is at <paramref name="notBefore"/>.</summary>
    public void Offer(Order.Visit visit, long notBefore) => _pending = (visit, notBefore);

    public void Drop()
    {
        _pending = null;
        _plan = null;
    }

    /// <summary>
    /// False while the visit has to wait for its time or its plan. Otherwise it sends the route, or the bare goals if
    /// there is none, and breaks off as soon as it <paramref name="isOverruled"/>.
    /// </summary>
    public bool Send(Func<Point, IReadOnlyList<Point>, Route>? planner, Func<bool> isOverruled)
    {
        if (_pending is not ({ } visit, long notBefore) || link.NowMicros < notBefore)
        {
            return false;
        }

        Point[] goals = [.. visit.Coordinates.Chunk(2).Select(goal => new Point(goal[0], goal[1]))];
        bool isPoseKnown = link.Latest.Error < Telemetry.UnknownError;
        if (planner is not null && goals.Length > 0 && isPoseKnown)
        {
            Point from = new(link.Latest.X, link.Latest.Y);
            _plan ??= Task.Run(() => planner(from, goals));
        }

        if (IsPlanning)
        {
            return false;
        }

        Task<Route>? plan = _plan;
        Drop();
        switch (plan?.GetAwaiter().GetResult())
        {
            case { Problem: { } problem }:
                throw new InputException(problem);
            case { Corners.Count: > 0 } route:
                float[] values = route.ToValues();
                SendWay(route.Points, MessageWriter.RoutePointsAtOnce, (writer, first) => writer.Route(values, first), isOverruled);
                break;
            default:
                float[] pairs = visit.Coordinates;
                SendWay(goals, MessageWriter.WaypointsAtOnce, (writer, first) => writer.Waypoints(pairs, first), isOverruled);
                break;
        }

        return true;
    }

    /// <summary>In pieces of <paramref name="atOnce"/> points. Each is logged before the board can act on it.</summary>
    private void SendWay(IReadOnlyList<Point> way, int atOnce, Func<MessageWriter, int, int> writePiece, Func<bool> isOverruled)
    {
        MessageWriter copy = new();
        for (int first = 0; first < way.Count && !isOverruled(); first += atOnce)
        {
            log?.Write(copy.Bytes.AsSpan(0, writePiece(copy, first)));
            if (link.Ask(writer => writePiece(writer, first)) != Answer.Done)
            {
                throw new InputException($"the board on {link.Name} refuses the waypoints: one is out of range, or its memory is full.");
            }
        }

        Way = way;
    }
}
