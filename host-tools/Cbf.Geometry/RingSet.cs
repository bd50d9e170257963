namespace Cbf.Geometry;

/// <summary>Keep-outs given by rings, on exactly the corners that they were given with.</summary>
internal sealed class RingSet
{
    private readonly (Box Box, Segment[] Sides)[] _rings;
    private readonly SegmentIndex _sides;
    private readonly Func<int, bool> _keepsOut;
    private readonly Box _extent;

    /// <param name="keepsOut">From the number of rings round a point.</param>
    private RingSet(IEnumerable<Vec[]> rings, Func<int, bool> keepsOut)
    {
        _rings = [.. rings.Select(ring => (Box.Round(ring), Segment.Round(ring).ToArray()))];
        _sides = new SegmentIndex(_rings.SelectMany(ring => ring.Sides));
        _extent = Box.Round(_rings.SelectMany(ring => ring.Box.Corners));
        _keepsOut = keepsOut;
    }

    public bool IsEmpty => _rings.Length == 0;

    /// <summary>Simple polygons, which may overlap.</summary>
    public static RingSet OfPolygons(IEnumerable<Vec[]> polygons) => new(polygons, count => count > 0);

    /// <summary>Rings that do not cross, each of which parts what is free from what is not.</summary>
    public static RingSet OfOutline(IEnumerable<Vec[]> rings, bool isOutsideKeptOut) =>
        new(rings, count => int.IsOddInteger(count) != isOutsideKeptOut);

    public bool KeepsOut(Vec point) => _keepsOut(_extent.Contains(point) ? RingsRound(point) : 0);

    /// <summary>The distance to the nearest side, negative in a keep-out, and the point of that side.</summary>
    public (double DistanceM, Vec Point) Nearest(Vec point)
    {
        (double distance, Segment side) = _sides.Nearest(point);
        return (KeepsOut(point) ? -distance : distance, side.NearestTo(point));
    }

    private static bool Surround(Segment[] sides, Vec point)
    {
        bool isInside = false;
        foreach (Segment side in sides)
        {
            isInside ^= side.CrossesRayFrom(point);
        }

        return isInside;
    }

    private int RingsRound(Vec point)
    {
        int count = 0;
        foreach ((Box box, Segment[] sides) in _rings)
        {
            count += box.Contains(point) && Surround(sides, point) ? 1 : 0;
        }

        return count;
    }
}
