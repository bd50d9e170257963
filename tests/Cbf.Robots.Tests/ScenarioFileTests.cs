using System.Collections;
using Cbf.Core.Safety;
using Cbf.Files;

namespace Cbf.Robots.Tests;

[Trait("Tier", "quick")]
public sealed class ScenarioFileTests : IDisposable
{
    private const string Fence = "[[-1.5, -1.0], [1.5, -1.0], [1.5, 1.0], [-1.5, 1.0]]";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_default_scenario_has_the_values_in_its_file()
    {
        Scenario scenario = ScenarioFile.Default;

        Assert.Equal((30, new Pose(-1, 0.05, 0), RobotFile.Reference), (scenario.DurationS, scenario.Start, scenario.Robot));
        Assert.Equal([new Disc(new Point(0, 0), 0.18)], scenario.Obstacles);
        Assert.Equal([new(-1.5, -1), new(1.5, -1), new(1.5, 1), new(-1.5, 1)], scenario.FenceM);
    }

    [Theory]
    [InlineData("radius_m = 0.18", "radius_m = -0.18", "obstacle.radius_m is -0.18")]
    [InlineData("radius_m = 0.18", "radius_m = 180", "millimetres")]
    [InlineData("x_m = -1.0", "x_m = -1000", "millimetres")]
    [InlineData("heading_rad = 0.0", "heading_rad = 90", "degrees")]
    [InlineData("center_m", "centre_m", "Did you mean 'center_m'?")]
    [InlineData("[[obstacle]]", "[[obstacles]]", "Did you mean 'obstacle'?")]
    [InlineData("[[obstacle]]", "[obstacle]", "double brackets")]
    [InlineData("duration_s = 30", "duration_s = 36001", "at most 36000")]
    [InlineData("= \"waypoints\"", "= \"waypoint\"", "Did you mean 'waypoints'?")]
    [InlineData("[[1.0, 0.0]]", "[]", "at least one point")]
    [InlineData("[[1.0, 0.0]]", "[1.0, 0.0]", "two numbers in brackets")]
    [InlineData("# robot", "robot", "no robot file at 'robot.toml'")]
    [InlineData("# robot = \"robot", "robot = \".\\robot", "A backslash starts an escape")]
    [InlineData("error_rad = 0.0", "error_rad = 0.0\nseed = 3", "belongs at the top")]
    [InlineData(Fence, "[[0, 0], [1, 0]]", "at least 3")]
    [InlineData(Fence, "[[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses itself")]
    [InlineData(Fence, "[[0, 0], [1, 1], [2, 2]]", "touches itself")]
    [InlineData(Fence, "[[0, 0], [2, 0], [2, 2], [1, 0], [0, 2]]", "touches itself")]
    [InlineData(Fence, "[[0, 0], [1, 0], [1, 0], [0, 1]]", "repeats a corner")]
    public void A_bad_scenario_is_refused_with_its_line_and_cause(string old, string replacement, string cause) =>
        Edited.From(Examples.ScenarioText, old, replacement).AssertRefused(file => ScenarioFile.Read(file), cause);

    [Theory]
    [InlineData("[[0, 0], [0, 1], [1, 0], [0, 0]]", 3)]
    [InlineData("[[0, 0], [2, 0], [2, 2], [1, 0.1], [0, 2]]", 5)]
    [InlineData("[[0, 0], [0.1, 0.3], [0.2, 0.6], [0.3, 0.9], [0.7, 2.1], [2, 0]]", 6)]
    public void A_fence_may_be_closed_concave_or_have_corners_in_line(string fence, int corners) =>
        Assert.Equal(corners, Parse(Examples.ScenarioText.Replace(Fence, fence)).FenceM.Count);

    [Fact]
    public void Thirty_two_discs_and_two_thousand_sides_are_kept_and_one_more_is_refused()
    {
        static string Text(int discs, int sides) => ScenarioFile.ToText(ScenarioFile.Default with
        {
            Obstacles = [.. Enumerable.Range(0, discs).Select(i => new Disc(new Point(0.1 * i, 0), 0.01))],
            FenceM = [.. Enumerable.Range(0, sides).Select(i => new Point(Math.Cos(Math.Tau * i / sides), Math.Sin(Math.Tau * i / sides)))],
        });

        Assert.Equal((32, 32), (Parse(Text(32, 32)).Obstacles.Count, Parse(Text(32, 32)).FenceM.Count));
        Assert.Contains("limit is 32", Assert.Throws<InputException>(() => Parse(Text(33, 32))).Cause);
        Assert.Equal(2000, Parse(Text(32, 2000)).FenceM.Count);
        Assert.Contains("limit is 2000", Assert.Throws<InputException>(() => Parse(Text(32, 2001))).Cause);
    }

    [Fact]
    public void A_fault_in_the_robot_file_is_reported_in_that_file()
    {
        Directory.CreateDirectory(folder.PathOf("my robots"));
        Edited robot = Edited.From(Examples.RobotText, "0.043", "43");
        folder.Write("my robots/a.toml", robot.Text);

        InputException error = Assert.Throws<InputException>(() => ScenarioFile.Load(folder.Write("s.toml", "robot = 'my robots\\a.toml'\n" + Examples.ScenarioText)));
        Assert.Equal((Path.GetFullPath(folder.PathOf("my robots/a.toml")), robot.Line), (Path.GetFullPath(error.File), error.Line));
    }

    [Fact]
    public void One_kind_of_file_in_place_of_the_other_is_named()
    {
        Assert.Contains("this is a robot file", Assert.Throws<InputException>(() => Parse(Examples.RobotText)).Cause);
        Assert.Contains("this is a scenario", Assert.Throws<InputException>(() => RobotFile.Read(TomlFile.Parse(Examples.ScenarioText, "a"))).Cause);
    }

    [Fact]
    public void A_written_scenario_reads_back_with_every_value_exact()
    {
        RobotSpec robot = RobotFile.Reference;
        Scenario scenario = ScenarioFile.Default with
        {
            Robot = robot with
            {
                Name = "\"a\"\n\\ ü",
                Loop = robot.Loop with { ShortestHoldS = 0.06, JitterS = 0.004, ReadSkewS = 0.003, CommandTimeoutS = 0.3 },
                Pins = robot.Pins with { Button = 13, Led = 14, Link = new(32, 33, 57_600) },
                Signs = new() { LeftMotor = -1, RightMotor = -1, LeftEncoder = -1, RightEncoder = -1, Gyro = -1 },
                Filter = new() { Gamma = 0.5, SteeringM = 0.01 },
                Guidance = new() { StandOffM = 0.1, PatienceS = 9 },
            },
            Driver = DriverKind.Swerve,
            Filter = FilterMode.Paper,
            Without = [MarginTerm.DeadBand, MarginTerm.Lag],
            Seed = int.MaxValue,
            Board = BoardKind.Direct,
            Plant = PlantSpec.Nominal(robot),
            Faults = [new() { Kind = FaultKind.I2cStall, AtS = 1, DurationS = 1, Wheel = Wheel.Right }, new() { Kind = FaultKind.Push, AtS = 2, ByM = new(0.1, -0.2) }],
        };
        Scenario copy = Parse(ScenarioFile.ToText(scenario));
        Assert.Equal(Values(scenario), Values(copy));

        Nudge(copy, new Random(1));
        ScenarioFile.Write(folder.PathOf("worst.toml"), copy, "two\nlines");
        Assert.Equal(Values(copy), Values(ScenarioFile.Load(folder.PathOf("worst.toml"))));
    }

    [Fact]
    public void The_manual_names_every_key_and_choice()
    {
        static IEnumerable<string> Names(Type type) => type switch
        {
            { IsEnum: true } => Enum.GetNames(type),
            { IsGenericType: true } => Names(type.GenericTypeArguments[0]),
            _ when type.Namespace != typeof(Scenario).Namespace || type == typeof(Bounds) => [],
            _ => type.GetProperties().Where(property => property.CanWrite).SelectMany(property => Names(property.PropertyType).Append(property.Name)),
        };
        string[] pages = ["files.md", "scenarios.md", "plant.md"];
        string manual = string.Concat(Directory.GetFiles(Repository.PathOf("docs")).Where(page => pages.Contains(Path.GetFileName(page))).Select(File.ReadAllText));

        Assert.All(Names(typeof(Scenario)).Select(SnakeCase.Of).Select(name => name is "obstacles" or "faults" ? name[..^1] : name), name => Assert.Matches($@"\b{name}\b", manual));
    }

    private static Scenario Parse(string text) => ScenarioFile.Read(TomlFile.Parse(text, "my.toml"));

    private static IEnumerable<object> Values(object value) => value switch
    {
        null or string or double or int or bool or Enum => [value],
        IEnumerable items => items.Cast<object>().SelectMany(Values),
        _ => value.GetType().GetProperties().SelectMany(property => Values(property.GetValue(value))),
    };

    /// <summary>Moves every real number, in place, off its default and off any short decimal.</summary>
    private static object Nudge(object value, Random random)
    {
        if (value is double number)
        {
            return number + (1e-11 * random.NextDouble());
        }

        if (value is not (null or Enum or IEnumerable))
        {
            foreach (System.Reflection.PropertyInfo property in value.GetType().GetProperties().Where(property => property.CanWrite))
            {
                property.SetValue(value, Nudge(property.GetValue(value), random));
            }
        }

        return value;
    }
}
