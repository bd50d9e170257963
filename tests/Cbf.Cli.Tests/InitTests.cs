using Cbf.Robots;

namespace Cbf.Cli.Tests;

[Trait("Tier", "quick")]
public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_scenario_is_the_default_one_and_uses_the_robot_beside_it()
    {
        string scenario = CliRun.Of("init", folder.PathOf("new"), "--json").Expect(0).Json.GetProperty("scenario").GetString();
        Assert.Equal(ScenarioFile.ToText(ScenarioFile.Default with { Robot = Kit.Named("n20").Robot }), ScenarioFile.ToText(ScenarioFile.Load(scenario)));

        folder.Write("new/robot.toml", File.ReadAllText(folder.PathOf("new/robot.toml")).Replace("\"n20\"", "\"mine\""));
        Assert.Equal("mine", ScenarioFile.Load(scenario).Robot.Name);
    }

    [Fact]
    public void The_robot_needs_no_circuit_and_may_be_put_down_by_hand()
    {
        RobotSpec robot = RobotFile.Load(CliRun.Of("init", folder.Root, "--json").Expect(0).Json.GetProperty("robot").GetString());
        Assert.Equal(PinsSpec.None, robot.Pins.Heartbeat);
        Assert.InRange(double.RadiansToDegrees(robot.Pose.InitialErrorRad), 4.1, 10);
        Assert.InRange(robot.Pose.InitialErrorM, 0.005, 0.02);
    }

    [Fact]
    public void Each_listed_kit_is_written_under_its_name()
    {
        string[] kits = [.. CliRun.Of("init", folder.Root, "--list-kits", "--json").Expect(0).Json.GetProperty("kits").EnumerateArray()
            .Select(kit => kit.GetProperty("name").GetString())];
        Assert.Empty(Directory.GetFiles(folder.Root));
        Assert.Superset(new HashSet<string> { "n20", "waveshare-general-driver", "linorobot2", "makerspet-120", "romi" }, kits.ToHashSet());
        Assert.All(kits, kit =>
        {
            CliRun.Of("init", folder.PathOf(kit), "--kit", kit.ToUpperInvariant()).Expect(0);
            Assert.Equal(kit, ScenarioFile.Load(folder.PathOf($"{kit}/scenario.toml"), warning => Assert.Fail(warning.Cause)).Robot.Name);
        });
    }

    [Fact]
    public void An_unknown_kit_gets_the_list_and_writes_nothing()
    {
        Assert.Contains("makerspet-120", CliRun.Of("init", folder.Root, "--kit", "alvik").Expect(2).Error);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_file_that_is_there_is_replaced_only_on_request()
    {
        string scenario = folder.Write("scenario.toml", "mine");

        Assert.Contains("--force", CliRun.Of("init", folder.Root).Expect(2).Error);
        Assert.Equal([scenario], Directory.GetFiles(folder.Root));
        Assert.Equal("mine", File.ReadAllText(scenario));

        CliRun.Of("init", folder.Root, "--force").Expect(0);
        Assert.Equal(30, ScenarioFile.Load(scenario).DurationS);
    }
}
