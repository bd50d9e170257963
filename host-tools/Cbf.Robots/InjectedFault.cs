namespace Cbf.Robots;

/// <summary>A <c>[[fault]]</c> table of a scenario: something that goes wrong in simulation.</summary>
public sealed record InjectedFault
{
    public required FaultKind Kind { get; init; }

    /// <summary>From arming. Not negative.</summary>
    public required double AtS { get; init; }

    /// <summary>Left out, a stall lasts as long as is usual for its kind, and any other fault lasts for good.</summary>
    public double? DurationS { get; init; }

    /// <summary>For faults of one motor or encoder.</summary>
    public Wheel Wheel { get; init; } = Wheel.Left;

    /// <summary>For a push: how far the robot slides, its wheels unaware.</summary>
    public Point ByM { get; init; }
}

public enum Wheel
{
    Left,
    Right,
}

public enum FaultKind
{
    Exception,
    Hang,
    I2cStall,
    I2cNack,
    GyroFrozen,
    GyroReset,
    GyroWild,
    EncoderDead,
    MotorReversed,
    EncoderReversed,
    GyroReversed,
    CountGlitch,
    CounterWrap,
    WheelTremble,
    SoftReboot,
    Overrun,
    Push,
    Lift,
    RadioGap,
    AccessPointLost,
}
