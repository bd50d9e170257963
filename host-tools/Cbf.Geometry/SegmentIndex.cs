namespace Cbf.Geometry;

/// <summary>
/// Segments in a tree of boxes, to find those near a point or a line. A run asks hundreds of times for each simulated
/// second, so the searches allocate nothing. Threads may share it.
/// </summary>
internal sealed class SegmentIndex
{
    private const int LeafSize = 4;

    private readonly Segment[] _segments;

    /// <summary>Node n covers a range of the segments, and nodes 2n and 2n + 1 its halves. The root is 1.</summary>
    private readonly Box[] _boxes;

    public SegmentIndex(IEnumerable<Segment> segments)
    {
        _segments = [.. segments];
        _boxes = new Box[_segments.Length + 2];
        Build(1, 0, _segments.Length, new double[_segments.Length]);
    }

    /// <summary>Infinite when there are no segments.</summary>
    public double DistanceTo(Vec point) => Nearest(point).Distance;

    public (double Distance, Segment Segment) Nearest(Vec point)
    {
        (double Squared, int Index) best = (double.PositiveInfinity, -1);
        FindNearest(1, 0, _segments.Length, point, ref best);
        return (Math.Sqrt(best.Squared), best.Index < 0 ? default : _segments[best.Index]);
    }

    /// <summary>Whether a segment is nearer to the line than <paramref name="distance"/>, and passes the test if there is one.</summary>
    public bool AnyNear(Segment line, double distance, Func<Segment, bool>? test = null) =>
        FindNear(1, 0, _segments.Length, line, distance, test);

    private void Build(int node, int start, int end, double[] keys)
    {
        Box box = Box.Empty;
        for (int i = start; i < end; i++)
        {
            box = box.With(_segments[i].From).With(_segments[i].To);
        }

        _boxes[node] = box;
        if (end - start <= LeafSize)
        {
            return;
        }

        bool isWide = box.MaxX - box.MinX > box.MaxY - box.MinY;
        for (int i = start; i < end; i++)
        {
            Vec sum = _segments[i].From + _segments[i].To;
            keys[i] = isWide ? sum.X : sum.Y;
        }

        Array.Sort(keys, _segments, start, end - start);
        Build(2 * node, start, (start + end) / 2, keys);
        Build((2 * node) + 1, (start + end) / 2, end, keys);
    }

    private void FindNearest(int node, int start, int end, Vec point, ref (double Squared, int Index) best)
    {
        if (end - start <= LeafSize)
        {
            for (int i = start; i < end; i++)
            {
                Vec offset = _segments[i].NearestTo(point) - point;
                best = offset.Dot(offset) < best.Squared ? (offset.Dot(offset), i) : best;
            }

            return;
        }

        int middle = (start + end) / 2;
        (int Node, int Start, int End, double Squared) near = (2 * node, start, middle, _boxes[2 * node].SquaredDistanceTo(point));
        (int Node, int Start, int End, double Squared) far = (near.Node + 1, middle, end, _boxes[near.Node + 1].SquaredDistanceTo(point));
        if (far.Squared < near.Squared)
        {
            (near, far) = (far, near);
        }

        if (near.Squared < best.Squared)
        {
            FindNearest(near.Node, near.Start, near.End, point, ref best);
        }

        if (far.Squared < best.Squared)
        {
            FindNearest(far.Node, far.Start, far.End, point, ref best);
        }
    }

    private bool FindNear(int node, int start, int end, in Segment line, double distance, Func<Segment, bool>? test)
    {
        if (start == end || !_boxes[node].Grown(distance).Meets(line))
        {
            return false;
        }

        if (end - start > LeafSize)
        {
            int middle = (start + end) / 2;
            return FindNear(2 * node, start, middle, line, distance, test) || FindNear((2 * node) + 1, middle, end, line, distance, test);
        }

        for (int i = start; i < end; i++)
        {
            if (_segments[i].DistanceTo(line) < distance && (test is null || test(_segments[i])))
            {
                return true;
            }
        }

        return false;
    }
}
