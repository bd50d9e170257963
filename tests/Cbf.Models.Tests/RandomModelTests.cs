using Cbf.Margins;
using static Cbf.Models.Tests.RandomModel;

namespace Cbf.Models.Tests;

/// <summary>Certificates of random models against plain sampling. CBF_MODEL_SEEDS sets a longer campaign.</summary>
public class RandomModelTests
{
    // For the finite differences.
    private const double Slack = 1e-4;

    private static readonly SearchOptions Quick = new() { RelativeTolerance = 0.02, MaxBoxes = 4000, Parallel = false };

    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("CBF_MODEL_SEEDS"), out int count) ? count : 30;

    [Fact]
    public void No_sample_exceeds_a_bound_or_contradicts_a_verdict()
    {
        List<FeasibilityVerdict> verdicts = [];
        Assert.All(Enumerable.Range(1, Seeds), seed =>
        {
            Random random = new(seed);
            RandomModel plain = new(random, period: seed % 3 == 0 ? 0.25 : 0.05);
            Model model = plain.Read();
            GlobalMargins[] margins = [.. model.BarrierSystems.Select(system => new GlobalMargins(system, Quick))];
            double[][] samples = [.. plain.SafeSamples(random, 60)];
            Condition[] conditions = [.. margins.Select((one, i) => Match(plain, model, i, one))];
            Assert.All(conditions, condition => Assert.All(samples, sample => AssertEtaHolds(plain, condition, sample, random)));

            Feasibility found = Feasibility.Check(margins, Quick with { MaxBoxes = 60_000 });
            verdicts.Add(found.Verdict);
            if (found.Verdict == FeasibilityVerdict.Proved)
            {
                Assert.All(samples, sample => Assert.InRange(Shortfall(plain, conditions, sample), double.MinValue, Slack));
            }
            else if (found.Verdict == FeasibilityVerdict.Counterexample)
            {
                double[] state = [found.State["x"], found.State["y"], found.State.GetValueOrDefault("t")];
                Assert.InRange(plain.Highest(state), double.MinValue, 1e-12);
                Assert.InRange(found.Shortfall.Value, double.Epsilon, Shortfall(plain, conditions, state) + Slack);
            }
        });

        Assert.InRange(verdicts.Count(verdict => verdict == FeasibilityVerdict.Proved), Seeds / 5, Seeds);
        Assert.InRange(verdicts.Count(verdict => verdict == FeasibilityVerdict.Counterexample), Seeds / 5, Seeds);
        Assert.InRange(verdicts.Count(verdict => verdict == FeasibilityVerdict.Unknown), 0, Seeds / 10);
    }

    /// <summary>The plain function that a certified barrier stands for. There must be one.</summary>
    private static Condition Match(RandomModel plain, Model model, int index, GlobalMargins margins)
    {
        double[] probe = [0.37, -0.81, 0.6];
        double value = model.ValueAt(probe, model.Barriers[index].Enforced);
        Func<double[], double> h = plain.Enforced(model.Barriers[index].Number - 1).First(one => Math.Abs(one(probe) - value) < 1e-9);
        Assert.True(margins.Eta.IsFinite, margins.Eta.Reason);
        return new(h, margins.Eta.Upper);
    }

    /// <summary>The two steps of Theorem 3, on a flow whose disturbance jumps about: psi stays within eta, and so h within its parabola.</summary>
    private static void AssertEtaHolds(RandomModel plain, Condition condition, double[] sample, Random random)
    {
        const int Steps = 8;
        double[] u = [plain.Reach * Extreme(random), plain.Reach * Extreme(random)], p = sample;
        double rate = Math.Max(plain.Rate(condition.H, sample, u, -plain.Gust), plain.Rate(condition.H, sample, u, plain.Gust));
        for (int step = 1; step <= Steps; step++)
        {
            double moving = plain.Gust * Extreme(random), later = plain.Gust * Extreme(random), time = step * plain.Period / Steps;
            p = plain.Step(p, u, moving, plain.Period / Steps);
            double RateAfter(double dt) => plain.Rate(condition.H, plain.Step(p, u, moving, dt), u, later);
            Assert.InRange((RateAfter(1e-4) - RateAfter(-1e-4)) / 2e-4, double.MinValue, condition.Eta + (10 * Slack));
            Assert.InRange(condition.H(p), double.MinValue, condition.H(sample) + (time * rate) + (time * time * condition.Eta / 2) + 1e-7);
        }
    }

    /// <summary>What the best input misses by. The worst row is convex in the input, so nested ternary searches find its least value.</summary>
    private static double Shortfall(RandomModel plain, Condition[] conditions, double[] p)
    {
        (double Excess, double U, double W)[] rows =
        [
            .. from condition in conditions
               from d in new[] { -plain.Gust, plain.Gust }
               let drift = plain.Rate(condition.H, p, [0, 0], d)
               select (
                   drift + (plain.Gamma / plain.Period * condition.H(p)) + (plain.Period * condition.Eta / 2),
                   plain.Rate(condition.H, p, [1, 0], d) - drift,
                   plain.Rate(condition.H, p, [0, 1], d) - drift),
        ];
        double Least(Func<double, double> convex)
        {
            (double low, double high) = (-plain.Reach, plain.Reach);
            while (high - low > 1e-6)
            {
                (double left, double right) = (low + (0.45 * (high - low)), low + (0.55 * (high - low)));
                (low, high) = convex(left) < convex(right) ? (low, right) : (left, high);
            }

            return convex(low);
        }

        return Least(u => Least(w => rows.Max(row => row.Excess + (row.U * u) + (row.W * w))));
    }

    private sealed record Condition(Func<double[], double> H, double Eta);
}
