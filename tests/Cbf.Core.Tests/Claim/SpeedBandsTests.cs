using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>Step 1 of the proof. A test of one band runs for the speed and for the spin, and mirrored.</summary>
public class SpeedBandsTests
{
    /// <summary>The firmware's exponential is a cubic that errs on the slow side.</summary>
    private const double Tolerance = 2e-5;

    private readonly SpeedBands _bands;
    private readonly Motors _motors;
    private readonly LoopWatch _loop;

    public SpeedBandsTests()
    {
        Configuration configuration = Configure();
        (_bands, _motors) = (new(configuration.Motion), new(configuration.Drive));
        _loop = new LoopWatch(configuration.Timing) { Interval = Period };
    }

    public static TheoryData<bool, int> Ways => new() { { false, 1 }, { false, -1 }, { true, 1 }, { true, -1 } };

    [Theory]
    [MemberData(nameof(Ways))]
    public void An_edge_jumps_out_to_either_command_and_comes_in_with_the_longest_lag(bool isSpin, int sign)
    {
        double inner = Approach(0.02, 0.08, LongestLag);
        AssertBand(inner, 0.1, Step(isSpin, sign, low: 0.02f, high: 0.03f, older: 0.08f, last: 0.1f));
        AssertBand(inner, 0.1, Step(isSpin, sign, low: 0.02f, high: 0.03f, older: 0.1f, last: 0.08f));
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void Past_the_grip_the_lag_is_a_skid(bool isSpin, int sign)
    {
        const double Lag = Gain * 0.3 / Grip;
        AssertBand(0.1, Approach(0.4, 0.1, Lag), Step(isSpin, sign, low: 0.4f, high: 0.4f, older: 0.1f, last: 0.1f));
    }

    [Fact]
    public void Speed_and_spin_share_the_grip()
    {
        (_bands.SpeedHigh, _bands.SpinHigh) = (0.2f, 0.1f);
        _bands.Update(_motors, _loop);
        Assert.Equal(Approach(0.2, 0, Gain * 0.3 / Grip), _bands.SpeedHigh, Tolerance);
        Assert.Equal(Approach(0.1, 0, Gain * 0.3 / Grip), _bands.SpinHigh, Tolerance);
    }

    [Fact]
    public void Oversteer_draws_out_the_lag_of_the_spin()
    {
        (_motors.OlderSpeed, _motors.Speed, _bands.SpeedLow, _bands.SpinHigh) = (0.4f, 0.4f, 0.4f, 0.1f);
        _bands.Update(_motors, _loop);
        Assert.Equal(Approach(0.1, 0, Swing(Gain * 0.4) * LongestLag), _bands.SpinHigh, Tolerance);
    }

    [Theory]
    [InlineData(0.1f, 0.3f, -0.08f, 0.05f)]
    [InlineData(-0.3f, 0.1f, 0.02f, 0.08f)]
    public void What_is_told_of_the_interval_holds_all_of_both_bands(float low, float high, float right, float left)
    {
        (_motors.OlderSpeed, _motors.Speed, _motors.OlderSpin, _motors.Spin) = (low, high, right, left);
        (_bands.SpeedLow, _bands.SpeedHigh, _bands.SpinLow, _bands.SpinHigh) = (low, low, left, left);
        _bands.Update(_motors, _loop);

        Assert.Equal((low - left, high - right), (_bands.LeftLow, _bands.LeftHigh));
        Assert.Equal((low + right, high + left), (_bands.RightLow, _bands.RightHigh));
        Assert.Equal((right, left, false), (_bands.LeastSpin, _bands.MostSpin, _bands.WasCut));
        Assert.Equal((Gain * (high - low), Gain * (left - right)), (_bands.SpeedPull, _bands.SpinPull));
        double speed = Gain * 0.3, spin = Gain * 0.08;
        double swung = (Swing(speed) - 1) * (spin + (Mismatch * speed) + SpeedError);
        Assert.Equal(spin, _bands.FastestSpin, Tolerance);
        Assert.Equal(speed + spin + swung, _bands.Fastest, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void A_cut_draws_the_inner_edge_towards_zero_as_far_as_a_skidding_rim_would_go(bool isSpin, int sign)
    {
        _loop.Cut = 0.004f;
        (float Low, float High) band = Step(isSpin, sign, low: 0.1f, high: 0.1f, older: 0.1f, last: 0.1f);
        double inner = 0.1 * (1 - (0.004 / Period * (1 + (Friction / _bands.Fastest))));
        AssertBand(inner, 0.1, band);
        Assert.Equal(Gain * (0.1 - inner), _bands.SpeedPull + _bands.SpinPull, Tolerance);
        Assert.True(_bands.WasCut);
    }

    [Fact]
    public void In_a_long_interval_it_draws_it_as_far_as_the_quickest_motor_would_go()
    {
        (_loop.Interval, _loop.Cut) = (0.08f, 0.01f);
        (float Low, float High) band = Step(isSpin: false, sign: 1, low: 0.1f, high: 0.1f, older: 0.1f, last: 0.1f);
        AssertBand(0.1 * (1 - (0.01 / ShortestLag * (1 + (Friction / _bands.Fastest)))), 0.1, band);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void A_long_cut_draws_it_to_zero_and_no_further(bool isSpin, int sign)
    {
        _loop.Cut = Period;
        AssertBand(0, 0.1, Step(isSpin, sign, low: 0.1f, high: 0.1f, older: 0.1f, last: 0.1f));
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void In_a_cut_an_edge_beyond_zero_heads_for_rest_and_not_for_the_command(bool isSpin, int sign)
    {
        _loop.Cut = 0.004f;
        (float Low, float High) band = Step(isSpin, sign, low: -0.05f, high: 0.1f, older: 0.1f, last: 0.1f);
        AssertBand(Approach(-0.05, 0, LongestLag), 0.1, band);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_wheel_that_may_have_run_alone_gives_half_its_speed_to_each_band(int sign)
    {
        (_loop.Cut, _loop.MayHaveStaggered) = (0.004f, true);
        (float low, float high) = Step(isSpin: false, sign, low: 0.1f, high: 0.1f, older: 0.1f, last: 0.1f);
        double half = _bands.Fastest / 2;
        Assert.InRange(half, Gain * 0.1 / 2, 0.1);
        AssertBand(-half, 0.1, (low, high));
        AssertBand(-half, half, (_bands.SpinLow, _bands.SpinHigh));
    }

    [Fact]
    public void A_cut_that_is_still_to_come_can_take_what_the_quickest_motor_and_friction_would()
    {
        _loop.CutAhead = 0.004f;
        Step(isSpin: true, sign: 1, low: 0.1f, high: 0.1f, older: 0.1f, last: 0.1f);
        Assert.Equal(0.004 / ShortestLag * (1 + (Friction / (Gain * 0.1))), _bands.CutShareAhead, Tolerance);
    }

    [Fact]
    public void From_rest_it_can_take_all()
    {
        _loop.CutAhead = 0.004f;
        _bands.Update(_motors, _loop);
        Assert.InRange(_bands.CutShareAhead, 1, float.MaxValue);
    }

    private static double Approach(double from, double to, double lag) => to + ((from - to) * Math.Exp(-Period / lag));

    private static void AssertBand(double low, double high, (float Low, float High) band)
    {
        Assert.Equal(low, band.Low, Tolerance);
        Assert.Equal(high, band.High, Tolerance);
    }

    /// <summary>One interval of one band. With a sign of -1, all goes in and comes out mirrored.</summary>
    private (float Low, float High) Step(bool isSpin, int sign, float low, float high, float older, float last)
    {
        (float Low, float High) Mirror(float lower, float upper) => sign < 0 ? (-upper, -lower) : (lower, upper);
        if (isSpin)
        {
            (_bands.SpinLow, _bands.SpinHigh) = Mirror(low, high);
            (_motors.OlderSpin, _motors.Spin) = (sign * older, sign * last);
        }
        else
        {
            (_bands.SpeedLow, _bands.SpeedHigh) = Mirror(low, high);
            (_motors.OlderSpeed, _motors.Speed) = (sign * older, sign * last);
        }

        _bands.Update(_motors, _loop);
        return isSpin ? Mirror(_bands.SpinLow, _bands.SpinHigh) : Mirror(_bands.SpeedLow, _bands.SpeedHigh);
    }
}
