using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>How far dead reckoning is off at the end of a stretch, when it is set to the true pose at the start.</summary>
internal readonly record struct PoseError(double XM, double YM, double HeadingRad)
{
    public double DistanceM => Math.Sqrt((XM * XM) + (YM * YM));

    /// <summary>Restarting dead reckoning only shifts and turns its path, so one pass over a log serves every stretch.</summary>
    public static PoseError Over(Pose[] reckoned, Pose[] truth, int from, int to)
    {
        double turn = truth[from].HeadingRad - reckoned[from].HeadingRad;
        Vec travel = (reckoned[to].Place() - reckoned[from].Place()).Turned(Vec.Toward(turn));
        Vec miss = truth[from].Place() + travel - truth[to].Place();
        return new PoseError(miss.X, miss.Y, Angles.Wrap(reckoned[to].HeadingRad + turn - truth[to].HeadingRad));
    }
}
