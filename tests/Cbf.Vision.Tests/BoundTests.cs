using Cbf.Robots;
using Xunit.Abstractions;

namespace Cbf.Vision.Tests;

public class BoundTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, Func<Studio, Random, Studio>> Hardships = new()
    {
        ["straight down"] = (studio, _) =>
            RenderedCampaign.Through(studio, studio.Optics with { TiltRad = 0, LeanRad = 0 }),
        ["steep"] = (studio, random) =>
            RenderedCampaign.Through(studio, studio.Optics with { TiltRad = 0.7 + (0.3 * random.NextDouble()) }),
        ["turned"] = (studio, random) =>
            RenderedCampaign.Through(studio, studio.Optics with { TurnRad = Math.Tau * random.NextDouble() }),
        ["barrel"] = (studio, _) =>
            RenderedCampaign.Through(studio, studio.Optics with { ViewRad = 1.45, K1 = -0.3, K2 = 0.1 }),
        ["real lens"] = (studio, random) => RenderedCampaign.Through(studio, Rig.WithRealLens(studio.Optics, random.Next(3))),
        ["blurred"] = (studio, random) => studio with { BlurPx = 1.2 + (0.6 * random.NextDouble()) },
        ["smeared"] = (studio, random) => studio with { ExposureS = 0.033 + (0.03 * random.NextDouble()) },
        ["burnt out"] = (studio, random) => studio with { Light = 1.2 + (2 * random.NextDouble()) },
    };

    public static TheoryData<string> HardshipNames => [.. Hardships.Keys];

    /// <summary>Markers in the corners alone cannot show how the lens bends between them, so the bounds allow for that.</summary>
    [Fact]
    public void Four_declared_markers_give_poses_within_bounds_of_25_mm()
    {
        RenderedCampaign campaign = new(Scenes.Size("CBF_RENDERED_FRAMES", 100), firstSeed: 300_000);
        output.WriteLine(campaign.ToString());
        Assert.Empty(campaign.SeedsOfBrokenBounds);
        Assert.InRange(campaign.ShareWithPose, 0.95, 1);
        Assert.InRange(campaign.MedianBoundM, 0, 0.025);
    }

    [Theory]
    [MemberData(nameof(HardshipNames))]
    public void A_worse_camera_gives_wider_bounds_or_no_pose_but_breaks_none(string hardship)
    {
        RenderedCampaign campaign =
            new(Scenes.Size("CBF_RENDERED_FRAMES", 200) / 20, firstSeed: 200_000, Hardships[hardship]);
        output.WriteLine($"{hardship}: {campaign}");
        Assert.Empty(campaign.SeedsOfBrokenBounds);
        Assert.InRange(campaign.ShareWithPose, 0.3, 1);
    }

    [Theory]
    [InlineData(100_859)] // From straight above, markers laid at their limits pass for a tilt and a very long lens.
    [InlineData(104_512)] // In dim light, noise turns all four edges of the robot's marker the same way.
    public void The_worst_set_ups_known_stay_within_their_bounds(int seed)
    {
        RenderedCampaign campaign = new(frames: 2, seed);
        Assert.Equal(1, campaign.ShareWithPose);
        Assert.Empty(campaign.SeedsOfBrokenBounds);
    }

    [Fact]
    public void A_tall_robot_s_marker_is_brought_down_to_the_floor()
    {
        // At this height and place, a tracker that took the marker to lie on the floor would be 0.3 m off.
        TrackerSpec spec = Scenes.Spec with { Robot = Scenes.Spec.Robot with { HeightM = 0.35 } };
        Pose pose = new(0.9, 0.3, -1);
        Sighting sighting = new FloorTracker(spec).See(Scenes.Draw(Scenes.Studio with { RobotHeightM = 0.35 }, pose), 0);
        Scenes.AssertHolds(sighting, pose);
        Assert.InRange(sighting.Seen.Value.ErrorM, 0, 0.03);
    }

    [Fact]
    public void A_floor_that_is_all_laid_off_by_what_the_file_allows_stays_within_the_bound()
    {
        // No picture can show this error, so only the allowance covers it.
        TrackerSpec spec =
            Scenes.Spec with { Floor = [.. Scenes.Spec.Floor.Select(marker => marker with { PlacingErrorM = 0.02 })] };
        Studio studio = Scenes.Studio with
        {
            Floor =
            [
                .. spec.Floor.Select(
                    marker => new Print(marker.Id, marker.SizeM, marker.CenterM + new Vec(0.02, -0.02), 0)),
            ],
        };
        Scenes.AssertHolds(new FloorTracker(spec).See(Scenes.Draw(studio, Scenes.Parked), 0), Scenes.Parked);
    }

    [Fact]
    public void The_height_of_a_camera_that_looks_straight_down_narrows_the_bound()
    {
        Studio studio = RenderedCampaign.Through(Scenes.Studio, Scenes.Studio.Optics with { TiltRad = 0 });
        (Pose pose, double heightM) = (new Pose(1.2, 0.2, 0), studio.Optics.PlaceM.Z);
        TrackerSpec told =
            Scenes.Spec with { Camera = new CameraSpec { HeightM = new Bounds(heightM - 0.08, heightM + 0.02) } };
        Sighting[] sightings =
            [.. new[] { Scenes.Spec, told }.Select(spec => new FloorTracker(spec).See(Scenes.Draw(studio, pose), 0))];
        Assert.All(sightings, sighting => Scenes.AssertHolds(sighting, pose));
        Assert.InRange(sightings[1].Seen.Value.ErrorM, 0, 0.7 * sightings[0].Seen.Value.ErrorM);
    }

    [Fact]
    public void The_fit_finds_the_camera_and_its_lens()
    {
        (FloorTracker tracker, Optics optics) = (new FloorTracker(Scenes.Spec), Scenes.Studio.Optics);
        tracker.See(Scenes.Draw(Scenes.Studio, null), 0);
        Assert.Equal(optics.PlaceM.Z, 1 / tracker.Fit.Camera.InverseHeight, tolerance: 0.1);
        Assert.Equal(optics.TiltRad, tracker.Fit.Camera.TiltRad, tolerance: 0.03);
        Assert.Equal(optics.K1, tracker.Fit.Camera.K1, tolerance: 0.04);
    }
}
