using Cbf.Files;

namespace Cbf.Setup;

internal enum StepStatus
{
    NotReached,
    Passed,
    Failed,

    /// <summary>The builder has yet to do or to say something, and no later step can run before that.</summary>
    Waiting,

    /// <summary>Measured, but the robot file does not hold the values yet.</summary>
    NotWritten,

    /// <summary>It needs measurements that were not given. Later steps can do without.</summary>
    LeftToDo,
    NotNeeded,
}

/// <summary>What a step of the set-up came to. The text of a failure says what to look at.</summary>
internal sealed record Finding(StepStatus Status, string Text)
{
    /// <summary>What the robot file should say.</summary>
    public IReadOnlyList<TomlChange> Changes { get; init; } = [];

    /// <summary>How full the battery pack was said to be, if the motors were measured.</summary>
    public string? Pack { get; init; }

    public static Finding Pass(string text) => new(StepStatus.Passed, text);

    public static Finding Fail(string text) => new(StepStatus.Failed, text);

    public static Finding Wait(string text) => new(StepStatus.Waiting, text);
}
