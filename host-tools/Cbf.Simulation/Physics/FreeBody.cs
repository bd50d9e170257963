using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>The speeds of a chassis that can move every way, and what impulses do to them. The axes are level.</summary>
internal sealed class FreeBody
{
    private readonly double _perMass, _perTiltInertia, _perYawInertia;

    public FreeBody(ChassisSpec chassis)
    {
        _perMass = 1 / chassis.MassKg;
        _perYawInertia = _perMass / (chassis.GyrationRadiusM * chassis.GyrationRadiusM);
        _perTiltInertia = _perYawInertia / (RigidBody.PitchGyrationShare * RigidBody.PitchGyrationShare);
    }

    /// <summary>Of the centre of mass.</summary>
    public Vec3 Velocity { get; set; }

    /// <summary>The rates of roll, pitch and turn.</summary>
    public Vec3 Spin { get; set; }

    /// <summary>The line in a direction through a point, which is given from the centre of mass.</summary>
    public Line LineThrough(Vec3 point, Vec3 direction)
    {
        Vec3 moment = point.Cross(direction);
        Vec3 spin = new(moment.X * _perTiltInertia, moment.Y * _perTiltInertia, moment.Z * _perYawInertia);
        return new Line(direction, moment, spin, _perMass + moment.Dot(spin));
    }

    public double SpeedAlong(in Line line) => Velocity.Dot(line.Direction) + Spin.Dot(line.Moment);

    public void Push(in Line line, double impulse)
    {
        Velocity += line.Direction * (impulse * _perMass);
        Spin += line.Spin * impulse;
    }

    /// <summary>A line along which the chassis can be pushed. The last three members are for one unit of impulse.</summary>
    /// <param name="Direction">Of length 1.</param>
    /// <param name="Moment">About the centre of mass.</param>
    /// <param name="Spin">What the chassis gains.</param>
    /// <param name="Yielding">The speed that it gains along the line.</param>
    internal readonly record struct Line(Vec3 Direction, Vec3 Moment, Vec3 Spin, double Yielding);
}
