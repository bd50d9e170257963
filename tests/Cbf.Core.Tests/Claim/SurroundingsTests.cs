using System.Numerics;
using Cbf.Core.Estimation;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.HandMadeIndex;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>What the check is told of the obstacles, against plane geometry. Points are complex numbers.</summary>
public class SurroundingsTests
{
    private const double Tolerance = 1e-5;

    private readonly Configuration _configuration = Configure();
    private readonly Localizer _localizer;

    public SurroundingsTests() => _localizer = new Localizer(_configuration.Odometry, _configuration.Timing);

    [Fact]
    public void A_gap_is_the_range_less_the_keep_out_the_pose_error_the_rounding_and_the_roll_off()
    {
        _configuration.Arena.Discs = [1.3f, 2.4f, 0.05f];
        (_configuration.Braking.Rounding, _configuration.Floor.RollOff) = (0.001f, 0.007f);
        Put(1, 2, error: 0.02f, heading: 0.7f).HeadingError = 0.03f;
        Surroundings near = See();

        Nearby disc = Assert.Single(Listed(near));
        Assert.Equal(0.5 - 0.05 - BodyRadius - 0.02 - 0.001 - 0.007, disc.Gap, Tolerance);
        AssertInBodyFrame(new(0.3, 0.4), disc.Ahead, disc.Left);
        Assert.Equal(0.5, disc.Range, Tolerance);
        Assert.Equal(0.35, near.Clearance, Tolerance);
        Assert.Equal((Shape.Disc, 0.05f + BodyRadius, false), (disc.Shape, disc.KeepOut, disc.IsFormer));
        Assert.Equal((disc.Gap, LookAhead, 0.03f, false), (near.Gap, near.Horizon, near.HeadingError, near.HasFormer));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_nearest_point_of_a_fence_or_a_polygon_is_listed_first(bool isPolygon)
    {
        Complex[] corners = [new(0.2, 0.1), new(1.4, 0.5), new(0.6, 1.3), new(0.2, 0.1)];
        _configuration.Arena.Fence = isPolygon ? [] : [0.2f, 0.1f, 1.4f, 0.5f, 0.6f, 1.3f];
        _configuration.Indexed(isPolygon ? [.. corners.Select(c => (c.Real, c.Imaginary))] : []).Map.Thickness = 0.002f;
        Random random = new(1);
        for (int trial = 0; trial < 40; trial++)
        {
            Complex place = new Complex(0.7, 0.6) + Complex.FromPolarCoordinates(1.2, 7 * random.NextDouble());
            Put((float)place.Real, (float)place.Imaginary, heading: 3 * random.NextSingle());
            Complex way = corners.Zip(corners[1..], (from, to) => NearestOn(from - place, to - place)).MinBy(Complex.Abs);
            bool isCorner = corners.Any(corner => Complex.Abs(place + way - corner) < Tolerance);

            Nearby first = See().Items[0];
            AssertInBodyFrame(way, first.Ahead, first.Left);
            Assert.Equal(way.Magnitude - BodyRadius - (isPolygon ? 0.002 : 0), first.Gap, Tolerance);
            Assert.Equal(isCorner ? Shape.Corner : Shape.Wall, first.Shape);
        }
    }

    [Fact]
    public void A_centre_right_on_an_obstacle_still_has_a_direction_to_it()
    {
        _configuration.Arena.Discs = [0, 0, 0.05f];
        Nearby disc = See().Items[0];
        Assert.Equal(1, double.Hypot(disc.Ahead, disc.Left) / disc.Range, Tolerance);
    }

    [Fact]
    public void Two_edges_that_are_nearest_at_one_corner_make_one_item_with_both_their_runs()
    {
        _configuration.Indexed([(1, 1), (2.2, 1.25), (1.5, 3), (1, 1)]);
        Put(0.5f, 0.3f, heading: 0.7f);
        Nearby corner = Assert.Single(Listed(See()));
        AssertInBodyFrame(new(1.2, 0.25), corner.RunAhead, corner.RunLeft);
        AssertInBodyFrame(new(0.5, 2), corner.OtherRunAhead, corner.OtherRunLeft);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, -1)]
    public void A_corner_at_the_end_of_a_segment_has_its_run_reversed(int endX, int endY)
    {
        _configuration.Indexed([(2 * endX, 3 * endY), (endX, endY), (3 * endX, 1.5 * endY)]);
        Put(0, 0, error: 2, heading: 0.7f);
        Nearby corner = Assert.Single(Listed(See()));
        AssertInBodyFrame(new(endX, 2 * endY), corner.RunAhead, corner.RunLeft);
        AssertInBodyFrame(new(2 * endX, 0.5 * endY), corner.OtherRunAhead, corner.OtherRunLeft);
    }

    [Theory]
    [InlineData(1f, -1.2f, 0f)]
    [InlineData(-1.2f, 1f, 0f)]
    [InlineData(1f, 1f, 0.002f)]
    public void A_corner_hides_no_other_obstacle(float x, float y, float thickness)
    {
        _configuration.Arena.Fence = [x, y, 6 * x, y, x, 6 * y];
        _configuration.Indexed([(1, 1), (1, 3)]).Map.Thickness = thickness;
        Put(0, 0, error: 2);
        Surroundings near = See();
        Assert.Equal([true, false], Listed(near).Select(item => item.Id == MapIndex.FirstEdge).Take(2));
        Assert.Equal((0f, 0f), (near.Items[0].OtherRunAhead, near.Items[0].OtherRunLeft));
    }

    [Fact]
    public void A_disc_of_no_radius_on_a_corner_hides_none_of_its_sides()
    {
        (_configuration.Arena.Discs, _configuration.Arena.Fence) = ([1, 1, 0], [1, 1, 6, 1, 1, 6]);
        Nearby corner = See().Items[1];
        AssertInBodyFrame(new(5, 5), corner.RunAhead + corner.OtherRunAhead, corner.RunLeft + corner.OtherRunLeft);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Of_two_horizons_the_nearer_counts_however_little_they_differ(bool isFourthACorner)
    {
        float[] fourth = isFourthACorner ? [] : [0, -0.8f, 0];
        _configuration.Arena.Discs = [0.5f, 0, 0, 0, 0.6f, 0, -0.7f, 0, 0, .. fourth, 0.9f, 0, 0];
        _configuration.Indexed(isFourthACorner ? [(0, -0.8), (0, -2)] : [], head: 143);
        Assert.Equal(0.812, _configuration.Map.ReachOf(143), 0.001);
        Put(0, 0, error: 0.02f);
        Assert.Equal(0.9 - BodyRadius - 0.02, See().Horizon, Tolerance);
    }

    [Fact]
    public void A_kept_obstacle_that_is_not_listed_is_the_horizon_less_the_way_made_and_the_pose_error()
    {
        _configuration.Arena.Discs = [0.5f, 0, 0, 0, 0.6f, 0, -0.7f, 0, 0, 0, -0.8f, 0, 0.9f, 0, 0, 0, 1, 0];
        Surroundings near = See();
        Assert.Equal([0, 1, 2, 3], Listed(near).Select(item => item.Id));
        Assert.Equal(0.9 - BodyRadius, near.Horizon, Tolerance);

        Put(0.05f, 0, error: 0.02f);
        near.Update(_localizer);
        Assert.Equal(0.9 - BodyRadius - 0.05 - 0.02, near.Horizon, Tolerance);
        Assert.Equal(0.05, near.Moved, Tolerance);
    }

    [Fact]
    public void An_obstacle_that_was_measured_after_a_corner_and_found_no_place_is_the_horizon()
    {
        _configuration.Arena.Discs = [0.5f, 0, 0, 0, 0.6f, 0, -0.7f, 0, 0, 0.9f, 0, 0];
        _configuration.Indexed([(0, -0.8), (0, -2)]);
        Put(0, 0, error: 0.02f);
        Assert.Equal(0.9 - BodyRadius - 0.02, See().Horizon, Tolerance);
    }

    [Fact]
    public void An_obstacle_beyond_the_look_ahead_is_listed_once_the_way_made_may_have_brought_it_within()
    {
        _configuration.Arena.Discs = [LookAhead + BodyRadius + 0.1f, 0, 0];
        Surroundings near = See();
        Assert.Empty(Listed(near));
        Put(0.07f, 0, error: 0.04f);
        near.Update(_localizer);
        Assert.Equal(LookAhead - 0.01, Assert.Single(Listed(near)).Gap, Tolerance);
    }

    [Fact]
    public void The_reach_of_the_index_is_the_horizon_less_the_way_made_and_the_pose_error()
    {
        _configuration.Arena.Discs = [0.5f, 0, 0, 0, 0.6f, 0, -0.7f, 0, 0, 0, -0.8f, 0, 0.9f, 0, 0];
        _configuration.Indexed([], head: 101);
        Surroundings near = See();
        Put(0.03f, 0.04f, error: 0.02f);
        near.Update(_localizer);
        Assert.Equal((101 * 100 * 4e-5) - 0.05 - 0.02, near.Horizon, Tolerance);
    }

    [Fact]
    public void A_buried_pose_has_no_room_however_far_off_the_edges_are()
    {
        _configuration.Arena.Fence = [5, 5, 6, 5, 6, 6];
        Surroundings near = See();
        Assert.Equal((true, 0f, 0f), (near.IsBuried, near.Gap, near.Horizon));
    }

    [Fact]
    public void A_buried_former_pose_leaves_no_room_and_earns_no_waiver()
    {
        _configuration.Indexed(Box(2, -2, 6, 2)).Map.GrowthInside = 0;
        Put(4, 0);
        Surroundings near = See();
        near.Pick(_localizer);
        JumpTo(near, 0, 0);
        Assert.Equal((0f, 0f, 0f), (near.Horizon, near.FormerHorizon, near.FormerGap));
        Assert.Equal((false, false), (near.IsBuried, near.IsSureToOverlap));
    }

    [Theory]
    [InlineData(0.021f, false, true)]
    [InlineData(0.019f, false, false)]
    [InlineData(0.036f, true, true)]
    [InlineData(0.034f, true, false)]
    public void An_overlap_is_sure_only_if_it_is_deeper_than_the_pose_error_and_the_outlines_growth(
        float depth, bool isEdge, bool isSure)
    {
        _configuration.Arena.Discs = isEdge ? [] : [1, 0, 0];
        _configuration.Indexed(isEdge ? Box(1, -1, 2, 1) : []).Map.Growth = 0.015f;
        Put(1 - BodyRadius + depth, 0, error: 0.02f);
        Assert.Equal(isSure, See().IsSureToOverlap);
    }

    [Theory]
    [InlineData(0.049f, true)]
    [InlineData(0.051f, false)]
    public void A_buried_centre_is_a_sure_overlap_only_if_the_body_spans_the_error_the_growth_and_the_way_made(
        float way, bool isSure)
    {
        _configuration.Indexed(Box(2, -2, 6, 2)).Map.GrowthInside = 0.03f;
        Put(4, 0);
        Surroundings near = See();
        Put(4, way, error: 0.02f);
        near.Update(_localizer);
        Assert.Equal(isSure, near.IsSureToOverlap);
    }

    [Fact]
    public void In_doubt_each_pose_lists_its_two_nearest_with_its_own_error()
    {
        _configuration.Arena.Discs = [0.5f, 0, 0, 0, 0.6f, 0, -0.7f, 0, 0, 10.3f, 0, 0, 10, 0.4f, 0, 9.2f, 0, 0];
        Put(0, 0, error: 0.02f).HeadingError = 0.2f;
        Surroundings near = See();
        JumpTo(near, 10, 0);

        Assert.Equal([(0, true), (1, true), (3, false), (4, false)], Listed(near).Select(item => (item.Id, item.IsFormer)));
        Assert.Equal([0.38, 0.48, 0.2, 0.3], Listed(near).Select(item => Math.Round(item.Gap, 4)));
        Assert.Equal(0.38, near.FormerGap, Tolerance);
        Assert.Equal(0.58, near.FormerHorizon, Tolerance);
        Assert.Equal(0.58, near.Horizon, Tolerance);
        Assert.Equal((true, 0.2f), (near.HasFormer, near.HeadingError));
    }

    [Fact]
    public void In_doubt_the_two_poses_take_turns_to_look_round()
    {
        _configuration.Arena.Discs = [.. Enumerable.Range(0, 16).SelectMany(metres => new float[] { metres, 0.5f, 0 })];
        Surroundings near = See();
        JumpTo(near, 8, 0);
        (_localizer.HasJumped, _localizer.Former.X, _localizer.Pose.X) = (false, 4, 12);

        near.Pick(_localizer);
        near.Update(_localizer);
        Assert.Equal((4, 8), (near.Items[0].Id, near.Items[2].Id));
        near.Pick(_localizer);
        near.Update(_localizer);
        Assert.Equal((4, 12), (near.Items[0].Id, near.Items[2].Id));
    }

    [Fact]
    public void A_pose_on_its_own_is_seen_without_what_was_seen_before()
    {
        _configuration.Arena.Discs = [0.5f, 0, 0, 10.3f, 0, 0];
        Surroundings near = See();
        JumpTo(near, 0, 0.1f);
        near.SeeAfresh(Put(10, 0));
        Assert.Equal([(1, false)], Listed(near).Select(item => (item.Id, item.IsFormer)));
        Assert.False(near.HasFormer);
    }

    private static IEnumerable<Nearby> Listed(Surroundings near) => near.Items.Take(near.Count);

    /// <summary>The point of a segment that is nearest to the origin.</summary>
    private static Complex NearestOn(Complex from, Complex to) =>
        from + ((to - from) * Math.Clamp((from / (from - to)).Real, 0, 1));

    private void AssertInBodyFrame(Complex inWorld, float ahead, float left)
    {
        Complex expected = inWorld * Complex.FromPolarCoordinates(1, -_localizer.Pose.Heading);
        Assert.Equal(expected.Real, ahead, Tolerance);
        Assert.Equal(expected.Imaginary, left, Tolerance);
    }

    private PoseEstimate Put(float x, float y, float error = 0, float heading = 0)
    {
        PoseEstimate pose = _localizer.Pose;
        (pose.X, pose.Y, pose.Heading, pose.Error, pose.HeadingError) = (x, y, heading, error, 0);
        return pose;
    }

    /// <summary>As after a fix that contradicts the pose.</summary>
    private void JumpTo(Surroundings near, float x, float y)
    {
        (_localizer.Former, _localizer.HasJumped) = (new PoseEstimate(_configuration.Odometry), true);
        _localizer.Former.CopyFrom(_localizer.Pose);
        Put(x, y);
        near.Pick(_localizer);
        near.Update(_localizer);
    }

    private Surroundings See()
    {
        Surroundings near = new(_configuration);
        near.Pick(_localizer);
        near.Update(_localizer);
        return near;
    }
}
