using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Physics.Tests;

/// <summary>Cables, sills, rugs, slopes and the pack, against hand calculations.</summary>
public class TerrainTests
{
    private const double G = 9.81, RadiusM = 0.0215, TrackM = 0.1, MetresPerCount = Math.PI * 0.043 / 700;
    private const double ThreeDegrees = 3 * Math.PI / 180;

    private static readonly PlantSpec Example = ScenarioFile.Load(Repository.PathOf("examples/physical.toml")).Plant;

    /// <summary>With no drag, creep or play to blur a calculation, and the caster behind.</summary>
    private static readonly PlantSpec Clean = Example with
    {
        Chassis = Example.Chassis with
        {
            CasterM = -0.05,
            CenterOfMassM = new(-0.0125, 0),
            CasterFriction = 0,
            TyreCreep = 0,
            FloorFriction = 1.5,
        },
        Motors = Example.Motors with { SupplyV = null, BacklashRad = 0 },
    };

    private static readonly CableSpec UnderLeftWheel = new(new(0.2, 0.03), new(0.2, 0.5), 0.005);
    private static readonly CableSpec Across = UnderLeftWheel with { FromM = new(0.2, -0.5) };

    [Fact]
    public void What_the_robot_never_reaches_changes_nothing_at_all()
    {
        TerrainSpec aside = new()
        {
            Cables = [new(new(0, -0.2), new(1, -0.2), 0.005)],
            Rugs = [new(new(0, -0.5), new(1, -0.5), 0.4, 0.02, 0.03)],
        };
        Plant bare = Make(Example, null).Drive(0.5, 0.6, 1), cluttered = Make(Example, aside).Drive(0.5, 0.6, 1);

        Assert.Equal((bare.Pose, bare.Left.Counts), (cluttered.Pose, cluttered.Left.Counts));
    }

    [Fact]
    public void The_model_for_bumps_moves_as_the_flat_one_does_where_there_is_nothing_to_climb()
    {
        static Pose Manoeuvre(Plant plant) => plant.Drive(0.6, 0.6, 0.5).Drive(0.2, 0.7, 0.7).Drive(0, 0, 0.5).Pose;
        TerrainSpec film = new() { Sills = [new(new(-2, 0), new(2, 0), 4, 1e-6)] };
        Pose flat = Manoeuvre(Make(Example, null)), bumped = Manoeuvre(Make(Example, film));

        Assert.Equal(flat.XM, bumped.XM, 0.001);
        Assert.Equal(flat.YM, bumped.YM, 0.001);
        Assert.Equal(flat.HeadingRad, bumped.HeadingRad, 0.005);
    }

    [Fact]
    public void A_wheel_that_crawls_over_a_cable_counts_the_arc_and_so_misses_a_twist()
    {
        // The hub swings round the cable's centre, and the tyre rolls round the cable, through this angle each side.
        double swing = Math.Acos((RadiusM - 0.0025) / (RadiusM + 0.0025));
        double overCountM = 2 * (RadiusM + 0.0025) * (swing - Math.Sin(swing));
        PlantSpec strong = Clean with { Motors = Clean.Motors with { StallTorqueNM = new(5, 5) } };
        Plant plant = Make(strong, new() { Cables = [UnderLeftWheel] }).Drive(0.1, 0.1, 12);

        double countedRad = (plant.Right.Counts - plant.Left.Counts) * MetresPerCount / TrackM;
        Assert.Equal(1, plant.BumpsCrossed);
        Assert.InRange((plant.Pose.HeadingRad - countedRad) / (overCountM / TrackM), 0.9, 1.1);
    }

    [Theory]
    [InlineData(0.9, 0)]
    [InlineData(1.1, 2)]
    public void From_rest_it_climbs_a_cable_only_with_the_torque_that_statics_asks(double share, int crossings)
    {
        // Each wheel lifts its load about the cable. The motors' reaction moves weight to the caster, which eases that.
        double swing = Math.Acos((RadiusM - 0.0025) / (RadiusM + 0.0025)), armM = RadiusM * Math.Sin(swing);
        double torque = Clean.Chassis.MassKg * G * 0.0375 / (0.05 + armM) * armM / 2;
        PlantSpec sized = Clean with { Motors = Clean.Motors with { StallTorqueNM = new(share * torque, share * torque) } };
        double touchingM = (RadiusM + 0.0025) * Math.Sin(swing);
        CableSpec cable = new(new(touchingM, -0.5), new(touchingM, 0.5), 0.005);

        Assert.Equal(crossings, Make(sized, new() { Cables = [cable] }).Drive(1, 1, 2).BumpsCrossed);
    }

    [Fact]
    public void A_cable_is_felt_as_a_knock_backwards_and_upwards()
    {
        Plant plant = Make(Example, new() { Cables = [Across] }).Drive(0.7, 0.7, 0.4);
        SpecificForce[] felt = [.. Enumerable.Range(0, 250).Select(_ => plant.Drive(0.7, 0.7, 0.004).SpecificForce)];

        Assert.InRange(felt.Min(force => force.X), -10 * G, -G);
        Assert.InRange(felt.Max(force => force.Z), 2 * G, 10 * G);
        Assert.Equal(G, felt.Average(force => force.Z), 0.1);
    }

    [Fact]
    public void Put_down_with_one_wheel_on_a_sill_it_stands_and_feels_the_roll()
    {
        Plant plant = Make(Clean, new() { Sills = [new(new(-1, 0.05), new(1, 0.05), 0.02, 0.003)] }).Drive(0, 0, 1);

        Assert.Equal(G * 0.003 / TrackM, plant.SpecificForce.Y, 0.01);
        Assert.InRange(double.Hypot(plant.Pose.XM, plant.Pose.YM), 0, 1e-4);
    }

    [Fact]
    public void A_tall_robot_that_topples_off_a_sill_lies_still()
    {
        PlantSpec tall = Clean with { Chassis = Clean.Chassis with { CenterHeightM = 0.6 } };
        Plant plant = Make(tall, new() { Sills = [new(new(-1, 0.05), new(1, 0.05), 0.02, 0.01)] }).Drive(0, 0, 5);
        Pose fallen = plant.Pose;

        Assert.InRange(plant.SpecificForce.Y, G / 2, G);
        Assert.Equal(fallen, plant.Drive(0, 0, 1).Pose);
    }

    [Fact]
    public void A_robot_that_is_pushed_up_to_a_cable_meets_it()
    {
        Plant plant = Make(Example, new() { Cables = [Across] }).Drive(0.7, 0.7, 0.02);
        plant.Push(new Point(0.1, 0));

        Assert.Equal(2, plant.Drive(0.7, 0.7, 1).BumpsCrossed);
    }

    [Fact]
    public void A_wheel_on_a_rug_is_smaller_than_its_encoder_thinks()
    {
        RugSpec onTheLeft = new(new(-1, 0.5), new(2, 0.5), 1, Share: 0.02, Drag: 0);
        Plant plant = Make(Clean, new() { Rugs = [onTheLeft] }).Drive(0.3, 0.3, 2);
        (double left, double right) = (plant.Left.Counts * MetresPerCount, plant.Right.Counts * MetresPerCount);

        Assert.Equal((right - (0.98 * left)) / TrackM, plant.Pose.HeadingRad, 0.001);
    }

    [Fact]
    public void A_rug_drags_by_its_share_of_the_weight_until_the_robot_leaves_it()
    {
        Plant plant = Make(Clean, new() { Rugs = [new(new(-1, 0), new(1.5, 0), 1, Share: 0, Drag: 0.05)] });
        double stallN = 2 * 0.04315 / RadiusM, topMS = 28.27 * RadiusM;

        Assert.Equal(topMS * (1 - (0.05 * Clean.Chassis.MassKg * G / stallN)), plant.Drive(1, 1, 2).SpeedMS, 0.001);
        Assert.Equal(topMS, plant.Drive(1, 1, 3).SpeedMS, 0.001);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(0.3)]
    public void Braked_on_a_slope_it_creeps_with_whatever_pull_the_motors_friction_leaves(double massKg)
    {
        PlantSpec spec = Clean with { Chassis = Clean.Chassis with { MassKg = massKg } };
        Plant plant = Make(spec, new() { Slope = new(ThreeDegrees, DownhillRad: 0) }).Drive(0, 0, 3);

        // At the rotor: the data sheet's torque is what is left after the gears, and they take their share of the pull.
        double stallN = 0.04315 / RadiusM / 0.8, frictionN = stallN * 0.02 / (0.36 - 0.02);
        double pullN = 0.8 * massKg * G * Math.Sin(ThreeDegrees) / 2;
        Assert.Equal(Math.Max(0, pullN - frictionN) / stallN * 28.27 * RadiusM, plant.SpeedMS, 1e-4);
        Assert.Equal(-G * Math.Sin(ThreeDegrees), plant.SpecificForce.X, 1e-3);
    }

    [Fact]
    public void A_robot_that_is_braked_uphill_stops_and_rolls_back()
    {
        PlantSpec heavy = Clean with { Chassis = Clean.Chassis with { MassKg = 1.5 } };
        Plant plant = Make(heavy, new() { Slope = new(ThreeDegrees, DownhillRad: Math.PI) }).Drive(0.5, 0.5, 1);

        Assert.InRange(plant.Drive(0, 0, 3).SpeedMS, -0.05, -0.03);
    }

    [Fact]
    public void Until_it_is_let_go_it_stays_on_a_slope_and_feels_which_way_that_falls()
    {
        TerrainSpec steep = new() { Slope = new(0.2, DownhillRad: 1) };
        Plant plant = new Plant(Clean with { Terrain = steep }, new Pose(0, 0, 0.5), 700).Drive(0, 0, 1);

        Assert.Equal(new Pose(0, 0, 0.5), plant.Pose);
        Assert.Equal(-G * Math.Sin(0.2) * Math.Sin(0.5), plant.SpecificForce.Y, 1e-9);
        Assert.Equal(G * Math.Cos(0.2), plant.SpecificForce.Z, 1e-9);
    }

    [Fact]
    public void A_pack_that_runs_down_takes_speed_as_the_data_sheets_line_says()
    {
        static double TopMS(double supply) => 28.27 * RadiusM * ((0.36 * supply) - 0.02) / (0.36 - 0.02);
        Plant plant = Make(Clean with { Pack = new PackSpec(0.95, 0.75, DurationS: 20) }, null);

        Assert.Equal(TopMS(0.85), plant.Drive(1, 1, 10).SpeedMS, 0.002);
        Assert.Equal(TopMS(0.75), plant.Drive(1, 1, 15).SpeedMS, 1e-5);
    }

    private static Plant Make(PlantSpec spec, TerrainSpec terrain)
    {
        Plant plant = new(spec with { Terrain = terrain }, default, 700);
        plant.LetGo();
        return plant;
    }
}
