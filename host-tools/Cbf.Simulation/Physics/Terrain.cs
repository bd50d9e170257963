using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>The shape of the floor: what a foot meets at each place, and which way is down.</summary>
internal sealed class Terrain(TerrainSpec spec, PhysicalRobot robot)
{
    private readonly (Strip Area, RugSpec Rug)[] _rugs =
        [.. spec.Rugs.Select(rug => (new Strip(rug.FromM, rug.ToM, rug.WidthM), rug))];

    public Bump[] Bumps { get; } =
    [
        .. spec.Cables.Select(cable => Bump.Of(cable, robot.Chassis.FloorFriction)),
        .. spec.Sills.Select(sill => Bump.Of(sill, robot.Chassis.FloorFriction)),
    ];

    public bool IsLevel { get; } = spec.Slope is not { AngleRad: > 0 };

    /// <summary>In the room's axes, whose z is square to the floor.</summary>
    public Vec3 Gravity { get; } = GravityOn(spec.Slope ?? new SlopeSpec(0, 0));

    /// <summary>How far a ball on the floor is from touching a bump.</summary>
    public double ClearM(Vec place, double radiusM)
    {
        double least = double.PositiveInfinity;
        foreach (Bump bump in Bumps)
        {
            least = Math.Min(least, bump.ClearM(place, radiusM));
        }

        return least;
    }

    /// <summary>By how much the bumps raise a ball that rests at a place.</summary>
    public double LiftM(Vec place, double radiusM)
    {
        double most = 0;
        foreach (Bump bump in Bumps)
        {
            most = Math.Max(most, bump.LiftM(place, radiusM));
        }

        return most;
    }

    /// <summary>The rug at a place, if any, and a distance within which that stays so.</summary>
    public (RugSpec? Rug, double SameForM) RugAt(Vec place)
    {
        (RugSpec? top, double sameForM) = (null, double.PositiveInfinity);
        foreach ((Strip area, RugSpec rug) in _rugs)
        {
            double outside = area.OutsideM(place);
            top = outside < 0 ? rug : top;
            sameForM = Math.Min(sameForM, Math.Abs(outside));
        }

        return (top, sameForM);
    }

    private static Vec3 GravityOn(SlopeSpec slope)
    {
        Vec downhill = Vec.Toward(slope.DownhillRad) * Math.Sin(slope.AngleRad);
        return new Vec3(downhill.X, downhill.Y, -Math.Cos(slope.AngleRad)) * PhysicalRobot.GravityMS2;
    }
}
