namespace Cbf.Core.Guidance;

/// <summary>What the robot is doing, or how its mission ended. The numbers are stable.</summary>
public enum Activity
{
    Idle = 0,
    Driving = 1,

    /// <summary>It reached the last waypoint, and disarmed.</summary>
    Arrived = 2,

    /// <summary>It got no nearer to the waypoint for too long, and disarmed.</summary>
    Blocked = 3,

    /// <summary>Given the pose error, it may be inside a keep-out. It moves only outward until it is clear.</summary>
    Inside = 4,

    /// <summary>The pose error has passed its limit. It stands until a fix comes.</summary>
    NeedsFix = 5,

    /// <summary>There is no fresh velocity command, or the radio has a gap. It stands until its host is heard.</summary>
    NeedsCommand = 6,
}
