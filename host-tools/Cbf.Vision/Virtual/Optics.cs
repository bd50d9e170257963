using System.Numerics;

namespace Cbf.Vision;

/// <summary>
/// The virtual camera's place and lens, in OpenCV's terms. It shares no code with the model that the tracker fits, so
/// a mistake in one does not hide in the other.
/// </summary>
internal sealed record Optics
{
    public int WidthPx { get; init; } = 1280;

    public int HeightPx { get; init; } = 720;

    /// <summary>The field of view from left to right, without the distortion.</summary>
    public double ViewRad { get; init; } = 1.22;

    public double K1 { get; init; } = -0.12;

    public double K2 { get; init; } = 0.02;

    public double K3 { get; init; }

    public double P1 { get; init; }

    public double P2 { get; init; }

    /// <summary>Where the lens's axis meets the picture, from its middle.</summary>
    public Vec AxisPx { get; init; } = new(6, -4);

    /// <summary>From straight down, toward the top of the picture and toward its side.</summary>
    public double TiltRad { get; init; } = 0.5;

    public double LeanRad { get; init; }

    /// <summary>About the vertical. At 0 the floor's x axis runs to the right.</summary>
    public double TurnRad { get; init; }

    public Vector3 PlaceM { get; init; }

    private double FocalPx => WidthPx / 2.0 / Math.Tan(ViewRad / 2);

    private Vec CenterPx => new Vec((WidthPx - 1) / 2.0, (HeightPx - 1) / 2.0) + AxisPx;

    /// <summary>From the camera's axes (right, down, ahead) to the floor's.</summary>
    public Matrix4x4 Rotation => Matrix4x4.CreateRotationY((float)LeanRad)
        * Matrix4x4.CreateRotationX((float)(Math.PI + TiltRad)) * Matrix4x4.CreateRotationZ((float)TurnRad);

    /// <summary>Moved as near as it can be with all of these points of the floor well inside the picture.</summary>
    public Optics Framing(IReadOnlyList<Vec> points, double fill = 0.94)
    {
        Vec aim = Vec.Mean([.. points]);
        Vector3 back = -Vector3.Transform(Vector3.UnitZ, Rotation);
        Optics placed = this;
        double distanceM = 4 * points.Max(point => (point - aim).Length);
        for (int round = 0; round < 40; round++)
        {
            placed = this with { PlaceM = new Vector3((float)aim.X, (float)aim.Y, 0) + ((float)distanceM * back) };
            Vec[] seen = [.. points.Select(point => placed.Project(point, 0))];
            Vec low = new(seen.Min(pixel => pixel.X), seen.Min(pixel => pixel.Y));
            Vec high = new(seen.Max(pixel => pixel.X), seen.Max(pixel => pixel.Y));
            Vec OnFloor(Vec pixel) => placed.Hit(placed.Ray(pixel, Rotation), 0);
            aim += 0.5 * (OnFloor(0.5 * (low + high)) - OnFloor(new Vec(WidthPx, HeightPx) / 2));
            distanceM *= Math.Pow(Math.Max((high.X - low.X) / WidthPx, (high.Y - low.Y) / HeightPx) / fill, 0.4);
        }

        return placed;
    }

    public Vec Project(Vec floor, double heightM)
    {
        Vector3 seen = Vector3.Transform(
            new Vector3((float)floor.X, (float)floor.Y, (float)heightM) - PlaceM, Matrix4x4.Transpose(Rotation));
        Vec ideal = new Vec(seen.X, seen.Y) / Math.Max(seen.Z, 1e-3);
        return CenterPx + (FocalPx * ((Distortion(ideal) * ideal) + Tangential(ideal)));
    }

    /// <summary>How far the line of sight through a pixel goes over the floor for each metre that it falls.</summary>
    public Vec Ray(Vec pixel, in Matrix4x4 rotation)
    {
        Vec seen = (pixel - CenterPx) / FocalPx, ideal = seen;
        for (int step = 0; step < 25; step++)
        {
            ideal = (seen - Tangential(ideal)) / Distortion(ideal);
        }

        Vector3 ray = Vector3.Transform(new Vector3((float)ideal.X, (float)ideal.Y, 1), rotation);
        return new Vec(ray.X, ray.Y) / Math.Max(-ray.Z, 1e-3);
    }

    public Vec Hit(Vec ray, double heightM) => new Vec(PlaceM.X, PlaceM.Y) + ((PlaceM.Z - heightM) * ray);

    private Vec Tangential(Vec ideal)
    {
        (double x, double y) = ideal / Math.Max(1, ideal.Length);
        return new Vec(
            (2 * P1 * x * y) + (P2 * ((3 * x * x) + (y * y))),
            (2 * P2 * x * y) + (P1 * ((x * x) + (3 * y * y))));
    }

    /// <summary>Held constant far outside the picture, where the polynomial would fold back into it.</summary>
    private double Distortion(Vec ideal)
    {
        double squared = Math.Min(ideal.Dot(ideal), 1.3);
        return 1 + (K1 * squared) + (K2 * squared * squared) + (K3 * squared * squared * squared);
    }
}
