using Cbf.Robots;
using Cbf.Simulation;
using Xunit.Abstractions;

namespace Cbf.Physics.Tests;

/// <summary>
/// The physical plant against figures recorded from MuJoCo 3.12.0. Each row is a robot, and then where MuJoCo's came to
/// rest and how much of its turn the encoders missed. docs/plant.md gives the method.
/// </summary>
public class MuJoCoTests(ITestOutputHelper output)
{
    private const double TrackM = 0.1, MetresPerCount = Math.PI * 0.043 / 700;
    private const double Volts = 6, Ohms = 6, TorquePerAmpere = 0.18, FrictionNM = 0.005;

    [Theory]
    [InlineData(0.35, -0.05, 0.4, 0.1, -0.8, 2.632, 0.016)]
    [InlineData(0.35, -0.05, 0.9, -0.8, -1.9, 2.639, 0.010)]
    [InlineData(0.35, 0.05, 0.4, -0.1, 0.8, 2.632, 0.016)]
    [InlineData(0.35, 0.05, 0.9, 0.8, 1.9, 2.639, 0.010)]
    [InlineData(1.5, -0.05, 0.4, -0.1, -7.2, 2.533, 0.009)]
    [InlineData(1.5, -0.05, 0.9, -0.4, -7.0, 2.532, 0.005)]
    [InlineData(1.5, 0.05, 0.4, 0.1, 7.2, 2.533, 0.009)]
    [InlineData(1.5, 0.05, 0.9, 0.4, 7.0, 2.532, 0.005)]
    public void A_turn_on_the_spot(
        double kg, double casterM, double floor, double xMm, double yMm, double headingRad, double uncountedRad)
    {
        Plant plant = Make(kg, casterM, floor, tipRad: 0.02).Drive(-0.4, 0.4, 0.5);

        AssertRestsAt(plant, xMm, yMm, headingRad, uncountedRad, withinMm: 1, withinRad: 0.01);
    }

    [Theory]
    [InlineData(0.35, -0.05, 0.4, 386.0, 123.7, 1.845, 0.102)]
    [InlineData(0.35, -0.05, 0.9, 397.2, 121.3, 1.763, 0.013)]
    [InlineData(0.35, 0.05, 0.4, 419.6, 123.9, 1.813, 0.153)]
    [InlineData(0.35, 0.05, 0.9, 419.3, 121.8, 1.754, 0.088)]
    [InlineData(1.5, -0.05, 0.4, 380.4, 122.2, 1.887, 0.036)]
    [InlineData(1.5, -0.05, 0.9, 394.0, 120.9, 1.848, -0.004)]
    [InlineData(1.5, 0.05, 0.4, 422.7, 120.0, 1.629, 0.104)]
    [InlineData(1.5, 0.05, 0.9, 422.7, 116.4, 1.554, 0.019)]
    public void A_swerve_at_speed(
        double kg, double casterM, double floor, double xMm, double yMm, double headingRad, double uncountedRad)
    {
        Plant plant = Make(kg, casterM, floor, tipRad: 0.02).Drive(0.65, 0.65, 0.7).Drive(0.25, 0.65, 0.6);

        AssertRestsAt(plant, xMm, yMm, headingRad, uncountedRad, withinMm: 3, withinRad: 0.01);
    }

    [Theory]
    [InlineData(0.35, -0.05, 0.4, 466.9, 18.8, 0.115, 0.090)]
    [InlineData(0.35, -0.05, 0.9, 470.6, 10.1, 0.058, 0.039)]
    [InlineData(0.35, 0.05, 0.4, 484.3, 14.2, 0.077, 0.054)]
    [InlineData(0.35, 0.05, 0.9, 485.6, 6.3, 0.032, 0.012)]
    [InlineData(1.5, -0.05, 0.4, 457.6, 24.3, 0.154, 0.050)]
    [InlineData(1.5, -0.05, 0.9, 462.5, 18.6, 0.113, 0.043)]
    [InlineData(1.5, 0.05, 0.4, 468.1, 19.3, 0.116, 0.029)]
    [InlineData(1.5, 0.05, 0.9, 465.5, 15.0, 0.089, 0.024)]
    public void A_cable_under_one_wheel(
        double kg, double casterM, double floor, double xMm, double yMm, double headingRad, double uncountedRad)
    {
        TerrainSpec cable = new() { Cables = [new(new(0.3, 0.03), new(0.3, 0.5), DiameterM: 0.005)] };
        Plant plant = Make(kg, casterM, floor, tipRad: 0.2, cable).Drive(0.45, 0.45, 1.6);

        AssertRestsAt(plant, xMm, yMm, headingRad, uncountedRad, withinMm: 4, withinRad: 0.02);
    }

    private static Plant Make(double kg, double casterM, double floor, double tipRad, TerrainSpec terrain = null)
    {
        static PerWheel Both(double value) => new(value, value);
        const double NoLoadA = FrictionNM / TorquePerAmpere, StallA = Volts / Ohms;
        PlantSpec spec = PlantSpec.Nominal(RobotFile.Reference) with
        {
            Kind = PlantKind.Physical,
            WheelDiameterM = Both(0.043),
            TrackWidthM = TrackM,
            Terrain = terrain,
            Chassis = new ChassisSpec
            {
                MassKg = kg,
                GyrationRadiusM = 0.045,
                CenterOfMassM = new Point(casterM / 4, 0),
                CenterHeightM = 0.03,
                CasterM = casterM,
                CasterFriction = 0.03,
                TipRad = tipRad,
                FloorFriction = floor,
                TyreCreep = 0,
                WheelInertiaKgM2 = 3e-6,
            },
            Motors = new GearmotorSpec
            {
                RatedV = Volts,
                NoLoadSpeedRadS = Both((Volts - (NoLoadA * Ohms)) / TorquePerAmpere),
                NoLoadCurrentA = Both(NoLoadA),
                StallCurrentA = Both(StallA),
                StallTorqueNM = Both(TorquePerAmpere * (StallA - NoLoadA)),
                GearEfficiency = 1,
            },
        };
        return new Plant(spec, default, 700);
    }

    private void AssertRestsAt(
        Plant plant, double xMm, double yMm, double headingRad, double uncountedRad, double withinMm, double withinRad)
    {
        Pose pose = plant.Drive(0, 0, 0.5).Pose;
        double uncounted = pose.HeadingRad - ((plant.Right.Counts - plant.Left.Counts) * MetresPerCount / TrackM);
        double apartMm = double.Hypot((1e3 * pose.XM) - xMm, (1e3 * pose.YM) - yMm);
        output.WriteLine($"{apartMm:F1} mm apart, heading {pose.HeadingRad:F3} rad, uncounted {uncounted:F3} rad");

        Assert.InRange(apartMm, 0, withinMm);
        Assert.Equal(headingRad, pose.HeadingRad, withinRad);
        Assert.Equal(uncountedRad, uncounted, withinRad);
    }
}
