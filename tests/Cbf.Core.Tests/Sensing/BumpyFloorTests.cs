using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Core.Tests;

/// <summary>
/// The simulated chip on physical robots from all over the tolerances, with no control loop to spare them.
/// </summary>
public class BumpyFloorTests
{
    private const int Runs = 100, PeriodMicros = 50_000;
    private const double Degree = Math.PI / 180;

    [Fact]
    public void Rough_driving_on_a_flat_floor_is_no_jolt_tilt_or_lift() => Assert.All(Rough(null), periods =>
    {
        Assert.DoesNotContain(periods, period => period.IsJolted || period.IsTilted || period.IsLifted);
        Assert.InRange(periods[^1].TurnErrorRad, 0, 0.02);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cables_and_sills_jolt_but_never_lift_and_a_robot_at_rest_is_tilted_only_if_it_stands_on_one(bool hasSills)
    {
        Period[][] rides = Rough(Bumps(hasSills, Grid()));
        Assert.All(rides, periods =>
        {
            Assert.Contains(periods, period => period.IsJolted);
            Assert.DoesNotContain(periods, period => period.IsLifted);
            Assert.InRange(periods[^1].TurnErrorRad, 0, 0.03);
            Period last = periods[^1];
            Assert.True(last.IsTilted ? last.TrueTiltRad > 1.3 * Degree : last.TrueTiltRad < 2.2 * Degree);
        });
        Assert.Contains(rides, periods => periods[^1].IsTilted);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Crossing_a_cable_or_a_sill_at_speed_is_no_tilt(bool isSill) => Assert.All(Enumerable.Range(0, Runs), seed =>
    {
        // From square on to 45 degrees.
        double skewM = (double)seed / Runs;
        Period[] periods = Drive(seed, Bumps(isSill, [(new(0.3 - skewM, -1), new(0.3 + skewM, 1))]),
            Enumerable.Repeat((0.6, 0.6), 60));
        Assert.Contains(periods, period => period.IsJolted);
        Assert.DoesNotContain(periods, period => period.IsTilted);
    });

    [Fact]
    public void A_robot_that_started_on_a_slope_of_3_degrees_knows_it_once_it_stands_turned_by_50()
    {
        Period[] turned = [.. Rough(new() { Slope = new(3 * Degree, 1) })
            .Where(periods => Math.Cos(periods[^1].HeadingRad - periods[0].HeadingRad) < Math.Cos(50 * Degree))
            .Select(periods => periods[^1])];
        Assert.InRange(turned.Length, Runs / 2, Runs);
        Assert.All(turned, last => Assert.True(last.IsTilted));
    }

    /// <summary>Lines 0.3 m apart both ways, which the robot meets at all angles.</summary>
    private static (Point From, Point To)[] Grid() =>
    [
        .. Enumerable.Range(-8, 16).Select(line => (0.3 * line) + 0.15)
            .SelectMany(at => new (Point, Point)[] { (new(at, -3), new(at, 3)), (new(-3, at), new(3, at)) }),
    ];

    private static TerrainSpec Bumps(bool areSills, (Point From, Point To)[] lines) => areSills
        ? new() { Sills = [.. lines.Select(line => new SillSpec(line.From, line.To, WidthM: 0.04, HeightM: 0.003))] }
        : new() { Cables = [.. lines.Select(line => new CableSpec(line.From, line.To, DiameterM: 0.005))] };

    private static Period[][] Rough(TerrainSpec terrain) =>
        [.. Enumerable.Range(0, Runs).Select(seed => Drive(seed, terrain, RandomDuties(new Random(seed))))];

    /// <summary>Eight seconds of new duties at random times, and five to come to rest, even from a cable's flank.</summary>
    private static IEnumerable<(double Left, double Right)> RandomDuties(Random random)
    {
        (double speed, double spin) = (0.5, 0);
        for (int period = 0; period < 260; period++)
        {
            if (period > 10 && random.Next(12) == 0)
            {
                (speed, spin) = (1.6 * (random.NextDouble() - 0.5), random.Next(2) * 0.8 * (random.NextDouble() - 0.5));
            }

            yield return period < 160 ? (Math.Clamp(speed - spin, -1, 1), Math.Clamp(speed + spin, -1, 1)) : default;
        }
    }

    /// <summary>Calibrates for two seconds, and then gives the wheels a pair of duties each period.</summary>
    private static Period[] Drive(int seed, TerrainSpec terrain, IEnumerable<(double Left, double Right)> duties)
    {
        Genes genes = Genes.Draw(new Random(seed), DriverKind.Parked, PlantKind.Physical);
        Scenario scenario = genes.Apply(PlantSpec.Choose(Scenes.Open, PlantKind.Physical));
        PlantSpec plant = scenario.Plant with { Terrain = terrain, GyroBiasRadS = 0, GyroScale = 1, HoldS = 1 };
        World world = new(scenario with { Plant = plant });
        (DirectWiring wiring, Inputs inputs, List<Period> periods) = (new(world), new(), []);
        while (world.NowMicros < 2_000_000)
        {
            wiring.Sample(inputs, State.Calibrating);
            world.AdvanceTo(world.NowMicros + PeriodMicros);
        }

        double summedRad = world.Plant.Pose.HeadingRad;
        foreach ((double left, double right) in duties)
        {
            wiring.Sample(inputs, State.Running);
            summedRad += inputs.GyroRate * PeriodMicros / 1e6;
            (double heading, SpecificForce felt) = (world.Plant.Pose.HeadingRad, world.Plant.SpecificForce);
            double tilt = Math.Atan2(double.Hypot(felt.X, felt.Y), felt.Z);
            periods.Add(new Period(heading, tilt, Math.Abs(summedRad - heading), inputs.IsJolted, inputs.IsTilted,
                inputs.Fault == Fault.Lifted));
            wiring.Drive(left, right, world.NowMicros, world.NowMicros + PeriodMicros);
        }

        return [.. periods];
    }

    /// <summary>The true tilt is that of the force that is felt, so it means something only at rest.</summary>
    private sealed record Period(double HeadingRad, double TrueTiltRad, double TurnErrorRad, bool IsJolted,
        bool IsTilted, bool IsLifted);
}
