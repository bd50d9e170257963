using System.Text.Json;
using Cbf.Calibration.Motors;
using Cbf.Robots;

namespace Cbf.Calibration.Tests;

/// <summary>What <c>cbf calibrate motors</c> makes of a pack that is not full, and of a slippery floor.</summary>
public sealed class PackAndFloorCalibrationTests : IDisposable
{
    private static readonly Scenario Example = ScenarioFile.Load(Repository.PathOf("examples/physical.toml"));

    private readonly ScratchFolder folder = new();

    private string RobotPath => folder.PathOf("robot.toml");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(5.2, "5.2/6")]
    [InlineData(4.5, "4.5 V / 6 V")]
    public void The_file_gets_the_motors_of_a_full_pack(double supplyV, string pack)
    {
        Calibrate(Example.Robot, OnPack(6), "--pack", "full").Expect(0);
        MotorsSpec measuredFull = RobotFile.Load(RobotPath).Motors;
        double trueMS = PhysicalFit.Of(OnPack(6), Example.Robot).FullDutySpeedMS(Wheel.Left);

        CliRun run = Calibrate(Example.Robot, OnPack(supplyV), "--pack", pack).Expect(0);

        MotorsSpec scaled = RobotFile.Load(RobotPath).Motors;
        Assert.InRange(scaled.FullDutySpeedMS / trueMS, 0.98, 1.02);
        Assert.Equal(measuredFull.FullDutySpeedMS, scaled.FullDutySpeedMS, 0.005);
        Assert.Equal(measuredFull.DeadBand, scaled.DeadBand, 0.005);
        Assert.Equal(6 / supplyV, run.Json.GetProperty("pack_boost").GetDouble(), 1e-9);
        Assert.DoesNotContain("--pack", run.Error);
    }

    [Fact]
    public void With_no_word_on_the_pack_the_values_are_as_measured_and_there_is_a_warning()
    {
        CliRun run = Calibrate(Example.Robot, OnPack(4.5)).Expect(0);

        double trueMS = PhysicalFit.Of(OnPack(4.5), Example.Robot).FullDutySpeedMS(Wheel.Left);
        Assert.InRange(RobotFile.Load(RobotPath).Motors.FullDutySpeedMS / trueMS, 0.95, 1.05);
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("pack_boost").ValueKind);
        Assert.Contains("--pack full", run.Error);
    }

    [Theory]
    [InlineData("7.4", "such as --pack 7.6/8.4")]
    [InlineData("8.4/7.4", "now and when full")]
    [InlineData("7,4/8,4", "such as --pack 7.6/8.4")]
    [InlineData("NaN/8.4", "no state of charge")]
    [InlineData("0/0", "no state of charge")]
    [InlineData("3.7/8.4", "Charge it first")]
    public void A_pack_that_cannot_be_scaled_from_is_refused(string pack, string cause) =>
        Assert.Contains(cause, Calibrate(Example.Robot, Example.Plant, "--pack", pack).Expect(2).Error);

    [Fact]
    public void An_L298N_passes_on_more_of_a_change_of_the_pack()
    {
        Assert.Equal(1.5, PackCharge.Parse("9/12", MotorDriver.L298n).Boost);
        Assert.False(PackCharge.Parse("2/2.5", MotorDriver.L298n).CanBeScaled);
    }

    [Fact]
    public void On_a_slippery_floor_the_limit_that_is_named_beats_a_higher_and_a_lower_one()
    {
        const double HighMS = 0.9, LowMS = 0.3;
        (double? suitedMS, double highS) = CalibrateAndDrive(HighMS);
        Assert.InRange(Assert.NotNull(suitedMS), LowMS + 0.05, HighMS - 0.05);

        (double? stillBetterMS, double suitedS) = CalibrateAndDrive(suitedMS.Value);
        Assert.Null(stillBetterMS);
        Assert.InRange(suitedS, 0, Math.Min(highS, CalibrateAndDrive(LowMS).TripS));
    }

    [Fact]
    public void A_floor_that_is_too_slippery_for_the_limit_gets_one_that_will_do()
    {
        JsonElement refused = Calibrate(Fast(0.9), Slippery(0.25)).Expect(1).Json;

        Calibrate(Fast(refused.GetProperty("suited_speed_m_s").GetDouble()), Slippery(0.25)).Expect(0);
    }

    private static PlantSpec OnPack(double volts) =>
        Example.Plant with { Motors = Example.Plant.Motors with { SupplyV = volts } };

    /// <summary>A light robot on twice its motors' voltage, so that it is fast and its tyres can slip.</summary>
    private static PlantSpec Slippery(double friction) =>
        OnPack(12) with { Chassis = Example.Plant.Chassis with { MassKg = 0.4, FloorFriction = friction } };

    private static RobotSpec Fast(double limitMS) => Example.Robot with
    {
        Body = Example.Robot.Body with { MassOffsetM = 0.005 },
        Limits = new() { SpeedMS = new(-0.15, limitMS), TurnRateRadS = 3 },
        Motors = Example.Robot.Motors with { FullDutySpeedMS = 1.2, TimeConstantS = new(0.04, 0.1) },
    };

    private (double? SuitedMS, double TripS) CalibrateAndDrive(double limitMS)
    {
        PlantSpec plant = Slippery(0.35);
        JsonElement suited = Calibrate(Fast(limitMS), plant).Expect(0).Json.GetProperty("suited_speed_m_s");
        Scenario mission = Example with { Robot = RobotFile.Load(RobotPath), Plant = plant };
        JsonElement trip = Run("simulate", Save(mission)).Expect(0).Json;
        return (suited.Deserialize<double?>(), trip.GetProperty("goal_time_s").GetDouble());
    }

    private CliRun Calibrate(RobotSpec robot, PlantSpec plant, params string[] flags)
    {
        folder.Write("robot.toml", RecordWriter.ToText(robot, RobotFile.Format, comment: null));
        string scenario = Save(Example with { Robot = robot, Plant = plant });
        return Run(["calibrate", "motors", scenario, "--virtual", "--robot", RobotPath, "--update", .. flags]);
    }

    private string Save(Scenario scenario) => folder.Write("scenario.toml", ScenarioFile.ToText(scenario));

    private CliRun Run(params string[] args) => CliRun.Of([.. args, "--json", "--out", folder.PathOf("out")]);
}
