using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>A move of the middle of the axle, in the robot's own axes.</summary>
/// <param name="ForwardM">Along its path.</param>
/// <param name="SidewaysM">To the left of that.</param>
/// <param name="TurnRad">Of the heading.</param>
/// <param name="Felt">The mean force there.</param>
/// <param name="UnsensedRad">The part of the turn that a gyro misses because a bump tilts it.</param>
internal readonly record struct Move(
    double ForwardM, double SidewaysM, double TurnRad, SpecificForce Felt = default, double UnsensedRad = 0)
{
    public double SensedTurnRad => TurnRad - UnsensedRad;

    /// <summary>The body follows an arc, which is good to a micrometre over the few milliseconds of a move.</summary>
    public Pose From(Pose start)
    {
        double chord = ForwardM * (1 - (TurnRad * TurnRad / 24));
        (double sin, double cos) = Math.SinCos(start.HeadingRad + (TurnRad / 2));
        return new Pose(
            start.XM + (chord * cos) - (SidewaysM * sin),
            start.YM + (chord * sin) + (SidewaysM * cos),
            start.HeadingRad + TurnRad);
    }
}
