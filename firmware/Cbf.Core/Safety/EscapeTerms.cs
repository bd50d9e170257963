namespace Cbf.Core.Safety;

/// <summary>What the hold-and-brake check may take as given while the robot leaves a keep-out.</summary>
public sealed class EscapeTerms
{
    /// <summary>1 or -1 when both wheels have been driven only forward, or only backward, since they were at rest. Otherwise 0.</summary>
    public int Sense;

    /// <summary>
    /// The robot has been found in a keep-out for sure, wherever within its pose error it is. There is no guarantee left to keep
    /// towards obstacles nearer than <see cref="ClearGap"/>, and it may turn on the spot beside them.
    /// </summary>
    public bool IsWaived;

    /// <summary>The robot's centre is outside the fence or inside a polygon, so the way out leads through a wall.</summary>
    public bool IsOutsideFence;

    /// <summary>The escape ends when every obstacle is this much further away than the pose error.</summary>
    public float ClearGap;

    public bool Waives(Nearby item, float gap) => IsWaived && !item.IsFormer && (IsOutsideFence ? item.Shape != Shape.Disc : gap < ClearGap);
}
