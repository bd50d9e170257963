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

    public double SquaredDistanceTo(Vec point)
    {
        double dx = point.X < MinX ? MinX - point.X : point.X > MaxX ? point.X - MaxX : 0;
        double dy = point.Y < MinY ? MinY - point.Y : point.Y > MaxY ? point.Y - MaxY : 0;
        return (dx * dx) + (dy * dy);
    }

    /// <summary>Whether the segment touches this: it does unless an axis, or its own line, parts the two.</summary>
    public bool Meets(Segment segment)
    {
        Vec half = new((MaxX - MinX) / 2, (MaxY - MinY) / 2), reach = segment.Direction * 0.5;
        Vec offset = segment.From + reach - new Vec(MinX + half.X, MinY + half.Y);
        (double reachX, double reachY) = (Math.Abs(reach.X), Math.Abs(reach.Y));
        return Math.Abs(offset.X) <= half.X + reachX
            && Math.Abs(offset.Y) <= half.Y + reachY
            && Math.Abs(reach.Cross(offset)) <= (half.X * reachY) + (half.Y * reachX);
    }
}
