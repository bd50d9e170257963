using Cbf.Files;

namespace Cbf.Robots.Tests;

/// <summary>The kits against their makers' sources, and the warnings for files from the kits that were wrong.</summary>
public class KitValueTests
{
    /// <summary>From kaiaai/firmware: config-bdc-30p-1v1.yaml, and motors.h, which counts four edges of each pulse.</summary>
    [Fact]
    public void Makers_pet_counts_two_edges_of_each_of_its_makers_pulses_and_has_its_link_on_free_pins()
    {
        const int PulsesPerTurn = 1035;
        int[] lidarLightButtonAndBattery = [35, 13, 32, 27, 2, 0, 33];
        RobotSpec robot = Kit.Named("makerspet-120").Robot;
        Assert.Equal(2 * PulsesPerTurn, robot.Body.EncoderCountsPerTurn);
        Assert.Empty(lidarLightButtonAndBattery.Intersect([robot.Pins.Link.Tx, robot.Pins.Link.Rx]));
    }

    /// <summary>From linorobot2_hardware: esp32_config.h, default_motor.h and encoder.h.</summary>
    [Fact]
    public void Linorobot_has_its_makers_directions_and_its_link_on_free_pins()
    {
        int[] lidarAndBattery = [14, 15, 33];
        RobotSpec robot = Kit.Named("linorobot2").Robot;
        Assert.Equal(new SignsSpec { LeftMotor = -1, RightMotor = -1, LeftEncoder = -1, RightEncoder = -1 }, robot.Signs);
        Assert.Empty(lidarAndBattery.Intersect([robot.Pins.Link.Tx, robot.Pins.Link.Rx]));
    }

    [Theory]
    [InlineData("makerspet-120", "= 2070", "= 1035", "makes 2070 counts")]
    [InlineData("makerspet-120", "tx = 18, rx = 19", "tx = 32, rx = 33", "32 drives the lidar's motor")]
    [InlineData("linorobot2", "rx = 27", "rx = 33", "33 reads the battery")]
    public void An_earlier_kits_value_gets_a_warning(string kit, string right, string wrong, string says) =>
        Assert.Contains(says, Assert.Single(Warnings(Edited.From(Kit.Named(kit).Text, right, wrong).Text)));

    [Fact]
    public void A_linorobot_with_no_signs_gets_a_warning_until_its_file_states_some()
    {
        string earlier = Kit.Named("linorobot2").Text.Split("[signs]")[0];
        Assert.Contains("drive backwards", Assert.Single(Warnings(earlier)));
        Assert.Empty(Warnings(earlier + "[signs]\nleft_motor = 1\n"));
    }

    [Fact]
    public void No_kit_of_today_gets_one_and_nor_does_another_robot_with_1035_counts()
    {
        Assert.All(Kit.All, kit => Assert.Empty(Warnings(kit.Text)));
        Assert.Empty(Warnings(Edited.From(Kit.Named("n20").Text, "= 700", "= 1035").Text));
    }

    private static List<string> Warnings(string text)
    {
        List<string> warnings = [];
        RobotFile.Read(TomlFile.Parse(text, "robot.toml", warning => warnings.Add(warning.Cause)));
        return warnings.FindAll(warning => warning.Contains("docs/kits.md says what to change", StringComparison.Ordinal));
    }
}
