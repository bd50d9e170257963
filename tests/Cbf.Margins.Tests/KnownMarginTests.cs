using static Cbf.Margins.Tests.Systems;

namespace Cbf.Margins.Tests;

/// <summary>Systems small enough to work out with a pencil.</summary>
[Trait("Tier", "quick")]
public class KnownMarginTests
{
    [Fact]
    public void Every_margin_of_an_integrator_in_a_well_matches_its_closed_form()
    {
        // h = x^2 - 1 and x' = u. A period reaches |x| = 1.1, where l_h = 2.2; l_Lfh = 0, l_Lgh = 2, Delta = 1 and psi = 2 u^2.
        GlobalMargins margins = new(Of("x^2 - 1", "u") with { AlphaSlope = 3, Gamma = 0.5 });
        double stretched = (Math.Exp(0.2) - 1) / 2;

        AssertEncloses((2 + (3 * 2.2)) * stretched, margins.Controller(Margin.Nu0));
        AssertEncloses((2 + (3 * 2.2)) * 0.1, margins.Controller(Margin.Nu1));
        AssertEncloses(0.2 + (3 * 0.21), margins.Controller(Margin.Nu2));
        AssertEncloses(0.1, margins.Controller(Margin.Nu3));
        AssertEncloses(0.22, margins.BandDepth);
        AssertEncloses(0.83 / 3, margins.Physical(Margin.Nu2));
        AssertEncloses(0.02, margins.Physical(Margin.Nu3));
        AssertEncloses(2.2 * stretched, margins.PhysicalInfimum(Margin.Nu0));
        AssertEncloses(0.22, margins.PhysicalInfimum(Margin.Nu1));
        AssertEncloses(0.21, margins.PhysicalInfimum(Margin.Nu2));
        AssertEncloses(0.01, margins.PhysicalInfimum(Margin.Nu3));
    }

    [Fact]
    public void Nu0_meets_its_tolerance_though_its_exponent_is_large()
    {
        // l_Lgh is about 200, which makes the exponent about 20.
        SearchOptions options = new() { RelativeTolerance = 0.05 };

        Assert.True(new GlobalMargins(Of("2 * cos(10 * x) + x^3 - 20", "u"), options).Controller(Margin.Nu0).IsWithin(options));
    }

    [Fact]
    public void The_flow_out_of_the_range_is_covered_unless_the_state_is_confined()
    {
        // psi = exp(x) u^2, and a sample at x = 2 reaches 2.1.
        SampledSystem system = Of("exp(x) - 100", "u");

        AssertEncloses(Math.Exp(2.1), new GlobalMargins(system).Eta);
        AssertEncloses(Math.Exp(2), new GlobalMargins(system with { States = [system.States[0] with { Confined = true }] }).Eta);
    }

    [Fact]
    public void A_constraint_limits_the_samples_and_not_the_flow_from_them()
    {
        SampledSystem system = Of("exp(x) - 100", "u");

        AssertEncloses(Math.Exp(1.1), new GlobalMargins(system with { Constraints = [Constraint.AtMost(Expr.Parse("x"), 1)] }).Eta);
        AssertEncloses(Math.Exp(1.1), new GlobalMargins(system with { Constraints = [Constraint.Equal(Expr.Parse("x"), 1)] }).Eta);
    }

    [Fact]
    public void The_band_leaves_out_curvature_that_is_far_from_the_boundary()
    {
        // psi = exp(-x) u^2 is largest at the far end of the range, and the boundary is at x = 0.
        GlobalMargins margins = new(Of("exp(-x) + 10 * x - 1", "u"));
        double depth = margins.BandDepth.Upper, edge = 0;
        for (int i = 0; i < 30; i++)
        {
            edge = (1 - depth - Math.Exp(-edge)) / 10;
        }

        AssertEncloses(Math.Exp(2.1), margins.Eta);
        AssertEncloses(Math.Exp(0.1 - edge), margins.EtaOnBand);
        Assert.InRange(margins.LocalPhysical(Margin.Nu3).Upper, 0.005 * Math.Exp(0.1), 0.005 * Math.Exp(0.11));
    }

    [Fact]
    public void A_band_that_no_sample_falls_in_needs_no_margin() => Assert.Equal(0, new GlobalMargins(Of("x^2 - 100", "u")).EtaOnBand.Upper);

    [Fact]
    public void The_least_physical_margin_of_phi2_may_be_at_a_finite_slope()
    {
        // For x' = u - x and h = x - 5, dh/dt + h = u - 5 never changes, so a slope of 1 needs no margin. A steep one needs 3 (1 - exp(-T)).
        Bound infimum = new GlobalMargins(Of("x - 5", "u - x"), new() { MaxBoxes = 2000 }).PhysicalInfimum(Margin.Nu2);

        Assert.InRange(infimum.Upper, 0, 1e-3);
    }

    [Fact]
    public void A_barrier_that_never_bends_up_gets_an_eta_near_zero() =>
        Assert.InRange(new GlobalMargins(Of("-sqrt(1 + x^2) + 1", "u")).Eta.Upper, 0, 1e-3);

    [Fact]
    public void A_local_margin_covers_just_what_the_sample_reaches()
    {
        LocalMargins local = new(Of("exp(x) - 100", "u"), new() { RelativeTolerance = 1e-6 });

        Assert.Equal(0.05 * Math.Exp(3.1), local.At(Margin.Nu3, [3]).Upper, 1e-5);
        Assert.Equal(2 * (Math.Exp(3.1) - Math.Exp(3)), local.At(Margin.Nu2, [3]).Upper, 1e-4);
        Assert.Equal(2 * Math.Exp(3.1) * 0.1, local.At(Margin.Nu1, [3]).Upper, 1e-4);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1e-6)]
    public void The_longest_period_is_certified_and_nearly_the_longest(double limit)
    {
        LongestPeriod found = LongestPeriod.Find(Of("exp(x) - 100", "u"), Margin.Nu3, limit);

        double period = found.Seconds.Value;
        Assert.InRange(period * period / 2 * Math.Exp(2 + period), 0.995 * limit, limit);
    }

    [Fact]
    public void A_stiff_rate_does_not_blow_up_the_reachable_set()
    {
        // y decays towards u within a tenth of the period, so |y| never passes 2, and psi = 100^2 (y - u).
        Bound eta = new GlobalMargins(Of("y - 5", "y", "100 * (u - y)"), new() { MaxBoxes = 2000 }).Eta;

        AssertEncloses(100 * 100 * 3, eta);
    }
}
