using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>A length on the floor, between the left wheel's places at two points of a trail.</summary>
internal sealed record TapedSide(int From, int To, double LengthM);

/// <summary>
/// The wheels' geometry from three taped sides. A and B are the ends of a straight run, and C lies to the side of its middle.
/// AB gives the wheels' size, BC the turn and so the track width, and AC how far a straight run bends.
/// </summary>
internal static class TapeTriangle
{
    /// <summary>The most that a side is taken to be off, from its two marks and the tape.</summary>
    public const double ErrorM = 0.003;

    public static WheelSurvey Fit(Trail trail, IReadOnlyList<TapedSide> sides, WheelGeometry guess)
    {
        WheelGeometry Solve(TapedSide? lengthened) => WheelSurvey.Fit(guess, geometry =>
            [.. sides.Select(side => SpanM(trail, side, geometry) - side.LengthM - (side == lengthened ? ErrorM : 0))]);

        // Three lengths for three unknowns leave nothing over to show drift. What the tape's error may cause stands for it.
        WheelGeometry fitted = Solve(lengthened: null);
        WheelGeometry[] others = [.. sides.Select(Solve)];
        double Doubt(Func<WheelGeometry, double> of) =>
            DriftBound.Rate(others.Sum(other => Math.Abs(of(other) - of(fitted))));
        double countsPerM = 1 / fitted.TravelM(1, 1);
        double countsPerRad = 1 / fitted.TurnRad(-1, 1);
        return new WheelSurvey(
            fitted,
            DriftPerM: Doubt(geometry => geometry.TravelM(countsPerM, countsPerM)),
            HeadingDriftPerM: Doubt(geometry => geometry.TurnRad(countsPerM, countsPerM)),
            HeadingDriftPerRad: Doubt(geometry => geometry.TurnRad(-countsPerRad, countsPerRad)));
    }

    /// <summary>How long the side is for wheels of this geometry.</summary>
    public static double SpanM(Trail trail, TapedSide side, WheelGeometry geometry)
    {
        Pose end = trail.Reckon(geometry, default, side.From, side.To);
        return LeftWheel(default, geometry.TrackWidthM).DistanceTo(LeftWheel(end, geometry.TrackWidthM));
    }

    public static Vec LeftWheel(Pose pose, double trackWidthM) =>
        pose.Place() + (trackWidthM / 2 * Vec.Toward(pose.HeadingRad).Left);
}
