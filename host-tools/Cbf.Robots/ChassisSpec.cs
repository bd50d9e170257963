namespace Cbf.Robots;

/// <summary>
/// The body of a physical robot and the floor under it: <c>[plant.chassis]</c>. It stands on two wheels and a ball caster.
/// Positions run from the middle of the axle, x ahead and y to the left.
/// </summary>
public sealed record ChassisSpec
{
    public required double MassKg { get; init; }

    /// <summary>
    /// The moment of inertia about the vertical through the centre of mass is the mass times this squared.
    /// </summary>
    public required double GyrationRadiusM { get; init; }

    /// <summary>Between the axle and the caster.</summary>
    public required Point CenterOfMassM { get; init; }

    /// <summary>Of the centre of mass, above the floor.</summary>
    public required double CenterHeightM { get; init; }

    /// <summary>Where the caster touches the floor: positive ahead of the axle, negative behind it.</summary>
    public required double CasterM { get; init; }

    /// <summary>The caster's drag over its load.</summary>
    public required double CasterFriction { get; init; }

    /// <summary>How far the chassis can rock off its caster before its other end scrapes the floor.</summary>
    public required double TipRad { get; init; }

    /// <summary>The coefficient of friction between a tyre and the floor.</summary>
    public required double FloorFriction { get; init; }

    /// <summary>A tyre that grips still slips: by this share of its speed, times its force over its load.</summary>
    public required double TyreCreep { get; init; }

    /// <summary>Of one wheel about its axle, on the floor's side of the backlash.</summary>
    public required double WheelInertiaKgM2 { get; init; }

    /// <summary>Of the caster's ball, which matters only at a bump. Left out, it is as large as the wheels.</summary>
    public double? CasterRadiusM { get; init; }
}
