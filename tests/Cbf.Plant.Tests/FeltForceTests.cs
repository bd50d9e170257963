using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Physics.Tests;

/// <summary>What an accelerometer on either plant would feel.</summary>
public class FeltForceTests
{
    private const double G = 9.81;

    [Theory]
    [InlineData(PlantKind.Ideal)]
    [InlineData(PlantKind.Physical)]
    public void The_force_ahead_adds_up_to_the_speed_and_a_left_turn_is_felt_to_the_left(PlantKind kind)
    {
        Plant plant = Make(kind).Drive(0, 0, 0.1);
        Assert.Equal(G, plant.SpecificForce.Z, 1e-9);

        double gainedMS = Enumerable.Range(0, 500).Sum(_ => plant.Drive(0.3, 0.3, 0.002).SpecificForce.X * 0.002);
        Assert.Equal(plant.SpeedMS, gainedMS, 0.002);

        plant.Drive(0.4, 0.7, 2);
        Assert.InRange(plant.SpecificForce.Y / (plant.SpeedMS * plant.TurnRateRadS), 0.99, 1.01);
    }

    [Theory]
    [InlineData(PlantKind.Ideal)]
    [InlineData(PlantKind.Physical)]
    public void A_lifted_robot_stays_put_with_its_wheels_running_and_drives_on_when_put_down(PlantKind kind)
    {
        Plant plant = Make(kind).Drive(0.5, 0.5, 1);
        plant.IsLifted = true;
        Assert.InRange(plant.Drive(0.5, 0.5, 0.15).SpecificForce.Z, G + 2, G + 3);

        Pose held = plant.Pose;
        plant.Drive(0.5, 0.5, 1);
        Assert.Equal((held, 0), (plant.Pose, plant.SpeedMS));
        Assert.InRange(plant.Left.SpeedMS, 0.3, 0.35);
        Assert.InRange(double.RadiansToDegrees(Math.Acos(plant.SpecificForce.Z / G)), 9, 11);

        plant.IsLifted = false;
        Assert.InRange(plant.Drive(0.5, 0.5, 1).SpeedMS, 0.3, 0.31);
    }

    private static Plant Make(PlantKind kind) => new(PlantSpec.Nominal(RobotFile.Reference) with { Kind = kind }, default, 700);
}
