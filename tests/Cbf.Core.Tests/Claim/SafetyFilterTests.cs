using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>
/// Step 9 of the proof: no command leaves the filter unchecked. The pace has no plan yet, so it holds nothing back.
/// </summary>
public class SafetyFilterTests
{
    private const double Tolerance = 1e-6;

    private readonly Configuration _configuration = Configure();
    private readonly Estimator _estimator;
    private readonly Motors _motors;
    private readonly Surroundings _near;

    public SafetyFilterTests()
    {
        _estimator = new Estimator(_configuration);
        _motors = new Motors(_configuration.Drive);
        _near = new Surroundings(_configuration) { Gap = LookAhead, Horizon = LookAhead };
    }

    [Theory]
    [InlineData(0.1f, 0.05f, 0.12f, 0.07f)]
    [InlineData(0.1f, 0.05f, 0.08f, 0.03f)]
    [InlineData(-0.1f, -0.05f, -0.12f, -0.07f)]
    [InlineData(-0.1f, -0.05f, -0.08f, -0.03f)]
    public void The_path_that_is_checked_is_that_of_the_bands_with_the_new_command_added(
        float lastSpeed, float lastSpin, float speed, float spin)
    {
        Run(lastSpeed, lastSpin);
        _estimator.Bands.CutShareAhead = 0.1f;
        SafetyFilter filter = Apply(speed, spin);
        Assert.Equal((speed, spin, Limit.None), (filter.Speed, filter.Spin, filter.Limit));

        BrakingPath expected = NewPath();
        (float low, float high) = (Math.Min(speed, lastSpeed), Math.Max(speed, lastSpeed));
        expected.Cover(low, high, Math.Min(spin, lastSpin), Math.Max(spin, lastSpin), cutShare: 0.1f);
        Assert.Equivalent(expected, filter.Path);
    }

    [Theory]
    [InlineData(0.12f, 0.03f, 0.1f, 0.02f)]
    [InlineData(0.14f, 0.01f, 0.1f, 0.01f)]
    [InlineData(0.12f, -0.01f, 0.1f, 0f)]
    public void A_refused_command_is_tried_again_with_no_more_speed_or_spin_than_the_last(
        float speed, float spin, float milderSpeed, float milderSpin)
    {
        Run(0.1f, 0.02f);
        _near.Horizon = TravelAt(0.1f, 0.02f) + 1e-4f;
        SafetyFilter filter = Apply(speed, spin);
        Assert.Equal((milderSpeed, milderSpin, Limit.HoldAndBrake), (filter.Speed, filter.Spin, filter.Limit));
    }

    [Theory]
    [InlineData(0.1f, 0.02f)]
    [InlineData(0.1f, 0f)]
    [InlineData(0f, 0.02f)]
    public void If_that_is_refused_too_the_robot_brakes(float speed, float spin)
    {
        Run(speed, spin);
        _near.Horizon = TravelAt(speed, spin) - 1e-4f;
        SafetyFilter filter = Apply(speed, spin);
        Assert.Equal((0f, 0f, Limit.HoldAndBrake), (filter.Speed, filter.Spin, filter.Limit));
    }

    [Fact]
    public void With_no_time_for_a_second_check_the_robot_brakes()
    {
        Run(0.1f, 0);
        (_near.Horizon, _near.Measured) = (TravelAt(0.1f, 0) + 1e-4f, 100);
        Assert.Equal(0, Apply(0.12f, 0).Speed);
    }

    [Theory]
    [InlineData(1, 0.01f, 0.03f, 0.01f, 0.01f)]
    [InlineData(1, 0.01f, -0.03f, 0.01f, -0.01f)]
    [InlineData(1, -0.01f, 0.03f, 0f, 0f)]
    [InlineData(-1, -0.01f, 0.03f, -0.01f, 0.01f)]
    [InlineData(-1, 0.01f, 0f, 0f, 0f)]
    [InlineData(0, 0.01f, 0.03f, 0.01f, 0.03f)]
    public void No_wheel_of_an_escaping_robot_turns_against_its_sense(
        int sense, float speed, float spin, float keptSpeed, float keptSpin)
    {
        SafetyFilter filter = Apply(speed, spin, new EscapeTerms { Sense = sense });
        Assert.Equal((keptSpeed, keptSpin, Limit.None), (filter.Speed, filter.Spin, filter.Limit));
    }

    [Fact]
    public void Nor_does_one_in_the_second_try()
    {
        Run(0.01f, 0.02f);
        _near.Horizon = TravelAt(0.01f, 0.02f) + 1e-4f;
        SafetyFilter filter = Apply(0.04f, 0.03f, new EscapeTerms { Sense = 1 });
        Assert.Equal((0.01f, 0.01f), (filter.Speed, filter.Spin));
    }

    [Fact]
    public void A_waiver_is_reported()
    {
        Assert.Equal(Limit.Waived, Apply(0.01f, 0, new EscapeTerms { IsWaived = true }).Limit);
    }

    [Fact]
    public void A_command_changes_no_faster_than_the_tyres_hold()
    {
        Assert.Equal(((Grip * ShortestLag) - SpeedError) / Gain, Apply(TopSpeed, 0).Speed, Tolerance);
    }

    [Fact]
    public void A_command_is_held_to_the_top_speed()
    {
        Run(TopSpeed, 0);
        Assert.Equal(TopSpeed, Apply(2 * TopSpeed, 0).Speed, Tolerance);
    }

    [Fact]
    public void In_doubt_the_robot_drives_at_a_quarter_of_its_top_speed()
    {
        Run(TopSpeed / 4, 0);
        _estimator.Localizer.IsInDoubt = true;
        Assert.Equal(TopSpeed / 4, Apply(TopSpeed, 0).Speed, Tolerance);
    }

    [Fact]
    public void Braking_takes_back_the_speed_and_the_spin()
    {
        SafetyFilter filter = Apply(0.02f, 0.01f);
        filter.Brake(Limit.HoldAndBrake);
        Assert.Equal((0f, 0f, Limit.HoldAndBrake, -1), (filter.Speed, filter.Spin, filter.Limit, filter.Obstacle));
    }

    /// <summary>The robot has run on this command for long.</summary>
    private void Run(float speed, float spin)
    {
        _motors.Command(speed, spin);
        SpeedBands bands = _estimator.Bands;
        (bands.SpeedLow, bands.SpeedHigh, bands.SpinLow, bands.SpinHigh) = (speed, speed, spin, spin);
    }

    private BrakingPath NewPath() => new(_configuration.Braking, _configuration.Motion, _configuration.Timing);

    private float TravelAt(float speed, float spin)
    {
        BrakingPath path = NewPath();
        path.Cover(speed, speed, spin, spin, 0);
        return path.Forward;
    }

    private SafetyFilter Apply(float speed, float spin, EscapeTerms escape = null)
    {
        SafetyFilter filter = new(_configuration, Surroundings.MostListed);
        filter.Apply(speed, spin, _estimator, _motors, _near, escape);
        return filter;
    }
}
