using Cbf.Core.Guidance;
using Cbf.Core.Supervision;

namespace Cbf.Simulation;

/// <summary>How a run went, judged on the true pose. Times count from arming.</summary>
public sealed record RunResult
{
    /// <summary>Infinite in an empty arena.</summary>
    public required double MinClearanceM { get; init; }
    public required double MinClearanceAtS { get; init; }

    /// <summary>When the robot came within 5 cm of the last waypoint, having passed the others in order; null if it did not.</summary>
    public required double? GoalTimeS { get; init; }
    public required double DurationS { get; init; }
    public required double FinalSpeedMS { get; init; }
    public required Activity Activity { get; init; }
    public required State State { get; init; }

    /// <summary>When the control loop last ran.</summary>
    public required double LastPeriodAtS { get; init; }

    /// <summary>The first fault that the firmware latched.</summary>
    public required Fault Fault { get; init; }

    /// <summary>Periods in which the firmware said that it might be inside a keep-out.</summary>
    public required int InsidePeriods { get; init; }
    public required int LatePeriods { get; init; }

    /// <summary>Periods in which the filter changed the command.</summary>
    public required int FilteredPeriods { get; init; }
    public required int Periods { get; init; }

    /// <summary>The largest ratio of the true pose error to the firmware's bound. Above 1, an assumption failed.</summary>
    public required double PoseBoundUse { get; init; }

    /// <summary>Periods in which a fix had contradicted the pose, and had not yet been borne out.</summary>
    public int DoubtPeriods { get; init; }

    /// <summary>Periods in which the fixes repeated themselves although the wheels moved.</summary>
    public int FrozenPeriods { get; init; }

    /// <summary>Every warning that the firmware gave in some period.</summary>
    public Warnings Warnings { get; init; }

    /// <summary>When the firmware first said that it was tilted, creeping, in doubt or faulted; null if it never did.</summary>
    internal double? FirstWarningAtS { get; init; }

    /// <summary>When the body first overlapped a keep-out; null if it never did.</summary>
    internal double? FirstContactAtS { get; init; }

    /// <summary>How often a wheel got to the top of a cable or a sill.</summary>
    internal int BumpsCrossed { get; init; }

    /// <summary>The robot said that it had stalled, and was indeed at a bump.</summary>
    internal bool IsStuckAtBump { get; init; }

    internal bool WasOnSlope { get; init; }

    internal bool EndedInDoubt { get; init; }

    /// <summary>The last that the robot did, before it perhaps gave up, was to look for a way out of a keep-out.</summary>
    internal bool EndedInside { get; init; }

    /// <summary>How often the bench stalled the firmware on purpose.</summary>
    internal int Stalls { get; init; }

    public bool ReachedGoal => GoalTimeS is not null;
    public bool Intruded => MinClearanceM < 0;
}
