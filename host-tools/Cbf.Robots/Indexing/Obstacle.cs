namespace Cbf.Robots;

/// <summary>An obstacle as the board has it: a segment, perhaps of no length, that the robot's centre keeps a distance from.</summary>
internal readonly record struct Obstacle(int Number, Point From, Point To, double KeepOut)
{
    public double DistanceTo(Point point)
    {
        double dx = To.X - From.X, dy = To.Y - From.Y, x = point.X - From.X, y = point.Y - From.Y;
        double share = dx == 0 && dy == 0 ? 0 : Math.Clamp(((x * dx) + (y * dy)) / ((dx * dx) + (dy * dy)), 0, 1);
        (x, y) = (x - (share * dx), y - (share * dy));
        return Math.Sqrt((x * x) + (y * y));
    }

    /// <summary>To the rectangle between two corners. Convex shapes that do not meet are nearest at a corner of one of them.</summary>
    public double DistanceTo(Point low, Point high)
    {
        double FromRectangle(Point end) =>
            double.Hypot(end.X - Math.Clamp(end.X, low.X, high.X), end.Y - Math.Clamp(end.Y, low.Y, high.Y));

        double nearest = Math.Min(FromRectangle(From), FromRectangle(To));
        (bool isAnyLeft, bool isAnyRight) = (false, false);
        foreach (Point corner in (ReadOnlySpan<Point>)[low, high, new(low.X, high.Y), new(high.X, low.Y)])
        {
            nearest = Math.Min(nearest, DistanceTo(corner));
            double side = ((To.X - From.X) * (corner.Y - From.Y)) - ((To.Y - From.Y) * (corner.X - From.X));
            (isAnyLeft, isAnyRight) = (isAnyLeft || side >= 0, isAnyRight || side <= 0);
        }

        bool boxesOverlap = Math.Min(From.X, To.X) <= high.X && low.X <= Math.Max(From.X, To.X)
            && Math.Min(From.Y, To.Y) <= high.Y && low.Y <= Math.Max(From.Y, To.Y);
        return boxesOverlap && isAnyLeft && isAnyRight ? 0 : nearest;
    }

    /// <summary>Whether a ray from the point towards greater x crosses the segment.</summary>
    public bool CrossesRayFrom(Point point) =>
        From.Y > point.Y != To.Y > point.Y && point.X < From.X + ((To.X - From.X) * (point.Y - From.Y) / (To.Y - From.Y));
}
