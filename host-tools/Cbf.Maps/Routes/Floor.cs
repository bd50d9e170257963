namespace Cbf.Maps;

/// <summary>A round obstacle.</summary>
internal readonly record struct Circle(Vec Centre, double Radius);

/// <summary>A corner or disc that a shortest path may bend round, and the directions from it that face free floor.</summary>
internal readonly record struct Bend(Circle Circle, double FromAngle, double Sweep);

/// <summary>Everything that a route must avoid. Distances are from the robot's centre.</summary>
internal sealed class Floor
{
    private readonly SegmentIndex _walls;
    private readonly Circle[] _discs;
    private readonly Func<Vec, bool> _isWalledOut;

    /// <param name="isWalledOut">Whether a point is on the kept-out side of the rings.</param>
    public Floor(IReadOnlyList<Vec[]> rings, IEnumerable<Circle> discs, Func<Vec, bool> isWalledOut)
    {
        _walls = new SegmentIndex(rings.SelectMany(Segment.Round));
        _discs = [.. discs];
        _isWalledOut = isWalledOut;
        Bends = [.. _discs.Select(disc => new Bend(disc, 0, Math.Tau)), .. rings.SelectMany(BendsOf)];
    }

    public IReadOnlyList<Bend> Bends { get; }

    public bool IsFree(Vec point) => !_isWalledOut(point) && RoomAt(point) > 0;

    /// <summary>The distance to the nearest wall or disc. It does not tell the two sides of a wall apart.</summary>
    public double RoomAt(Vec point) => Math.Min(RoomFromWalls(point), RoomFromDiscs(point));

    public double RoomFromWalls(Vec point) => _walls.DistanceTo(point);

    public double RoomFromDiscs(Vec point)
    {
        double room = double.PositiveInfinity;
        foreach ((Vec centre, double radius) in _discs)
        {
            room = Math.Min(room, centre.DistanceTo(point) - radius);
        }

        return room;
    }

    /// <summary>Whether every point of the line has at least this much room.</summary>
    public bool HasRoom(Segment line, double room) => HasRoom(line, room, room);

    public bool HasRoom(Segment line, double fromWalls, double fromDiscs)
    {
        foreach ((Vec centre, double radius) in _discs)
        {
            if (line.DistanceTo(centre) - radius < fromDiscs)
            {
                return false;
            }
        }

        return !_walls.AnyNear(line, fromWalls);
    }

    /// <summary>
    /// The nearest place within reach that has the room, or null. From a free point, the straight way there comes no
    /// nearer to anything than the point is.
    /// </summary>
    public Vec? PlaceNear(Vec point, double room, double reach)
    {
        const int Directions = 48, Rings = 40;
        (bool isFree, double own) = (IsFree(point), RoomAt(point));
        if (isFree && own >= room)
        {
            return point;
        }

        for (int ring = 1; ring <= Rings; ring++)
        {
            IEnumerable<Vec> roomy = Enumerable.Range(0, Directions)
                .Select(i => point + (Vec.Toward(Math.Tau * i / Directions) * (reach * ring / Rings)))
                .Where(place => RoomAt(place) >= room)
                .OrderByDescending(RoomAt);
            foreach (Vec place in roomy)
            {
                if (isFree ? HasRoom(new Segment(point, place), 0.99 * own) : IsFree(place))
                {
                    return place;
                }
            }
        }

        return null;
    }

    private IEnumerable<Bend> BendsOf(Vec[] ring)
    {
        for (int i = 0; i < ring.Length; i++)
        {
            Vec corner = ring[i];
            Vec before = (corner - ring[(i + ring.Length - 1) % ring.Length]).Unit, after = (ring[(i + 1) % ring.Length] - corner).Unit;
            double turn = before.AngleTo(after);
            Vec outward = before.Left * -Math.Sign(turn);
            if (turn != 0 && !_isWalledOut(corner + ((before - after).Unit * 1e-4)))
            {
                yield return new Bend(new Circle(corner, 0), Math.Atan2(outward.Y, outward.X), turn);
            }
        }
    }
}
