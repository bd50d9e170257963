using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Maps;

namespace Cbf.Robots;

/// <summary>
/// A scenario's polygons, map and mask, as the user gave them. It never changes, so what is derived from it is kept,
/// and shared by every copy of the scenario.
/// </summary>
internal sealed class KeepOuts(IReadOnlyList<IReadOnlyList<Point>> polygons, OccupancyMap? map = null, OccupancyMap? mask = null)
{
    /// <summary>What the board has room for.</summary>
    public const int MostEdges = 2000;

    /// <summary>A map is cut off this far outside the box round the fence.</summary>
    private const double FenceMarginM = 0.5;

    /// <summary>A map that has too many edges is tried again with its growth doubled, up to this many times the usual.</summary>
    private const int Coarsest = 4;

    private readonly ConcurrentDictionary<(double BodyRadiusM, Box? Window), Outline> _outlines = new();
    private readonly ConditionalWeakTable<IReadOnlyList<Point>, ConcurrentDictionary<double, Outline>> _fencedOutlines = [];
    private Outline? _given;
    private RingSet? _shapes;

    public static KeepOuts None { get; } = new([]);

    /// <summary>Each is simple, in either winding. They may overlap.</summary>
    public IReadOnlyList<IReadOnlyList<Point>> Polygons => polygons;

    public OccupancyMap? Map => map;

    public OccupancyMap? Mask => mask;

    public IEnumerable<OccupancyMap> Maps => new[] { map, mask }.OfType<OccupancyMap>();

    /// <summary>The polygons on their own corners, to measure distances to.</summary>
    public RingSet Shapes => _shapes ??= RingSet.OfPolygons(polygons.Select(Points.ToVecs));

    /// <summary>Whether a fence has more sides than the board takes as such, so that it goes there as part of the outline.</summary>
    public static bool TakesIn(IReadOnlyList<Point> fence) => fence.Count > ScenarioFile.MostFenceSides;

    /// <summary>Keep-outs that are exactly these rings. No file can hold them.</summary>
    public static KeepOuts Of(Outline outline) =>
        new([]) { _given = outline, _shapes = RingSet.OfOutline(outline.Rings.Select(Points.ToVecs), outline.IsOutsideKeptOut) };

    public KeepOuts WithPolygons(IReadOnlyList<IReadOnlyList<Point>> others) => new(others, map, mask);

    /// <exception cref="InputException">There would be more than <see cref="MostEdges"/>.</exception>
    public Outline OutlineFor(double bodyRadiusM, IReadOnlyList<Point> fence)
    {
        if (_given is not null)
        {
            return _given;
        }

        if (TakesIn(fence))
        {
            return _fencedOutlines.GetOrCreateValue(fence).GetOrAdd(bodyRadiusM, radiusM => Merge(radiusM, window: null, fence.ToVecs()));
        }

        if (polygons.Count == 0 && map is null && mask is null)
        {
            return Outline.None;
        }

        Box? window = fence.Count > 0 ? Box.Round(fence.ToVecs()).Grown(FenceMarginM) : null;
        return _outlines.GetOrAdd((bodyRadiusM, window), key => Merge(key.BodyRadiusM, key.Window, fence: null));
    }

    private Outline Merge(double bodyRadiusM, Box? window, Vec[]? fence)
    {
        Vec[][] shapes = [.. polygons.Select(Points.ToVecs)];
        bool hasMap = Maps.Any();
        bool isEnclosed = hasMap || fence is not null;
        for (int coarseness = 1; ; coarseness *= 2)
        {
            Outliner outliner = new(bodyRadiusM, coarseness);
            Region region = isEnclosed ? outliner.Free(Maps, shapes, window, fence) : outliner.KeptOut(shapes);
            if (region.Edges == 0 && isEnclosed)
            {
                throw new InputException(WhyNoFloor());
            }

            if (region.Edges <= MostEdges)
            {
                return new Outline([.. region.Rings.Select(Points.ToPoints)], isEnclosed)
                {
                    GrowthM = Maps.Select(outliner.GrowthM).Append(Outliner.PolygonGrowthM).Max(),
                    HasFilledPockets = hasMap,
                    IsCoarsened = coarseness > 1,
                };
            }

            bool isHopeless = !hasMap || coarseness == Coarsest || region.Edges > 2 * Coarsest * MostEdges / coarseness;
            if (isHopeless)
            {
                throw new InputException($"the keep-outs need {region.Edges} edges, and the board's limit is {MostEdges}. " + (hasMap
                    ? "Put a fence_m round the part where the robot drives, or paint over clutter and specks in the image."
                    : "Draw one polygon round each group of small ones."));
            }
        }
    }

    private string WhyNoFloor()
    {
        if (!Maps.Any())
        {
            return "the polygons leave no floor within the fence.";
        }

        string edge = mask is null ? "" : " All beyond the mask's edge is kept out, so the mask must cover the floor.";
        return $"the robot's body fits nowhere on the map. Check its resolution, origin and negate, and the fence.{edge}";
    }
}
