namespace Cbf.Geometry;

/// <summary>A rectangle along the axes.</summary>
internal readonly record struct Box(double MinX, double MinY, double MaxX, double MaxY)
{
    public static Box Empty { get; } = new(double.MaxValue, double.MaxValue, double.MinValue, double.MinValue);

    public Vec[] Corners => [new(MinX, MinY), new(MaxX, MinY), new(MaxX, MaxY), new(MinX, MaxY)];

    public static Box Round(IEnumerable<Vec> points) => points.Aggregate(Empty, (box, point) => box.With(point));

    public Box With(Vec point) =>
        new(Math.Min(MinX, point.X), Math.Min(MinY, point.Y), Math.Max(MaxX, point.X), Math.Max(MaxY, point.Y));

    public Box Grown(double by) => new(MinX - by, MinY - by, MaxX + by, MaxY + by);

    public bool Contains(Vec point) => MinX <= point.X && point.X <= MaxX && MinY <= point.Y && point.Y <= MaxY;

    public Vec NearestTo(Vec point) => new(Within(point.X, MinX, MaxX), Within(point.Y, MinY, MaxY));

    public double SquaredDistanceTo(Vec point) => (NearestTo(point) - point).SquaredLength;

    public double DistanceTo(Vec point)
    {
        Vec gap = point - NearestTo(point);
        return double.Hypot(gap.X, gap.Y);
    }

    public double DistanceTo(Segment segment)
    {
        if (Meets(segment))
        {
            return 0;
        }

        // Convex shapes that do not meet are nearest at a corner of one of them.
        double nearest = Math.Min(DistanceTo(segment.From), DistanceTo(segment.To));
        foreach (Vec corner in Corners)
        {
            nearest = Math.Min(nearest, segment.DistanceTo(corner));
        }

        return nearest;
    }

    /// <summary>Whether the segment touches this: it does unless an axis, or its own line, parts the two.</summary>
    public bool Meets(Segment segment)
    {
        Vec half = new((MaxX - MinX) / 2, (MaxY - MinY) / 2);
        Vec halfSegment = segment.Direction * 0.5;
        Vec betweenMiddles = segment.From + halfSegment - new Vec(MinX + half.X, MinY + half.Y);
        Vec reach = new(Math.Abs(halfSegment.X), Math.Abs(halfSegment.Y));
        return Math.Abs(betweenMiddles.X) <= half.X + reach.X
            && Math.Abs(betweenMiddles.Y) <= half.Y + reach.Y
            && Math.Abs(halfSegment.Cross(betweenMiddles)) <= (half.X * reach.Y) + (half.Y * reach.X);
    }

    /// <summary>Unlike Math.Clamp, it accepts the reversed bounds of <see cref="Empty"/>.</summary>
    private static double Within(double value, double low, double high) =>
        double.MaxNative(low, double.MinNative(value, high));
}
