using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>
/// A cable or a sill: all that lies within a rounding of a block on the floor. A cable's block has no width.
/// </summary>
internal sealed class Bump(Strip block, double blockHeightM, double roundingM, double friction)
{
    public double Friction => friction;

    public double HeightM => blockHeightM + roundingM;

    public static Bump Of(CableSpec cable, double floorFriction) =>
        new(new Strip(cable.FromM, cable.ToM, 0), cable.DiameterM / 2, cable.DiameterM / 2, cable.Friction ?? floorFriction);

    public static Bump Of(SillSpec sill, double floorFriction) =>
        new(new Strip(sill.FromM, sill.ToM, sill.WidthM), sill.HeightM, 0, sill.Friction ?? floorFriction);

    /// <summary>How far a ball on the floor is from touching it, seen from above. Negative if they overlap.</summary>
    public double ClearM(Vec place, double radiusM)
    {
        double reach = radiusM + roundingM, above = Math.Max(0, radiusM - blockHeightM);
        return block.OffsetOf(place).Length - Math.Sqrt((reach * reach) - (above * above));
    }

    /// <summary>By how much it raises a ball that rests at a place.</summary>
    public double LiftM(Vec place, double radiusM)
    {
        Vec aside = block.OffsetOf(place);
        double reach = radiusM + roundingM, aboveSquared = (reach * reach) - aside.Dot(aside);
        return aboveSquared > 0 ? Math.Max(0, blockHeightM + Math.Sqrt(aboveSquared) - radiusM) : 0;
    }

    /// <summary>
    /// The gap to a ball whose centre is at a height above a place, and the way in which the bump would push it.
    /// </summary>
    public (double GapM, Vec3 Normal) Meet(Vec place, double heightM, double radiusM)
    {
        Vec aside = block.OffsetOf(place);
        Vec3 offset = new(aside.X, aside.Y, Math.Max(0, heightM - blockHeightM));
        double distance = offset.Length;
        return (distance - roundingM - radiusM, distance > 0 ? offset * (1 / distance) : Vec3.Up);
    }
}
