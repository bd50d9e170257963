using Cbf.Core.Setup;
using static Cbf.Robots.Tolerances;

namespace Cbf.Robots;

/// <summary>
/// Derives the constants of assumption A6 in docs/safety.md from a robot file's [floor]. Their form is geometry. Their
/// factors are the largest seen on the physical plant, with room to spare, so they are evidence and no certificate.
/// </summary>
internal static class FloorTerms
{
    /// <summary>The share of a ramp that a wheel can climb or slip before that shows.</summary>
    private const double UnseenShare = 0.25;

    /// <summary>The share of the top speed by which a free wheel may stray, beyond its speed error.</summary>
    private const double UnevenShare = 0.03;

    public static void Fill(FloorConstants floor, RobotSpec robot, IReadOnlyCollection<MarginTerm> without)
    {
        // A wheel's way from first touching a bump to standing on top of it is less than this ramp.
        PerWheel diameter = robot.Body.WheelDiameterM;
        double rampM = Math.Sqrt(robot.Floor.BumpM * Math.Max(diameter.Left, diameter.Right));
        floor.IsRough = !robot.Floor.IsFlat;
        floor.MayHinder = robot.Floor.BumpM > 0 && SeesEveryTwist(robot);
        floor.RollOff = without.Contains(MarginTerm.Floor) ? 0 : Above(Exact(rampM));
        floor.Slack = Above(Exact(UnseenShare * rampM));
        floor.UnseenTwist = Above(Exact(UnseenShare * rampM / robot.Body.TrackWidthM));
        floor.HiddenSpin = CanSpinUnseen(robot) ? 1 : 0;
    }

    /// <summary>What this robot cannot do on the floor that it declares, if anything.</summary>
    public static string? WarningFor(RobotSpec robot)
    {
        if (!robot.Floor.IsFlat && !SeesEveryTwist(robot))
        {
            return "a bump or a rug can twist this robot unseen, so its pose bound does not hold on this floor. "
                + "That takes a gyro which misses no jolt: pins.gyro = \"mpu6050\" or \"lsm6ds\".";
        }

        return CanSpinUnseen(robot)
            ? "these motors can spin a tyre at a bump without slowing enough to tell. The pose bound allows for that "
                + "all the way, so among bumps the robot needs pose fixes. More grip or more weight would help."
            : null;
    }

    /// <summary>It takes a gyro that is read through its FIFO.</summary>
    private static bool SeesEveryTwist(RobotSpec robot) => robot.Pins.Gyro is not (GyroKind.None or GyroKind.Qmi8658);

    /// <summary>Whether a tyre can spin at a bump while its motor is slowed by too little to tell from the speed error.</summary>
    private static bool CanSpinUnseen(RobotSpec robot)
    {
        Tolerances t = new(robot, []);
        double tellingMS = (2 * t.SpeedError.Hi) + (UnevenShare * robot.Limits.SpeedMS.Max);
        return robot.Floor.BumpM > 0 && robot.Body.GripMS2 * t.ShortestTimeConstant.Lo < tellingMS;
    }
}
