using Cbf.Geometry;

namespace Cbf.Simulation.Physics;

/// <summary>A point or a direction in space, with z square to the floor.</summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public static Vec3 Up => new(0, 0, 1);

    public double Length => Math.Sqrt(Dot(this));

    /// <summary>Seen from above.</summary>
    public Vec Plan => new(X, Y);

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator *(Vec3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public double Dot(Vec3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Vec3 Cross(Vec3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
}
