using System.Globalization;
using System.Xml.Linq;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Tests.Firmware;

/// <summary>Keeps docs/faults.md, hardware/ and the fault examples in step with the code and the reference robot.</summary>
public class ManualTests
{
    [Fact]
    public void Every_fault_has_its_number_and_advice()
    {
        string[][] rows = Markdown.Table("docs/faults.md", "Flashes");
        Assert.Equal(Enum.GetValues<Fault>().Skip(1).Select(fault => ((double)fault, Code(fault))), rows.Select(row => (Number(row[0]), row[1])));
        Assert.All(rows, row => Assert.NotEmpty(row[3]));
    }

    [Fact]
    public void Every_warning_has_its_number_and_advice()
    {
        string[][] rows = Markdown.Table("docs/faults.md", "Warning");
        Assert.Equal(
            Enum.GetValues<Warnings>().Skip(1).Select(warning => (Code(warning), (double)warning)),
            rows.Select(row => (row[0], Number(row[1]))));
        Assert.All(rows, row => Assert.NotEmpty(row[3]));
    }

    [Fact]
    public void Every_state_has_its_number() =>
        Assert.Equal(Enum.GetValues<State>().Select(state => (Code(state), (double)state)), Markdown.Table("docs/faults.md", "State").Select(row => (row[0], Number(row[1]))));

    [Fact]
    public void Every_fault_that_can_be_injected_is_described() =>
        Assert.Equal(Enum.GetValues<FaultKind>().Select(kind => Code(kind)).Order(), Markdown.Table("docs/faults.md", "Kind").Select(row => row[0]).Order());

    [Theory]
    [InlineData("hardware/heartbeat.svg", "reference")]
    [InlineData("hardware/wiring.svg", "n20")]
    public void Each_wiring_diagram_shows_its_robots_pins(string diagram, string kit)
    {
        PinsSpec pins = (kit == "reference" ? RobotFile.Reference : Kit.Named(kit).Robot).Pins;
        Dictionary<string, int> expected = new()
        {
            ["left_motor.pwm"] = pins.LeftMotor.Pwm,
            ["left_motor.in1"] = pins.LeftMotor.In1,
            ["left_motor.in2"] = pins.LeftMotor.In2,
            ["right_motor.pwm"] = pins.RightMotor.Pwm,
            ["right_motor.in1"] = pins.RightMotor.In1,
            ["right_motor.in2"] = pins.RightMotor.In2,
            ["left_encoder.a"] = pins.LeftEncoder.A,
            ["left_encoder.b"] = pins.LeftEncoder.B,
            ["right_encoder.a"] = pins.RightEncoder.A,
            ["right_encoder.b"] = pins.RightEncoder.B,
            ["i2c.sda"] = pins.I2c.Sda,
            ["i2c.scl"] = pins.I2c.Scl,
            ["link.tx"] = pins.Link.Tx,
            ["link.rx"] = pins.Link.Rx,
            ["heartbeat"] = pins.Heartbeat,
            ["button"] = pins.Button,
            ["led"] = pins.Led,
        };
        Assert.Equal(expected.Where(pin => pin.Value != PinsSpec.None).ToDictionary(), XDocument.Load(Repository.PathOf(diagram)).Root.Elements()
            .Where(label => label.Value.StartsWith("GPIO ", StringComparison.Ordinal))
            .ToDictionary(label => (string)label.Attribute("id"), label => (int)Number(label.Value[5..])));
    }

    [Theory]
    [InlineData("R1")]
    [InlineData("R2")]
    [InlineData("R3")]
    public void The_wiring_diagram_shows_the_listed_timing_resistors(string name) =>
        Assert.Contains($"{name} {Markdown.Table("hardware/heartbeat.md", "Part").Single(row => row[0] == name)[1].Split(' ')[0]}k", File.ReadAllText(Repository.PathOf("hardware/heartbeat.svg")));

    [Fact]
    public void At_worst_case_tolerances_the_listed_parts_hold_for_as_long_as_the_reference_robot_says()
    {
        static double Listed(string page, string column, string name) => Number(Markdown.Table(page, column).Single(row => row[0] == name)[1]);
        static double Kilohms(string name) => Listed("hardware/heartbeat.md", "Part", name);
        static double Stated(string name) => Listed("hardware/heartbeat.md", "Quantity", name);

        double nominal = DividerOf(Kilohms("R2"), Kilohms("R3")) * Kilohms("R1") / 50 / 1000;
        double chip = Stated("Error of U1") / 100, resistor = Stated("Error of R1") / 100;
        double longest = nominal * (1 + chip) * (1 + resistor), shortest = (nominal * (1 - chip) * (1 - resistor)) - Stated("Steps 1 to 4");
        LoopSpec loop = RobotFile.Reference.Loop;
        Assert.InRange(shortest, 1000 * loop.ShortestHoldOrDefaultS, longest);
        Assert.InRange(longest, shortest, 1000 * loop.LongestHoldS);
        Assert.Equal(nominal, Stated("Nominal hold"), 0.05);
        Assert.Equal(longest, Stated("Longest hold"), 0.05);
        Assert.Equal(shortest, Stated("Shortest hold"), 0.05);
    }

    [Fact]
    public void Every_kit_and_driver_is_described()
    {
        Assert.Equal(Kit.All.Select(kit => $"`{kit.Name}`").Order(), Markdown.Table("docs/kits.md", "Kit").Select(row => row[0]).Order());
        Assert.Equal(Enum.GetValues<MotorDriver>().Select(driver => Code(driver)), Markdown.Table("docs/kits.md", "`driver`").Select(row => row[0]));
    }

    [Fact]
    public void Each_pair_of_resistors_selects_its_divider()
    {
        string[][] rows = Markdown.Table("hardware/heartbeat.md", "N");
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal(Number(row[0]), DividerOf(Number(row[2]), Number(row[3]))));
    }

    [Theory]
    [InlineData("hang", Fault.None, true)]
    [InlineData("i2c-stall", Fault.GyroNoAnswer, true)]
    [InlineData("dead-encoder", Fault.RightWheel, true)]
    [InlineData("lifted", Fault.Lifted, true)]
    [InlineData("late-period", Fault.None, false)]
    public void The_examples_end_as_they_say(string name, Fault fault, bool stopsEarly)
    {
        Scenario scenario = ScenarioFile.Load(Repository.PathOf($"examples/faults/{name}.toml"));
        RunResult result = VirtualBench.Run(scenario, FirmwareConfiguration.Of(scenario));
        Assert.Equal((fault, false, stopsEarly), (result.Fault, result.Intruded, result.Periods < 100));
    }

    /// <summary>The LTC6993 reads its DIV pin in sixteenths of the supply, and needs it within 1.5 % of the middle of one.</summary>
    private static double DividerOf(double upper, double lower)
    {
        double[] ratios = [0.99 * lower / ((0.99 * lower) + (1.01 * upper)), 1.01 * lower / ((1.01 * lower) + (0.99 * upper))];
        int code = (int)(16 * ratios[0]);
        Assert.All(ratios, ratio => Assert.Equal((code + 0.5) / 16, ratio, 0.015));
        return Math.Pow(8, code);
    }

    private static double Number(string cell) => double.Parse(cell.Split(' ')[0], CultureInfo.InvariantCulture);

    private static string Code(Enum value) => $"`{SnakeCase.Of(value.ToString())}`";
}
