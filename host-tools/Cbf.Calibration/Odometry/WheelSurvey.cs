using Cbf.Files;
using Cbf.Fitting;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>The wheels' geometry from a few gentle drives, and the least drift that those ask for.</summary>
internal sealed record WheelSurvey(
    WheelGeometry Geometry, double DriftPerM, double HeadingDriftPerM, double HeadingDriftPerRad)
{
    /// <summary>Wheels of one make differ by a per cent or two. A fit that finds over this share has been misled.</summary>
    private const double MostMismatch = 0.06;

    /// <summary>The fit ends at steps that save less than the square of a micrometre.</summary>
    private const double NegligibleCost = 1e-12;

    /// <summary>The geometry near <paramref name="guess"/> that leaves the least unexplained.</summary>
    public static WheelGeometry Fit(WheelGeometry guess, Func<WheelGeometry, double[]> misses)
    {
        // As logarithms of factors, the unknowns are all of one size, and no length can turn negative.
        WheelGeometry Scaled(double[] unknowns) => guess with
        {
            WheelDiameterM = new PerWheel(
                guess.WheelDiameterM.Left * Math.Exp(unknowns[0] - unknowns[1]),
                guess.WheelDiameterM.Right * Math.Exp(unknowns[0] + unknowns[1])),
            TrackWidthM = guess.TrackWidthM * Math.Exp(unknowns[2]),
        };
        return Scaled(LeastSquares.Minimise(unknowns => misses(Scaled(unknowns)), [0, 0, 0], NegligibleCost)).Rounded();
    }

    /// <summary>What speaks against these values for a body of this radius, if anything.</summary>
    public string? Objection(double radiusM)
    {
        double mismatch = Math.Abs((Geometry.WheelDiameterM.Left / Geometry.WheelDiameterM.Right) - 1);
        if (!(mismatch <= MostMismatch))
        {
            return $"One wheel would be {100 * mismatch:F0} % larger than the other.";
        }

        if (Geometry.TrackWidthM > 2 * radiusM)
        {
            return $"The wheels would be {Words.Millimetres(Geometry.TrackWidthM, 0)} mm apart, which a body with a radius of "
                + $"{Words.Millimetres(radiusM, 0)} mm cannot hold. If that radius is wrong, give --start-over.";
        }

        bool fitsAFile = new DriftBound(DriftPerM, HeadingDriftPerM, HeadingDriftPerRad, 0, 0).FitsARobotFile;
        return fitsAFile ? null : "The drift would be more than a robot file takes.";
    }

    /// <summary>Gentle drives slip less than hard ones, so they may raise the file's drift but never lower it.</summary>
    public TomlChange[] Changes(PoseSpec file) =>
    [
        new("body", "wheel_diameter_m", TomlLiteral.Of(Geometry.WheelDiameterM.Left, Geometry.WheelDiameterM.Right)),
        new("body", "track_width_m", TomlLiteral.Of(Geometry.TrackWidthM)),
        .. Raised("drift_per_m", file.DriftPerM, DriftPerM),
        .. Raised("heading_drift_per_m", file.HeadingDriftPerM, HeadingDriftPerM),
        .. Raised("heading_drift_per_rad", file.HeadingDriftPerRad, HeadingDriftPerRad),
    ];

    private static TomlChange[] Raised(string key, double present, double needed) =>
        needed > present ? [new TomlChange("pose", key, TomlLiteral.Of(needed))] : [];
}
