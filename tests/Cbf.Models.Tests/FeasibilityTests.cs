using Cbf.Files;
using Cbf.Margins;
using static Cbf.Models.Tests.Examples;

namespace Cbf.Models.Tests;

/// <summary>Several barriers, lifting, time and disturbances, on systems that can be worked out with a pencil.</summary>
public class FeasibilityTests
{
    private const string Plane = "x = { rate = 'u + 0.5', range = [-2, 2] }\ny = { rate = 'w + 0.5', range = [-2, 2] }";
    private const string Cart = "x = { rate = 'y', range = [-2, 2] }\ny = { rate = 'u', range = [-2, 2] }";

    [Fact]
    public void Two_walls_that_close_in_can_each_be_met_but_not_both()
    {
        // They meet at x = 0 and t = 2, where one asks for u <= -0.5 and the other for u >= 0.5.
        const string Line = "x = { rate = 'u', range = [-2, 2] }";
        Assert.Equal(FeasibilityVerdict.Proved, Check("barrier = 'x - 1 + t / 2'", Line).Verdict);
        Assert.Equal(FeasibilityVerdict.Proved, Check("barrier = '-x - 1 + t / 2'", Line).Verdict);

        Feasibility both = Check("barrier = ['x - 1 + t / 2', '-x - 1 + t / 2']", Line);

        Assert.Equal(FeasibilityVerdict.Counterexample, both.Verdict);
        Assert.InRange(both.Shortfall.Value, 0.47, 0.5);
        Assert.Equal([0, 1], both.Barriers);
    }

    [Fact]
    public void Three_walls_conflict_though_any_two_can_be_met()
    {
        // The triangle shrinks to a point at t = 2.
        string[] walls = ["'x - 0.2 + t / 10'", "'y - 0.2 + t / 10'", "'-x - y - 0.2 + t / 10'"];

        Assert.All(walls, left => Assert.Equal(FeasibilityVerdict.Proved, Check($"barrier = [{string.Join(',', walls.Except([left]))}]", Plane).Verdict));
        Feasibility all = Check($"barrier = [{string.Join(',', walls)}]", Plane);
        Assert.Equal([0, 1, 2], all.Barriers);
        Assert.InRange(all.Shortfall.Value, 0.09, 0.1);
    }

    [Theory]
    [InlineData("u + d", 0.99, FeasibilityVerdict.Proved)]
    [InlineData("u + d", 1.01, FeasibilityVerdict.Counterexample)]
    [InlineData("u * (1 + d) + 0.5", 0.49, FeasibilityVerdict.Proved)]
    [InlineData("u * (1 + d) + 0.5", 0.51, FeasibilityVerdict.Counterexample)]
    [InlineData("u - x * d", 0.9, FeasibilityVerdict.Proved)]
    [InlineData("u - x * d", 1.01, FeasibilityVerdict.Counterexample)]
    public void The_input_must_beat_the_worst_disturbance(string rate, double limit, FeasibilityVerdict verdict) =>
        Assert.Equal(verdict, Check("barrier = 'x - 1'", $"x = {{ rate = '{rate}', range = [-2, 2] }}", limit, period: 0.01).Verdict);

    [Fact]
    public void Eta_lets_the_disturbance_change_within_a_period()
    {
        // With d held, psi would be -d^2 - 1. With one d moving x and another in the rate it is -d1 d2 - 1, which reaches 3.
        GlobalMargins margins = Margins("barrier = '-x^2 / 2 - y + 0.001 * z'", "x = { rate = 'd', range = [-2, 2] }\n"
            + "y = { rate = 't', range = [-2, 2] }\nz = { rate = 'u', range = [-2, 2] }", limit: 2)[0];

        Assert.InRange(margins.Eta.Upper, 3, 3.04);
    }

    [Fact]
    public void A_barrier_of_relative_degree_three_is_lifted_twice_and_one_of_degree_one_not_at_all()
    {
        Model model = Read("barrier = ['x - 1', 'z - 1']\nlift = [2, 3]", Cart.Replace("'u'", "'z'", StringComparison.Ordinal) + "\nz = { rate = 'u', range = [-2, 2] }");

        Assert.Equal([2, 0], model.Barriers.Select(barrier => barrier.Lifts));

        // (s + 2)(s + 3) = s^2 + 5 s + 6
        Assert.Equal(0.3 + (5 * 0.2) + (6 * (0.1 - 1)), model.ValueAt([0.1, 0.2, 0.3], model.Barriers[0].Enforced), 1e-12);
    }

    [Fact]
    public void A_disturbance_that_comes_before_the_input_is_lifted_at_its_worst()
    {
        Model model = Read("barrier = '1 - x'\nlift = 2", Cart.Replace("'y'", "'y + d'", StringComparison.Ordinal), limit: 0.25);

        Assert.Equal(-0.5 + 0.25 + (2 * (1 - 1.5)), model.ValueAt([1.5, 0.5], Assert.Single(model.Barriers).Enforced), 1e-12);
    }

    [Theory]
    [InlineData("barrier = 'abs(x) - 1'\nlift = [1]", Cart, "lifting has differentiated")]
    [InlineData("barrier = 'wrap(2 * x) - 4'\nlift = [1]", Cart, "barrier jumps")]
    [InlineData("barrier = 'x - 1'", Cart, "lift = [1.0]")]
    [InlineData("barrier = 'x - 1'", "x = { rate = 'u + sin(d)', range = [-2, 2] }", "not affine in the disturbance d")]
    [InlineData("barrier = 'x - 1'", "x = { rate = 'u + wrap(9 * d)', range = [-2, 2] }", "not affine in the disturbance d")]
    [InlineData("barrier = '-abs(x) - 1'", "x = { rate = 'u + d', range = [-2, 2] }", "a disturbance in its rate")]
    public void What_the_proof_does_not_cover_is_refused_and_is_not_called_feasible(string top, string states, string reason)
    {
        Assert.Contains(reason, Margins(top, states, limit: 0.5)[0].Eta.Reason, StringComparison.Ordinal);
        Assert.Equal(FeasibilityVerdict.Unknown, Check(top, states, limit: 0.5).Verdict);
    }

    [Fact]
    public void A_lifted_kink_that_is_out_of_reach_does_no_harm() => Assert.True(Margins("barrier = '1 - abs(x)'\nlift = [1]", Cart)[0].Eta.IsFinite);

    [Fact]
    public void Without_a_budget_nothing_is_proved()
    {
        GlobalMargins[] margins = [new(Load("pendulum").System, OnePerCent)];

        Assert.Equal(FeasibilityVerdict.Proved, Feasibility.Check(margins).Verdict);
        Assert.Equal(FeasibilityVerdict.Unknown, Feasibility.Check(margins, new() { MaxBoxes = 0 }).Verdict);
    }

    [Fact]
    public void Each_remedy_makes_the_condition_feasible()
    {
        // At x = 0, where no input acts, h = -1 leaves gamma / T = 0.1 for nu3g = 0.225.
        SampledSystem system = Read("barrier = 'x^2 - 1'\ngamma = 0.01", "x = { rate = '1.5 * u', range = [-2, 2] }").System;
        FeasibilityVerdict Verdict(SampledSystem changed) => Feasibility.Check([new(changed, OnePerCent)]).Verdict;

        Remedy remedy = Remedy.Find([new(system, OnePerCent)]);

        Assert.Equal(FeasibilityVerdict.Counterexample, Verdict(system));
        Assert.Equal((0.05, 0.05, null), (remedy.Gamma, remedy.Period, remedy.InputRanges));
        Assert.Equal(FeasibilityVerdict.Proved, Verdict(system with { Gamma = 0.05 }));
        Assert.Equal(FeasibilityVerdict.Proved, Verdict(system with { Period = 0.05 }));
    }

    [Theory]
    [InlineData("drone-corridor")]
    [InlineData("robot-arm")]
    public void An_example_with_the_newer_keys_is_feasible_and_stays_safe_against_the_worst_disturbance(string name)
    {
        ClosedLoop loop = new(Load(name), OnePerCent, default);

        Run run = loop.Simulate(Condition.Phi3Global);

        Assert.Equal(FeasibilityVerdict.Proved, Feasibility.Check([.. loop.Guards.Select(guard => guard.Certified)]).Verdict);
        Assert.True(run.IsCovered);
        Assert.InRange(run.Peak, -0.5, 0);
        Assert.All(run.Samples, sample => Assert.Equal(loop.Model.System.Disturbances[0].Range.Hi, Math.Abs(sample.Disturbance[0])));
    }

    private static Model Read(string top, string states, double limit = 0, double period = 0.1) => ModelFile.Read(TomlFile.Parse(
        FormattableString.Invariant(
            $"period_s = {period}\nduration_s = 2\n{top}\n[states]\n{states}\n[inputs]\nu = [-1, 1]\nw = [-1, 1]\n[disturbances]\nd = [{-limit}, {limit}]"),
        "test"));

    private static GlobalMargins[] Margins(string top, string states, double limit = 0, double period = 0.1) =>
        [.. Read(top, states, limit, period).BarrierSystems.Select(system => new GlobalMargins(system, OnePerCent with { MaxBoxes = 5000 }))];

    private static Feasibility Check(string top, string states, double limit = 0, double period = 0.1) =>
        Feasibility.Check(Margins(top, states, limit, period));
}
