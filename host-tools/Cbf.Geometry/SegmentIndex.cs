namespace Cbf.Geometry;

/// <summary>
/// Segments in a tree of boxes, to find those near a point or a line. A run asks hundreds of times for each simulated
/// second, so the searches allocate nothing. Threads may share it.
/// </summary>
internal sealed class SegmentIndex
{
    private const int LeafSize = 4;

    private readonly Segment[] _segments;

    /// <summary>The box round each node's segments, by the node's number.</summary>
    private readonly Box[] _boxes;

    public SegmentIndex(IEnumerable<Segment> segments)
    {
        _segments = [.. segments];
        _boxes = new Box[_segments.Length + 2];
        Build(Root, new double[_segments.Length]);
    }

    private Node Root => new(1, 0, _segments.Length);

    /// <summary>Infinite when there are no segments.</summary>
    public double DistanceTo(Vec point) => Nearest(point).Distance;

    public (double Distance, Segment Segment) Nearest(Vec point)
    {
        (double Squared, int Index) best = (double.PositiveInfinity, -1);
        FindNearest(Root, point, ref best);
        return (Math.Sqrt(best.Squared), best.Index < 0 ? default : _segments[best.Index]);
    }

    /// <summary>Whether a segment is nearer to the line than <paramref name="distance"/>, and passes the test if there is one.</summary>
    public bool AnyNear(Segment line, double distance, Func<Segment, bool>? test = null) =>
        FindNear(Root, line, distance, test);

    /// <summary>Halves a node across the longer side of its box, by where the middles of its segments lie.</summary>
    private void Build(Node node, double[] keys)
    {
        Box box = Box.Empty;
        for (int i = node.Start; i < node.End; i++)
        {
            box = box.With(_segments[i].From).With(_segments[i].To);
        }

        _boxes[node.Number] = box;
        if (node.IsLeaf)
        {
            return;
        }

        bool isWide = box.MaxX - box.MinX > box.MaxY - box.MinY;
        for (int i = node.Start; i < node.End; i++)
        {
            Vec sum = _segments[i].From + _segments[i].To;
            keys[i] = isWide ? sum.X : sum.Y;
        }

        Array.Sort(keys, _segments, node.Start, node.End - node.Start);
        Build(node.Low, keys);
        Build(node.High, keys);
    }

    private void FindNearest(Node node, Vec point, ref (double Squared, int Index) best)
    {
        if (node.IsLeaf)
        {
            for (int i = node.Start; i < node.End; i++)
            {
                double squared = (_segments[i].NearestTo(point) - point).SquaredLength;
                best = squared < best.Squared ? (squared, i) : best;
            }

            return;
        }

        // The nearer half goes first, since what is found there often rules the other out.
        (Node Node, double Squared) near = (node.Low, _boxes[node.Low.Number].SquaredDistanceTo(point));
        (Node Node, double Squared) far = (node.High, _boxes[node.High.Number].SquaredDistanceTo(point));
        if (far.Squared < near.Squared)
        {
            (near, far) = (far, near);
        }

        if (near.Squared < best.Squared)
        {
            FindNearest(near.Node, point, ref best);
        }

        if (far.Squared < best.Squared)
        {
            FindNearest(far.Node, point, ref best);
        }
    }

    private bool FindNear(Node node, in Segment line, double distance, Func<Segment, bool>? test)
    {
        if (node.Start == node.End || !_boxes[node.Number].Grown(distance).Meets(line))
        {
            return false;
        }

        if (!node.IsLeaf)
        {
            return FindNear(node.Low, line, distance, test) || FindNear(node.High, line, distance, test);
        }

        for (int i = node.Start; i < node.End; i++)
        {
            if (_segments[i].DistanceTo(line) < distance && (test is null || test(_segments[i])))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A range of the segments. The root is number 1, and the halves of number n are 2n and 2n + 1.</summary>
    private readonly record struct Node(int Number, int Start, int End)
    {
        public bool IsLeaf => End - Start <= LeafSize;
        public Node Low => new(2 * Number, Start, (Start + End) / 2);
        public Node High => new((2 * Number) + 1, (Start + End) / 2, End);
    }
}
