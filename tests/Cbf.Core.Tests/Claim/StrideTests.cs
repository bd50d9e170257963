using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>What one interval adds to the bounds of step 7.</summary>
public class StrideTests
{
    private const double Tolerance = 2e-7;

    private readonly OdometryConstants _odometry = Configure().Odometry;
    private readonly Stride _stride;

    public StrideTests() => _stride = new Stride(_odometry);

    [Theory]
    [InlineData(0.004f, 0.02f)]
    [InlineData(-0.004f, -0.02f)]
    [InlineData(0.01f, -0.006f)]
    public void Wheels_roll_along_an_arc_and_drift_by_their_travel_and_their_turn(float left, float right)
    {
        (_odometry.RoundingPerStep, _odometry.HeadingRoundingPerStep) = (1e-5f, 2e-5f);
        _stride.Roll(left, right, unevenness: 0.003f, spinUnevenness: 0.002f, misread: 0.0001f);

        double turn = (right - left) / Track, radius = (left + right) / 2 / turn;
        double travel = (Math.Abs(left) + Math.Abs(right)) / 2;
        Assert.Equal(turn, _stride.Turn, Tolerance);
        Assert.Equal(2 * radius * Math.Sin(turn / 2), _stride.Chord, Tolerance);
        Assert.Equal(DriftPerMetre * travel, _stride.Drift, Tolerance);
        Assert.Equal((Math.Abs(turn) * (0.003 + (2 * Slack))) + 1e-5, _stride.Growth, Tolerance);
        double headingDrift = (HeadingDriftPerMetre * travel) + (HeadingDriftPerRadian * Math.Abs(turn));
        Assert.Equal(headingDrift + 2e-5, _stride.HeadingGrowth, Tolerance);
        Assert.Equal(0.002 * RadiansPerMetre, _stride.Wobble, Tolerance);
        Assert.Equal(Slack + 0.0001, _stride.Slack, Tolerance);
        Assert.Equal((Slack + 0.0001) * RadiansPerMetre, _stride.HeadingSlack, Tolerance);
        Assert.Equal((true, false, 0.003f), (_stride.IsMoving, _stride.IsShaken, _stride.Unevenness));
    }

    [Fact]
    public void At_rest_the_slack_is_half_a_count_and_half_the_backlash()
    {
        Assert.Equal(Slack, _stride.Slack, Tolerance);
        Assert.Equal(Slack * RadiansPerMetre, _stride.HeadingSlack, Tolerance);
        Assert.Equal((2 * 0.0004) + 0.001, Stride.StretchSlack(_odometry), Tolerance);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slip_stays_in_the_bounds_but_for_a_turn_that_the_gyro_will_report(bool isTurnSeen)
    {
        _stride.Roll(0, 0, 0, 0, 0);
        Assert.False(_stride.IsMoving);
        _stride.Slide(0.003f, 0.002f, isTurnSeen);
        Assert.Equal((true, 0.003f), (_stride.IsMoving, _stride.Growth));
        Assert.Equal(isTurnSeen ? 0.025 : 0, _stride.UnseenTwist, Tolerance);
        Assert.Equal(isTurnSeen ? 0 : 0.025, _stride.HeadingGrowth, Tolerance);
    }

    [Theory]
    [InlineData(0.04f)]
    [InlineData(-0.04f)]
    public void The_gyros_correction_is_in_doubt_by_its_own_size(float gap)
    {
        _stride.Correct(gap);
        Assert.Equal((true, gap / 4, 0.01f), (_stride.IsMoving, _stride.GyroShift, _stride.GyroDoubt()));
    }

    [Theory]
    [InlineData(0.04f)]
    [InlineData(-0.04f)]
    public void A_shake_adds_each_slip_but_the_twist_and_the_gyros_bias_only_once(float gap)
    {
        _stride.Turn = 0.1f;
        _stride.Correct(gap);
        _stride.Shake(0.001f, Period);
        _stride.Shake(0.002f, Period);
        Assert.Equal(0.003 + (0.04 * Track / 2), _stride.Growth, Tolerance);
        Assert.Equal(Gyro.BiasError * Period, _stride.HeadingGrowth, Tolerance);
        Assert.Equal(0.03 + (Gyro.ScaleError * (0.1 + gap)), _stride.GyroDoubt(), Tolerance);
    }

    [Theory]
    [InlineData(false, 0f, false)]
    [InlineData(false, 0.001f, true)]
    [InlineData(true, 0f, true)]
    [InlineData(true, 0.001f, true)]
    public void A_shake_with_any_slip_counts_as_motion(bool wasMoving, float slip, bool isMoving)
    {
        _stride.IsMoving = wasMoving;
        _stride.Shake(slip, Period);
        Assert.Equal(isMoving, _stride.IsMoving);
    }
}
