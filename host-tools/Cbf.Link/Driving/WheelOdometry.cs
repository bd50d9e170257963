using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Link;

/// <summary>
/// The robot's motion by its encoders alone. Unlike the board's pose it drifts without bound, but it never jumps.
/// </summary>
internal sealed class WheelOdometry(OdometryConstants wheels)
{
    private (int Micros, int Left, int Right)? _last;

    /// <summary>It starts at the board's pose in the first period.</summary>
    public Pose Pose { get; private set; }

    /// <summary>Means over the last interval.</summary>
    public double SpeedMS { get; private set; }
    public double TurnRateRadS { get; private set; }

    public void Take(Telemetry period)
    {
        (int micros, int left, int right) = (period.Inputs.TimeMicros, period.Inputs.LeftCount, period.Inputs.RightCount);
        (SpeedMS, TurnRateRadS) = (0, 0);
        if (_last is not { } last)
        {
            Pose = new Pose(period.X, period.Y, period.Heading);
        }
        else if (period.Steps > 1 && micros - last.Micros > 0)
        {
            // A board that has restarted counts afresh, and that is no motion.
            Advance(
                (left - last.Left) * (double)wheels.LeftMetresPerCount,
                (right - last.Right) * (double)wheels.RightMetresPerCount,
                (micros - last.Micros) / 1e6);
        }

        _last = (micros, left, right);
    }

    private void Advance(double leftM, double rightM, double intervalS)
    {
        (double travel, double turn) = ((leftM + rightM) / 2, (rightM - leftM) / wheels.TrackWidth);
        (double sin, double cos) = Math.SinCos(Pose.HeadingRad + (turn / 2));
        Pose = new Pose(
            Pose.XM + (travel * cos), Pose.YM + (travel * sin), Angles.Wrap(Pose.HeadingRad + turn));
        (SpeedMS, TurnRateRadS) = (travel / intervalS, turn / intervalS);
    }
}
