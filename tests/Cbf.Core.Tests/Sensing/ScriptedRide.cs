using System.Numerics;
using Cbf.Core.Sensing;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Tests;

/// <summary>
/// Takes the firmware's <see cref="Imu"/> through a motion that is given as functions of time, so that the truth is known
/// exactly. It shares no code with the simulator. Time 0 is the end of two seconds of calibration at rest.
/// </summary>
internal sealed record ScriptedRide(int Seed)
{
    public const double PeriodS = 0.05, Gravity = 9.81;

    private const int StepMicros = 250, PeriodMicros = 50_000, CalibrationMicros = 2_000_000;
    private const double StepS = StepMicros / 1e6, FilterDelayS = 0.0134, MetresPerCount = 0.0002;

    /// <summary>
    /// What the chip draws: the error of its clock, its offsets and noise in g, and how far askew it is mounted.
    /// </summary>
    private const double ClockError = 0.03, OffsetG = 0.08, NoiseG = 0.005, AskewRad = 5 * Math.PI / 180;

    public GyroKind Kind { get; init; } = GyroKind.Mpu6050;

    /// <summary>
    /// Two lags of half the delay, in place of one. The makers give the filter's delay and not its shape.
    /// </summary>
    public bool HasSecondOrderFilter { get; init; }

    public Func<double, double> TurnRateRadS { get; init; } = _ => 0;
    public Func<double, double> SpeedMS { get; init; } = _ => 0;

    /// <summary>The upward acceleration, and how far the nose is lifted off the floor.</summary>
    public Func<double, double> RiseMS2 { get; init; } = _ => 0;
    public Func<double, double> PitchRad { get; init; } = _ => 0;

    /// <summary>The floor's slope, and the heading in which it rises.</summary>
    public Func<double, double> SlopeRad { get; init; } = _ => 0;
    public double UphillRad { get; init; }

    /// <summary>Whether the FIFO is found overflowed at a time.</summary>
    public Func<double, bool> Overflows { get; init; } = _ => false;

    /// <summary>Half a sine wave, of height 1, that starts at time 0.</summary>
    public static double Hump(double time, double lengthS) =>
        time > 0 && time < lengthS ? Math.Sin(Math.PI * time / lengthS) : 0;

    /// <summary>
    /// Jumps between speeds of up to 0.5 m/s and turns of up to 4 rad/s, at up to 0.7 g, with pauses of any length.
    /// </summary>
    public ScriptedRide DrivenHard()
    {
        const double JumpS = 0.15;
        Random random = new(Seed);
        double holdS = JumpS + (0.8 * random.NextDouble());
        Func<double, double> Jumps(double most)
        {
            double[] levels = [0, .. Enumerable.Range(0, 200).Select(_ => most * random.Next(-2, 3) / 2)];
            return time => double.Lerp(levels[(int)(time / holdS)], levels[(int)(time / holdS) + 1],
                Math.Min(1, time % holdS / JumpS));
        }

        return this with { SpeedMS = Jumps(0.5), TurnRateRadS = Jumps(4) };
    }

    public List<Period> Run(double durationS)
    {
        Random random = new(Seed);
        Quaternion mounting = DrawMounting(random);
        Vector3 offset = Draw(random, OffsetG);
        double sampleMicros = 1e6 * Imu.SampleTime(Kind) * (1 + (ClockError * Draw(random, 1).X));
        double nextSample = -CalibrationMicros + (sampleMicros * random.NextDouble()), heading = 0, travel = 0;
        Vector4 halfway = Sense(-CalibrationMicros / 1e6, 0), filtered = halfway;
        (Imu imu, Inputs inputs) = (new(Kind, (float)MetresPerCount), new());
        (List<Vector4> fifo, List<Period> periods) = ([], []);
        int waitMicros = 4000;
        for (int micros = -CalibrationMicros + StepMicros; micros <= durationS * 1e6; micros += StepMicros)
        {
            double time = micros / 1e6;
            Vector4 sensed = Sense(time - (StepS / 2), heading);
            heading += sensed.W * StepS;
            travel += (time < 0 ? 0 : SpeedMS(time)) * StepS;
            halfway = HasSecondOrderFilter ? Lag(halfway, sensed, FilterDelayS / 2) : sensed;
            filtered = Lag(filtered, halfway, HasSecondOrderFilter ? FilterDelayS / 2 : FilterDelayS);
            if (nextSample <= micros)
            {
                fifo.Add(OnChip(filtered));
                nextSample += sampleMicros;
            }

            if ((micros + waitMicros) % PeriodMicros == 0)
            {
                inputs.ClearMessages();
                Drain(imu.Reading, fifo, OnChip(filtered), micros);
                imu.Feel(inputs, time < 0 ? State.Calibrating : State.Running);
            }

            if (micros % PeriodMicros == 0)
            {
                inputs.TimeMicros = micros;
                inputs.LeftCount = inputs.RightCount = (int)Math.Floor(travel / MetresPerCount);
                imu.Rate.BringUpToSample(inputs);
                periods.Add(new Period(time, heading, inputs.GyroRate, inputs.IsGyroMean, inputs.IsJolted,
                    inputs.IsTilted, inputs.Fault));
                waitMicros = StepMicros * random.Next(12, 25);
            }
        }

        return periods.FindAll(period => period.TimeS > 0);

        Vector4 OnChip(Vector4 value) =>
            new(Vector3.Transform(value.AsVector3(), mounting) + offset + Draw(random, NoiseG), value.W);
    }

    private static Vector4 Lag(Vector4 output, Vector4 input, double delayS) =>
        output + ((input - output) * (float)(StepS / (delayS + (StepS / 2))));

    private static Vector3 Draw(Random random, double most) =>
        (float)most * ((2 * new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle())) - Vector3.One);

    /// <summary>Facing any way, either side up, and leaning in any direction.</summary>
    private static Quaternion DrawMounting(Random random) =>
        Quaternion.CreateFromAxisAngle(Vector3.UnitZ, float.Tau * random.NextSingle())
        * Quaternion.CreateFromAxisAngle(Vector3.UnitX, (float)(AskewRad + (random.Next(2) * Math.PI)))
        * Quaternion.CreateFromAxisAngle(Vector3.UnitZ, float.Tau * random.NextSingle());

    /// <summary>
    /// The force in g along the robot's axes, at a chip 5 cm ahead of the axle, and then the rate of turn.
    /// </summary>
    private Vector4 Sense(double time, double heading)
    {
        const double ArmM = 0.05;
        double Moving(Func<double, double> quantity, double at) => at < 0 ? 0 : quantity(at);
        double Change(Func<double, double> quantity) =>
            (Moving(quantity, time + (StepS / 2)) - Moving(quantity, time - (StepS / 2))) / StepS;

        double rate = Moving(TurnRateRadS, time), slope = SlopeRad(time), pitch = Moving(PitchRad, time);
        double ahead = Change(SpeedMS) - (rate * rate * ArmM) + (Gravity * Math.Sin(slope) * Math.Cos(UphillRad - heading));
        double left = (rate * Moving(SpeedMS, time)) + (Change(TurnRateRadS) * ArmM)
            + (Gravity * Math.Sin(slope) * Math.Sin(UphillRad - heading));
        double up = Moving(RiseMS2, time) + (Gravity * Math.Cos(slope));
        (double sin, double cos) = Math.SinCos(pitch);
        Vector3 force = new((float)((ahead * cos) + (up * sin)), (float)left, (float)((up * cos) - (ahead * sin)));
        return new Vector4(force / (float)Gravity, (float)rate);
    }

    private void Drain(ImuReading reading, List<Vector4> fifo, Vector4 now, int micros)
    {
        (reading.Rate, reading.ForceX, reading.ForceY, reading.ForceZ) = (now.W, now.X, now.Y, now.Z);
        reading.CountedMicros = micros;
        reading.Samples = Kind == GyroKind.Qmi8658 || Overflows(micros / 1e6) ? ImuReading.NoFifo : fifo.Count;
        (reading.AverageRate, reading.NewestRate) = (fifo.Average(sample => sample.W), fifo[^1].W);
        (reading.LeastForceZ, reading.MostForceZ) = (fifo.Min(sample => sample.Z), fifo.Max(sample => sample.Z));
        fifo.Clear();
    }

    /// <summary>The true heading at a sample of the encoders, and what the inputs said then.</summary>
    internal sealed record Period(double TimeS, double HeadingRad, double Rate, bool IsMean, bool IsJolted,
        bool IsTilted, Fault Fault);
}
