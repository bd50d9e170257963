namespace Cbf.Vision;

/// <summary>
/// The numbers that say how a camera maps the floor. Lengths in the picture are in halves of its diagonal.
/// </summary>
internal enum CameraTerm
{
    /// <summary>Picture lengths per metre, at the origin.</summary>
    Scale,
    Spin,
    ShiftX,
    ShiftY,

    /// <summary>The axis of the tilt from straight down, times its angle.</summary>
    TiltX,
    TiltY,

    /// <summary>The tangent of half the diagonal field of view: the inverse of the focal length.</summary>
    Spread,

    /// <summary>Radial distortion: the coefficients of the radius squared and to the fourth.</summary>
    Bulge,
    RimBulge,

    /// <summary>Radial distortion of the sixth order, with the share of the fourth that real lenses set against it.</summary>
    Ripple,

    /// <summary>Tangential distortion, from a lens that is not square to its sensor.</summary>
    SkewX,
    SkewY,

    /// <summary>Where the lens's axis meets the picture, from its middle.</summary>
    AxisX,
    AxisY,
}

/// <summary>
/// A pinhole camera with a distorting lens. Its terms are chosen so that the map is nearly linear in those that a
/// picture tells least about: a camera that looks straight down shows its scale, but not its focal length.
/// </summary>
internal sealed class CameraModel
{
    public const int Terms = (int)CameraTerm.AxisY + 1;

    /// <summary>With this much of the fourth order, a ripple bends the picture to and fro but hardly changes its size.</summary>
    private const double RippleBalance = -1.5;

    /// <summary>Each step of undoing the distortion gains a digit or more.</summary>
    private const int UndoingSteps = 10;

    private readonly double[] _terms;
    private readonly Vec _origin, _middlePx, _spin, _tiltAxis, _tilt;
    private readonly double _unitPx;

    /// <param name="origin">A point of the floor among the markers.</param>
    public CameraModel(ReadOnlySpan<double> terms, Vec origin, Vec sizePx)
    {
        (_terms, _origin, SizePx) = (terms[..Terms].ToArray(), origin, sizePx);
        (_middlePx, _unitPx) = (0.5 * (sizePx - new Vec(1, 1)), sizePx.Length / 2);
        Vec tilt = Pair(CameraTerm.TiltX);
        (_spin, _tiltAxis, _tilt) = (Vec.Toward(this[CameraTerm.Spin]), Vec.Toward(tilt.Angle), Vec.Toward(tilt.Length));
    }

    public Vec SizePx { get; }

    public double TiltRad => _tilt.Angle;

    public double DiagonalViewRad => 2 * Math.Atan(this[CameraTerm.Spread]);

    /// <summary>The first radial coefficient as OpenCV counts it.</summary>
    public double K1 => this[CameraTerm.Bulge] / (this[CameraTerm.Spread] * this[CameraTerm.Spread]);

    /// <summary>One over the height of the lens above the floor.</summary>
    public double InverseHeight =>
        Nearness / (_tilt.X - (this[CameraTerm.Spread] * Pair(CameraTerm.ShiftX).TurnedBack(_tiltAxis).Y * _tilt.Y));

    /// <summary>The point of the floor straight under the lens, where every line of sight ends.</summary>
    public Vec Foot => Locate(_middlePx, 1 / InverseHeight);

    private double FourthOrder => this[CameraTerm.RimBulge] + (RippleBalance * this[CameraTerm.Ripple]);

    /// <summary>One over the depth of the origin.</summary>
    private double Nearness => this[CameraTerm.Spread] * this[CameraTerm.Scale];

    public double this[CameraTerm term] => _terms[(int)term];

    public CameraModel With(CameraTerm term, double value)
    {
        double[] terms = [.. _terms];
        terms[(int)term] = value;
        return new CameraModel(terms, _origin, SizePx);
    }

    /// <summary>
    /// Where a point so high above the floor shows. Not a number if it is behind the camera, or past where the lens
    /// folds.
    /// </summary>
    public Vec Project(Vec floor, double heightM = 0)
    {
        Vec level = Mirrored(floor - _origin).Turned(_spin).TurnedBack(_tiltAxis);
        (double across, double depth) = new Vec(level.Y, -heightM).Turned(_tilt);
        Vec ideal = (Pair(CameraTerm.ShiftX) + (this[CameraTerm.Scale] * new Vec(level.X, across).Turned(_tiltAxis)))
            / (1 + (Nearness * depth));
        double squared = ideal.Dot(ideal);
        return 1 + (Nearness * depth) > 0 && Steepness(squared) > 0
            ? _middlePx + (_unitPx * (Pair(CameraTerm.AxisX) + (Stretch(squared) * ideal) + Skew(ideal)))
            : new Vec(double.NaN, double.NaN);
    }

    /// <summary>The point so high above the floor that shows at a pixel.</summary>
    public Vec Locate(Vec pixel, double heightM)
    {
        Vec seen = ((pixel - _middlePx) / _unitPx) - Pair(CameraTerm.AxisX);
        Vec ideal = Undistorted(seen).TurnedBack(_tiltAxis);
        Vec shift = Pair(CameraTerm.ShiftX).TurnedBack(_tiltAxis);
        (double cos, double sin, double scale) = (_tilt.X, _tilt.Y, this[CameraTerm.Scale]);
        double y = ((ideal.Y * (1 - (Nearness * heightM * cos))) - shift.Y - (scale * heightM * sin))
            / ((scale * cos) - (ideal.Y * Nearness * sin));
        double x = ((ideal.X * (1 + (Nearness * ((y * sin) - (heightM * cos))))) - shift.X) / scale;
        return _origin + Mirrored(new Vec(x, y).Turned(_tiltAxis).TurnedBack(_spin));
    }

    /// <summary>The floor's y points up in a picture from above, and the picture's down.</summary>
    public static Vec Mirrored(Vec point) => new(point.X, -point.Y);

    private Vec Pair(CameraTerm first) => new(this[first], this[first + 1]);

    /// <summary>Newton's method along the radius, with the skew, which is slight, taken from the step before.</summary>
    private Vec Undistorted(Vec seen)
    {
        Vec ideal = seen;
        for (int step = 0; step < UndoingSteps; step++)
        {
            Vec radial = seen - Skew(ideal);
            double radius = ideal.Length;
            radius -= ((radius * Stretch(radius * radius)) - radial.Length) / Steepness(radius * radius);
            ideal = radius * radial.Unit;
        }

        return ideal;
    }

    private Vec Skew(Vec ideal)
    {
        Vec skew = Pair(CameraTerm.SkewX);
        return (ideal.SquaredLength * skew) + (2 * skew.Dot(ideal) * ideal);
    }

    private double Stretch(double squared) =>
        1 + (squared * (this[CameraTerm.Bulge] + (squared * (FourthOrder + (squared * this[CameraTerm.Ripple])))));

    private double Steepness(double squared)
    {
        double higher = (5 * FourthOrder) + (7 * squared * this[CameraTerm.Ripple]);
        return 1 + (squared * ((3 * this[CameraTerm.Bulge]) + (squared * higher)));
    }
}
