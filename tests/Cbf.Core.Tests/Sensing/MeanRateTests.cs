using Cbf.Core.Setup;

namespace Cbf.Core.Tests;

/// <summary>How far the sum of the rates is from the true turn. docs/imu.md quotes these limits.</summary>
public class MeanRateTests
{
    private const double TwistRad = 0.07;

    [Theory]
    [InlineData(0.002, 0.35)]
    [InlineData(0.005, 0.22)]
    [InlineData(0.01, 0.09)]
    [InlineData(0.02, 0.04)]
    [InlineData(0.08, 0.04)]
    public void A_twist_is_kept_wherever_it_falls(double lengthS, double mostShareLost) => Assert.All(
        Rides(), ride => Assert.InRange(Errors(Twisted(ride, lengthS), 0.5)[^1], 0, mostShareLost * TwistRad));

    [Fact]
    public void Single_readings_can_lose_most_of_a_twist() => Assert.Contains(
        Rides(), ride => Errors(Twisted(ride with { Kind = GyroKind.Qmi8658 }, 0.02), 0.5)[^1] > 0.8 * TwistRad);

    [Fact]
    public void A_sudden_turn_is_seen_at_most_15_ms_late_and_then_caught_up_with() => Assert.All(Rides(), ride =>
    {
        double[] errors = Errors(ride with { TurnRateRadS = time => time > StartS(ride) ? 1 : 0 }, 1);
        Assert.InRange(errors.Max(), 0, 0.015);
        Assert.InRange(errors[^1], 0, 0.005);
    });

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(5)]
    public void Twenty_seconds_of_weaving_leave_under_a_degree(double hertz) => Assert.All(Rides().Take(12), ride =>
    {
        double Weave(double time) => time < 20 ? 3 * Math.Sin(Math.Tau * hertz * time) : 0;
        Assert.InRange(Errors(ride with { TurnRateRadS = Weave }, 20.3)[^1], 0, 0.015);
    });

    [Fact]
    public void The_chips_clock_does_not_scale_a_long_turn() => Assert.All(Rides().Take(12), ride =>
        Assert.InRange(Errors(ride with { TurnRateRadS = time => time < 10 ? 3 : 0 }, 10.3)[^1], 0, 0.02));

    [Fact]
    public void An_overflow_makes_that_period_and_the_next_single_readings()
    {
        ScriptedRide ride = new(0) { Overflows = time => time is > 0.47 and < 0.5 };
        Assert.Equal([0.5, 0.55], ride.Run(1).Where(period => !period.IsMean).Select(period => period.TimeS));
    }

    private static IEnumerable<ScriptedRide> Rides() => Enumerable.Range(0, 100).Select(seed => new ScriptedRide(seed)
    {
        Kind = seed % 2 == 0 ? GyroKind.Mpu6050 : GyroKind.Lsm6ds,
        HasSecondOrderFilter = seed % 4 > 1,
    });

    /// <summary>The rides' starts sweep over one period.</summary>
    private static double StartS(ScriptedRide ride) => 0.2 + (ride.Seed * ScriptedRide.PeriodS / 100);

    private static ScriptedRide Twisted(ScriptedRide ride, double lengthS) => ride with
    {
        TurnRateRadS = time => TwistRad * Math.PI / (2 * lengthS) * ScriptedRide.Hump(time - StartS(ride), lengthS),
    };

    private static double[] Errors(ScriptedRide ride, double durationS)
    {
        double sum = 0;
        return [.. ride.Run(durationS).Select(period =>
            Math.Abs((sum += period.Rate * ScriptedRide.PeriodS) - period.HeadingRad))];
    }
}
