namespace Cbf.Geometry;

/// <summary>A straight piece of line. Its ends may be the same point.</summary>
internal readonly record struct Segment(Vec From, Vec To)
{
    public Vec Direction => To - From;

    public double Length => Direction.Length;

    /// <summary>The sides of a ring, whose last corner is joined to its first.</summary>
    public static IEnumerable<Segment> Round(IReadOnlyList<Vec> ring) =>
        ring.Select((corner, i) => new Segment(corner, ring[(i + 1) % ring.Count]));

    public static IEnumerable<Segment> Along(IReadOnlyList<Vec> path) =>
        path.Skip(1).Select((point, i) => new Segment(path[i], point));

    public Vec NearestTo(Vec point)
    {
        double share = ShareNearest(point);
        return share == 1 ? To : From + (Direction * share);
    }

    public double DistanceTo(Vec point) => (point - From - (Direction * ShareNearest(point))).Length;

    public double DistanceTo(Segment other) => Crosses(other) ? 0 : BridgeTo(other).Length;

    /// <summary>The shortest segment from this one to another that does not cross it.</summary>
    public Segment BridgeTo(Segment other) => Shorter(
        Shorter(new(From, other.NearestTo(From)), new(To, other.NearestTo(To))),
        Shorter(new(NearestTo(other.From), other.From), new(NearestTo(other.To), other.To)));

    /// <summary>Whether each passes through the other. To end on it is not to cross it.</summary>
    public bool Crosses(Segment other) => Parts(other) && other.Parts(this);

    /// <summary>
    /// Whether a ray from the point towards greater x meets this. A ray through a ring's corner meets only one of the
    /// corner's sides if it enters the ring there, so a point is in a ring if its ray meets an odd number of them.
    /// </summary>
    public bool CrossesRayFrom(Vec point)
    {
        bool spansRay = (From.Y > point.Y) != (To.Y > point.Y);
        return spansRay && point.X < From.X + (Direction.X * (point.Y - From.Y) / Direction.Y);
    }

    private static Segment Shorter(Segment a, Segment b) =>
        a.Direction.SquaredLength <= b.Direction.SquaredLength ? a : b;

    /// <summary>How far along this its nearest point lies, from 0 to 1.</summary>
    private double ShareNearest(Vec point)
    {
        double along = (point - From).Dot(Direction);
        if (along <= 0)
        {
            return 0;
        }

        double whole = Direction.SquaredLength;
        return along >= whole ? 1 : along / whole;
    }

    /// <summary>Whether the other's ends lie on opposite sides of this one's line.</summary>
    private bool Parts(Segment other)
    {
        // Ends within rounding of the line are on it, or two pieces of one line could seem to cross.
        const double Rounding = 1e-22;
        return Direction.Cross(other.From - From) * Direction.Cross(other.To - From) < -Rounding;
    }
}
