using Cbf.Files;

namespace Cbf.Robots;

/// <summary>
/// Warns of a robot file that still has a wrong value from the kits of cbf 0.1. A kit is known by its wheels' pins and
/// size, since people rename their robots.
/// </summary>
internal static class KitErrata
{
    private const string More = "docs/kits.md says what to change.";

    /// <summary>On both kits' boards this pin reads the battery.</summary>
    private const int BatteryPin = 33;

    public static void Warn(RobotSpec robot, TomlTable file)
    {
        bool isMakersPet = IsMakersPet(robot), isLinorobot = IsLinorobot(robot);
        if (isMakersPet && robot.Body.EncoderCountsPerTurn == 1035)
        {
            file["body"].Warn("body.encoder_counts_per_turn is 1035, as in an earlier makerspet-120 kit, but that robot "
                + $"makes 2070 counts. It would misjudge every distance and turn by a factor of two. {More}");
        }

        if (isLinorobot && file.Optional("signs") is null)
        {
            file["pins"].Warn("there is no [signs] table, as in an earlier linorobot2 kit. Wired as its maker says, that "
                + $"robot would drive backwards and report forwards: its motors' and encoders' signs are -1. {More}");
        }

        if ((isMakersPet || isLinorobot) && robot.Pins.Link is { Tx: 32, Rx: BatteryPin })
        {
            string uses = isMakersPet ? "32 drives the lidar's motor, and 33 reads the battery" : "33 reads the battery";
            file["pins"].Warn($"pins.link is on 32 and 33, as in an earlier kit, but on the maker's board {uses}. {More}");
        }
    }

    private static bool IsMakersPet(RobotSpec robot) =>
        robot.Body.WheelDiameterM is { Left: 0.043, Right: 0.043 }
        && robot.Pins is { LeftMotor: { In1: 26, In2: 25 }, RightMotor: { In1: 23, In2: 22 } }
        && robot.Pins is { LeftEncoder: { A: 39, B: 36 }, RightEncoder: { A: 17, B: 16 } };

    private static bool IsLinorobot(RobotSpec robot) =>
        robot.Body.WheelDiameterM is { Left: 0.056, Right: 0.056 }
        && robot.Pins is { LeftMotor: { In1: 19, In2: 18 }, RightMotor: { In1: 16, In2: 17 } }
        && robot.Pins is { LeftEncoder: { A: 36, B: 39 }, RightEncoder: { A: 35, B: 34 } };
}
