namespace Cbf.Vision;

/// <summary>Why a camera gives no fix.</summary>
internal enum TroubleKind
{
    Frozen,
    Doubled,
    FloorHidden,
    FloorMisfit,
    FloorMoved,
    Nudged,
    RobotHidden,
    RobotMisfit,
    Imprecise,
    Stalled,
    DelayUnknown,
    AgainstWheels,
    TooOld,
    WrongTape,
    WrongHeight,
    MountUnknown,
    Mirrored,
    OtherDictionary,
}

/// <param name="Message">Names the cause, and what to do about it.</param>
internal sealed record Trouble(TroubleKind Kind, string Message)
{
    /// <summary>For a wrong tape length, those that may be it.</summary>
    public IReadOnlyList<Tape> Suspects { get; init; } = [];
}

/// <summary>What one picture shows: its markers, and either a pose or the trouble that keeps it from giving one.</summary>
internal sealed record Sighting(IReadOnlyList<Marker> Markers, SeenPose? Seen, Trouble? Trouble);
