namespace Cbf.Maps;

/// <summary>Merges polygons and maps into few, long edges. What is kept out only ever grows.</summary>
/// <param name="bodyRadiusM">Tells passages, which keep their width, from cracks and pockets, which may be filled.</param>
/// <param name="coarseness">Multiplies the growth of maps.</param>
internal sealed class Outliner(double bodyRadiusM, double coarseness = 1)
{
    public const double PolygonGrowthM = 0.005;

    /// <summary>A passage counts as tight when it is less than this much wider than the body.</summary>
    private const double TightSpareM = 0.09;

    /// <summary>Everything grows by this at the end, which is far more than the rounding of corners can have taken.</summary>
    private const double RoundingM = 1e-5;

    /// <summary>One cell lets a slanted wall's steps become one edge.</summary>
    public double GrowthM(OccupancyMap map) => coarseness * Math.Clamp(map.ResolutionM, 0.02, 0.05);

    /// <summary>What the polygons keep out.</summary>
    public Region KeptOut(IEnumerable<IEnumerable<Vec>> polygons) => Simplified(polygons).Grown(RoundingM);

    /// <summary>What is free on all the maps, outside the polygons, and within the window and the fence where they are given.</summary>
    public Region Free(IEnumerable<OccupancyMap> maps, IEnumerable<IEnumerable<Vec>> polygons, Box? window, Vec[]? fence = null)
    {
        List<Region> bounds = [.. maps.Select(FreeOn)];
        bool hasMap = bounds.Count > 0;
        if (window is { } box)
        {
            bounds.Add(Region.Covering([box.Corners]));
        }

        if (fence is not null)
        {
            bounds.Add(Within(fence));
        }

        Region free = bounds.Aggregate((first, second) => first.And(second)).Without(Simplified(polygons)).Grown(-RoundingM);
        return hasMap ? free.WherePiecesHold(0.9 * bodyRadiusM) : free;
    }

    private Region Within(Vec[] fence)
    {
        // Walked clockwise, a fence has what it keeps out on its left.
        Vec[][] clockwise = [.. Region.Covering([fence]).Rings.Select(ring => Enumerable.Reverse(ring).ToArray())];
        return Region.RightOf(RingSimplifier.Simplify(clockwise, LimitsFor(PolygonGrowthM)));
    }

    private Region Simplified(IEnumerable<IEnumerable<Vec>> polygons) =>
        Region.LeftOf(RingSimplifier.Simplify([.. Region.Covering(polygons).Rings], LimitsFor(PolygonGrowthM)));

    private Region FreeOn(OccupancyMap map)
    {
        double growthM = GrowthM(map), cellM = map.ResolutionM;

        // Closed cracks would add their own growth to the simplifier's, so it measures from the cells as they are.
        bool closesCracks = cellM <= bodyRadiusM && cellM / Math.Sqrt(2) <= growthM;
        List<Vec[]> rings = (closesCracks ? map.Cells.WithoutCracks() : map.Cells).Rings();
        rings = RingSimplifier.Simplify(rings, LimitsFor(growthM).InUnitsOf(cellM), map.Cells.Borders());
        return Region.RightOf(rings.Select(ring => ring.Select(map.ToFloor)));
    }

    private RingSimplifier.Limits LimitsFor(double growthM) => new(growthM, 2 * bodyRadiusM, (2 * bodyRadiusM) + TightSpareM);
}
