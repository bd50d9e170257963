using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>
/// When an escape may tell the check of a sense or a waiver, and where it leads while the check is waived.
/// </summary>
public class EscapeTermsTests
{
    private const float Creep = TopSpeed / 8, Touching = -0.005f, Behind = MathF.PI;

    /// <summary>
    /// The path of a robot at rest, δ (L + H + τ_hi). An escape starts within 1.25 of these and ends at 2.5.
    /// </summary>
    private const float Resting = SpeedError * (HoldTime + LongestLag);

    private const int PeriodsToRest = 50;

    private readonly Configuration _configuration = Configure();
    private readonly Escape _escape;
    private readonly Motors _motors;
    private readonly Surroundings _near;

    public EscapeTermsTests()
    {
        _escape = new Escape(_configuration);
        _motors = new Motors(_configuration.Drive);
        _near = new Surroundings(_configuration) { Gap = LookAhead };
    }

    [Theory]
    [InlineData(Behind, 1)]
    [InlineData(0f, -1)]
    public void The_wheels_get_a_sense_only_after_they_have_been_braked_for_the_rest_time(float bearing, int sense)
    {
        Add(bearing, Touching);
        Drive(0, 0, PeriodsToRest - 1);
        Assert.Equal((true, 0, 0f), (Update(), _escape.Terms.Sense, _escape.Speed));
        Drive(0, 0);
        Assert.Equal((true, sense, sense * Creep), (Update(), _escape.Terms.Sense, _escape.Speed));
    }

    [Theory]
    [InlineData(0.1f, 0.05f, 1)]
    [InlineData(0.1f, 0.1f, 1)]
    [InlineData(0.1f, -0.1f, 1)]
    [InlineData(0.1f, 0.11f, 0)]
    [InlineData(-0.1f, 0f, 0)]
    [InlineData(-0.1f, 0.1f, 0)]
    [InlineData(-0.1f, -0.1f, 0)]
    public void A_wheel_that_was_driven_backward_since_the_rest_forfeits_the_forward_sense(
        float speed, float spin, int sense)
    {
        Add(Behind, Touching);
        Drive(0, 0, PeriodsToRest);
        Drive(0.1f, 0);
        Drive(speed, spin);
        Drive(0.1f, 0);
        Drive(0, 0, PeriodsToRest - 1);
        Assert.Equal((true, sense, sense * Creep), (Update(), _escape.Terms.Sense, _escape.Speed));
    }

    [Theory]
    [InlineData(-0.1f, 0f, -1)]
    [InlineData(-0.1f, 0.1f, -1)]
    [InlineData(0.1f, 0f, 0)]
    [InlineData(0.1f, 0.1f, 0)]
    [InlineData(0.1f, -0.1f, 0)]
    public void The_backward_sense_is_kept_only_by_driving_backward(float speed, float spin, int sense)
    {
        Add(0, Touching);
        Drive(0, 0, PeriodsToRest);
        Update();
        Drive(speed, spin);
        Assert.Equal((true, sense), (Update(), _escape.Terms.Sense));
    }

    [Fact]
    public void A_waived_robot_sets_off_at_once_but_claims_no_sense()
    {
        Add(Behind, Touching);
        _near.IsSureToOverlap = true;
        Assert.Equal((true, 0, Creep), (Update(), _escape.Terms.Sense, _escape.Speed));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Only_a_sure_overlap_earns_a_waiver_and_only_a_buried_one_a_way_through_walls(bool isSure, bool isBuried)
    {
        (_near.IsSureToOverlap, _near.IsBuried, _near.Gap) = (isSure, isBuried, isBuried ? 1 : Touching);
        Assert.Equal((true, isSure, isSure && isBuried), (Update(), _escape.Terms.IsWaived, _escape.Terms.IsOutsideFence));
    }

    [Fact]
    public void A_waiver_lasts_until_the_robot_is_clear_and_does_not_come_back()
    {
        (_near.IsSureToOverlap, _near.Gap) = (true, Touching);
        Update();
        (_near.IsSureToOverlap, _near.Gap) = (false, 2.4f * Resting);
        Assert.Equal((true, true), (Update(), _escape.Terms.IsWaived));
        _near.Gap = 2.6f * Resting;
        Assert.Equal((false, false), (Update(), _escape.Terms.IsWaived));
        _near.Gap = Touching;
        Assert.Equal((true, false), (Update(), _escape.Terms.IsWaived));
    }

    [Fact]
    public void A_waiver_must_be_earned_again_after_arming()
    {
        (_near.IsSureToOverlap, _near.Gap) = (true, Touching);
        Update();
        _escape.Doubt();
        _near.IsSureToOverlap = false;
        Assert.Equal((true, false), (Update(), _escape.Terms.IsWaived));
    }

    [Theory]
    [InlineData(1.2f, false, 0, true)]
    [InlineData(1.3f, false, PeriodsToRest, false)]
    [InlineData(2.4f, true, 0, false)]
    [InlineData(2.4f, true, PeriodsToRest, true)]
    public void An_escape_starts_where_no_command_can_pass_or_where_the_robot_has_been_held_at_rest(
        float restingPaths, bool isHeld, int periodsBraked, bool starts)
    {
        (_near.Gap, _escape.IsHeld) = (restingPaths * Resting, isHeld);
        Drive(0, 0, periodsBraked);
        Assert.Equal(starts, Update());
    }

    [Fact]
    public void A_former_pose_may_be_given_up_as_hemmed_in_only_within_the_clear_gap()
    {
        Assert.Equal((true, false), (_escape.IsHemmedIn(2.4f * Resting), _escape.IsHemmedIn(2.6f * Resting)));
    }

    [Theory]
    [InlineData(2.9f, Creep)]
    [InlineData(-1.8f, Creep)]
    [InlineData(0.2f, -Creep)]
    [InlineData(-1.3f, -Creep)]
    public void A_waived_robot_creeps_away_and_curves_towards_straight_out(float bearing, float speed)
    {
        Add(bearing, Touching, Shape.Wall);
        Add(bearing, Touching, Shape.Disc);
        Add(bearing + 2, gap: 0.1f);
        _near.IsSureToOverlap = true;
        Update();
        Assert.Equal(speed, _escape.Speed);
        Assert.Equal(speed * Math.Clamp(-2 * Math.Sin(bearing), -1, 1), _escape.Spin, 1e-6);
    }

    [Theory]
    [InlineData(true, 1.4f, 1.9f, -0.5f)]
    [InlineData(true, -1.4f, -1.9f, 0.5f)]
    [InlineData(true, 1.2f, 1.7f, 0.5f)]
    [InlineData(true, 0f, Behind, 0f)]
    [InlineData(false, 1.4f, 1.9f, 0f)]
    public void Where_either_way_leads_deeper_only_a_waived_robot_turns_on_the_spot(
        bool isWaived, float bearing, float otherBearing, float spinShare)
    {
        Add(bearing, Touching);
        Add(otherBearing, Touching);
        _near.IsSureToOverlap = isWaived;
        Drive(0, 0, PeriodsToRest);
        Update();
        Assert.Equal((0f, spinShare * TopSpin, 0), (_escape.Speed, _escape.Spin, _escape.Terms.Sense));
    }

    [Theory]
    [InlineData(0.01f, -0.015f)]
    [InlineData(0.2f, -Creep)]
    [InlineData(-0.2f, Creep)]
    public void A_robot_that_may_not_reverse_turns_on_the_spot_and_holds_its_centre(float measuredSpeed, float speed)
    {
        _configuration.Drive.MinSpeed = 0;
        Add(0.2f, Touching);
        _near.IsSureToOverlap = true;
        Update(measuredSpeed);
        Assert.Equal(speed, _escape.Speed, 1e-6f);
        Assert.Equal(-TopSpin / 2, _escape.Spin);
    }

    [Fact]
    public void It_backs_out_no_faster_than_it_may_reverse()
    {
        _configuration.Drive.MinSpeed = -0.02f;
        Add(0, Touching);
        _near.IsSureToOverlap = true;
        Update();
        Assert.Equal(-0.02f, _escape.Speed);
    }

    /// <summary>What it touches lies straight behind, or mirrored, straight ahead.</summary>
    [Theory]
    [InlineData(1, 0.45f, 0.001f, true)]
    [InlineData(1, 0.55f, 0.001f, false)]
    [InlineData(1, 0.05f, 0f, false)]
    [InlineData(-1, 0.45f, 0.001f, true)]
    [InlineData(-1, 0.55f, 0.001f, false)]
    public void On_its_way_out_it_may_edge_past_what_lies_abeam_and_is_not_yet_touched(
        int sense, float nearingPerMetre, float gap, bool setsOff)
    {
        Add(MathF.Acos(-sense), Touching);
        Add(MathF.Acos(sense * nearingPerMetre), gap);
        _near.IsSureToOverlap = true;
        Update();
        Assert.Equal(setsOff ? sense * Creep : 0, _escape.Speed);
    }

    [Fact]
    public void Without_a_waiver_the_sense_is_found_anew_in_every_period()
    {
        Add(Behind, Touching, Shape.Wall);
        Drive(0, 0, PeriodsToRest);
        Update();
        Drive(-0.1f, 0);
        _near.Moved = 1;
        Assert.Equal((true, 0), (Update(), _escape.Terms.Sense));
    }

    [Fact]
    public void A_buried_robot_leaves_through_the_nearest_wall_of_its_present_pose()
    {
        Add(0.3f, gap: 0.3f, Shape.Wall);
        Add(Behind, gap: 0.2f, Shape.Wall);
        Add(0.2f, gap: 0.1f, Shape.Disc);
        Add(0.1f, gap: 0.1f, Shape.Wall).IsFormer = true;
        _near.IsSureToOverlap = _near.IsBuried = true;
        Update();
        Assert.Equal(-Creep, _escape.Speed);
    }

    [Theory]
    [InlineData(0.004f, -Creep)]
    [InlineData(0.006f, Creep)]
    public void It_keeps_going_while_its_centre_may_have_crossed_that_wall(float moved, float speed)
    {
        Nearby wall = Add(0, gap: 0.005f - BodyRadius, Shape.Wall);
        _near.IsSureToOverlap = _near.IsBuried = true;
        Update();
        (wall.Ahead, _near.Moved) = (-wall.Ahead, moved);
        Update();
        Assert.Equal(speed, _escape.Speed);
    }

    [Fact]
    public void It_counts_as_trapped_for_as_long_as_it_stands_in_an_escape()
    {
        Drive(0, 0, 3);
        Add(0, Touching);
        Update();
        Drive(0, 0, 5);
        Assert.Equal(5 * Period, _escape.Trapped, 1e-6f);
        Drive(0.1f, 0.1f);
        Assert.Equal(0, _escape.Trapped);
    }

    [Fact]
    public void A_new_escape_claims_no_sense_from_the_one_before()
    {
        Nearby wall = Add(Behind, Touching, Shape.Wall);
        Drive(0, 0, PeriodsToRest);
        Update();
        _near.Gap = 1;
        Assert.False(Update());

        // While it reverses, a fix puts its centre 5 mm from a wall, and it rolls 6 mm in the period that it brakes for.
        Drive(-0.3f, 0);
        _escape.Doubt();
        Drive(0, 0);
        (wall.Range, _near.Gap, _near.Moved, _near.IsSureToOverlap) = (0.005f, 0.005f - BodyRadius, 0.006f, true);
        Assert.Equal((true, 0), (Update(), _escape.Terms.Sense));
    }

    private bool Update(float measuredSpeed = 0) =>
        _escape.Update(new PoseEstimate(_configuration.Odometry), _near, measuredSpeed);

    private void Drive(float speed, float spin, int periods = 1)
    {
        _motors.Command(speed, spin);
        for (int period = 0; period < periods; period++)
        {
            _escape.Watch(_motors, Period);
        }
    }

    private Nearby Add(float bearing, float gap, Shape shape = Shape.Disc)
    {
        Nearby item = _near.Last = _near.Items[_near.Count++];
        (item.Shape, item.Gap, item.Range, _near.Gap) = (shape, gap, BodyRadius + gap, Math.Min(_near.Gap, gap));
        (item.Ahead, item.Left) = (item.Range * MathF.Cos(bearing), item.Range * MathF.Sin(bearing));
        return item;
    }
}
