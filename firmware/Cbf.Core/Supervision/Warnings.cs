using System;

namespace Cbf.Core.Supervision;

/// <summary>What the user should know while it lasts. Unlike a <see cref="Fault"/>, none of it latches.</summary>
[Flags]
public enum Warnings
{
    None = 0,

    /// <summary>The robot stands or drives on a slope, where its brakes may not hold it.</summary>
    Tilted = 1,

    /// <summary>The wheels turn although they are braked: a slope, or a push.</summary>
    Creeping = 2,

    /// <summary>Both motors are weaker than the robot file says, as when the battery runs down.</summary>
    PackLow = 4,
}
