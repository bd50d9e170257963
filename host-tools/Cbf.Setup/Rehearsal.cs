using Cbf.Calibration.Odometry;
using Cbf.Driving;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Vision;

namespace Cbf.Setup;

/// <summary>
/// A builder's hand, tape measure and camera, at a virtual robot. Set-up learns from it only what a builder would type, and
/// the pictures.
/// </summary>
/// <param name="truth">The robot as it really is, and its floor.</param>
internal sealed class Rehearsal(VirtualRobot robot, Scenario truth) : IPictureSource
{
    private readonly Vec middle = Vec.Mean([.. TrackerSpec.Around(truth).Floor.Select(corner => corner.CenterM)]);
    private Renderer? renderer;
    private int frames;
    private bool isOnTheFloor;

    /// <summary>The floor has been cleared, so the scenario's obstacles are not on it.</summary>
    public Studio Studio { get; } = Studio.Scattered(TrackerSpec.Unmeasured, truth, truth.Seed) with { Obstacles = [] };

    public double RadiusM => truth.Robot.Body.RadiusM;

    /// <summary>Where the left tyre touches the floor.</summary>
    public Vec LeftWheel =>
        TapeTriangle.LeftWheel(Plant.Pose, truth.Plant?.TrackWidthM ?? truth.Robot.Body.TrackWidthM);

    /// <summary>
    /// How far the middle of the axle has truly gone from the middle of the clear floor, in set-up's drives.
    /// </summary>
    public double FurthestM { get; private set; }

    private Plant Plant => robot.Board.World.Plant;

    public void PutInTheMiddle()
    {
        PutAt(new Pose(middle.X, middle.Y, 0));
        robot.Moved += Watch;
    }

    public void PutOnTheStart()
    {
        robot.Moved -= Watch;
        PutAt(truth.Start);
    }

    public Frame? Read(Picture? spare)
    {
        renderer ??= new Renderer(Studio, new Random(truth.Seed));
        return new Frame(renderer.Draw(isOnTheFloor ? _ => Plant.Pose : null, spare), frames++ * VirtualCamera.FrameS);
    }

    public void Dispose() => renderer = null;

    private void Watch(Truth now) => FurthestM = Math.Max(FurthestM, middle.DistanceTo(now.Pose.Place()));

    private void PutAt(Pose pose)
    {
        Plant.PutAt(pose);
        isOnTheFloor = true;
    }
}
