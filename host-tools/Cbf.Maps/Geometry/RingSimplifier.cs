namespace Cbf.Maps;

/// <summary>
/// Takes corners out of rings that have a keep-out on their left. Each step adds one triangle to the keep-out, smallest
/// first, so nothing is ever taken from it. The rings that result may cross; <see cref="Region"/> resolves that.
/// </summary>
internal sealed class RingSimplifier
{
    /// <summary>A triangle is refused once pieces this small, as a share of the growth, still leave it in doubt.</summary>
    private const double FinestPiece = 0.05;

    private readonly SegmentIndex _original;
    private readonly Limits _limits;
    private readonly List<Corner> _corners = [];
    private readonly PriorityQueue<(Corner Corner, int Version), (bool IsBulge, double Area)> _steps = new();

    private RingSimplifier(IReadOnlyList<Vec[]> rings, Limits limits, IEnumerable<Segment> original)
    {
        _original = new SegmentIndex(original);
        _limits = limits;
        foreach (Vec[] ring in rings)
        {
            Corner[] corners = [.. ring.Select(at => new Corner { At = at })];
            for (int i = 0; i < corners.Length; i++)
            {
                Join(corners[i], corners[(i + 1) % corners.Length]);
            }

            _corners.AddRange(corners);
        }
    }

    /// <param name="original">The border from which growth is measured, if it is not the rings themselves.</param>
    public static List<Vec[]> Simplify(IReadOnlyList<Vec[]> rings, Limits limits, IEnumerable<Segment>? original = null)
    {
        RingSimplifier simplifier = new(rings, limits, original ?? rings.SelectMany(Segment.Round));
        simplifier._corners.ForEach(simplifier.Offer);
        while (simplifier._steps.TryDequeue(out (Corner Corner, int Version) step, out _))
        {
            if (!step.Corner.IsGone && step.Version == step.Corner.Version)
            {
                simplifier.Try(step.Corner);
            }
        }

        return simplifier.TakeRings();
    }

    private static void Join(Corner first, Corner second) => (first.Next, second.Previous) = (second, first);

    /// <summary>
    /// The triangle by which a corner can go. A dent is bridged. A bulge and the next one merge where their outer sides meet.
    /// </summary>
    private static (Vec From, Vec Tip, Vec To)? TriangleAt(Corner corner)
    {
        (Corner next, Vec before) = (corner.Next, corner.At - corner.Previous.At);
        if (corner.IsDent)
        {
            return (corner.Previous.At, corner.At, next.At);
        }

        Vec after = next.Next.At - next.At;
        return next.IsDent || before.Cross(after) <= 1e-9 * before.Length * after.Length
            ? null
            : (corner.At, corner.At + (before * ((next.At - corner.At).Cross(after) / before.Cross(after))), next.At);
    }

    private void Offer(Corner corner)
    {
        corner.Version++;
        if (TriangleAt(corner) is var (from, tip, to))
        {
            // Dents go first. Merging the bulges of a slanted wall would only make its steps larger.
            _steps.Enqueue((corner, corner.Version), (!corner.IsDent, Math.Abs((tip - from).Cross(to - from))));
        }
    }

    private void Try(Corner corner)
    {
        (Vec from, Vec tip, Vec to) = TriangleAt(corner)!.Value;
        Segment[] straight = [new(from, to)], bent = [new(from, tip), new(tip, to)];
        bool isDent = corner.IsDent, isFlat = (tip - from).Cross(to - from) == 0;
        if (!isFlat && (!StaysNear(from, tip, to) || (isDent ? Narrows(bent, straight) : Narrows(straight, bent))))
        {
            return;
        }

        (Corner previous, Corner next) = (corner.Previous, corner.Next);
        corner.IsGone = true;
        next.At = isDent ? next.At : tip;
        Join(previous, next);
        if (next.Next == previous)
        {
            previous.IsGone = next.IsGone = true;
            return;
        }

        Array.ForEach([previous.Previous, previous, next, next.Next], Offer);
    }

    /// <summary>Whether every point of a triangle is within the growth of the original rings.</summary>
    private bool StaysNear(Vec a, Vec b, Vec c)
    {
        (double distance, Segment nearest) = _original.Nearest((a + b + c) * (1.0 / 3));
        if (distance > _limits.Growth)
        {
            return false;
        }

        // The distance to one segment is convex, so over a triangle it is largest at a corner.
        if (Math.Max(nearest.DistanceTo(a), Math.Max(nearest.DistanceTo(b), nearest.DistanceTo(c))) <= _limits.Growth * (1 + 1e-9))
        {
            return true;
        }

        while (a.DistanceTo(b) < Math.Max(b.DistanceTo(c), c.DistanceTo(a)))
        {
            (a, b, c) = (b, c, a);
        }

        Vec middle = Vec.Between(a, b);
        return a.DistanceTo(b) > FinestPiece * _limits.Growth && StaysNear(a, middle, c) && StaysNear(middle, b, c);
    }

    /// <summary>Whether the new sides take width from a passage that the body fits through with little to spare.</summary>
    private bool Narrows(Segment[] oldSides, Segment[] newSides) => newSides.Any(side => _original.AnyNear(side, _limits.TightWidth, other =>
    {
        double before = oldSides.Min(old => old.DistanceTo(other));
        Segment bridge = side.BridgeTo(other);
        double after = bridge.Length;

        // In the corner of a room the two walls are near each other too, but the line between them is not out in the open.
        return before > _limits.BodyWidth
            && after < before - (0.015 * _limits.TightWidth)
            && _original.DistanceTo(Vec.Between(bridge.From, bridge.To)) > 0.45 * after;
    }));

    private List<Vec[]> TakeRings()
    {
        List<Vec[]> rings = [];
        foreach (Corner first in _corners.Where(corner => !corner.IsGone))
        {
            List<Vec> ring = [];
            for (Corner corner = first; !corner.IsGone; corner = corner.Next)
            {
                ring.Add(corner.At);
                corner.IsGone = true;
            }

            rings.Add([.. ring]);
        }

        return rings;
    }

    /// <summary>In the unit of the rings.</summary>
    /// <param name="Growth">No point further than this from the keep-out is added to it.</param>
    /// <param name="BodyWidth">A narrower gap is no passage.</param>
    /// <param name="TightWidth">A narrower passage keeps its width.</param>
    internal readonly record struct Limits(double Growth, double BodyWidth, double TightWidth)
    {
        public Limits InUnitsOf(double length) => new(Growth / length, BodyWidth / length, TightWidth / length);
    }

    private sealed class Corner
    {
        public Vec At { get; set; }
        public Corner Previous { get; set; } = null!;
        public Corner Next { get; set; } = null!;
        public bool IsGone { get; set; }

        /// <summary>Counts changes to its neighbours, each of which outdates the step that is queued for it.</summary>
        public int Version { get; set; }

        public bool IsDent => (At - Previous.At).Cross(Next.At - At) <= 0;
    }
}
