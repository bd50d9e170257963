using Cbf.Files;
using static Cbf.Models.Tests.Examples;

namespace Cbf.Models.Tests;

public class ClosedLoopTests
{
    [Fact]
    public void Sampled_the_continuous_time_condition_drops_the_pendulum_out_of_its_set_and_phi3g_does_not()
    {
        ClosedLoop loop = new(Load("pendulum"), OnePerCent, default);

        (Run continuous, Run phi3) = (loop.Simulate(Condition.Continuous), loop.Simulate(Condition.Phi3Global));

        Assert.Equal(0, continuous.UnmetSamples);
        Assert.True(continuous.Peak > 1e-3, $"{continuous.Peak}");
        Assert.True(phi3.IsCovered && phi3.Peak < 0);
    }

    [Theory]
    [InlineData("double-integrator")]
    [InlineData("cruise-control")]
    [InlineData("unicycle-polar")]
    public void An_example_presses_on_its_boundary_under_phi3g_and_no_covered_run_crosses_it(string name)
    {
        ClosedLoop loop = new(Load(name), OnePerCent, default);

        IReadOnlyList<Run> runs = loop.Simulate(Condition.All);

        Run phi3 = runs.Single(run => run.Condition == Condition.Phi3Global);
        Assert.True(phi3.IsCovered);
        Assert.InRange(phi3.Peak, -1.05 * loop.Guards[0].Certified.Physical(Margins.Margin.Nu3).Upper, 0);
        Assert.DoesNotContain(runs, run => run.IsCovered && run.Intruded);
    }

    [Fact]
    public void An_intrusion_between_samples_is_seen()
    {
        // A period is one whole turn of the oscillator, so every sample finds it back at x = -1.
        Run run = Simulate("barrier = 'x - 0.5'\nperiod_s = 6.283185307179586", "x = { rate = 'y + u', range = [-2, 2], start = -1 }\ny = { rate = '-x', range = [-2, 2] }", "0");

        Assert.All(run.Samples, sample => Assert.Equal(-1.5, sample.Barrier, 1e-6));
        Assert.Equal(0.5, run.Peak, 1e-3);
        Assert.True(run.Intruded);
    }

    [Fact]
    public void A_run_says_when_it_leaves_the_ranges_and_ends_when_a_formula_has_no_value()
    {
        Run run = Simulate("barrier = 'x - 9'\nperiod_s = 0.1", "x = { rate = 'u', range = [-0.25, 0.25] }", "-1 + 1e-9 * sqrt(0.55 - t)");

        Assert.Equal((0.3, 0.6, 6), (run.LeftDomainAt, run.BrokeDownAt, run.Samples.Count));
    }

    private static Run Simulate(string top, string states, string nominal) =>
        new ClosedLoop(ModelFile.Read(TomlFile.Parse($"{top}\n[states]\n{states}\n[inputs]\nu = [-1, 1]\n[nominal]\nu = '{nominal}'", "test")), OnePerCent, default)
            .Simulate(Condition.Continuous);
}
