using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>The slip of step 7: a pull above a τ_lo is slip, which ends at the rate a.</summary>
public class TractionTests
{
    private const double Tolerance = 1e-6, Limit = Grip * ShortestLag;

    private readonly Traction _traction;
    private readonly SpeedBands _bands;
    private readonly Motors _motors;
    private readonly LoopWatch _loop;

    public TractionTests()
    {
        Configuration configuration = Configure();
        (_traction, _motors) = (new(configuration.Motion), new(configuration.Drive));

        // Bands this wide cap no pull.
        _bands = new SpeedBands(configuration.Motion) { SpeedPull = 2, SpinPull = 1, Fastest = 2 };
        _loop = new LoopWatch(configuration.Timing) { Interval = Period, Latency = 0.005f };
    }

    [Fact]
    public void A_pull_within_the_limit_makes_no_slip_and_fades_with_the_shortest_lag()
    {
        (_traction.Pull, _traction.Slip) = (0.07f, 1);
        Change(0.1f, 0, 0.1f, 0);
        Assert.Equal(0, _traction.Slip);
        Assert.Equal(0.07 * Math.Exp(-Period / ShortestLag), _traction.Pull, 5e-5);
    }

    [Fact]
    public void A_skid_that_lasts_loses_speed_at_the_rate_of_the_grip()
    {
        _traction.Pull = (float)Limit + 0.1f;
        Change(0.1f, 0, 0.1f, 0);
        Assert.Equal((0.1 * Period) - (Grip * Period * Period / 2), _traction.Slip, Tolerance);
        Assert.Equal(Limit + 0.1 - (Grip * Period), _traction.Pull, Tolerance);
    }

    [Fact]
    public void A_skid_that_ends_leaves_a_pull_that_fades()
    {
        _traction.Pull = (float)Limit + 0.03f;
        Change(0.1f, 0, 0.1f, 0);
        Assert.Equal(0.03 * 0.03 / (2 * Grip), _traction.Slip, Tolerance);
        Assert.Equal(Limit * Math.Exp(-(Period - (0.03 / Grip)) / ShortestLag), _traction.Pull, 1e-5);
    }

    [Theory]
    [InlineData(0.3f, 0.05f, 0.2f, 0.02f, 0f)]
    [InlineData(-0.3f, -0.05f, -0.2f, -0.02f, 0f)]
    [InlineData(0f, 0f, 0.2f, 0.02f, SpeedError)]
    [InlineData(0.2f, 0.05f, 0f, 0f, Friction)]
    [InlineData(0.2f, 0.05f, 0.1f, 0.1f, Friction)]
    [InlineData(0.2f, -0.05f, 0.1f, -0.1f, Friction)]
    [InlineData(0.2f, 0.05f, 0.1f, 0.15f, 2 * Friction)]
    [InlineData(0.2f, -0.05f, 0.1f, -0.15f, 2 * Friction)]
    [InlineData(0.1f, 0.15f, 0.2f, 0.05f, 2 * Friction)]
    [InlineData(0.1f, -0.15f, 0.2f, -0.05f, 2 * Friction)]
    [InlineData(0.2f, 0.2f, 0.1f, 0.1f, 0f)]
    [InlineData(0.1f, -0.1f, 0.3f, -0.05f, SpeedError)]
    [InlineData(0.1f, 0.1f, -0.1f, -0.1f, 2 * Friction)]
    public void A_change_of_command_adds_to_the_pull_and_so_does_friction_where_a_wheel_starts_stops_or_reverses(
        float olderSpeed, float olderSpin, float speed, float spin, float kick)
    {
        Change(olderSpeed, olderSpin, speed, spin);
        double turning = Gain * Math.Abs(spin - olderSpin), pull = (Gain * Math.Abs(speed - olderSpeed)) + turning + kick;
        Assert.Equal(pull, _traction.PeakPull, Tolerance);

        // It slips from the write on. Except in a stop, friction may act on one wheel alone, and half of that is a turn.
        double time = Period - _loop.Latency, slip = ((pull - Limit) * time) - (Grip * time * time / 2);
        double share = ((turning + (speed == 0 ? 0 : kick / 2)) / pull) + Coupling;
        Assert.Equal(slip, _traction.Slip, Tolerance);
        Assert.Equal(Math.Min(share, 1) * slip, _traction.SpinSlip, Tolerance);
    }

    [Fact]
    public void Friction_can_do_no_more_than_lock_a_wheel()
    {
        MotionConstants motion = Configure().Motion;
        motion.Friction = 0.05f;
        Assert.Equal(Limit, new Traction(motion).Kick(0.1f, -0.1f), Tolerance);
    }

    [Fact]
    public void The_turning_share_of_a_skid_is_that_of_the_pulls_which_make_it_up()
    {
        Change(0.4f, 0, 0.4f, 0.2f);
        _loop.Latency = 0;
        double turning = _traction.Pull;
        Change(0.4f, 0.2f, 0.25f, 0.2f);
        Assert.Equal((turning / (turning + (Gain * 0.15))) + Coupling, _traction.SpinSlip / _traction.Slip, Tolerance);
    }

    [Theory]
    [InlineData(0f, 0f, Friction)]
    [InlineData(0.05f, 0f, 2 * Friction)]
    [InlineData(0f, 0.05f, 2 * Friction)]
    public void No_pull_is_wider_than_the_bands_and_friction(float speed, float spin, float friction)
    {
        (_bands.SpeedPull, _bands.SpinPull) = (0.1f, 0.05f);
        Change(0.4f, 0, speed, spin);
        Assert.Equal(0.15 + friction, _traction.PeakPull, Tolerance);
    }

    [Theory]
    [InlineData(0f, 0f, Limit + 0.1)]
    [InlineData(0.1f, 0f, 0.5 - (Grip * Period))]
    [InlineData(0f, 0.1f, 0.5 - (Grip * Period))]
    public void Only_a_braked_rim_slips_no_faster_than_the_body_moves(float speed, float spin, double pull)
    {
        (_traction.Pull, _bands.Fastest) = (0.5f, 0.1f);
        Change(speed, spin, speed, spin);
        Assert.Equal(pull, _traction.Pull, Tolerance);
    }

    [Theory]
    [InlineData(0.01f, false)]
    [InlineData(0.01f, true)]
    [InlineData(0.1f, false)]
    public void A_cut_is_charged_as_a_stop_from_the_fastest_speed(float cut, bool mayHaveStaggered)
    {
        (_loop.Cut, _loop.MayHaveStaggered, _bands.Fastest, _bands.FastestSpin) = (cut, mayHaveStaggered, 0.3f, 0.06f);
        Change(0.2f, 0.05f, 0.2f, 0.05f);
        double pull = 0.3 + Friction, excess = pull - Limit, slip = Math.Min(excess * cut, excess * excess / (2 * Grip));
        Assert.Equal(pull, _traction.PeakPull, Tolerance);
        Assert.Equal(slip, _traction.Slip, Tolerance);
        Assert.Equal(slip * (mayHaveStaggered ? 1 : (0.06 / pull) + Coupling), _traction.SpinSlip, Tolerance);

        // The command comes back to motors that have slowed.
        Assert.Equal(pull * Math.Min(1, cut / ShortestLag), _traction.Pull, Tolerance);
    }

    [Fact]
    public void The_pull_after_a_cut_is_no_wider_than_the_bands_and_friction_either()
    {
        (_loop.Cut, _bands.Fastest, _bands.SpeedPull, _bands.SpinPull) = (0.1f, 0.3f, 0.1f, 0.05f);
        Change(0.2f, 0, 0.2f, 0);
        Assert.Equal(0.15 + (2 * Friction), _traction.Pull, Tolerance);
    }

    [Theory]
    [InlineData(0f, 0f, 0f, 0f, false)]
    [InlineData(0.01f, 0f, 0f, 0f, true)]
    [InlineData(0f, 0.01f, 0f, 0f, true)]
    [InlineData(0f, 0f, 0.01f, 0f, true)]
    [InlineData(0f, 0f, 0f, 0.01f, true)]
    public void A_cut_costs_nothing_only_if_both_commands_were_to_brake(
        float olderSpeed, float olderSpin, float speed, float spin, bool slips)
    {
        _loop.Cut = 0.01f;
        Change(olderSpeed, olderSpin, speed, spin);
        Assert.Equal(slips, _traction.Slip > 0);
    }

    [Fact]
    public void A_cut_at_a_speed_that_the_tyres_hold_makes_no_slip()
    {
        (_loop.Cut, _bands.Fastest) = (0.01f, 0.04f);
        Change(0.03f, 0, 0.03f, 0);
        Assert.Equal(0, _traction.Slip);
    }

    [Theory]
    [InlineData(false, false, 0f)]
    [InlineData(true, false, 0.1f)]
    [InlineData(true, true, 0.1f)]
    public void A_stop_or_a_run_of_late_periods_slides_no_further_in_all_than_the_body_can(
        bool isLate, bool mayHaveStartedLate, float command)
    {
        (_loop.IsLate, _loop.MayHaveStartedLate, _bands.Fastest) = (isLate, mayHaveStartedLate, 0.2f);
        const double Speed = 0.2 + SpeedError, LongestHold = 0.05;
        double slide = (Speed * Speed / (2 * Grip)) + (mayHaveStartedLate ? Speed * LongestHold : 0);
        Assert.Equal(slide, Slide(command, periods: 20), Tolerance);
    }

    [Fact]
    public void A_command_on_time_ends_the_stop_so_that_the_next_is_charged_in_full()
    {
        _bands.Fastest = 0.2f;
        double first = Slide(command: 0, periods: 20);
        Assert.Equal((0.3 * Period) - (Grip * Period * Period / 2), Slide(command: 0.1f, periods: 1), Tolerance);
        Assert.Equal(first, Slide(command: 0, periods: 20), Tolerance);
    }

    [Fact]
    public void A_late_period_does_not_cap_the_pull_of_a_rim_that_is_driven()
    {
        (_loop.IsLate, _bands.Fastest) = (true, 0.1f);
        Slide(command: 0.1f, periods: 1);
        Assert.Equal(Limit + 0.3 - (Grip * Period), _traction.Pull, Tolerance);
    }

    /// <summary>All the slip of some periods, each of which begins with the tyres slipping at 0.3 m/s.</summary>
    private double Slide(float command, int periods)
    {
        double slip = 0;
        for (int period = 0; period < periods; period++)
        {
            _traction.Pull = (float)Limit + 0.3f;
            Change(command, 0, command, 0);
            slip += _traction.Slip;
        }

        return slip;
    }

    private void Change(float olderSpeed, float olderSpin, float speed, float spin)
    {
        (_motors.OlderSpeed, _motors.OlderSpin, _motors.Speed, _motors.Spin) = (olderSpeed, olderSpin, speed, spin);
        _traction.Update(_motors, _bands, _loop);
    }
}
