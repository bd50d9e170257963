using Cbf.Robots;

namespace Cbf.Vision.Tests;

public class MountTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, Math.PI)]
    public void The_robot_finds_how_its_marker_sits_and_its_poses_are_then_true(int seed, double turnedRad)
    {
        Rig rig = Rig.Rehearsed(ScenarioFile.Default, seed);
        Print truth = rig.Studio.Robot with { HeadingRad = rig.Studio.Robot.HeadingRad + turnedRad };
        rig = rig with { Studio = rig.Studio with { Robot = truth } };
        MountDrill drill = new(rig, ScenarioFile.Default.Start, seed);
        RobotMarkerSpec found = MarkerMount.Fit(rig.Spec.Robot, drill.Legs()).Robot;
        Assert.InRange(found.OffsetM.DistanceTo(truth.CenterM), 0, found.PlacingErrorM);
        Assert.InRange(Math.Abs(Angles.Wrap(found.AskewRad - truth.HeadingRad)), 0, found.HeadingErrorRad);
        Assert.InRange(found.PlacingErrorM, 0, 0.003);
        Assert.InRange(found.HeadingErrorRad, 0, 0.02);

        FloorTracker tracker = new(Scenes.Reread(rig.Spec with { Robot = found }));
        Scenes.AssertHolds(tracker.See(Scenes.Draw(rig.Studio, drill.Pose), 0), rig.InTrackersFrame(drill.Pose));
    }

    [Fact]
    public void Too_few_moves_and_a_skid_are_refused()
    {
        Rig rig = Rig.Rehearsed(ScenarioFile.Default, 3);
        MountLeg[] legs = new MountDrill(rig, ScenarioFile.Default.Start, 3).Legs();
        Assert.Contains("1 turns on the spot", MarkerMount.Fit(rig.Spec.Robot, legs[1..]).Trouble.Message);

        legs[0] = legs[0] with { RightM = legs[0].RightM + 0.2 };
        Assert.Contains("skids", MarkerMount.Fit(rig.Spec.Robot, legs).Trouble.Message);
    }
}
