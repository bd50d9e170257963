using Cbf.Geometry;

namespace Cbf.Robots;

/// <summary>Between the points of a scenario and those that geometry computes with.</summary>
internal static class Points
{
    public static Vec ToVec(this Point point) => new(point.X, point.Y);

    public static Vec Place(this Pose pose) => new(pose.XM, pose.YM);

    public static Point ToPoint(this Vec vec) => new(vec.X, vec.Y);

    public static Vec[] ToVecs(this IEnumerable<Point> points) => [.. points.Select(ToVec)];

    public static Point[] ToPoints(this IEnumerable<Vec> vecs) => [.. vecs.Select(ToPoint)];
}
