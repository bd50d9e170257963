namespace Cbf.Robots;

/// <summary>
/// A scenario's polygons and maps, merged into closed rings that do not cross. A point is kept out if an odd number of
/// rings surround it, or an even number when <paramref name="IsOutsideKeptOut"/>, as it is round a map.
/// </summary>
/// <param name="Rings">The corners of each ring, in either winding, without the first repeated at the end.</param>
internal sealed record Outline(IReadOnlyList<IReadOnlyList<Point>> Rings, bool IsOutsideKeptOut)
{
    public static Outline None { get; } = new([], false);

    /// <summary>No point further than this from a keep-out has become one, except in pockets that the body does not fit.</summary>
    public double GrowthM { get; init; }

    /// <summary>Whether there can be such pockets, as on a map.</summary>
    public bool HasFilledPockets { get; init; }

    /// <summary>Whether it took more than the usual growth to fit the board.</summary>
    public bool IsCoarsened { get; init; }

    public int Edges => Rings.Sum(ring => ring.Count);
}
