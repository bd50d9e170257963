using Cbf.Files;
using Cbf.Margins;
using static Cbf.Models.Tests.Examples;

namespace Cbf.Paper.Tests;

/// <summary>The expected values were attained by a separate numerical search, so every certified range must hold them.</summary>
public class CertifiedTests
{
    [Fact]
    public void The_polar_unicycle_has_the_margins_that_a_search_attains()
    {
        GlobalMargins margins = new(Load("unicycle-polar").System);

        Assert.InRange(margins.Eta.Upper, 0.7508, 0.7516);
        Assert.InRange(margins.EtaOnBand.Upper, 0.47515, 0.4757);
        Assert.InRange(margins.EtaOnBand.Lower, 0.4747, 0.47525);
        Assert.InRange(margins.Controller(Margin.Nu2).Upper, 0.7299, 0.7307);
        Assert.Contains("kink", margins.Controller(Margin.Nu1).Reason, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_reference_model_file_is_read_as_it_is() =>
        Assert.InRange(new GlobalMargins(ModelFile.Read(TomlFile.Load(Repository.Shared("formats/model.toml"))).System, OnePerCent).Eta.Upper, 0.7508, 0.765);

    [Fact]
    public void In_its_own_coordinates_the_unicycle_has_the_same_nu3_and_passes_the_corridor_with_it()
    {
        PaperSystem corridor = new(Experiment.Corridor, usePublished: false, OnePerCent);

        Run run = corridor.Loop.Simulate(Condition.Phi3Global);

        Assert.InRange(corridor.Loop.Guards[0].Certified.Controller(Margin.Nu3).Upper, 0.05 * 0.7508, 0.05 * 0.7508 * 1.011);
        Assert.True(corridor.Passes(run) == true && run.IsCovered && run.Peak < 0);
    }

    [Fact]
    public void The_spacecraft_has_the_constants_that_a_search_attains()
    {
        SampledSystem system = Load("spacecraft").System;
        Bound nu3 = new GlobalMargins(system, OnePerCent).Controller(Margin.Nu3);
        LipschitzConstants found = new GlobalMargins(system, new() { RelativeTolerance = 0.1 }).Lipschitz;

        Assert.InRange(nu3.Upper, 0.11937, 0.11937 * 1.01);
        Assert.InRange(nu3.Lower, 0.11937 / 1.01, 0.119375);
        Assert.All([(found.Barrier, 58.796), (found.Drift, 28.08), (found.Gain, 229.8), (found.Speed, 0.3468)], pair =>
            Assert.InRange(pair.Item2, pair.Item1.Lower * 0.9998, pair.Item1.Upper));
    }

    [Fact]
    public void The_unicycle_local_nu3_is_the_maximum_over_its_exact_arcs()
    {
        SampledSystem system = Load("unicycle").System;
        LocalMargins local = new(system);
        Tape psi = new([system.RateOf(system.RateOf(system.Barrier))], [.. system.StateVariables, .. system.InputVariables]);
        double[] speeds = [.. Enumerable.Range(0, 21).Select(i => i / 4.0)], turns = [-0.25, -0.01, 0.25], times = [0, 0.05, 0.1], value = [0];
        double[][] states = [[-9, 5.5, 0.9], [-40, -30, 0.785], [-10.6, 0.001, 0], [3, -11, -2]];
        foreach (double[] x in states)
        {
            double attained = (from v in speeds from w in turns from t in times from u1 in speeds from u2 in turns select Psi(v, w, t, u1, u2)).Max();

            Assert.InRange(local.At(Margin.Nu3, x).Upper, 0.05 * attained, 0.05 * attained * 1.1);

            double Psi(double v, double w, double t, double u1, double u2)
            {
                double heading = x[2] + (w * t);
                psi.Evaluate([x[0] + (v / w * (Math.Sin(heading) - Math.Sin(x[2]))), x[1] - (v / w * (Math.Cos(heading) - Math.Cos(x[2]))), heading, u1, u2], value);
                return value[0];
            }
        }
    }

    [Fact]
    public void The_spacecraft_local_nu3_is_no_larger_than_on_the_ball_of_the_paper()
    {
        SampledSystem system = Load("spacecraft").System;
        double[] x = [0.6, 0, 0.8, 0.01, 0.02, 0.03];

        // The paper's Delta_0, with |f| = |w x p| and the authors' l_f = 1.059.
        double radius = 0.1 * (Math.Sqrt((0.016 * 0.016) + (0.01 * 0.01) + (0.012 * 0.012)) + (0.01 * Math.Sqrt(3))) / (1 - 0.1059);
        Maximum onBall = Maximiser.Maximise(
            system.RateOf(system.RateOf(system.Barrier)),
            [.. system.States.Select((state, i) => (state.Variable, new Interval(x[i] - radius, x[i] + radius))), .. system.Inputs.Select(input => (input.Variable, input.Range))],
            [Constraint.AtMost(system.States.Select((state, i) => Expr.Square(state.Variable - x[i])).Aggregate((a, b) => a + b), radius * radius)],
            new() { RelativeTolerance = 0.05 });

        Assert.InRange(new LocalMargins(system).At(Margin.Nu3, x).Upper, 1e-5, 0.05 * onBall.Lower);
    }
}
