using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>A wheel or the caster, as the ball with which it meets a bump.</summary>
/// <param name="Place">Of its centre, from the middle of the axle.</param>
/// <param name="RadiusM">Of the ball.</param>
internal readonly record struct Foot(Vec3 Place, double RadiusM)
{
    public const int Left = 0, Right = 1, Caster = 2;

    /// <summary>The three of a robot. The two wheels count as equally high.</summary>
    public static Foot[] AllOf(PhysicalRobot robot)
    {
        double wheel = (robot.WheelDiameterM.Left + robot.WheelDiameterM.Right) / 4;
        double caster = robot.Chassis.CasterRadiusM ?? wheel;
        return
        [
            new(new Vec3(0, robot.TrackWidthM / 2, 0), wheel),
            new(new Vec3(0, -robot.TrackWidthM / 2, 0), wheel),
            new(new Vec3(robot.Chassis.CasterM, 0, caster - wheel), caster),
        ];
    }
}
