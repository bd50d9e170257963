using Cbf.Core.Estimation;

namespace Cbf.Core.Tests.Claim;

/// <summary>The distance between two fixes must be the one that the wheels made.</summary>
public class FixAuditTests
{
    private const float FixError = 0.002f, StrayingPerMetre = 0.01f;

    private readonly FixAudit _audit = new();

    [Theory]
    [InlineData(0.5f, 0f, 0f)]
    [InlineData(0.5f, 0.1f, 0.02f)]
    [InlineData(1.3f, 0.1f, 0.02f)]
    public void Two_fixes_may_differ_from_the_chord_by_their_errors_the_straying_and_what_a_changing_heading_can_do(
        float way, float headingGrowthPerMetre, float headingSlack)
    {
        const float Chord = 0.5f;
        double twist = (headingGrowthPerMetre * way) + headingSlack, aside = Math.Sqrt((way * way) - (Chord * Chord));
        double along = (2 * FixError) + (StrayingPerMetre * way) + (twist * aside) + (twist * twist * way / 2);
        double shortest = Chord - along, longest = double.Hypot(Chord + along, twist * way);
        bool Holds(double apart)
        {
            _audit.Forget();
            _audit.FindWitnessAgainst(Fix(0, 0, 0, headingGrowthPerMetre), headingSlack);
            return _audit.FindWitnessAgainst(Fix(way, Chord, apart, headingGrowthPerMetre), headingSlack) is null;
        }

        Assert.Equal((false, true), (Holds(shortest - 1e-4), Holds(shortest + 1e-4)));
        Assert.Equal((true, false), (Holds(longest - 1e-4), Holds(longest + 1e-4)));
    }

    [Fact]
    public void Fixes_may_stand_still_while_the_wheels_make_less_than_their_errors()
    {
        _audit.FindWitnessAgainst(Fix(0, 0, 0), 0);
        Assert.Null(_audit.FindWitnessAgainst(Fix(0.001, 0.001, 0), 0));
    }

    /// <summary>A scale is beyond doubt once its excess over the straying has outgrown the errors of two fixes.</summary>
    [Theory]
    [InlineData(1.009, null)]
    [InlineData(1.10, 0.06)]
    [InlineData(1.025, 0.27)]
    [InlineData(0.9872, 1.44)]
    public void Scaled_fixes_are_caught_by_the_first_fix_that_can_tell(double scale, double? caughtAfter)
    {
        (double Way, Anchor Witness) caught = Drive(way => scale * way);
        Assert.Equal(caughtAfter, caught.Witness is null ? null : caught.Way);
        Assert.Equal(caughtAfter is null ? null : Fix(0, 0, 0).PoseX, caught.Witness?.PoseX);
    }

    /// <summary>Stretches of 0.1, 0.4 and 1.6 m start anew at the first fix beyond their length.</summary>
    [Theory]
    [InlineData(1.44, 0.0055, 1.32)]
    [InlineData(1.44, 0.0075, 1.26)]
    [InlineData(1.95, 0.0085, 1.62)]
    public void A_slip_of_the_fixes_is_told_by_the_longest_stretch_that_shows_it(
        double slipAt, double slip, double witnessAt)
    {
        (double Way, Anchor Witness) caught = Drive(way => way + (way < slipAt - 0.01 ? 0 : slip));
        Assert.Equal((slipAt, Fix(witnessAt, witnessAt, witnessAt).Travel), (caught.Way, caught.Witness.Travel));
    }

    [Fact]
    public void After_a_contradiction_all_earlier_fixes_are_forgotten()
    {
        _audit.FindWitnessAgainst(Fix(0, 0, 0), 0);
        Assert.NotNull(_audit.FindWitnessAgainst(Fix(0.03, 0.03, 1), 0));
        Assert.Null(_audit.FindWitnessAgainst(Fix(0.06, 0.06, 1.03), 0));
        Assert.Null(_audit.FindWitnessAgainst(Fix(0.09, 0.09, 1.06), 0));
    }

    /// <summary>A fix after some way. The odometer's chord and the fixes' distance run in different directions.</summary>
    private static Anchor Fix(double way, double chord, double apart, double headingGrowthPerMetre = 0)
    {
        static int Sum(double metres) => 7_000_000 + (int)Math.Round(metres * 1e6);
        Anchor fix = new() { X = Sum(0.6 * chord), Y = Sum(0.8 * chord), Travel = Sum(way), Way = Sum(way) };
        fix.Error = FixError;
        (fix.Straying, fix.HeadingGrowth) = (Sum(StrayingPerMetre * way), Sum(headingGrowthPerMetre * way));
        (fix.PoseX, fix.PoseY, fix.After) = ((float)(1 - (0.8 * apart)), (float)(2 + (0.6 * apart)), fix);
        return fix;
    }

    /// <summary>Drives straight for 3 m with a fix every 30 mm, until one is contradicted.</summary>
    private (double Way, Anchor Witness) Drive(Func<double, double> reported) => Enumerable.Range(0, 100)
        .Select(step => Math.Round(0.03 * step, 2))
        .Select(way => (Way: way, Witness: _audit.FindWitnessAgainst(Fix(way, way, reported(way)), 0)))
        .FirstOrDefault(fix => fix.Witness is not null);
}
