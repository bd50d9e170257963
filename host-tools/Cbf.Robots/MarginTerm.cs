namespace Cbf.Robots;

/// <summary>A part of the safety margin.</summary>
public enum MarginTerm
{
    Lag,
    Hold,
    Latency,
    Jitter,
    Gain,
    TimeConstant,
    Mismatch,
    DeadBand,
    EncoderStep,
    Rounding,
    Position,
    Heading,

    /// <summary>The barrier condition with all of its stand-off, which leaves the hold-and-brake check on its own.</summary>
    Barrier,

    /// <summary>The limit on each wheel's acceleration, and with it the doubt that wheels spin when it is exceeded.</summary>
    Acceleration,

    /// <summary>The skid of a hard stop, in the braking bound and in the pose bound.</summary>
    Skid,

    /// <summary>The way that a braked robot can roll off a cable or a sill.</summary>
    Floor,
}
