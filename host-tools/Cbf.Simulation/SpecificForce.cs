using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>
/// What an ideal accelerometer feels, in m/s² along the robot's own axes: its acceleration less gravity's. A robot that
/// stands on a level floor feels 9.81 upwards.
/// </summary>
/// <param name="X">Ahead.</param>
/// <param name="Y">To the left.</param>
/// <param name="Z">Up.</param>
internal readonly record struct SpecificForce(double X, double Y, double Z)
{
    public static SpecificForce AtRest => new(0, 0, PhysicalRobot.GravityMS2);

    public static SpecificForce operator +(SpecificForce a, SpecificForce b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static SpecificForce operator *(SpecificForce a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>The same force in the axes of a body that has its nose down and its left side up by these angles.</summary>
    public SpecificForce Tilted(double pitchRad, double rollRad)
    {
        if (pitchRad == 0 && rollRad == 0)
        {
            return this;
        }

        (double sinPitch, double cosPitch) = Math.SinCos(pitchRad);
        (double sinRoll, double cosRoll) = Math.SinCos(rollRad);
        double up = (X * sinPitch) + (Z * cosPitch);
        return new((X * cosPitch) - (Z * sinPitch), (Y * cosRoll) + (up * sinRoll), (up * cosRoll) - (Y * sinRoll));
    }
}
