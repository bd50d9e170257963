using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>
/// One wheel in one kind of motion. Its speed heads for the slope times the duty, less an offset that is its friction,
/// with one time constant when the duty has risen and another when it has fallen.
/// </summary>
internal readonly record struct Response(double SlopeMS, double OffsetMS, double RisingS, double FallingS)
{
    public double FullDutySpeedMS => SlopeMS - OffsetMS;
    public double DeadBand => OffsetMS / SlopeMS;

    /// <summary>The speed at which a duty settles.</summary>
    public double SpeedMS(double duty) => (SlopeMS * duty) - (OffsetMS * Math.Sign(duty));

    /// <summary>The travel at each sample of a wheel that starts at rest.</summary>
    public double[] Travel(MotorStep step, Wheel wheel)
    {
        double[] travel = new double[step.Samples.Count];
        double timeS = 0, position = 0, speed = 0, duty = 0, settled = 0, lag = RisingS;
        void AdvanceTo(double laterS)
        {
            double change = (settled - speed) * (1 - Math.Exp((timeS - laterS) / lag));
            (position, speed, timeS) = (position + (settled * (laterS - timeS)) - (lag * change), speed + change, laterS);
        }

        for (int i = 0; i < travel.Length; i++)
        {
            StepSample sample = step.Samples[i];
            AdvanceTo(sample.TimeS);
            travel[i] = position;
            double next = sample.Duty.Of(wheel);
            if (next != duty)
            {
                AdvanceTo(sample.WrittenS);
                lag = Math.Abs(next) > Math.Abs(duty) ? RisingS : FallingS;
                (duty, settled) = (next, SpeedMS(next));
            }
        }

        return travel;
    }
}
