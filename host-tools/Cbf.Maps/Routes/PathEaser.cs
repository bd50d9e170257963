namespace Cbf.Maps;

/// <summary>
/// Eases a shortest path, which grazes every corner, away from what it passes: out to the wanted room where there is
/// that much, and to the middle of a passage where there is not.
/// </summary>
internal sealed class PathEaser(Floor floor, Rooms needs)
{
    private const int Rounds = 24, MostBeads = 20_000;

    /// <summary>From an end that has less than the wanted room, the room grows by this much for each metre.</summary>
    private const double Flare = 0.4;

    /// <summary>Straightening may cost this share of the room.</summary>
    private const double Slack = 0.025;

    /// <summary>The path as evenly spaced beads, each pushed sideways and pulled straight by its neighbours in turn.</summary>
    public Vec[] Ease(IReadOnlyList<Vec> path)
    {
        Vec[] beads = Beads(path);
        for (int round = 0; round < Rounds; round++)
        {
            double[] targets = Targets(beads);
            double step = Math.Max(0.12 * (needs.Wanted - needs.Least) * (Rounds - round) / Rounds, 0.01 * needs.Least);
            for (int i = 1; i < beads.Length - 1; i++)
            {
                beads[i] = Moved(beads[i - 1], beads[i], beads[i + 1], targets[i], step);
            }

            beads = round % 4 == 3 ? Beads(beads) : beads;
        }

        return beads;
    }

    /// <summary>Few of the beads, such that straight lines between them keep nearly all the room that the beads have.</summary>
    public List<Vec> Straighten(Vec[] beads)
    {
        double[] rooms = [.. Targets(beads).Select((target, i) => Math.Min(target, RoomAt(beads[i])))];
        List<Vec> corners = [beads[0]];
        for (int from = 0; from < beads.Length - 1;)
        {
            int to = from + 1;
            for (int stride = 1 << 14; stride > 0; stride /= 2)
            {
                to += to + stride < beads.Length && CanSkip(beads, rooms, from, to + stride) ? stride : 0;
            }

            corners.Add(beads[to]);
            from = to;
        }

        return corners;
    }

    private double RoomAt(Vec point) => needs.WorthAt(floor, point);

    private Vec[] Beads(IReadOnlyList<Vec> path)
    {
        double length = Segment.Along(path).Sum(side => side.Length);
        int count = (int)Math.Clamp(Math.Ceiling(length / (0.3 * needs.Least)), 1, MostBeads);
        List<Vec> beads = [path[0]];
        double walked = 0;
        foreach (Segment side in Segment.Along(path))
        {
            double end = walked + side.Length;
            while (beads.Count < count && beads.Count * length / count < end)
            {
                beads.Add(Vec.Between(side.From, side.To, ((beads.Count * length / count) - walked) / (end - walked)));
            }

            walked = end;
        }

        return [.. beads, path[^1]];
    }

    private double[] Targets(Vec[] beads)
    {
        (double first, double last) = (RoomAt(beads[0]), RoomAt(beads[^1]));
        double rise = Flare * beads[0].DistanceTo(beads[1]);
        return [.. beads.Select((_, i) => Math.Min(needs.Wanted, Math.Min(first + (rise * i), last + (rise * (beads.Length - 1 - i)))))];
    }

    private Vec Moved(Vec before, Vec bead, Vec after, double target, double step)
    {
        Vec pulled = Vec.Between(bead, Vec.Between(before, after)), best = pulled;
        double room = RoomAt(pulled);
        if (room >= target)
        {
            return pulled;
        }

        // A stride shorter than the room cannot cross a wall.
        Vec sideways = (after - before).Unit.Left * Math.Min(Math.Min(step, Shortfall(pulled, target)), needs.Least / 2);
        foreach (Vec pushed in (ReadOnlySpan<Vec>)[pulled + sideways, pulled - sideways])
        {
            double there = RoomAt(pushed);
            (best, room) = there > room ? (pushed, there) : (best, room);
        }

        return room >= needs.Least || room >= RoomAt(bead) ? best : bead;
    }

    private double Shortfall(Vec point, double target) =>
        Math.Max(target - floor.RoomFromWalls(point), needs.FromDiscs(target) - floor.RoomFromDiscs(point));

    private bool CanSkip(Vec[] beads, double[] rooms, int from, int to)
    {
        Segment line = new(beads[from], beads[to]);
        double narrowest = new ArraySegment<double>(rooms, from, to - from + 1).Min();
        if (!floor.HasRoom(line, (1 - Slack) * narrowest, (1 - Slack) * needs.FromDiscs(narrowest)))
        {
            return false;
        }

        for (int i = from + 1; i < to; i++)
        {
            Vec abreast = line.NearestTo(beads[i]);
            if (needs.Worth(floor.RoomFromWalls(abreast) / (1 - Slack), floor.RoomFromDiscs(abreast) / (1 - Slack)) < rooms[i])
            {
                return false;
            }
        }

        return true;
    }
}
