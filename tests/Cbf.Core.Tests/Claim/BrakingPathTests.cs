using Cbf.Core.Safety;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>Steps 2 and 3 of the proof, against their formulas.</summary>
public class BrakingPathTests
{
    private const double Tolerance = 2e-6;

    /// <summary>The speed's band, the spin's band, and the share that a cut can take.</summary>
    public static TheoryData<float, float, float, float, float> Bands => new()
    {
        { 0, 0, 0, 0, 0 },
        { 0.05f, 0.08f, 0.01f, 0.03f, 0 },
        { 0.3f, 0.4f, 0.05f, 0.15f, 0.2f },
        { -0.3f, -0.2f, -0.15f, -0.1f, 0.1f },
        { -0.1f, 0.25f, -0.05f, 0.12f, 0.3f },
    };

    [Theory]
    [MemberData(nameof(Bands))]
    public void Travel_is_the_fastest_speed_for_the_hold_and_the_stop(
        float low, float high, float right, float left, float cut)
    {
        Formulas proof = new(low, high, right, left, cut);
        BrakingPath path = proof.Cover(staggerMicros: 0);
        Assert.Equal(proof.Travel(high), path.Forward, Tolerance);
        Assert.Equal(proof.Travel(-low), path.Backward, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Bands))]
    public void The_turn_is_that_of_the_hold_and_of_a_stop_in_which_oversteer_lingers(
        float low, float high, float right, float left, float cut)
    {
        Formulas proof = new(low, high, right, left, cut);
        BrakingPath path = proof.Cover(staggerMicros: 0);
        Assert.Equal(proof.HoldTurn(left) + proof.StopTurn(left), path.Left, Tolerance);
        Assert.Equal(proof.HoldTurn(-right) + proof.StopTurn(-right), path.Right, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Bands))]
    public void The_mean_turn_weighs_each_phase_by_its_travel(float low, float high, float right, float left, float cut)
    {
        Formulas proof = new(low, high, right, left, cut);
        BrakingPath path = proof.Cover(staggerMicros: 0);
        Assert.Equal(proof.MeanTurn(left), path.MeanLeft, Tolerance);
        Assert.Equal(proof.MeanTurn(-right), path.MeanRight, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Bands))]
    public void A_wheel_that_runs_alone_for_the_stagger_adds_its_travel_and_its_turn(
        float low, float high, float right, float left, float cut)
    {
        Formulas proof = new(low, high, right, left, cut);
        BrakingPath together = proof.Cover(staggerMicros: 0), staggered = proof.Cover(staggerMicros: 8000);

        // Of a lone wheel's way, half moves the centre. The speed's part in that is within the hold already.
        double travel = proof.Spin * 0.008 / 2, turn = (proof.Speed + proof.Spin + SpeedError) * 0.008 / Track;
        Assert.Equal(together.Forward + travel, staggered.Forward, Tolerance);
        Assert.Equal(together.Backward + travel, staggered.Backward, Tolerance);
        Assert.Equal(together.Left + turn, staggered.Left, Tolerance);
        Assert.Equal(together.Right + turn, staggered.Right, Tolerance);

        // The hold's travel and the lone wheel's may come last, so they count at the full turn.
        double last = 1 - proof.StopShare + (travel / Math.Min(staggered.Forward, staggered.Backward));
        Assert.Equal(double.Lerp(together.MeanLeft, together.Left, last) + turn, staggered.MeanLeft, Tolerance);
        Assert.Equal(double.Lerp(together.MeanRight, together.Right, last) + turn, staggered.MeanRight, Tolerance);
    }

    private sealed record Formulas(float SpeedLow, float SpeedHigh, float SpinLow, float SpinHigh, float CutShare)
    {
        /// <summary>|v|: the width of the band once it is drawn out to zero.</summary>
        public double Speed => Gain * (Plus(SpeedHigh) + Plus(-SpeedLow));

        /// <summary>|d|, likewise.</summary>
        public double Spin => Gain * (Plus(SpinHigh) + Plus(-SpinLow));

        public double StopShare => Theta / (HoldTime + Theta);

        private double Pull => Speed + Spin;

        private double Theta =>
            LongestLag + (Pull == 0 ? 0 : Math.Pow(Plus(Pull - (Grip * LongestLag)), 2) / (2 * Grip * Pull));

        /// <summary>P_v. No pull is more than that of a stop.</summary>
        private double HoldPull => Math.Min(Speed, (Gain * (SpeedHigh - SpeedLow)) + (CutShare * Speed));

        private double S => Swing(Speed);

        public double Travel(double edge) =>
            ((Gain * Plus(edge)) + ((Mismatch + Coupling) * Spin) + SpeedError) * (HoldTime + Theta);

        public double HoldTurn(double edge) =>
            ((S * ((Gain * Plus(edge)) + (Mismatch * Speed) + SpeedError)) + (Coupling * HoldPull)) * HoldTime * 2 / Track;

        public double StopTurn(double edge) =>
            ((S * ((Gain * Plus(edge) * (1 + S) / 2) + (Mismatch * Speed) + SpeedError)) + (Coupling * Speed))
            * Theta * 2 / Track;

        public double MeanTurn(double edge) =>
            ((1 - StopShare) * HoldTurn(edge) / 2) + (StopShare * (HoldTurn(edge) + (StopTurn(edge) / 2)));

        public BrakingPath Cover(int staggerMicros)
        {
            Configuration configuration = Configure();
            configuration.Timing.StaggerMicros = staggerMicros;
            BrakingPath path = new(configuration.Braking, configuration.Motion, configuration.Timing);
            path.Cover(SpeedLow, SpeedHigh, SpinLow, SpinHigh, CutShare);
            return path;
        }

        private static double Plus(double x) => Math.Max(x, 0);
    }
}
