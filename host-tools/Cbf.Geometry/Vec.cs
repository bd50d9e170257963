namespace Cbf.Geometry;

/// <summary>
/// A point or a step in a plane. "Left" and "counter-clockwise" are meant with y up, as on the floor. In a picture,
/// where y runs down, they look mirrored.
/// </summary>
internal readonly record struct Vec(double X, double Y)
{
    public double Length => Math.Sqrt(SquaredLength);

    public double SquaredLength => Dot(this);

    /// <summary>From the x axis, from -pi to pi.</summary>
    public double Angle => Math.Atan2(Y, X);

    /// <summary>The same direction with a length of 1, or zero if it has none.</summary>
    public Vec Unit => Length is > 0 and double length ? this * (1 / length) : default;

    /// <summary>Turned a quarter turn counter-clockwise.</summary>
    public Vec Left => new(-Y, X);

    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);

    public static Vec operator -(Vec a, Vec b) => new(a.X - b.X, a.Y - b.Y);

    public static Vec operator *(Vec a, double factor) => new(a.X * factor, a.Y * factor);

    public static Vec operator *(double factor, Vec a) => a * factor;

    public static Vec operator /(Vec a, double divisor) => new(a.X / divisor, a.Y / divisor);

    /// <summary>The unit vector at this angle from the x axis.</summary>
    public static Vec Toward(double angleRad) => new(Math.Cos(angleRad), Math.Sin(angleRad));

    public static Vec Between(Vec a, Vec b, double share = 0.5) => a + ((b - a) * share);

    public static Vec Mean(ReadOnlySpan<Vec> points)
    {
        Vec sum = default;
        foreach (Vec point in points)
        {
            sum += point;
        }

        return sum / points.Length;
    }

    public double Dot(Vec other) => (X * other.X) + (Y * other.Y);

    /// <summary>Positive where <paramref name="other"/> points to the left of this.</summary>
    public double Cross(Vec other) => (X * other.Y) - (Y * other.X);

    /// <summary>The turn from this direction to the other, from -pi to pi.</summary>
    public double AngleTo(Vec other) => Math.Atan2(Cross(other), Dot(other));

    public double DistanceTo(Vec other) => (other - this).Length;

    /// <summary>Turned by the angle of a unit vector: from a body's frame to the floor's, given the body's heading.</summary>
    public Vec Turned(Vec by) => new((X * by.X) - (Y * by.Y), (X * by.Y) + (Y * by.X));

    /// <summary>Undoes <see cref="Turned"/>.</summary>
    public Vec TurnedBack(Vec by) => new(Dot(by), by.Cross(this));

    /// <summary>A record's own would print the properties that are vectors too, and so never end.</summary>
    public override string ToString() => FormattableString.Invariant($"({X}, {Y})");
}
