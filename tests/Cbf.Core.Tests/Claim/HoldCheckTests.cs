using Cbf.Core.Safety;
using Cbf.Core.Setup;

namespace Cbf.Core.Tests.Claim;

/// <summary>
/// Steps 4 to 6 of the proof. Paths and obstacles are set by hand, on either side of what the formulas allow.
/// </summary>
public class HoldCheckTests
{
    private const float KeepOut = 0.1f, Error = 0.01f, Hair = 1e-4f, Abeam = MathF.PI / 2;

    private readonly HoldCheck _check = new();
    private readonly Surroundings _near;
    private readonly BrakingPath _path;

    public HoldCheckTests()
    {
        Configuration configuration = RoundRobot.Configure();
        _near = new Surroundings(configuration) { Horizon = 2, FormerHorizon = 2 };
        _path = new BrakingPath(configuration.Braking, configuration.Motion, configuration.Timing);
    }

    [Theory]
    [InlineData(0.10f, 0.06f, 0.5f, 0.49f, 0.10f)]
    [InlineData(0.06f, 0.10f, 0.5f, 0.49f, 0.10f)]
    [InlineData(0.10f, 0.06f, 0.5f, 0.51f, 0.16f)]
    public void The_horizon_must_hold_the_longer_travel_or_both_if_the_turn_is_not_narrow(
        float forward, float backward, float left, float right, float needed)
    {
        (_path.Forward, _path.Backward, _path.Left, _path.Right) = (forward, backward, left, right);
        _near.Horizon = needed + Hair;
        Assert.True(Allows());
        _near.Horizon = needed - Hair;
        Assert.False(Allows());
        Assert.Equal(-1, _check.Obstacle);
    }

    [Fact]
    public void A_path_that_is_not_a_number_is_refused()
    {
        _path.Forward = float.NaN;
        Assert.False(Allows());
    }

    [Theory]
    [InlineData(1, 0.10f)]
    [InlineData(-1, 0.06f)]
    public void Wheels_that_keep_to_one_sense_need_room_for_that_way_alone(int sense, float needed)
    {
        (_path.Forward, _path.Backward, _path.Left) = (0.10f, 0.06f, 2);
        _near.Horizon = needed + Hair;
        Assert.True(Allows(new EscapeTerms { Sense = sense }));
        Assert.False(Allows(new EscapeTerms { Sense = 0 }));
        _near.Horizon = needed - Hair;
        Assert.False(Allows(new EscapeTerms { Sense = sense }));
    }

    [Theory]
    [InlineData(true, 0.01f, 0.11f, true)]
    [InlineData(true, 0.01f, 0.09f, false)]
    [InlineData(true, 0.02f, 0.11f, false)]
    [InlineData(false, 0.01f, 0.11f, false)]
    public void A_waiver_lifts_a_horizon_within_the_clear_gap_but_never_the_former_poses(
        bool isWaived, float horizon, float formerHorizon, bool isAllowed)
    {
        (_path.Forward, _near.Horizon, _near.FormerHorizon) = (0.1f, horizon, formerHorizon);
        Assert.Equal(isAllowed, Allows(new EscapeTerms { IsWaived = isWaived, ClearGap = 0.02f }));
    }

    [Theory]
    [InlineData(true, false, false, Shape.Disc, 0.01f, true)]
    [InlineData(true, false, false, Shape.Wall, 0.02f, false)]
    [InlineData(false, false, false, Shape.Disc, 0.01f, false)]
    [InlineData(true, true, false, Shape.Disc, 0.01f, false)]
    [InlineData(true, false, true, Shape.Wall, 0.05f, true)]
    [InlineData(true, false, true, Shape.Disc, 0.01f, false)]
    [InlineData(true, true, true, Shape.Wall, 0.01f, false)]
    public void A_waiver_covers_what_is_too_near_or_the_walls_of_a_buried_robot_and_nothing_round_the_former_pose(
        bool isWaived, bool isFormer, bool isBuried, Shape shape, float gap, bool isAllowed)
    {
        _path.Forward = 0.1f;
        Add(shape, bearing: 0, gap).IsFormer = isFormer;
        EscapeTerms terms = new() { IsWaived = isWaived, IsOutsideFence = isBuried, ClearGap = 0.02f };
        Assert.Equal(isAllowed, Allows(terms));
    }

    [Fact]
    public void A_wall_needs_a_gap_of_the_advance_towards_it()
    {
        Random random = new(1);
        for (int trial = 0; trial < 200; trial++)
        {
            DrawPath(random);
            float bearing = (2 * random.NextSingle() - 1) * MathF.PI;
            double needed = Math.Min(Advance(bearing, spread: 0), Length());
            Assert.True(AllowsOnly(Shape.Wall, bearing, (float)needed + Hair), $"trial {trial}");
            Assert.False(needed > 2 * Hair && AllowsOnly(Shape.Wall, bearing, (float)needed - Hair), $"trial {trial}");
        }
    }

    [Fact]
    public void A_disc_or_a_corner_is_never_passed_with_less_than_the_advance_towards_some_wall_before_it()
    {
        Random random = new(2);
        int allowed = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            DrawPath(random);
            float bearing = (2 * random.NextSingle() - 1) * MathF.PI, gap = (float)Length() * random.NextSingle();
            if (AllowsOnly(trial % 2 == 0 ? Shape.Disc : Shape.Corner, bearing, gap))
            {
                allowed++;
                double range = KeepOut + Error + gap;
                double Spare(double normal) => (range * Math.Cos(normal - bearing)) - KeepOut - Error - Advance(normal, 0);
                bool isSeparated = Enumerable.Range(-314, 629).Any(hundredths => Spare(hundredths / 100.0) > -5 * Hair);
                Assert.True(isSeparated, $"trial {trial}");
            }
        }

        Assert.InRange(allowed, 100, 500);
    }

    [Theory]
    [InlineData(0.3f, 0.06f)]
    [InlineData(0.3f, -0.06f)]
    public void A_straight_path_may_go_on_until_it_meets_a_disc(float ahead, float left)
    {
        AddAt(Shape.Disc, ahead, left);
        float meets = ahead - MathF.Sqrt(MathF.Pow(KeepOut + Error, 2) - (left * left));
        _path.Forward = meets - Hair;
        Assert.True(Allows());
        _path.Forward = meets + Hair;
        Assert.False(Allows());
    }

    [Theory]
    [InlineData(0.3f, KeepOut + Error + Hair, true)]
    [InlineData(0.3f, KeepOut + Error - Hair, false)]
    [InlineData(0.1f, KeepOut + Error - Hair, false)]
    public void A_straight_path_may_pass_a_disc_that_it_misses(float ahead, float left, bool isAllowed)
    {
        AddAt(Shape.Disc, ahead, left);
        _path.Forward = 0.4f;
        Assert.Equal(isAllowed, Allows());
    }

    /// <summary>The path passes the corner by 40 mm. A segment that runs on along (1, -1) crosses it.</summary>
    [Theory]
    [InlineData(1f, 1f, true)]
    [InlineData(-1f, 1f, false)]
    [InlineData(1f, -1f, false)]
    public void A_corner_is_passed_only_if_neither_of_its_segments_runs_across_the_path(
        float runLeft, float otherRunLeft, bool isAllowed)
    {
        Nearby corner = AddAt(Shape.Corner, 0.3f, 0.15f);
        (corner.RunAhead, corner.RunLeft, corner.OtherRunAhead, corner.OtherRunLeft) = (1, runLeft, 1, otherRunLeft);
        _path.Forward = 0.4f;
        Assert.Equal(isAllowed, Allows());
    }

    /// <summary>Only the wall that faces the path's end, along (0.02, 0.15), lets this path pass.</summary>
    [Theory]
    [InlineData(0.1f, -0.01f, true)]
    [InlineData(0.1f, -0.02f, false)]
    [InlineData(10f, -1f, true)]
    [InlineData(10f, -2f, false)]
    public void The_wall_at_a_corner_is_turned_only_if_it_leaves_each_segment_behind_it(
        float runAhead, float runLeft, bool isAllowed)
    {
        Nearby corner = AddAt(Shape.Corner, 0.3f, 0.15f);
        _path.Forward = 0.28f;
        (corner.RunAhead, corner.RunLeft, corner.OtherRunAhead, corner.OtherRunLeft) = (runAhead, runLeft, 1, 1);
        Assert.Equal(isAllowed, Allows());
        (corner.RunAhead, corner.RunLeft, corner.OtherRunAhead, corner.OtherRunLeft) = (1, 1, runAhead, runLeft);
        Assert.Equal(isAllowed, Allows());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_straight_path_that_is_allowed_comes_too_near_a_segment_of_a_corner(bool isOtherRun)
    {
        Random random = new(3);
        int allowed = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            (_near.Count, _path.Forward) = (0, 0.6f * random.NextSingle());
            float bearing = (2 * random.NextSingle() - 1) * Abeam;
            Nearby corner = Add(Shape.Corner, bearing, gap: 0.3f * random.NextSingle());

            // A segment that is nearest at its end runs on within a right angle of the bearing.
            (float left, float ahead) = MathF.SinCos(bearing + ((2 * random.NextSingle() - 1) * Abeam));
            (corner.RunAhead, corner.RunLeft) = isOtherRun ? (corner.Ahead, corner.Left) : (ahead, left);
            (corner.OtherRunAhead, corner.OtherRunLeft) = isOtherRun ? (ahead, left) : (0, 0);
            double FromPath(double x, double y) => double.Hypot(x - Math.Clamp(x, 0, _path.Forward), y);
            if (Allows())
            {
                allowed++;
                double nearest = Enumerable.Range(0, 100)
                    .Min(cm => FromPath(corner.Ahead + (ahead * cm / 100), corner.Left + (left * cm / 100)));
                Assert.True(nearest > KeepOut + Error - Hair, $"trial {trial}");
            }
        }

        Assert.InRange(allowed, 300, 900);
    }

    [Theory]
    [InlineData(3.0f, 0f, true)]
    [InlineData(MathF.PI - 0.1f, 0f, false)]
    [InlineData(0f, 3.1f, false)]
    public void A_turn_that_the_heading_error_can_make_half_a_circle_is_refused_within_reach(
        float left, float right, bool isAllowed)
    {
        (_path.Forward, _path.Left, _path.Right, _near.HeadingError) = (0.1f, left, right, 0.1f);
        Assert.Equal(isAllowed, AllowsOnly(Shape.Wall, Abeam, gap: 0.09f));
        Assert.True(AllowsOnly(Shape.Wall, Abeam, gap: 0.11f));
    }

    [Theory]
    [InlineData(Shape.Disc, 0, -0.004f)]
    [InlineData(Shape.Disc, 0, 0f)]
    [InlineData(Shape.Wall, Arena.Capacity, 0f)]
    [InlineData(Shape.Wall, MapIndex.FirstEdge, -0.004f)]
    public void A_body_that_may_touch_must_draw_away_by_more_than_the_bearing_can_be_off(Shape shape, int id, float gap)
    {
        // The lemma "bearing". Behind an edge, the keep-out may also meet the rim anywhere on the chord that it cuts off.
        double range = KeepOut + Error + gap, spread = 1.5 * Error / range;
        spread += id == MapIndex.FirstEdge ? 2 * Math.Sin(Math.Acos((range - Error) / KeepOut) / 2) : 0;
        float leastBearing = (float)Math.Acos(-spread);

        _path.Forward = 0.01f;
        Assert.True(AllowsOnly(shape, leastBearing + 0.001f, gap, id));
        Assert.False(AllowsOnly(shape, leastBearing - 0.001f, gap, id));
    }

    [Fact]
    public void A_body_that_may_touch_may_turn_towards_the_obstacle_only_as_far_as_it_still_draws_away()
    {
        const float Bearing = 2.5f, Gap = -0.004f;
        double spread = 1.5 * Error / (KeepOut + Error + Gap);
        _path.Forward = 0.01f;
        for (float turn = 0.05f; turn < 1.2f; turn += 0.05f)
        {
            (_path.Left, _path.MeanLeft) = (turn, turn / 2);
            Assert.Equal(Advance(Bearing, spread) == 0, AllowsOnly(Shape.Disc, Bearing, Gap));
        }
    }

    [Fact]
    public void An_obstacle_within_the_pose_error_of_the_centre_may_lie_any_way()
    {
        _path.Forward = 0.01f;
        Nearby item = Add(Shape.Disc, MathF.PI, gap: -KeepOut - 0.001f);
        Assert.InRange(item.Range, 0, Error);
        Assert.False(Allows());
    }

    [Fact]
    public void A_second_try_checks_the_obstacle_that_refused_and_all_that_the_first_did_not_reach()
    {
        Add(Shape.Wall, 0, gap: 0.05f, id: 33);
        Add(Shape.Wall, 0, gap: 0.08f, id: 34);
        Add(Shape.Wall, 0, gap: 0.30f, id: 35);
        _path.Forward = 0.10f;
        Assert.Equal((false, 34), (Allows(), _check.Obstacle));
        _path.Forward = 0.09f;
        Assert.Equal((false, 34), (_check.AllowsLess(_path, _near, null), _check.Obstacle));
        _path.Forward = 0.06f;
        Assert.Equal((false, 33), (_check.AllowsLess(_path, _near, null), _check.Obstacle));
        _path.Forward = 0.04f;
        Assert.Equal((true, -1), (_check.AllowsLess(_path, _near, null), _check.Obstacle));
    }

    private bool Allows(EscapeTerms escape = null) => _check.Allows(_path, _near, escape);

    private bool AllowsOnly(Shape shape, float bearing, float gap, int id = 0)
    {
        _near.Count = 0;
        Add(shape, bearing, gap, id);
        return Allows();
    }

    private Nearby AddAt(Shape shape, float ahead, float left) =>
        Add(shape, MathF.Atan2(left, ahead), float.Hypot(ahead, left) - KeepOut - Error);

    private Nearby Add(Shape shape, float bearing, float gap, int id = 0)
    {
        Nearby item = _near.Last = _near.Items[_near.Count++];
        (item.Shape, item.Id, item.KeepOut, item.Gap, item.Range) = (shape, id, KeepOut, gap, KeepOut + Error + gap);
        (item.Ahead, item.Left) = (item.Range * MathF.Cos(bearing), item.Range * MathF.Sin(bearing));
        return item;
    }

    private void DrawPath(Random random)
    {
        (_path.Forward, _path.Backward) = (0.3f * random.NextSingle(), 0.1f * random.NextSingle());
        (_path.Left, _path.Right) = (1.2f * random.NextSingle(), 1.2f * random.NextSingle());
        (_path.MeanLeft, _path.MeanRight) = (_path.Left * random.NextSingle(), _path.Right * random.NextSingle());
        _near.HeadingError = 0.2f * random.NextSingle();
    }

    /// <summary>Step 4: the furthest that the path leads.</summary>
    private double Length() =>
        _path.Left + _path.Right <= 1 ? Math.Max(_path.Forward, _path.Backward) : _path.Forward + _path.Backward;

    /// <summary>Step 6, for the wall whose normal has this bearing.</summary>
    private double Advance(double bearing, double spread)
    {
        double error = _near.HeadingError, widest = Math.Max(_path.Left, _path.Right) + error;
        double nx = Math.Cos(bearing), ny = Math.Abs(Math.Sin(bearing));
        double Lean(double facing, bool isLeft)
        {
            double turn = (isLeft ? _path.Left : _path.Right) + error;
            double mean = (isLeft ? _path.MeanLeft : _path.MeanRight) + error;
            double q = (facing < 0 ? facing * (1 - (widest * widest / 2)) : facing) + spread;
            return q >= 0 ? q + (ny * mean) : Math.Max(0, q + (ny * turn)) * mean / turn;
        }

        return (_path.Forward * Lean(nx, bearing >= 0)) + (_path.Backward * Lean(-nx, bearing < 0));
    }
}
