using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Physics.Tests;

/// <summary>The physical plant against hand calculations.</summary>
[Trait("Tier", "quick")]
public class PhysicsTests
{
    private const double G = 9.81, RadiusM = 0.0215, MetresPerCount = Math.PI * 0.043 / 700;

    private static readonly Scenario Example = ScenarioFile.Load(Repository.PathOf("examples/physical.toml"));
    private static readonly ChassisSpec Chassis = Example.Plant.Chassis;
    private static readonly GearmotorSpec Motors = Example.Plant.Motors with { SupplyV = null };

    /// <summary>Far more torque than the tyres can take.</summary>
    private static readonly GearmotorSpec Strong = Motors with { StallTorqueNM = new(5, 5) };

    [Fact]
    public void With_no_drag_it_reaches_the_data_sheets_no_load_speed()
    {
        Plant plant = Make(Chassis with { CasterFriction = 0 }, Motors).Drive(1, 1, 3);

        Assert.Equal(28.27 * RadiusM, plant.SpeedMS, 1e-6);
        Assert.Equal(0, plant.Pose.HeadingRad, 1e-3);
    }

    [Fact]
    public void It_sets_off_with_the_data_sheets_stall_torque()
    {
        ChassisSpec heavy = Chassis with { MassKg = 100, CasterFriction = 0 };

        Assert.Equal(2 * 0.04315 / RadiusM / 100 * 0.1, Make(heavy, Motors with { BacklashRad = 0 })
            .Drive(1, 1, 0.1).SpeedMS, 4e-5);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.6)]
    public void Locked_wheels_skid_as_far_as_the_load_left_on_them_allows_and_the_encoders_miss_it(double friction)
    {
        ChassisSpec ahead =
            Chassis with { CasterM = 0.05, CenterOfMassM = new(0.015, 0), CasterFriction = 0, FloorFriction = friction };
        Plant plant = Make(ahead, Strong).Drive(1, 1, 2);
        (double speed, double from, double counts) = (plant.SpeedMS, plant.Pose.XM, plant.Left.Counts);
        plant.Drive(0, 0, 1);

        double deceleration = friction * G * (1 - 0.3) / (1 + (friction * 0.028 / 0.05));
        Assert.InRange((plant.Pose.XM - from) / (speed * speed / 2 / deceleration), 0.97, 1.03);
        Assert.InRange((plant.Left.Counts - counts) * MetresPerCount, 0, 0.002);
    }

    [Fact]
    public void A_launch_spins_the_wheels_and_a_gentle_start_does_not()
    {
        static double Slip(Plant plant) => (plant.Left.Counts * MetresPerCount) - plant.Pose.XM;
        Plant gentle = Make(Chassis, Strong);
        for (int i = 1; i <= 500; i++)
        {
            gentle.Drive(i / 500.0, i / 500.0, 0.001);
        }

        Assert.InRange(Slip(gentle), 0, 0.0012);
        Assert.InRange(Slip(Make(Chassis, Strong).Drive(1, 1, 0.5)), 0.03, 0.06);
    }

    [Fact]
    public void The_encoder_leads_the_wheel_by_half_the_backlash_either_way()
    {
        Plant plant = Make(Chassis with { TyreCreep = 0 }, Motors);
        double Lead() => ((plant.Left.Counts - 0.5) * MetresPerCount) - plant.Pose.XM;

        plant.Drive(0.15, 0.15, 1);
        Assert.Equal(0.015 * RadiusM, Lead(), 3e-5);
        plant.Drive(-0.15, -0.15, 1);
        Assert.Equal(-0.015 * RadiusM, Lead(), 6e-5);
    }

    [Fact]
    public void Too_fast_a_turn_slides_outwards()
    {
        static double Slide(double friction)
        {
            Plant plant = Make(Chassis with { FloorFriction = friction }, Motors).Drive(1, 1, 3).Drive(0.5, 1, 0.5);
            Pose from = plant.Pose, to = plant.Drive(0.5, 1, 0.001).Pose;
            return Math.Abs(Math.IEEERemainder(Math.Atan2(to.YM - from.YM, to.XM - from.XM) - to.HeadingRad, 2 * Math.PI));
        }

        Assert.InRange(Slide(0.9), 0, 0.01);
        Assert.InRange(Slide(0.1), 0.1, Math.PI);
    }

    [Theory]
    [InlineData(PlantKind.Ideal)]
    [InlineData(PlantKind.Physical)]
    public void An_open_bridge_coasts_much_further_than_a_shorted_one_and_then_stands(PlantKind kind)
    {
        double Stop(bool coasts)
        {
            Plant plant = new Plant(Example.Plant with { Kind = kind }, default, 700).Drive(0.6, 0.6, 2);
            double from = plant.Pose.XM;
            plant.Left.Coasts = plant.Right.Coasts = coasts;
            Assert.Equal(0, plant.Drive(0, 0, 5).SpeedMS);
            return plant.Pose.XM - from;
        }

        Assert.InRange(Stop(coasts: true) / Stop(coasts: false), 3, 10);
    }

    [Fact]
    public void The_motion_does_not_depend_on_how_time_is_cut_up()
    {
        Plant whole = Make(Chassis, Motors).Drive(0.9, 0.3, 0.6), cut = Make(Chassis, Motors);
        for (int i = 0; i < 1000; i++)
        {
            cut.Drive(0.9, 0.3, 0.000_593).Drive(0.9, 0.3, 0.000_007);
        }

        Assert.Equal(whole.Left.Counts, cut.Left.Counts, 1e-6);
        Assert.Equal(whole.Pose.YM, cut.Pose.YM, 1e-5);
    }

    [Fact]
    public void Every_robot_that_verify_draws_is_one_that_the_file_declares_and_survives_being_saved()
    {
        Random random = new(1);
        (MotorsSpec file, double mismatch) = (Example.Robot.Motors, Example.Robot.Motors.Mismatch + 1e-3);
        for (int i = 0; i < 100; i++)
        {
            Scenario run = Genes.Draw(random, null, PlantKind.Physical).Apply(Example);
            PhysicalRobot robot = PhysicalFit.Of(run.Plant, run.Robot);
            AssertDeclared(robot, file, mismatch);
            Assert.InRange(robot.GripMS2(PhysicalFit.CorneringMS2(run.Robot)), 0.99 * run.Robot.Body.GripMS2, 10);
            Assert.Equal(run.Plant, ScenarioFile.Read(Files.TomlFile.Parse(ScenarioFile.ToText(run), "worst.toml")).Plant);
        }
    }

    [Fact]
    public void Motors_that_are_left_out_give_the_files_speed_and_dead_band()
    {
        PlantSpec fitted = PlantSpec.Nominal(Example.Robot) with { Kind = PlantKind.Physical };

        Assert.Equal(0.65, new Plant(fitted, default, 700).Drive(1, 1, 2).SpeedMS, 1e-3);
        Assert.Equal(0.65 * (0.2 - 0.06) / (1 - 0.06), new Plant(fitted, default, 700).Drive(0.2, 0.2, 2).SpeedMS, 1e-3);
    }

    [Fact]
    public void The_example_robot_is_within_the_reference_robots_file() =>
        AssertDeclared(PhysicalFit.Of(Example.Plant, Example.Robot), Example.Robot.Motors, 0);

    private static void AssertDeclared(PhysicalRobot robot, MotorsSpec file, double mismatch)
    {
        foreach (Wheel wheel in Enum.GetValues<Wheel>())
        {
            Assert.InRange(robot.TimeConstantS(wheel).Min, file.TimeConstantS.Min * (1 - mismatch), 1);
            Assert.InRange(robot.TimeConstantS(wheel).Max, 0, file.TimeConstantS.Max * (1 + mismatch));
            Assert.Equal(file.DeadBand, robot.DeadBand(wheel), file.DeadBandTolerance);
            Assert.Equal(1, robot.FullDutySpeedMS(wheel) / file.FullDutySpeedMS,
                ((1 + file.SpeedTolerance) * (1 + mismatch)) - 1);
        }
    }

    private static Plant Make(ChassisSpec chassis, GearmotorSpec motors) =>
        new(Example.Plant with { Chassis = chassis, Motors = motors }, default, 700);
}

internal static class Driving
{
    public static Plant Drive(this Plant plant, double left, double right, double seconds)
    {
        (plant.Left.Duty, plant.Right.Duty) = (left, right);
        for (; seconds > 1e-9; seconds -= 0.004)
        {
            plant.Advance(Math.Min(seconds, 0.004));
        }

        return plant;
    }
}
