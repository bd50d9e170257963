using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Period = Cbf.Core.Tests.ScriptedRide.Period;

namespace Cbf.Core.Tests;

public class JoltAndLiftTests
{
    [Theory]
    [InlineData(0.1, 0.5)]
    [InlineData(0.15, 0.6)]
    [InlineData(0.3, 0.5)]
    [InlineData(0.5, 1.5)]
    public void A_lift_is_noticed_before_it_ends(double heightM, double lengthS) => Assert.All(Rides(), ride =>
    {
        ScriptedRide lifted = ride with { RiseMS2 = time => Rise(time - StartS(ride), heightM, lengthS) };
        Assert.InRange(FirstLiftS(lifted) - StartS(ride), 0.1, lengthS);
    });

    [Theory]
    [InlineData(0.05, 0.4)]
    [InlineData(0.1, 1.5)]
    public void A_level_lift_that_stays_under_30_cm_a_second_is_not(double heightM, double lengthS) => Assert.All(Rides(), ride =>
        Assert.Equal(double.NaN, FirstLiftS(ride with { RiseMS2 = time => Rise(time - StartS(ride), heightM, lengthS) })));

    [Theory]
    [InlineData(30)]
    [InlineData(-90)]
    [InlineData(180)]
    public void Tipping_over_is_noticed(double degrees) => Assert.All(Rides(), ride =>
    {
        ScriptedRide tipped = ride with { PitchRad = time => time > StartS(ride) ? double.DegreesToRadians(degrees) : 0 };
        Assert.InRange(FirstLiftS(tipped) - StartS(ride), 0.1, 0.5);
    });

    [Fact]
    public void Hard_driving_is_neither_a_jolt_nor_a_lift() => Assert.All(Rides(), ride =>
        Assert.DoesNotContain(ride.DrivenHard().Run(20), period => period.IsJolted || period.Fault != Fault.None));

    /// <summary>Up by the height and down again, each over 15 mm of travel.</summary>
    [Theory]
    [InlineData(0.005, 0.05)]
    [InlineData(0.005, 0.1)]
    [InlineData(0.005, 0.3)]
    [InlineData(0.01, 0.08)]
    [InlineData(0.01, 0.5)]
    public void A_cable_is_no_lift(double heightM, double speedMS) => Assert.All(Rides(), ride =>
    {
        double halfS = 0.015 / speedMS, startS = StartS(ride);
        double Cable(double time) => Rise(time - startS, heightM, halfS) - Rise(time - startS - halfS, heightM, halfS);
        Assert.Equal(double.NaN, FirstLiftS(ride with { RiseMS2 = Cable }));
    });

    [Fact]
    public void A_knock_of_30_mm_per_second_between_two_readings_is_felt_by_the_next_but_one()
    {
        const double LengthS = 0.005, KickMS = 0.03;
        Assert.All(Rides().Where(ride => ride.Kind != GyroKind.Qmi8658), ride =>
        {
            double startS = StartS(ride);
            double Kick(double time) => KickMS * Math.PI / (2 * LengthS) * ScriptedRide.Hump(time - startS, LengthS);
            List<Period> periods = (ride with { RiseMS2 = Kick }).Run(1);
            Assert.InRange(periods.First(period => period.IsJolted).TimeS - startS, 0, 0.07);
            Assert.False(periods[^1].IsJolted);
        });
    }

    private static IEnumerable<ScriptedRide> Rides() => Enumerable.Range(0, 30).Select(seed =>
        new ScriptedRide(seed) { Kind = new[] { GyroKind.Mpu6050, GyroKind.Lsm6ds, GyroKind.Qmi8658 }[seed % 3] });

    private static double StartS(ScriptedRide ride) => 0.2 + (ride.Seed * ScriptedRide.PeriodS / 30);

    /// <summary>The acceleration of a smooth move from rest to rest.</summary>
    private static double Rise(double time, double heightM, double lengthS) =>
        time > 0 && time < lengthS ? Math.Tau * heightM / (lengthS * lengthS) * Math.Sin(Math.Tau * time / lengthS) : 0;

    private static double FirstLiftS(ScriptedRide ride) =>
        ride.Run(2).Find(period => period.Fault == Fault.Lifted)?.TimeS ?? double.NaN;
}
