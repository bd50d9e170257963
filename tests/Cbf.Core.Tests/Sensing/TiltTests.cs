using Period = Cbf.Core.Tests.ScriptedRide.Period;

namespace Cbf.Core.Tests;

/// <summary>Each ride's chip is 5 degrees askew, faces any way, and has offsets of up to 0.08 g.</summary>
public class TiltTests
{
    private const double Degree = Math.PI / 180, ReachedS = 1;

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    [InlineData(0.5)]
    public void A_slope_of_3_degrees_in_any_direction_is_noticed_within_a_second_of_steady_motion(double speedMS) =>
        Assert.All(Rides(), ride =>
        {
            List<Period> periods = (ride with { SpeedMS = Launch(speedMS), SlopeRad = From(ReachedS, 3) }).Run(4);
            Assert.All(periods.Where(period => period.TimeS <= ReachedS), period => Assert.False(period.IsTilted));
            Assert.All(periods.Where(period => period.TimeS >= ReachedS + 1), period => Assert.True(period.IsTilted));
        });

    [Fact]
    public void The_warning_ends_within_a_second_on_level_floor() => Assert.All(Rides(), ride =>
    {
        List<Period> periods = (ride with { SlopeRad = time => time is > 0 and < 2 ? 3 * Degree : 0 }).Run(3);
        Assert.Equal((true, false), (periods.Single(period => period.TimeS == 2).IsTilted, periods[^1].IsTilted));
    });

    [Fact]
    public void A_floor_that_is_a_degree_out_is_no_slope() =>
        Assert.All(Rides(), ride => AssertNeverTilted(ride with { SlopeRad = From(ReachedS, 1) }, 4));

    [Theory]
    [InlineData(0, false)]
    [InlineData(30, false)]
    [InlineData(50, true)]
    [InlineData(180, true)]
    public void A_slope_that_it_was_calibrated_on_shows_only_after_a_turn(double turnDegrees, bool isNoticed) => Assert.All(Rides(), ride =>
    {
        ride = ride with { SlopeRad = _ => 3 * Degree, TurnRateRadS = time => time < 1 ? turnDegrees * Degree : 0 };
        Assert.Equal(isNoticed, ride.Run(2)[^1].IsTilted);
    });

    [Fact]
    public void A_slope_goes_unnoticed_until_hard_driving_pauses() => Assert.All(Rides(), ride =>
    {
        ride = ride with { SlopeRad = From(0, 3), TurnRateRadS = time => time < 3 ? 3 : 0 };
        Assert.InRange(ride.Run(4).First(period => period.IsTilted).TimeS, 3, 4);
    });

    /// <summary>0.5 m/s² is what 3 degrees feel like.</summary>
    [Theory]
    [InlineData(0.05)]
    [InlineData(0.2)]
    [InlineData(0.5)]
    [InlineData(4)]
    public void A_steady_acceleration_is_no_slope(double accelerationMS2) =>
        Assert.All(Rides(), ride =>
            AssertNeverTilted(ride with { SpeedMS = time => Math.Min(1, accelerationMS2 * time) }, 4));

    [Theory]
    [InlineData(0.5, 0.14)]
    [InlineData(0.5, 1)]
    [InlineData(-0.25, 2)]
    [InlineData(0, 3)]
    public void Nor_is_a_steady_curve(double speedMS, double turnRateRadS) =>
        Assert.All(Rides(), ride =>
            AssertNeverTilted(ride with { SpeedMS = Launch(speedMS), TurnRateRadS = _ => turnRateRadS }, 4));

    [Fact]
    public void Nor_is_hard_driving() => Assert.All(Rides(), ride => AssertNeverTilted(ride.DrivenHard(), 20));

    /// <summary>A sill of 3 mm between the wheels and a caster 60 mm away pitches the robot by 3 degrees.</summary>
    [Theory]
    [InlineData(0.3)]
    [InlineData(0.5)]
    public void Nor_is_a_sill_that_is_crossed_at_speed(double speedMS) => Assert.All(Rides(), ride =>
    {
        double Pitch(double time) => time > 1 && time < 1 + (0.06 / speedMS) ? 3 * Degree : 0;
        AssertNeverTilted(ride with { SpeedMS = Launch(speedMS), PitchRad = Pitch }, 3);
    });

    private static IEnumerable<ScriptedRide> Rides() =>
        Enumerable.Range(0, 24).Select(seed => new ScriptedRide(seed) { UphillRad = seed * Math.Tau / 24 });

    private static Func<double, double> Launch(double speedMS) => time => speedMS * (1 - Math.Exp(-time / 0.1));

    private static Func<double, double> From(double startS, double degrees) => time => time > startS ? degrees * Degree : 0;

    private static void AssertNeverTilted(ScriptedRide ride, double durationS) =>
        Assert.DoesNotContain(ride.Run(durationS), period => period.IsTilted);
}
