using Cbf.Core.Estimation;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Margins;
using Cbf.Robots;

namespace Cbf.Core.Tests;

#pragma warning disable CS0618 // These members are obsolete, and promised to go on working.

[Trait("Tier", "quick")]
public class BarrierTests
{
    private static readonly RobotCertificate Certificate = RobotCertificate.Of(RobotFile.Reference);

    [Fact]
    public void The_firmware_s_h_and_Lg_h_are_those_of_the_certified_model()
    {
        RobotBarrier model = Certificate.Barrier;
        Tape tape = new([model.System.Barrier, model.System.RateOf(model.System.Barrier)], [.. model.Domain.Select(side => side.Variable)]);
        PolarBarrier barrier = new();
        Random random = new(2);
        double[] forSpeed = new double[2], forTurn = new double[2];
        for (int i = 0; i < 20_000; i++)
        {
            double rho = 0.07 + (2 * Math.Pow(random.NextDouble(), 3)), gap = 0.1 * random.NextDouble();
            double angle = 3.14 * ((2 * random.NextDouble()) - 1), bearing = Math.PI * ((2 * random.NextDouble()) - 1);
            tape.Evaluate([rho, gap, angle, 1, 0], forSpeed);
            tape.Evaluate([rho, gap, angle, 0, 1], forTurn);

            barrier.Evaluate(
                (float)((rho + gap) * Math.Cos(bearing)), (float)((rho + gap) * Math.Sin(bearing)), (float)(bearing + angle), (float)rho, (float)(model.SigmaPerRadius * rho));
            Assert.Equal(forSpeed[0], barrier.H, 2e-6);
            Assert.Equal(forSpeed[1], barrier.LgSpeed, 2e-6);
            Assert.Equal(forTurn[1], barrier.LgTurn, 2e-7);
        }
    }

    [Fact]
    public void Eta_is_near_the_product_of_the_limits_and_no_sample_exceeds_it()
    {
        // Far from a large disc the barrier is the distance to a wall, whose second derivative is at most v w.
        (double lower, double upper) = (Certificate.Enclosure.Lower / (0.08 / 2), Certificate.Enclosure.Upper / (0.08 / 2));
        Assert.InRange(lower, 0.98 * 0.4 * 3, upper);
        Assert.InRange(Certificate.Nu3g, Certificate.Enclosure.Upper, Certificate.Enclosure.Lower * 1.005);

        RobotBarrier model = Certificate.Barrier;
        Tape tape = new([model.System.Barrier, model.Psi], [.. model.Domain.Select(side => side.Variable)]);
        Random random = new(3);
        double[] values = new double[2];
        double largest = 0;
        for (int i = 0; i < 100_000; i++)
        {
            tape.Evaluate([.. model.Domain.Select(side => side.Range.Lo + (side.Range.Width * Math.Clamp((1.5 * random.NextDouble()) - 0.25, 0, 1)))], values);
            largest = values[0] <= 0 ? Math.Max(largest, values[1]) : largest;
        }

        Assert.InRange(largest, 0.99 * upper, upper);
    }

    [Fact]
    public void The_paper_s_condition_keeps_a_robot_without_lag_clear_and_lets_a_real_one_touch()
    {
        Scenario ram = Scenes.Example("arenas/ram") with { Filter = FilterMode.Paper };
        PlantSpec real = PlantSpec.Nominal(ram.Robot), ideal = real with { TimeConstantS = new(1e-4, 1e-4), LatencyS = new(0, 0) };
        RobotSpec quick = ram.Robot with { Motors = ram.Robot.Motors with { TimeConstantS = new(1e-4, 0.15) } };
        Assert.InRange((ram with { Robot = quick, Plant = ideal }).Run().Result.MinClearanceM, 0, 0.02);
        Assert.True((ram with { Plant = real }).Run().Result.Intruded);
    }

    [Fact]
    public void The_filter_passes_over_no_disc_that_is_within_its_band()
    {
        Configuration configuration = Scenes.Default.Configure();
        FilterConstants c = configuration.Filter;
        BarrierFilter filter = new(c, configuration.Drive, 1);
        Random random = new(6);
        int within = 0;
        for (int i = 0; i < 5000; i++)
        {
            double rho = 0.1 + random.NextDouble(), range = rho + (3 * c.Band * random.NextDouble()), bearing = Math.PI * ((2 * random.NextDouble()) - 1);
            Surroundings near = new(new Arena { Discs = [(float)(range * Math.Cos(bearing)), (float)(range * Math.Sin(bearing)), (float)rho] });
            near.Survey(new PoseEstimate(configuration.Odometry), 1);
            filter.ApplyAtPresentPose(0.1f, 0, near);

            double h = rho - Math.Sqrt((range * range) - (c.SigmaPerRadius * rho * Math.Pow(Math.PI - Math.Abs(bearing), 2)));
            Assert.Equal(Math.Max(h, -c.Band), filter.H, 1e-6);
            within += -c.Band < h ? 1 : 0;
        }

        Assert.InRange(within, 1000, 4000);
    }

    [Fact]
    public void At_a_disc_s_centre_the_barrier_is_positive_and_finite()
    {
        PolarBarrier barrier = new();
        barrier.Evaluate(0, 0, 1, 0.25f, 0.002f);
        Assert.Equal(0.25, barrier.H, 1e-4);
        Assert.True(float.IsFinite(barrier.LgSpeed + barrier.LgTurn));
    }
}
