using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Vision;

namespace Cbf.Driving;

/// <summary>The camera of a command that runs a robot, and what the user is told of it.</summary>
internal sealed class RobotCamera : IDisposable
{
    public const string VirtualSource = "virtual";

    /// <summary>The virtual camera's pictures come this late, like a webcam's.</summary>
    private const double VirtualDelayS = 0.08;

    /// <summary>How much of the true motion is kept for it, so that a tracker that has fallen behind can still be served.</summary>
    private const double FilmedS = 3;

    private readonly string? odometryLog;

    /// <param name="studio">What the virtual camera films, if not the floor that the tracker file describes.</param>
    public RobotCamera(
        string source,
        TrackerSpec spec,
        Scenario scenario,
        FirmwareConfiguration firmware,
        string? odometryLog,
        Studio? studio = null)
    {
        Trajectory? truth = source == VirtualSource ? new Trajectory(FilmedS) : null;
        IPictureSource Open() => truth is null
            ? new FfmpegSource(source, spec.Camera)
            : new VirtualCamera(studio ?? Studio.Of(spec, scenario), truth, scenario.Seed, VirtualDelayS);
        (Film, this.odometryLog) = (truth, odometryLog);
        Func<double>? simulatedS = truth is null ? null : () => Math.Max(0, truth.EndS);
        Tracker = new LiveTracker(spec, firmware.Configuration.Odometry, Open, odometryLog, simulatedS);
    }

    public LiveTracker Tracker { get; }

    /// <summary>The virtual camera, which must be shown the simulated robot's true motion. Null for a real one.</summary>
    public IRunObserver? Film { get; }

    /// <summary>Why no fixes come; null while they do.</summary>
    public string? Warning => Tracker.State.Trouble is { } trouble ? $"no fix from the camera: {trouble.Message}" : null;

    /// <summary>For the summary's JSON.</summary>
    public object Fields() => new
    {
        Tracker.State.Fixes,
        DelayS = Tracker.State.Delay?.MiddleS,
        DelaySpreadS = Tracker.State.Delay?.SpreadS,
        OdometryLog = Tracker.OdometryRows > 0 ? odometryLog : null,
    };

    /// <summary>Ends the camera, completes the odometry log, and gives the lines for the summary.</summary>
    public IReadOnlyList<string> Finish()
    {
        Dispose();
        string delay = Tracker.State.Delay is { } known
            ? $"Its pictures came {known.MiddleS * 1e3:F0} ms after the telemetry, give or take {known.SpreadS * 1e3:F0}."
            : "Its delay was not measured.";
        string summary = $"The camera gave {Tracker.State.Fixes} fixes, whose bounds are estimates and not certificates. {delay}";
        if (odometryLog is null)
        {
            return [summary];
        }

        return Tracker.OdometryRows > 0
            ? [summary, $"Wrote {odometryLog}, for cbf calibrate odometry."]
            : [summary, $"{odometryLog} was not written: the camera did not see the robot move."];
    }

    public void Dispose() => Tracker.Dispose();
}
