using System.Numerics;
using Cbf.Core.Estimation;

namespace Cbf.Core.Tests.Claim;

/// <summary>The distance between two fixes must be the one that the wheels made. Points are complex numbers.</summary>
public class FixAuditTests
{
    /// <summary>With this error a stretch ends after 0.1 m.</summary>
    private const float FixError = 0.002f;

    private const double Stretch = 0.12, Hair = 2e-5;

    /// <summary>The fixes' frame is turned against the odometer's.</summary>
    private static readonly Complex Rotation = Complex.FromPolarCoordinates(1, 2);

    private readonly FixAudit _audit = new();
    private Complex _byWheels = new(7, 8), _byFixes = new(1, 2);
    private double _way = 5, _straying = 3, _headingGrowth = 4;

    [Theory]
    [InlineData(0.06, 0, 0f)]
    [InlineData(0.06, 0.05, 0.02f)]
    [InlineData(0.09, 0.05, 0.02f)]
    public void Two_fixes_may_miss_the_chord_by_their_errors_the_straying_and_what_a_changing_heading_can_do(
        double way, double headingGrowth, float headingSlack)
    {
        const double Chord = 0.06, Straying = 0.001;
        double twist = headingGrowth + headingSlack, across = Math.Sqrt((way * way) - (Chord * Chord));
        double most = (2 * FixError) + Straying + (twist * across) + (twist * twist * way / 2);
        most += Lengthening(Chord, twist * way);
        bool Holds(double longer)
        {
            Start();
            (_way, _headingGrowth) = (_way + way - Chord, _headingGrowth + headingGrowth);
            Move(Chord, longer, straying: Straying);
            return _audit.FindWitnessAgainst(Fix(), headingSlack) is null;
        }

        Assert.Equal((false, true), (Holds(-most - Hair), Holds(-most + Hair)));
        Assert.Equal((true, false), (Holds(most - Hair), Holds(most + Hair)));
    }

    /// <summary>The wheels allow 1 %. What is beyond that adds up until it outgrows two errors.</summary>
    [Theory]
    [InlineData(1.009, null)]
    [InlineData(1.10, 2)]
    [InlineData(1.025, 12)]
    [InlineData(0.9872, 60)]
    public void Scaled_fixes_are_caught_once_their_misses_add_up(double scale, int? caughtAtFix)
    {
        Anchor first = Start(), witness = null;
        int fixes = 0;
        for (; witness is null && fixes < 200; fixes++)
        {
            Move(0.03, longer: 0.03 * (scale - 1), straying: 0.0003);
            witness = _audit.FindWitnessAgainst(Fix(), 0);
        }

        Assert.Equal(caughtAtFix, witness is null ? null : fixes);
        Assert.Equal(caughtAtFix is null ? null : first.PoseX, witness?.PoseX);
    }

    [Theory]
    [InlineData(0, 1, Hair, true)]
    [InlineData(0, -1, -Hair, false)]
    [InlineData(0.9, 1, Hair, true)]
    [InlineData(0.9, 1, -Hair, false)]
    [InlineData(-0.9, -1, Hair, true)]
    [InlineData(-0.9, -1, -Hair, false)]
    public void A_run_is_allowed_the_errors_at_its_ends_and_at_its_bends(
        double bend, int sign, double beyond, bool isCaught)
    {
        double allowed = (2 * FixError) + (2 * Math.Sin(Math.Abs(bend) / 2) * FixError);
        Start();
        Assert.Null(Miss(sign * allowed / 2));
        Assert.Equal(isCaught, Miss(sign * ((allowed / 2) + beyond), bend) is not null);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_miss_the_other_way_begins_a_new_run(int sign)
    {
        Start();
        Miss(sign * 0.0035);
        Anchor second = Fix();
        Assert.Null(Miss(-sign * 0.003));
        Assert.Equal(second.PoseX, Miss(-sign * 0.0011)?.PoseX);
    }

    [Fact]
    public void So_does_a_stretch_after_one_that_the_wheels_explain()
    {
        Start();
        Move(Stretch, longer: 0, straying: 0.002);
        _audit.FindWitnessAgainst(Fix(), 0);
        Anchor second = Fix();
        Assert.Null(Miss(0.003));
        Assert.Equal(second.PoseX, Miss(0.0011)?.PoseX);
    }

    [Theory]
    [InlineData(0.0015, false)]
    [InlineData(0.0025, true)]
    public void A_stretch_with_much_slip_takes_no_more_from_a_run_than_two_errors(double lastMiss, bool isCaught)
    {
        // The first fix is poor, so the run is allowed 12 mm. It misses by 10.5, less 4, and then 3.5 more.
        Start(error: 0.01f);
        Move(Stretch, longer: 0.0105 + Lengthening(Stretch, 0.012));
        Assert.Null(_audit.FindWitnessAgainst(Fix(), 0));
        Move(Stretch, longer: 0, straying: 0.05);
        Assert.Null(_audit.FindWitnessAgainst(Fix(), 0));
        Assert.Null(Miss(0.0035));
        Assert.Equal(isCaught, Miss(lastMiss) is not null);
    }

    [Fact]
    public void A_run_is_forgotten_with_its_fixes()
    {
        Start();
        Miss(0.003);
        _byFixes += 1;
        Start();
        Assert.Null(Miss(0.003));
    }

    [Fact]
    public void Fixes_within_their_error_are_never_contradicted_on_a_winding_way()
    {
        Random random = new(1);
        Start();
        for (int fix = 0; fix < 1000; fix++)
        {
            Move(Stretch, longer: 0, bend: 3 * random.NextDouble());
            Anchor noisy = Fix();
            (float sin, float cos) = MathF.SinCos(7 * random.NextSingle());
            (noisy.PoseX, noisy.PoseY) = (noisy.PoseX + (0.98f * FixError * cos), noisy.PoseY + (0.98f * FixError * sin));
            Assert.Null(_audit.FindWitnessAgainst(noisy, 0));
        }
    }

    private static double Lengthening(double chord, double sideways) => double.Hypot(chord, sideways) - chord;

    private static int Millionths(double metres) => (int)Math.Round(metres * 1e6);

    private Anchor Start(float error = FixError)
    {
        Anchor fix = Fix();
        fix.Error = error;
        _audit.Forget();
        Assert.Null(_audit.FindWitnessAgainst(fix, 0));
        return fix;
    }

    /// <summary>A stretch that the fixes make so much longer than their errors to its sides could.</summary>
    private Anchor Miss(double longer, double bend = 0)
    {
        Move(Stretch, longer + (Math.Sign(longer) * Lengthening(Stretch, 2 * FixError)), bend);
        return _audit.FindWitnessAgainst(Fix(), 0);
    }

    /// <summary>Moves straight, at an angle to the usual direction.</summary>
    private void Move(double length, double longer, double bend = 0, double straying = 0)
    {
        Complex direction = Complex.FromPolarCoordinates(1, 0.6 + bend);
        _byWheels += length * direction;
        _byFixes += (length + longer) * direction * Rotation;
        (_way, _straying) = (_way + length, _straying + straying);
    }

    private Anchor Fix() => new()
    {
        X = Millionths(_byWheels.Real),
        Y = Millionths(_byWheels.Imaginary),
        Travel = Millionths(_way),
        Way = Millionths(_way),
        Straying = Millionths(_straying),
        HeadingGrowth = Millionths(_headingGrowth),
        PoseX = (float)_byFixes.Real,
        PoseY = (float)_byFixes.Imaginary,
        Error = FixError,
    };
}
