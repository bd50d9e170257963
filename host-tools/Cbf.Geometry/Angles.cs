namespace Cbf.Geometry;

internal static class Angles
{
    /// <summary>The same direction, from -pi to pi. Of a difference between headings, it is the shorter turn.</summary>
    public static double Wrap(double angleRad) => Math.IEEERemainder(angleRad, Math.Tau);
}
