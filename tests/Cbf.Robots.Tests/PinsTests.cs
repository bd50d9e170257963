using Cbf.Files;

namespace Cbf.Robots.Tests;

public class PinsTests
{
    public static TheoryData<string> Kits { get; } = [.. Kit.All.Select(kit => kit.Name)];

    [Theory]
    [MemberData(nameof(Kits))]
    public void A_kit_says_what_is_guessed_and_survives_being_written_into_a_scenario(string name)
    {
        Kit kit = Kit.Named(name);
        Assert.Contains("has not run on that hardware", kit.Text);
        Assert.Contains("# guess", kit.Text);
        Assert.Empty(Warnings(kit.Text));

        string text = ScenarioFile.ToText(ScenarioFile.Default with { Robot = kit.Robot });
        Assert.Equal(kit.Robot, ScenarioFile.Read(TomlFile.Parse(text, "a.toml")).Robot);
    }

    [Theory]
    [InlineData("n20", "[34, 35]", "[34]", "which way a wheel turns")]
    [InlineData("n20", "[34, 35]", "34", "Fit quadrature encoders")]
    [InlineData("n20", "\"tb6612fng\"", "\"tb6612\"", "Did you mean 'tb6612fng'?")]
    [InlineData("n20", "period_s = 0.05", "period_s = 0.2", "from 0.02 to 0.15")]
    [InlineData("n20", "latency_s = 0.02", "latency_s = 0.002", "from 0.005")]
    [InlineData("n20", "[loop]", "[loop]\nshortest_hold_s = 0.06", "leave this key out")]
    [InlineData("n20", "[loop]", "[loop]\nlongest_hold_s = 0.05", "leave this key out")]
    [InlineData("n20", "pwm = 25", "pwm = 14", "would drive the motor")]
    [InlineData("n20", "[34, 35]", "[34, 12]", "wrong voltage")]
    [InlineData("n20", "sda = 21", "sda = 12", "wrong voltage")]
    [InlineData("n20", "rx = 33", "rx = 0", "from starting")]
    [InlineData("n20", "rx = 33", "rx = 2", "default of pins.led")]
    [InlineData("n20", "rx = 33", "rx = 41", "from 0 to 39")]
    [InlineData("l298n", "{ in1 = 26,", "{ pwm = 25, in1 = 26,", "coasts while ENA or ENB is low")]
    [InlineData("l298n", "[pins]", "[pins]\nheartbeat = 4", "made for a TB6612FNG")]
    [InlineData("l298n", "[pins]", "[pins]\nenable = [25, 26]", "already used")]
    [InlineData("linorobot2", "in2 = 18", "dir = 18", "which has in1, in2")]
    [InlineData("linorobot2", "in2 = 18", "in2 = 15", "would drive the motor")]
    [InlineData("romi", "pwm = 4", "pwm = 27", "flash")]
    [InlineData("romi", "pwm = 4", "pwm = 23", "does not exist")]
    [InlineData("romi", "pwm = 4", "pwm = 39", "would drive the motor")]
    [InlineData("romi", "tx = 17", "tx = 19", "flashes the board")]
    [InlineData("romi", "[10, 11]", "[10, 45]", "wrong voltage")]
    public void What_is_unsafe_is_refused_with_its_line_and_cause(string kit, string old, string replacement, string cause) =>
        Edited.From(Kit.Named(kit).Text, old, replacement).AssertRefused(RobotFile.Read, cause);

    [Theory]
    [InlineData("waveshare-general-driver", "\"esp32_wroom\"", "\"esp32_wrover\"", "GPIO 17, which is wired to the module's PSRAM")]
    [InlineData("waveshare-general-driver", "module = \"esp32_wroom\"", "", "module = \"esp32_wroom\" allows this one")]
    [InlineData("n20", "driver = \"tb6612fng\"", "", "name yours")]
    [InlineData("romi", "pwm = 4", "pwm = 2", "blinks")]
    [InlineData("n20", "pwm = 25", "pwm = 12", "wrong voltage")]
    [InlineData("l298n", "gyro = \"none\"", "", "write gyro = \"none\"")]
    public void The_parts_decide_what_the_other_keys_may_be(string kit, string old, string replacement, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Warnings(Kit.Named(kit).Text.Replace(old, replacement))).Cause);

    [Fact]
    public void Only_an_S3_with_octal_PSRAM_loses_its_pins_to_that()
    {
        string text = Kit.Named("romi").Text.Replace("pwm = 4", "pwm = 35");
        Assert.Empty(Warnings(text));
        Assert.Contains("octal", Assert.Throws<InputException>(() => Warnings(text.Replace("module = \"esp32_s3\"", "module = \"esp32_s3_octal\""))).Cause);
    }

    [Theory]
    [InlineData("n20", "pwm = 25", "pwm = 13", "JTAG")]
    [InlineData("n20", "in1 = 26", "in1 = 12", "wrong voltage")]
    [InlineData("n20", "[pins]", "[pins]\nbutton = 37", "no pull-up")]
    [InlineData("n20", "gyro = \"mpu6050\"", "gyro = \"none\"", "not used")]
    [InlineData("romi", "dir = 5", "dir = 46", "being flashed")]
    public void What_is_only_awkward_gets_a_warning(string kit, string old, string replacement, string cause) =>
        Assert.Contains(cause, Assert.Single(Warnings(Kit.Named(kit).Text.Replace(old, replacement))));

    [Theory]
    [InlineData("25", 25, null)]
    [InlineData("[25, 23]", 25, 23)]
    public void Enable_is_one_pin_or_two(string value, int first, int? second)
    {
        RobotSpec robot = RobotFile.Read(TomlFile.Parse(Kit.Named("l298n").Text.Replace("[pins]", $"[pins]\nenable = {value}"), "a.toml"));
        Assert.Equal((first, second), (robot.Pins.Enable, robot.Pins.SecondEnable));
        Assert.Contains($"enable = {value}\n", ScenarioFile.ToText(ScenarioFile.Default with { Robot = robot }));
    }

    [Fact]
    public void Any_mix_of_parts_and_pins_is_read_or_refused_and_what_is_read_can_be_written()
    {
        string[] lines =
            [.. Kit.All.SelectMany(kit => PinLines(kit.Text)), "heartbeat = 4", "enable = []", "enable = [5]", "left_encoder = []", "left_motor = 3"];
        Random random = new(1);
        int accepted = 0;
        for (int i = 0; i < 400; i++)
        {
            string text = Kit.All[random.Next(Kit.All.Count)].Text, line = lines[random.Next(lines.Length)];
            string[] kept = [.. PinLines(text).Where(other => other.Split(' ')[0] != line.Split(' ')[0] && random.Next(30) > 0)];
            text = $"{text[..text.IndexOf("\n[pins]", StringComparison.Ordinal)]}\n[pins]\n{string.Join('\n', kept)}\n{line}\n";
            RobotSpec robot = null;
            Assert.True(Record.Exception(() => robot = RobotFile.Read(TomlFile.Parse(text, "a.toml"))) is null or InputException, text);
            if (robot is not null)
            {
                accepted++;
                string written = ScenarioFile.ToText(ScenarioFile.Default with { Robot = robot });
                Assert.Equal(robot, ScenarioFile.Read(TomlFile.Parse(written, "a.toml")).Robot);
            }
        }

        Assert.InRange(accepted, 50, 350);
    }

    private static IEnumerable<string> PinLines(string text) =>
        text.Split('\n').SkipWhile(line => !line.StartsWith("[pins]", StringComparison.Ordinal)).Skip(1).TakeWhile(line => line.Trim() != "");

    private static List<string> Warnings(string text)
    {
        using ScratchFolder folder = new();
        List<string> warnings = [];
        RobotFile.Load(folder.Write("robot.toml", text), warning => warnings.Add(warning.Cause));
        return warnings;
    }
}
