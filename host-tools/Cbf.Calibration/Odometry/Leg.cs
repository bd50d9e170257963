using Cbf.Files;
using Cbf.Fitting;
using Cbf.Geometry;
using Cbf.Robots;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Cbf.Calibration.Odometry;

/// <summary>A piece of driving: its counts, and how far the robot truly rolled and turned. Both are linear in the counts.</summary>
internal readonly record struct Leg(double LeftCounts, double RightCounts, double ForwardM, double TurnRad)
{
    /// <summary>Cuts a log into legs of about half a wheel's turn, long enough for the tracker's noise to matter little.</summary>
    public static List<Leg> Cut(OdometryLog log, double countsPerTurn)
    {
        List<Leg> legs = [];
        Leg leg = default;
        double counts = 0, sidewaysM = 0, allSidewaysM = 0;
        for (int row = 1; row < log.Rows; row++)
        {
            (Pose from, Pose to) = (log.Truth[row - 1], log.Truth[row]);
            Vec step = (to.Place() - from.Place()).TurnedBack(Vec.Toward((from.HeadingRad + to.HeadingRad) / 2));
            leg = new Leg(leg.LeftCounts + log.LeftCounts[row], leg.RightCounts + log.RightCounts[row], leg.ForwardM + step.X, leg.TurnRad + to.HeadingRad - from.HeadingRad);
            sidewaysM += step.Y;
            counts += Math.Abs(log.LeftCounts[row]) + Math.Abs(log.RightCounts[row]);
            if (counts >= countsPerTurn || row == log.Rows - 1)
            {
                legs.Add(leg);
                allSidewaysM += Math.Abs(sidewaysM);
                (leg, counts, sidewaysM) = (default, 0, 0);
            }
        }

        // On the spot the position is all noise, and says nothing about the heading.
        bool travels = legs.Sum(one => Math.Abs(one.LeftCounts + one.RightCounts)) > 0.5 * legs.Sum(one => Math.Abs(one.LeftCounts - one.RightCounts));
        return travels && allSidewaysM > 0.5 * legs.Sum(one => Math.Abs(one.ForwardM))
            ? throw new InputException(log.Path, null, "heading_rad does not point along the path. It must be in radians, not degrees, counter-clockwise from the x axis.")
            : legs;
    }

    /// <summary>False where the counts always stand in nearly one ratio (straight only, or one circle), which fits any track width.</summary>
    public static bool Separate(IReadOnlyList<Leg> legs)
    {
        Matrix<double> counts = CountsOf(legs);
        Matrix<double> gram = counts.TransposeThisAndMultiply(counts);
        return gram.Determinant() > 1e-3 * gram.Trace() * gram.Trace();
    }

    /// <summary>The geometry by linear least squares, which needs no first guess.</summary>
    public static WheelGeometry Solve(IReadOnlyList<Leg> legs, double countsPerTurn)
    {
        if (!Separate(legs))
        {
            throw new InputException("the two wheels' counts stay in nearly one ratio, which cannot separate the diameters from the track width. "
                + "Add driving with both straight runs and turns, and check that the counts are per row, not running totals.");
        }

        // turn = right * perRight - left * perLeft, and forward = track * (right * perRight + left * perLeft) / 2.
        Matrix<double> counts = CountsOf(legs);
        Vector<double> turns = Vector<double>.Build.Dense(legs.Count, row => legs[row].TurnRad);
        Vector<double> forwards = Vector<double>.Build.Dense(legs.Count, row => legs[row].ForwardM);
        Vector<double> perCount = LeastSquares.Linear(turns, counts.Column(0), counts.Column(1));
        Vector<double> rolled = counts * Vector<double>.Build.Dense([-perCount[0] / 2, perCount[1] / 2]);
        double trackM = LeastSquares.Linear(forwards, rolled)[0];
        if (!((counts * perCount).Subtract(turns).L2Norm() < 0.7 * turns.L2Norm() && ((trackM * rolled) - forwards).L2Norm() < 0.7 * forwards.L2Norm()))
        {
            throw new InputException("the counts do not explain the motion. Check that they are per row, not running totals, and that the poses are this robot's at the same times.");
        }

        double perDiameter = trackM * countsPerTurn / Math.PI;
        return Plausible(new WheelGeometry(new PerWheel(-perCount[0] * perDiameter, perCount[1] * perDiameter), trackM, countsPerTurn));
    }

    private static Matrix<double> CountsOf(IReadOnlyList<Leg> legs) =>
        Matrix<double>.Build.Dense(legs.Count, 2, (row, wheel) => wheel == 0 ? legs[row].LeftCounts : legs[row].RightCounts);

    private static WheelGeometry Plausible(WheelGeometry geometry)
    {
        ((double left, double right), double track, _) = geometry;
        string? advice = (left, right, track) switch
        {
            ( < 0, < 0, _) => "Both wheels count backwards, or the heading points astern.",
            ( < 0, _, _) => "The left wheel counts backwards.",
            (_, < 0, _) => "The right wheel counts backwards.",
            (_, _, < 0) => "The left and right counts are swapped: without a header, the right wheel's come first.",
            (_, _, > 2) => "Are the distances in millimetres or centimetres? They must be in metres.",
            ( < 0.005 or > 1, _, _) or (_, < 0.005 or > 1, _) or (_, _, < 0.01) => Invariant($"Check the units, and that a wheel's turn is {geometry.CountsPerTurn} counts."),
            _ => null,
        };
        return advice is null ? geometry : throw new InputException(Invariant($"the fit gives wheels of {left:G3} m and {right:G3} m and a track of {track:G3} m. {advice}"));
    }
}
