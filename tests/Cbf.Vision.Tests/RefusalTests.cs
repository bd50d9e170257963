using Cbf.Robots;
using static Cbf.Vision.Tests.Scenes;

namespace Cbf.Vision.Tests;

/// <summary>Each test begins with a tracker that has just given a pose.</summary>
[Trait("Tier", "quick")]
public class RefusalTests
{
    private readonly FloorTracker _tracker = new(Spec);
    private readonly Studio _studio = Scenes.Studio;
    private int _seed = 1;

    public RefusalTests() => AssertHolds(See(_studio, Parked, 0), Parked);

    [Theory]
    [InlineData(0.1)]
    [InlineData(1.5)]
    public void A_nudged_camera_gives_no_pose_until_it_has_been_still_and_is_fitted_again(double degrees)
    {
        Studio nudged = Tilted(degrees);
        AssertRefused(See(nudged, Parked, 1), TroubleKind.Nudged, "the camera has moved");
        AssertRefused(See(nudged, Parked, 2.9), TroubleKind.Nudged, "2 s");
        AssertHolds(See(nudged, Parked, 3.1), Parked);
    }

    [Fact]
    public void A_camera_that_sways_is_never_fitted_again()
    {
        for (int second = 1; second < 6; second++)
        {
            AssertRefused(
                See(Tilted(second % 2 == 0 ? 0.3 : -0.3), Parked, second), TroubleKind.Nudged, "the camera has moved");
        }
    }

    [Fact]
    public void A_nudge_too_small_to_refuse_widens_the_bound()
    {
        Sighting nudged = See(Tilted(0.022), Parked, 1);
        AssertHolds(nudged, Parked);
        Assert.InRange(nudged.Seen.Value.ErrorM - See(_studio, Parked, 2).Seen.Value.ErrorM, 0.0004, 0.003);
    }

    [Fact]
    public void A_floor_marker_that_has_slid_is_named_and_no_new_fit_hides_it()
    {
        Print[] floor = [.. _studio.Floor];
        floor[2] = floor[2] with { CenterM = floor[2].CenterM - new Vec(0.01, 0) };
        Studio kicked = _studio with { Floor = floor };
        AssertRefused(See(kicked, Parked, 1), TroubleKind.FloorMoved, "marker 12");
        AssertRefused(See(kicked, Parked, 10), TroubleKind.FloorMoved, "marker 12");
        AssertHolds(See(_studio, Parked, 11), Parked);
    }

    [Fact]
    public void A_hidden_marker_is_named()
    {
        AssertRefused(See(_studio, null, 1), TroubleKind.RobotHidden, "marker, 1,");
        AssertRefused(
            See(_studio with { Floor = [.. _studio.Floor.Skip(1)] }, Parked, 2),
            TroubleKind.FloorHidden,
            "marker 10 is hidden");
    }

    [Fact]
    public void A_robot_that_stands_on_a_floor_marker_still_gets_its_pose()
    {
        Pose onMarker = new(1.33, -0.85, 1);
        Sighting sighting = See(_studio, onMarker, 1);
        Assert.DoesNotContain(sighting.Markers, marker => marker.Id == 11);
        AssertHolds(sighting, onMarker);
    }

    [Fact]
    public void With_a_fifth_floor_marker_any_one_may_be_hidden()
    {
        FloorTracker tracker =
            new(Spec with { Floor = [.. Spec.Floor, new FloorMarkerSpec(20, 0.15, new Vec(0, 0.5), 1, 0.003)] });
        Studio five = _studio with { Floor = [.. _studio.Floor, new Print(20, 0.15, new Vec(0, 0.5), 1)] };
        Studio[] studios = [_studio, five, five with { Floor = [.. five.Floor.Skip(1)] }];
        Assert.All(studios, (studio, i) => AssertHolds(tracker.See(Draw(studio, Parked, i), i), Parked));
    }

    [Theory]
    [InlineData(1, 0.08)]
    [InlineData(12, 0.15)]
    public void A_doubled_marker_is_refused_in_the_first_picture_that_shows_it(int id, double sizeM)
    {
        Studio doubled = _studio with { Floor = [.. _studio.Floor, new Print(id, sizeM, new Vec(-0.7, 0.4), 0.5)] };
        AssertRefused(See(doubled, Parked, 0.03), TroubleKind.Doubled, $"marker {id} ");
    }

    [Fact]
    public void A_repeated_picture_is_frozen() =>
        AssertRefused(_tracker.See(Draw(_studio, Parked, _seed), 0.03), TroubleKind.Frozen, "frozen");

    [Fact]
    public void A_robot_that_is_lifted_or_wears_a_marker_of_another_size_is_refused()
    {
        AssertRefused(See(_studio with { RobotHeightM = 0.4 }, Parked, 1), TroubleKind.RobotMisfit, "height_m");
        AssertRefused(
            See(_studio with { Robot = _studio.Robot with { SizeM = 0.1 } }, Parked, 2),
            TroubleKind.RobotMisfit,
            "size_m");
    }

    [Theory]
    [InlineData("swapped")]
    [InlineData("mirrored")]
    [InlineData("turned")]
    [InlineData("too small")]
    [InlineData("misplaced")]
    public void A_tracker_file_that_does_not_match_the_floor_is_refused(string slip)
    {
        FloorMarkerSpec Slipped(FloorMarkerSpec marker) => (slip, marker.Id) switch
        {
            ("swapped", 10 or 11) => marker with { Id = 21 - marker.Id },
            ("mirrored", _) => marker with { CenterM = new Vec(marker.CenterM.X, -marker.CenterM.Y) },
            ("turned", 12) => marker with { HeadingRad = Math.PI / 2 },
            ("too small", _) => marker with { SizeM = 0.12 },
            ("misplaced", 12) => marker with { CenterM = marker.CenterM - new Vec(0.2, 0) },
            _ => marker,
        };
        FloorTracker tracker = new(Spec with { Floor = [.. Spec.Floor.Select(Slipped)] });
        AssertRefused(
            tracker.See(Draw(_studio, Parked), 0),
            TroubleKind.FloorMisfit,
            slip == "turned" ? "marker 12" : "tracker file");
    }

    private static void AssertRefused(Sighting sighting, TroubleKind kind, string words)
    {
        Assert.Null(sighting.Seen);
        Assert.Equal(kind, sighting.Trouble.Kind);
        Assert.Contains(words, sighting.Trouble.Message);
    }

    private Studio Tilted(double degrees) =>
        _studio with { Optics = _studio.Optics with { TiltRad = _studio.Optics.TiltRad + double.DegreesToRadians(degrees) } };

    private Sighting See(Studio studio, Pose? robot, double timeS) => _tracker.See(Draw(studio, robot, ++_seed), timeS);
}
