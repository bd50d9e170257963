namespace Cbf.Simulation.Physics;

/// <summary>How a chassis leans: its left side is rolled up, and then its nose pitched down.</summary>
internal readonly struct Tilt
{
    /// <summary>A robot that topples stops leaning here, as if its side had met the floor.</summary>
    private const double MostRad = 0.8;

    public Tilt(double rollRad, double pitchRad)
    {
        (RollRad, PitchRad) = (Math.Clamp(rollRad, -MostRad, MostRad), Math.Clamp(pitchRad, -MostRad, MostRad));
        (double sinRoll, double cosRoll) = Math.SinCos(RollRad);
        (double sinPitch, double cosPitch) = Math.SinCos(PitchRad);
        Ahead = new Vec3(cosPitch, 0, -sinPitch);
        Left = new Vec3(sinPitch * sinRoll, cosRoll, cosPitch * sinRoll);
        Up = Ahead.Cross(Left);
    }

    public double RollRad { get; }
    public double PitchRad { get; }

    /// <summary>This and the next two are the chassis's own axes, given in level ones.</summary>
    public Vec3 Ahead { get; }
    public Vec3 Left { get; }
    public Vec3 Up { get; }

    public bool IsFallen => Math.Max(Math.Abs(RollRad), Math.Abs(PitchRad)) >= MostRad;

    /// <summary>Where a point of the chassis is, in level axes.</summary>
    public Vec3 Of(Vec3 point) => (Ahead * point.X) + (Left * point.Y) + (Up * point.Z);

    /// <summary>The rate of the heading, for a chassis that has this spin about level axes.</summary>
    public double TurnRateRadS(Vec3 spin) => spin.Z - (RollRateRadS(spin) * Ahead.Z);

    public Tilt After(Vec3 spin, double seconds) =>
        new(RollRad + (RollRateRadS(spin) * seconds), PitchRad + (spin.Y * seconds));

    private double RollRateRadS(Vec3 spin) => spin.X / Ahead.X;
}
