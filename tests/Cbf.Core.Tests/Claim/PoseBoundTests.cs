using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>Steps 7 and 8 of the proof: how a pose's bounds grow, and how a fix narrows them.</summary>
public class PoseBoundTests
{
    private const double Tolerance = 2e-6, HeadingSlack = Slack * RadiansPerMetre;

    private readonly OdometryConstants _odometry = Configure().Odometry;

    [Fact]
    public void A_known_pose_is_widened_by_the_slack_at_its_start_and_at_present()
    {
        PoseEstimate pose = new(_odometry);
        pose.Reset(1, 2, 7, 0.01f, 0.02f);
        Assert.Equal((1f, 2f, true), (pose.X, pose.Y, pose.WasReset));
        Assert.Equal(7 - Math.Tau, pose.Heading, Tolerance);
        Assert.Equal(0.01 + (2 * Slack), pose.Error, Tolerance);
        Assert.Equal(0.02 + (2 * HeadingSlack), pose.HeadingError, Tolerance);
    }

    [Theory]
    [InlineData(0.5f, 0.7)]
    [InlineData(3.1f, 3.3 - Math.Tau)]
    public void The_pose_moves_along_the_chord_of_its_corrected_turn(float heading, double headingAfter)
    {
        PoseEstimate pose = At(1, 2, heading);
        pose.Advance(new Stride(_odometry) { Chord = 0.05f, Turn = 0.15f, GyroShift = 0.05f });
        Assert.Equal(1 + (0.05 * Math.Cos(heading + 0.1)), pose.X, Tolerance);
        Assert.Equal(2 + (0.05 * Math.Sin(heading + 0.1)), pose.Y, Tolerance);
        Assert.Equal(headingAfter, pose.Heading, Tolerance);
    }

    [Fact]
    public void Drift_along_and_heading_error_across_add_as_squares_and_the_slack_comes_and_goes()
    {
        PoseEstimate pose = At(0, 0, 0, error: 0.01f, headingError: 0.1f);
        Stride stride = new(_odometry) { Chord = 0.05f, Drift = 0.004f, Growth = 0.002f, HeadingGrowth = 0.03f };
        (stride.Slack, stride.HeadingSlack, stride.Wobble, stride.UnseenTwist) = (0.003f, 0.02f, 0.01f, 0.04f);
        pose.Advance(stride);
        double across = (0.1 + 0.03 + 0.02 + 0.01) * 0.05;
        double lasting = 0.01 + Math.Sqrt((0.004 * 0.004) + ((1 + DriftPerMetre) * across * across)) + 0.002;
        Assert.Equal(lasting + 0.003, pose.Error, Tolerance);
        Assert.Equal(0.13 + 0.02 + 0.04, pose.HeadingError, Tolerance);

        pose.Advance(new Stride(_odometry));
        Assert.Equal(lasting + Slack, pose.Error, Tolerance);
        Assert.Equal(0.13 + HeadingSlack, pose.HeadingError, Tolerance);
    }

    [Fact]
    public void A_caller_with_no_stride_gets_the_same_growth()
    {
        _odometry.LargestMisread = 0.0002f;
        PoseEstimate pose = At(0, 0, 0);
        pose.Advance(0.01f, 0.01f, gyroShift: 0.05f, unevenness: 0.001f);
        Assert.Equal(0.05, pose.Heading, Tolerance);
        double slack = (Slack + 0.0002) * RadiansPerMetre;
        Assert.Equal((HeadingDriftPerMetre * 0.01) + 0.05 + slack, pose.HeadingError, Tolerance);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_heading_bound_reaches_back_to_the_wheels_and_after_a_shake_on_to_the_gyro(int sign)
    {
        PoseEstimate pose = At(0, 0, 0, headingError: 0.1f);
        Stride stride = new(_odometry) { Turn = sign * 0.2f, GyroGap = sign * 0.04f, GyroShift = sign * 0.01f };
        pose.Advance(stride);
        pose.Advance(stride);
        Assert.Equal(0.1 + 0.02 + HeadingSlack, pose.HeadingError, Tolerance);

        pose.Advance(new Stride(_odometry) { IsShaken = true });
        pose.Advance(new Stride(_odometry) { IsShaken = true });
        PoseEstimate copy = new(_odometry);
        copy.CopyFrom(pose);
        copy.Advance(stride);
        Assert.Equal(0.1 + 0.09 + (Gyro.ScaleError * 0.72) + HeadingSlack, copy.HeadingError, Tolerance);
    }

    [Fact]
    public void A_lost_pose_stays_lost_as_it_moves()
    {
        PoseEstimate pose = At(0, 0, 0);
        pose.Forget();
        pose.Advance(new Stride(_odometry));
        Anchor anchor = new();
        pose.CopyTo(anchor);
        Assert.InRange(pose.HeadingError, Math.PI, 10);
        Assert.Equal(PoseEstimate.Unknown, anchor.Error);
    }

    [Fact]
    public void An_anchor_takes_the_bounds_without_the_slack()
    {
        PoseEstimate pose = new(_odometry);
        pose.Place(1, 2, 0.5f, 0.01f, 0.02f, new Stride(_odometry) { UnseenTwist = 0.03f });
        Anchor anchor = new();
        pose.CopyTo(anchor);
        Assert.Equal(0.02 + HeadingSlack + 0.03, pose.HeadingError, Tolerance);
        Assert.Equal((1f, 2f, 0.5f), (anchor.PoseX, anchor.PoseY, anchor.PoseHeading));
        Assert.Equal(0.01, anchor.Error, Tolerance);
        Assert.Equal(0.02, anchor.HeadingError, Tolerance);
    }

    [Theory]
    [InlineData(0.0499f, 0.299f, true)]
    [InlineData(0.0501f, 0f, false)]
    [InlineData(0f, 0.301f, false)]
    public void Two_poses_meet_if_they_are_within_the_sum_of_their_bounds(float apart, float twist, bool meets)
    {
        PoseEstimate other = At(1 + (0.6f * apart), 2 - (0.8f * apart), 3 + twist, 0.03f, 0.2f);
        Assert.Equal(meets, At(1, 2, 3, 0.02f, 0.1f).Meets(other));
    }

    [Theory]
    [InlineData(0.999f, 0.999f, true)]
    [InlineData(1.001f, 0f, false)]
    [InlineData(0f, 1.001f, false)]
    public void They_are_near_within_twice_their_bounds_and_a_travel(float apartShare, float twistShare, bool isNear)
    {
        float apart = apartShare * ((2 * (0.05f + (2 * Slack))) + 0.04f);
        float twist = twistShare * ((2 * (0.3f + (2 * (float)HeadingSlack))) + (0.04f * RadiansPerMetre));
        PoseEstimate other = At(1 + (0.6f * apart), 2 - (0.8f * apart), 3 + twist, 0.03f, 0.2f);
        Assert.Equal(isNear, At(1, 2, 3, 0.02f, 0.1f).IsNear(other, travel: 0.04f));
    }

    /// <summary>Circles of 15 and 20 mm that are 25 mm apart cross 9 mm along and 12 mm aside.</summary>
    [Theory]
    [InlineData(0.015f, 0.02f, 0.025f, 0.009, 0.012)]
    [InlineData(0.05f, 0.02f, 0.025f, 0.025, 0.02)]
    [InlineData(0.02f, 0.05f, 0.025f, 0, 0.02)]
    [InlineData(0.05f, 0.02f, 0f, 0, 0.02)]
    public void A_fix_leaves_the_least_disc_round_what_the_two_share(
        float mine, float theirs, float apart, double moved, double error)
    {
        _odometry.RoundingPerStep = 1e-4f;
        PoseEstimate pose = At(0.1f, 0.2f, 0, mine);
        pose.Narrow(At(0.1f + (0.6f * apart), 0.2f - (0.8f * apart), 0, theirs));
        Assert.Equal(0.1 + (0.6 * moved), pose.X, Tolerance);
        Assert.Equal(0.2 - (0.8 * moved), pose.Y, Tolerance);
        Assert.Equal(error + Slack + (mine < 0.03 && moved == 0 ? 0 : 1e-4), pose.Error, Tolerance);
    }

    [Theory]
    [InlineData(0.1f, 0.15f, 0.08f, 0.085, 0.015)]
    [InlineData(0.1f, -0.15f, 0.08f, -0.085, 0.015)]
    [InlineData(0.1f, 0.02f, 0.03f, 0.02, 0.03)]
    [InlineData(2.5f, 2.8f, 1f, 2.8, 1)]
    [InlineData(2.5f, -2.8f, 1f, -2.8, 1)]
    public void It_leaves_the_arc_that_the_headings_share_or_the_narrower_if_they_can_meet_twice(
        float mine, float twist, float theirs, double turned, double error)
    {
        _odometry.HeadingRoundingPerStep = 1e-4f;
        PoseEstimate pose = At(0, 0, 0.2f, headingError: mine);
        pose.Narrow(At(0, 0, 0.2f + twist, headingError: theirs));
        Assert.Equal(0.2 + turned, pose.Heading, Tolerance);
        Assert.Equal(error + 1e-4 + HeadingSlack, pose.HeadingError, Tolerance);
    }

    [Fact]
    public void Rounding_does_not_let_fixes_that_tell_nothing_wear_the_bound_down()
    {
        PoseEstimate pose = At(0, 0, 0, error: 0.02f), wide = At(0.01f, 0, 0, error: 0.1f);
        for (int fix = 0; fix < 1000; fix++)
        {
            pose.Narrow(wide);
        }

        Assert.InRange(pose.Error, 0.02f + Slack, 0.021f);
    }

    [Fact]
    public void Discs_that_just_miss_each_other_by_rounding_still_leave_a_bound()
    {
        PoseEstimate pose = At(0, 0, 0, error: 0.02f);
        pose.Narrow(At(0.050001f, 0, 0, error: 0.03f));
        Assert.Equal(Slack, pose.Error, Tolerance);
    }

    [Fact]
    public void A_wider_heading_changes_nothing()
    {
        PoseEstimate pose = At(0, 0, 0.2f, headingError: 1);
        pose.Narrow(At(0, 0, 2.5f, headingError: 2.5f));
        Assert.Equal(0.2f, pose.Heading);
        Assert.Equal(1 + HeadingSlack, pose.HeadingError, Tolerance);
    }

    private PoseEstimate At(float x, float y, float heading, float error = 0, float headingError = 0)
    {
        PoseEstimate pose = new(_odometry);
        pose.Place(x, y, heading, error, headingError, new Stride(_odometry));
        return pose;
    }
}
