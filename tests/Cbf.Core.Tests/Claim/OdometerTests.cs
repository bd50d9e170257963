using System.Numerics;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>Step 8 of the proof: a fix is carried to the present by what the encoders have counted since.</summary>
public class OdometerTests
{
    private const int PeriodMicros = 20_000;

    private readonly Configuration _configuration = Configure();
    private readonly Odometer _odometer;
    private readonly Stride _stride;
    private readonly Anchor _anchor = new();

    /// <summary>The clock is about to wrap.</summary>
    private int _now = int.MaxValue - 100_000;

    public OdometerTests()
    {
        _odometer = new Odometer(_configuration.Odometry, _configuration.Timing);
        _stride = new Stride(_configuration.Odometry) { IsMoving = true };
    }

    [Theory]
    [InlineData(5_000)]
    [InlineData(130_000)]
    [InlineData(600_000)]
    public void A_fix_of_any_age_is_carried_along_the_circle_that_the_wheels_made(int age)
    {
        const double Turn = 0.08, Radius = 0.1;
        (_stride.Chord, _stride.Turn, _stride.GyroShift) = ((float)(2 * Radius * Math.Sin(Turn / 2)), 0.06f, 0.02f);
        Advance(50);
        Assert.True(TryTie(age));

        double heading = 0.5 + (Turn * age / PeriodMicros);
        Complex Spoke(double angle) => Complex.FromPolarCoordinates(Radius, angle - (Math.PI / 2));
        Complex expected = new Complex(1, 2) - Spoke(0.5) + Spoke(heading);
        PoseEstimate pose = Carry();
        Assert.InRange(Complex.Abs(expected - new Complex(pose.X, pose.Y)), 0, 1e-4);
        Assert.Equal(heading, pose.Heading, 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_fix_between_two_marks_gains_the_sagitta_the_unevenness_and_the_larger_slack(int sign)
    {
        (_stride.Slack, _stride.HeadingSlack) = (0.003f + (sign * 0.001f), 0.03f + (sign * 0.01f));
        (_stride.Travel, _stride.Turn) = (0.01f, sign * 0.2f);
        Advance(3);
        (_stride.Slack, _stride.HeadingSlack, _stride.Unevenness, _stride.Wobble) = (0.003f, 0.03f, 0.0005f, 0.005f);
        Advance(1);
        Assert.True(TryTie(age: 5_000));

        // Two millionths cover the whole numbers.
        double sagitta = 0.01 * 0.2 / 8;
        Assert.Equal(0.01 + sagitta + 2e-6 + 0.0005 + (sign > 0 ? 0.004 : 0.003), _anchor.Error, 1e-7);
        Assert.Equal(0.02 + 0.005 + (sign > 0 ? 0.04 : 0.03), _anchor.HeadingError, 1e-7);
    }

    [Fact]
    public void It_takes_its_share_of_the_way_and_of_the_straying_between_them()
    {
        (_stride.Chord, _stride.Drift) = (0.0079995f, 0.0003975f);
        Advance(3);
        Assert.True(TryTie(age: 5_000));
        Assert.Equal((2.75 * 8_000, 2.75 * 400), (_anchor.Way, _anchor.Straying));
    }

    [Fact]
    public void A_carried_pose_gains_all_growth_since_and_its_heading_error_over_all_travel()
    {
        (_stride.Travel, _stride.Drift, _stride.Growth) = (0.01f, 0.0002f, 0.0003f);
        (_stride.HeadingGrowth, _stride.GyroShift, _stride.Wobble) = (0.004f, 0.002f, 0.005f);
        Advance(3);
        PoseEstimate start = new(_configuration.Odometry);
        start.Place(1, 2, 0.5f, 0.01f, 0.02f, _stride);
        _odometer.Tie(start, _anchor);
        Advance(10);

        double headingError = 0.02 + (10 * 0.006), across = (headingError + _stride.HeadingSlack + 0.005) * 0.1;
        double error = 0.01 + (10 * 0.0005) + ((1 + DriftPerMetre) * across) + Slack;
        PoseEstimate pose = Carry();
        Assert.InRange(pose.HeadingError - _stride.HeadingSlack, headingError, headingError + 2e-5);
        Assert.InRange(pose.Error, error + 2e-5, error + 5e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Its_sums_are_rounded_up_and_a_parked_robot_adds_nothing(int sign)
    {
        (_stride.Travel, _stride.Chord, _stride.HeadingGrowth) = (0.0100005f, sign * 0.0080005f, 0.0040005f);
        (_stride.Drift, _stride.Growth) = (0.0002f, 0.0003005f);
        Advance(2);
        _stride.IsMoving = false;
        Advance(1);
        _odometer.Tie(new PoseEstimate(_configuration.Odometry), _anchor);
        Assert.Equal((2 * 10_001, 2 * 8_001, 2 * 4_001), (_anchor.Travel, _anchor.Way, _anchor.HeadingGrowth));

        // X and Y can each drop a millionth too.
        Assert.Equal(2 * 503, _anchor.Straying);
    }

    [Theory]
    [InlineData(5, 0, true)]
    [InlineData(5, -1, false)]
    [InlineData(5, 80_000, true)]
    [InlineData(5, 80_001, false)]
    [InlineData(2, 20_000, true)]
    [InlineData(1, 0, false)]
    [InlineData(100, 600_000, true)]
    [InlineData(100, 700_000, false)]
    public void A_fix_is_tied_only_between_two_marks_that_have_not_been_forgotten(int marks, int age, bool isTied)
    {
        Advance(7);
        _odometer.Forget();
        Advance(marks);
        Assert.Equal(isTied, TryTie(age));
    }

    [Fact]
    public void Its_heading_is_kept_within_half_a_circle_so_that_no_precision_is_lost()
    {
        _stride.Turn = 0.25f;
        Advance(100);
        _odometer.Tie(new PoseEstimate(_configuration.Odometry), _anchor);
        Assert.Equal(25 - (4 * Math.Tau), _anchor.Heading, 1e-5);
    }

    [Fact]
    public void Nor_between_two_marks_of_the_same_time()
    {
        Advance(3);
        _odometer.Advance(_now, _stride);
        Assert.False(TryTie(age: 0));
    }

    private void Advance(int periods)
    {
        for (int period = 0; period < periods; period++)
        {
            _odometer.Advance(_now += PeriodMicros, _stride);
        }
    }

    private bool TryTie(int age)
    {
        Inputs fix = new() { FixTimeMicros = _now - age, FixX = 1, FixY = 2, FixHeading = 0.5f };
        (fix.FixError, fix.FixHeadingError) = (0.01f, 0.02f);
        return _odometer.TryTie(fix, _anchor);
    }

    private PoseEstimate Carry()
    {
        PoseEstimate pose = new(_configuration.Odometry);
        _odometer.Carry(_anchor, _stride, pose);
        return pose;
    }
}
