using Cbf.Robots;
using static Cbf.Vision.Tests.Scenes;

namespace Cbf.Vision.Tests;

/// <summary>Pictures that look well to the eye, but from which a pose would be wrong or cannot be had.</summary>
public class MisleadingPictureTests
{
    private static readonly Pose[] Poses =
        [.. Enumerable.Range(0, 12).Select(i => new Pose(-1.05 + (0.7 * (i % 4)), -0.6 + (0.6 * (i / 4)), i))];

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.04)]
    [InlineData(-0.03)]
    public void A_marker_at_another_height_is_refused_and_breaks_no_bound_before(double offM)
    {
        Renderer renderer = new(Scenes.Studio with { RobotHeightM = Spec.Robot.HeightM + offM }, new Random(1));
        FloorTracker tracker = new(Spec);
        Sighting[] sightings = [.. Poses.Select((pose, i) => tracker.See(renderer.Draw(_ => pose), i))];
        Assert.Equal(TroubleKind.WrongHeight, sightings[^1].Trouble?.Kind);
        Assert.Contains("height_m", sightings[^1].Trouble.Message);
        Assert.Equal(Spec.Robot.HeightM + offM, tracker.Height.HeightM, tolerance: 0.006);
        Assert.All(sightings.Zip(Poses).Where(pair => pair.First.Seen is not null), pair => AssertHolds(pair.First, pair.Second));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_real_lens_breaks_no_bound_of_an_old_file(int lens)
    {
        Studio studio = RenderedCampaign.Through(Scenes.Studio, Rig.WithRealLens(Scenes.Studio.Optics, lens));
        Renderer renderer = new(studio, new Random(1));
        FloorTracker tracker = new(Spec);
        Assert.All(Poses, (pose, i) => AssertHolds(tracker.See(renderer.Draw(_ => pose), i), pose));
    }

    [Fact]
    public void A_focus_that_breathes_is_named()
    {
        Optics optics = Scenes.Studio.Optics;
        Optics breathed = optics with { ViewRad = 2 * Math.Atan(1.004 * Math.Tan(optics.ViewRad / 2)) };
        FloorTracker tracker = new(Spec);
        tracker.See(Draw(Scenes.Studio, Parked), 0);
        Assert.Contains("lock the focus", tracker.See(Draw(Scenes.Studio with { Optics = breathed }, Parked), 1).Trouble.Message);
    }

    [Fact]
    public void A_mirrored_picture_is_named()
    {
        Picture picture = Draw(Scenes.Studio, Parked);
        Assert.Null(Misreading.Of(picture, new MarkerDetector().Detect(picture)));
        for (int y = 0; y < picture.Height; y++)
        {
            picture.Row(y).Reverse();
        }

        Assert.Equal(TroubleKind.Mirrored, new FloorTracker(Spec).See(picture, 0).Trouble.Kind);
    }

    [SkippableFact]
    public void Markers_of_another_dictionary_are_named()
    {
        using ScratchFolder folder = new();
        string path = Repository.Shared("cases/camera/other-dictionary.png");
        Assert.Equal(TroubleKind.OtherDictionary, new FloorTracker(Spec).See(Pictures(path).First(), 0).Trouble.Kind);
        Assert.Contains("another dictionary", CliRun.Of("track", path, "--detect", "--out", folder.Root).Expect(0).Error);
    }

    [Fact]
    public void A_bare_floor_is_not_blamed_on_a_mirror_or_a_dictionary() =>
        Assert.Equal(TroubleKind.FloorHidden, new FloorTracker(Spec).See(Draw(Scenes.Studio with { Floor = [] }, null), 0).Trouble.Kind);
}
