namespace Cbf.Core.Link;

/// <summary>What a frame carries; docs/link.md gives each layout. The numbers are stable. The board sends only Telemetry and Status.</summary>
public enum MessageType
{
    Telemetry = 0,
    Ping = 1,
    Stop = 2,
    Arm = 3,
    ClearFault = 4,
    Velocity = 5,
    Fix = 6,
    Waypoints = 7,
    Upload = 8,
    Restart = 9,
    Sample = 10,
    Route = 11,
    Stall = 12,
    Status = 13,
    Store = 14,
}

/// <summary>What a restart of the control loop is for. Add the numbers up.</summary>
[System.Flags]
public enum RestartOptions
{
    None = 0,

    /// <summary>Take the uploaded configuration.</summary>
    UseUpload = 1,

    /// <summary>Hardware in the loop: the host sends the samples, and the motors stay off.</summary>
    Simulated = 2,

    /// <summary>The operator vouches that the robot stands on the start pose.</summary>
    AtStart = 4,

    /// <summary>The host vouches that the new configuration's arena has the same axes, so the pose is kept.</summary>
    SameAxes = 8,

    /// <summary>Take the configuration that came by <see cref="MessageType.Store"/>, and keep it for good.</summary>
    UseStored = 16,
}

/// <summary>How the board took a message that is answered. The numbers are stable.</summary>
public enum Answer
{
    None = 0,
    Done = 1,

    /// <summary>The message does not fit the robot's state: it is armed, still rolling, calibrating or faulted.</summary>
    WrongState = 2,

    /// <summary>A field is out of range, or a piece is not the next one.</summary>
    BadValue = 3,

    /// <summary>Pins, signs and the baud rate do not change by an upload.</summary>
    OtherWiring = 4,

    /// <summary>The configuration's filter is not the guarded one, so it may not drive motors.</summary>
    NotGuarded = 5,

    /// <summary>The heap has no room for the blob. An upload must fit beside the configuration that the board runs.</summary>
    NoRoom = 6,

    /// <summary>The board's flash is full, or does not work.</summary>
    StorageFailed = 7,

    /// <summary>The blob was refused. The answer is this plus the <see cref="Setup.ConfigurationError"/>.</summary>
    BadConfiguration = 16,
}
