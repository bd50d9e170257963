namespace Cbf.Geometry;

/// <summary>A straight piece of line. Its ends may be the same point.</summary>
internal readonly record struct Segment(Vec From, Vec To)
{
    public Vec Direction => To - From;

    /// <summary>The sides of a ring, whose last corner is joined to its first.</summary>
    public static IEnumerable<Segment> Round(IReadOnlyList<Vec> ring) =>
        ring.Select((corner, i) => new Segment(corner, ring[(i + 1) % ring.Count]));

    public static IEnumerable<Segment> Along(IReadOnlyList<Vec> path) =>
        path.Skip(1).Select((point, i) => new Segment(path[i], point));

    public Vec NearestTo(Vec point)
    {
        Vec direction = Direction;
        double along = (point - From).Dot(direction), whole = direction.Dot(direction);
        return along <= 0 ? From : along >= whole ? To : From + (direction * (along / whole));
    }

    public double DistanceTo(Vec point) => NearestTo(point).DistanceTo(point);

    public double DistanceTo(Segment other) => Crosses(other) ? 0 : BridgeTo(other).Direction.Length;

    /// <summary>The shortest segment from this one to another that does not cross it.</summary>
    public Segment BridgeTo(Segment other) => Shorter(
        Shorter(new(From, other.NearestTo(From)), new(To, other.NearestTo(To))),
        Shorter(new(NearestTo(other.From), other.From), new(NearestTo(other.To), other.To)));

    /// <summary>Whether a ray from the point along the x axis meets this. A ring's corner counts for one side only.</summary>
    public bool IsRightOf(Vec point) =>
        From.Y > point.Y != To.Y > point.Y && point.X < From.X + (Direction.X * (point.Y - From.Y) / Direction.Y);

    private static Segment Shorter(Segment a, Segment b) => a.Direction.Dot(a.Direction) <= b.Direction.Dot(b.Direction) ? a : b;

    private bool Crosses(Segment other) => Parts(other) && other.Parts(this);

    // Ends within rounding of the line are on it, or two pieces of one line could seem to cross.
    private bool Parts(Segment other) => Direction.Cross(other.From - From) * Direction.Cross(other.To - From) < -1e-22;
}
