using Cbf.Core;
using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>What the controller believed and did in one period, whether it ran in simulation, on a board or in a replay.</summary>
public readonly record struct PeriodRecord
{
    public State State { get; init; }
    public Fault Fault { get; init; }
    public Warnings Warnings { get; init; }
    public Activity Activity { get; init; }
    public Limit Limit { get; init; }

    /// <summary>The obstacle behind the limit, as <see cref="Nearby.Id"/> counts them, or -1.</summary>
    public int Obstacle { get; init; }
    public Pose Estimate { get; init; }
    public double PoseErrorM { get; init; }
    public double HeadingErrorRad { get; init; }

    /// <summary>On the estimated pose, and no more than the look-ahead.</summary>
    public double ClearanceM { get; init; }

    /// <summary>The largest barrier value, and no less than minus the band.</summary>
    public double H { get; init; }
    public double NominalSpeedMS { get; init; }
    public double NominalTurnRateRadS { get; init; }
    public double SpeedMS { get; init; }
    public double TurnRateRadS { get; init; }
    public double LeftDuty { get; init; }
    public double RightDuty { get; init; }
    public bool IsLate { get; init; }

    /// <summary>A fix has contradicted the pose, and the robot is keeping to what is safe under both.</summary>
    public bool IsPoseInDoubt { get; init; }

    /// <summary>The fixes repeat themselves although the wheels move.</summary>
    public bool AreFixesFrozen { get; init; }

    public static PeriodRecord Of(ControlLoop loop) => new()
    {
        State = loop.State,
        Fault = loop.Fault,
        Warnings = loop.Warnings,
        Activity = loop.Activity,
        Limit = loop.Filter.Limit,
        Obstacle = loop.Filter.Obstacle,
        Estimate = new Pose(loop.Pose.X, loop.Pose.Y, loop.Pose.Heading),
        PoseErrorM = loop.Pose.Error,
        HeadingErrorRad = loop.Pose.HeadingError,
        ClearanceM = loop.Surroundings.Clearance,
        H = loop.Filter.Barrier.H,
        NominalSpeedMS = loop.NominalSpeed,
        NominalTurnRateRadS = loop.NominalSpin / loop.Configuration.Drive.HalfTrack,
        SpeedMS = loop.Motors.Speed,
        TurnRateRadS = loop.Motors.Spin / loop.Configuration.Drive.HalfTrack,
        LeftDuty = loop.Motors.LeftDuty,
        RightDuty = loop.Motors.RightDuty,
        IsLate = loop.Timing.IsLate,
        IsPoseInDoubt = loop.Estimator.Localizer.IsInDoubt,
        AreFixesFrozen = loop.Estimator.Localizer.IsFrozen,
    };
}
