using Cbf.Robots;
using MathNet.Numerics;

namespace Cbf.Calibration.Motors;

/// <summary>
/// What a launch at nearly full duty says of the tyres, from the encoders alone. Many a <see cref="SlipModel"/> explains
/// the counts about equally well, so all are tried, and only what every plausible one agrees on is claimed.
/// </summary>
/// <param name="HeldMS2">The least acceleration that the counts allow. The tyres give at least this.</param>
/// <param name="Slipped">The counts need more slip than backlash explains, so the tyres give little more.</param>
/// <param name="ResidualShare">The travel that the best explanation leaves over, as a share of the launch's.</param>
internal readonly record struct Launch(double HeldMS2, bool Slipped, double ResidualShare)
{
    /// <summary>The accelerations tried fall by 4 % a notch, from the most that the motors can ask to about 1 % of it.</summary>
    private const double NotchRatio = 0.96;
    private const int Notches = 110;

    /// <summary>
    /// A model is plausible if it misses by no more than this many times the best one's miss, plus half a count for
    /// rounding. A larger factor claims less grip, and is slower to say that the tyres slipped.
    /// </summary>
    private const double PlausibleFactor = 1.5;

    /// <summary>The rotor's share of the inertia is not known, so nearly any is tried.</summary>
    private static readonly double[] RotorShares = Generate.LinearRange(0.03, 0.06, 0.85);

    /// <summary>The time constant was fitted at gentler duties, so it may be 8 % off either way.</summary>
    private static readonly double[] LagFactors = Generate.LinearRange(0.92, 0.02, 1.081);

    public static Launch Of(MotorStep step, WheelFit left, WheelFit right, BodySpec body)
    {
        (double[] timesS, double[] travelM) = TravelUnderPower(step, left, right);
        (SlipModel Model, double MissM)[] tried =
            [.. Models(left.Driving, right.Driving).Select(model => (model, model.MissM(timesS, travelM)))];

        double leastMissM = tried.Min(each => each.MissM);
        double plausibleM = (PlausibleFactor * leastMissM) + (Math.Abs(left.MetresPerCount) / 2);
        SlipModel[] plausible = [.. tried.Where(each => each.MissM <= plausibleM).Select(each => each.Model)];
        return new Launch(
            HeldMS2: plausible.Min(model => model.AccelerationMS2),
            Slipped: plausible.Min(model => model.SlipM) > 2 * body.BacklashM,
            ResidualShare: leastMissM / Math.Abs(travelM[^1]));
    }

    /// <summary>The two wheels' mean travel in the direction of their duties, from when those were set until they ended.</summary>
    private static (double[] TimesS, double[] TravelM) TravelUnderPower(MotorStep step, WheelFit left, WheelFit right)
    {
        double TravelM(StepSample sample)
        {
            double leftPerDuty = sample.Counts.Left * left.MetresPerCount / step.Duty.Left;
            double rightPerDuty = sample.Counts.Right * right.MetresPerCount / step.Duty.Right;
            return (leftPerDuty + rightPerDuty) * StepPlan.LaunchDuty / 2;
        }

        // A sample's counts are read before its duties are written, so they show the duties of the sample before.
        StepSample[] fromStart = [.. step.Samples.SkipWhile(sample => sample.Duty == default)];
        int end = Array.FindIndex(fromStart, sample => sample.Duty == default);
        StepSample[] powered = fromStart[1..(end + 1)];
        double startS = fromStart[0].WrittenS;
        return ([.. powered.Select(sample => sample.TimeS - startS)], [.. powered.Select(TravelM)]);
    }

    private static IEnumerable<SlipModel> Models(Response left, Response right)
    {
        double speedMS = (left.SpeedMS(StepPlan.LaunchDuty) + right.SpeedMS(StepPlan.LaunchDuty)) / 2;
        double fittedLagS = (left.RisingS + right.RisingS) / 2;
        return from notch in Enumerable.Range(0, Notches)
               from rotorShare in RotorShares
               from lagFactor in LagFactors
               let lagS = fittedLagS * lagFactor
               select new SlipModel(speedMS, lagS, rotorShare, speedMS / lagS * Math.Pow(NotchRatio, notch));
    }
}
