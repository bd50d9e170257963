namespace Cbf.Maps;

/// <summary>The narrowest place of a way, and the way.</summary>
internal sealed record Bottleneck(Vec At, double WidthM, IReadOnlyList<Vec> Way);

/// <summary>Finds the quickest way between two places. Threads may share it.</summary>
internal sealed class WayFinder(Floor floor)
{
    /// <summary>The share of top speed that is reckoned for the narrowest way.</summary>
    private const double Crawl = 0.05;

    /// <summary>A way that takes at most this many times the shortest one's time at top speed ends the search.</summary>
    private const double GoodEnough = 1.05;

    /// <summary>A gap with less room than this is a crack, and not worth pointing out.</summary>
    private const double CrackM = 0.005;

    /// <summary>
    /// Each room has its own graph, and most of the rooms that are asked for depend on the goal. This many hold all
    /// that one search uses.
    /// </summary>
    private const int MostGraphs = 8;

    /// <summary>The one that was used last is last.</summary>
    private readonly List<TangentGraph> _graphs = [];

    /// <summary>
    /// The corners of the way, from the one place to the other; null if there is none. The shortest way may squeeze
    /// through where the robot has to crawl, so the shortest ways with more room are timed against it.
    /// </summary>
    public List<Vec>? Find(Vec from, Vec to, Rooms rooms)
    {
        if (Shortest(from, to, rooms.Least, rooms.Wanted) is not { } shortest)
        {
            return null;
        }

        rooms = rooms.RoundDiscs(BendRoundDiscs(shortest));
        PathEaser easer = new(floor, rooms);
        Vec[] best = easer.Ease(shortest);
        double shortestM = Segment.Along(shortest).Sum(side => side.Length);
        foreach (double room in (double[])[(rooms.Least + rooms.FullSpeed) / 2, rooms.FullSpeed])
        {
            if (Cost(best, rooms) <= GoodEnough * shortestM || Shortest(from, to, room, rooms.Wanted) is not { } wider)
            {
                break;
            }

            best = new[] { best, easer.Ease(wider) }.MinBy(beads => Cost(beads, rooms))!;
        }

        return easer.Straighten(best);
    }

    /// <summary>Where the widest way is narrowest, if it has less than this room. Null if not even a crack leads there.</summary>
    public Bottleneck? FindBottleneck(Vec from, Vec to, double room)
    {
        (double passes, double fails) = (CrackM, room);
        if (Shortest(from, to, passes, room) is not { } widest)
        {
            return null;
        }

        while (fails - passes > 0.06 * room)
        {
            double middle = (passes + fails) / 2;
            List<Vec>? way = Shortest(from, to, middle, room);
            (passes, fails, widest) = way is null ? (passes, middle, widest) : (middle, fails, way);
        }

        PathEaser easer = new(floor, new Rooms(passes, room, room, room));
        Vec[] beads = easer.Ease(widest);
        Vec narrowest = beads.Select((_, i) => Middle(beads, i, room)).MinBy(floor.RoomAt);
        return new Bottleneck(narrowest, 2 * floor.RoomAt(narrowest), easer.Straighten(beads));
    }

    public TangentGraph GraphFor(double room)
    {
        lock (_graphs)
        {
            TangentGraph graph = _graphs.Find(kept => kept.Room == room) ?? new TangentGraph(floor, room);
            _graphs.Remove(graph);
            _graphs.Add(graph);
            if (_graphs.Count > MostGraphs)
            {
                _graphs.RemoveAt(0);
            }

            return graph;
        }
    }

    private double BendRoundDiscs(List<Vec> path) => Segment.Along(path).Zip(Segment.Along(path).Skip(1))
        .Where(legs => floor.RoomFromDiscs(legs.First.To) < floor.RoomFromWalls(legs.First.To))
        .Sum(legs => Math.Abs(legs.First.Direction.AngleTo(legs.Second.Direction)));

    /// <summary>The point abreast of a bead that has the most room, up to what is enough.</summary>
    private Vec Middle(Vec[] beads, int i, double enough)
    {
        Vec at = beads[i], across = (beads[Math.Min(i + 1, beads.Length - 1)] - beads[Math.Max(i - 1, 0)]).Unit.Left;
        for (double step = floor.RoomAt(at) / 2; step > 1e-5 && floor.RoomAt(at) < enough;)
        {
            Vec best = new[] { at, at + (across * step), at - (across * step) }.MaxBy(floor.RoomAt);
            (at, step) = (best, best == at ? step / 2 : step);
        }

        return at;
    }

    /// <summary>An end that lacks the room is joined to a place within reach that has it.</summary>
    private List<Vec>? Shortest(Vec from, Vec to, double room, double reach)
    {
        double clear = room * (1 + TangentGraph.Excess);
        return floor.PlaceNear(from, clear, reach) is { } first
            && floor.PlaceNear(to, clear, reach) is { } last
            && GraphFor(room).ShortestPath(first, last) is { } path
            ? [from, .. path, to]
            : null;
    }

    /// <summary>The length that top speed would cover in the time that the way takes.</summary>
    private double Cost(Vec[] beads, Rooms rooms) => Segment.Along(beads).Sum(side =>
        side.Length / Math.Clamp((rooms.WorthAt(floor, side.To) - rooms.Least) / (rooms.FullSpeed - rooms.Least), Crawl, 1));
}
