using MathNet.Numerics;

namespace Cbf.Calibration.Motors;

/// <summary>
/// A wheel that is launched from rest, and slips. Its tyre gives the robot a fixed acceleration and its motor a fixed
/// load, so the wheel jumps to a plateau. Once the robot has caught up, both follow the time constant to the top speed.
/// </summary>
/// <param name="RotorShare">The rotor's share of the inertia, and so of the time constant.</param>
internal sealed record SlipModel(double SpeedMS, double LagS, double RotorShare, double AccelerationMS2)
{
    /// <summary>The top speed was fitted at gentler duties, so the travel may be scaled by this share either way.</summary>
    private const double SpeedLeeway = 0.02;

    /// <summary>Newton's method is slowest where the tyre hardly slips. Even there each step about halves the error.</summary>
    private const int NewtonSteps = 8;

    /// <summary>How much further the wheel has gone than the robot, when the tyre grips again.</summary>
    public double SlipM
    {
        get
        {
            double caughtUpS = CaughtUpS();
            return SlippingTravelM(caughtUpS) - (AccelerationMS2 * caughtUpS * caughtUpS / 2);
        }
    }

    private double RotorLagS => RotorShare * LagS;

    private double PlateauMS => SpeedMS - ((LagS - RotorLagS) * AccelerationMS2);

    /// <summary>The root mean square of the wheel's travel that this model leaves unexplained.</summary>
    public double MissM(double[] timesS, double[] travelM)
    {
        double caughtUpS = CaughtUpS();
        double[] predictedM = Array.ConvertAll(timesS, timeS => TravelM(timeS, caughtUpS));
        double scale = Math.Clamp(travelM[^1] / predictedM[^1], 1 - SpeedLeeway, 1 + SpeedLeeway);
        return Math.Sqrt(Distance.MSE(travelM, Array.ConvertAll(predictedM, metres => scale * metres)));
    }

    private double TravelM(double timeS, double caughtUpS)
    {
        if (timeS < caughtUpS)
        {
            return SlippingTravelM(timeS);
        }

        double grippingS = timeS - caughtUpS;
        double lackingMS = SpeedMS - (AccelerationMS2 * caughtUpS);
        return SlippingTravelM(caughtUpS) + (SpeedMS * grippingS) - (lackingMS * LagS * (1 - Math.Exp(-grippingS / LagS)));
    }

    private double SlippingTravelM(double timeS) => PlateauMS * (timeS - (RotorLagS * (1 - Math.Exp(-timeS / RotorLagS))));

    /// <summary>When the robot is as fast as the wheel. The search comes down from when it would reach the plateau.</summary>
    private double CaughtUpS()
    {
        double timeS = PlateauMS / AccelerationMS2;
        for (int step = 0; step < NewtonSteps; step++)
        {
            double belowPlateauMS = PlateauMS * Math.Exp(-timeS / RotorLagS);
            double slipMS = PlateauMS - belowPlateauMS - (AccelerationMS2 * timeS);
            double slipRateMS2 = (belowPlateauMS / RotorLagS) - AccelerationMS2;
            timeS -= slipMS / slipRateMS2;
        }

        return timeS;
    }
}
