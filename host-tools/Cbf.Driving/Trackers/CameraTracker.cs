using Cbf.Link;

namespace Cbf.Driving;

/// <summary>
/// The camera as a source of fixes. They come stamped on the board's clock, against which it measures its own delay.
/// </summary>
internal sealed class CameraTracker(RobotCamera camera) : ITracker
{
    /// <summary>The gap in the film between one robot and the next: a moment, so that its times still rise.</summary>
    private const double CutS = 0.004;

    private double filmedS, offsetS;

    public RobotCamera Camera => camera;

    public Advice? Problem => camera.Warning is { } warning ? new Advice("no_fixes", warning, "") : null;

    public Order.Fix? Take() => camera.Tracker.TakeFix() is { } fix
        ? new Order.Fix(fix.Pose.XM, fix.Pose.YM, fix.Pose.HeadingRad, fix.ErrorM, fix.ErrorRad, 0)
        {
            BoardMicros = fix.BoardMicros,
        }
        : null;

    /// <summary>Shows a virtual camera the robot. A new robot's time begins again, but the film's must go on.</summary>
    public void Film(Truth truth)
    {
        if (truth.TimeS + offsetS < filmedS)
        {
            offsetS = filmedS + CutS - truth.TimeS;
        }

        filmedS = truth.TimeS + offsetS;
        camera.Film?.OnMotion(filmedS, truth.Pose, truth.ClearanceM);
    }

    public void Dispose() => camera.Dispose();
}
