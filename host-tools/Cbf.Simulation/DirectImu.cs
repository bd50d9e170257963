using System.Numerics;
using Cbf.Core;
using Cbf.Core.Sensing;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>Stands in for the gyro's driver: it hands the simulated chip's samples to the firmware's own <see cref="Imu"/>.</summary>
internal sealed class DirectImu
{
    /// <summary>The gyro's step at 500 degrees a second, in rad/s.</summary>
    private const double GyroStep = Math.PI / 180 / 65.5;

    /// <summary>About how long before it reads the encoders the driver counts the FIFO's samples.</summary>
    private const int WaitMicros = 4000;

    private readonly World _world;
    private readonly Imu _imu;
    private readonly bool _hasFifo;
    private readonly Queue<ImuSample> _fifo = new();

    public DirectImu(World world)
    {
        GyroKind kind = world.Robot.Pins.Gyro;
        (_world, _hasFifo) = (world, kind != GyroKind.Qmi8658);
        BodySpec body = world.Robot.Body;
        _imu = new Imu(kind, (float)(Math.PI * body.WheelDiameterM.Left / body.EncoderCountsPerTurn));
        world.Imu.SampleTimeS = Imu.SampleTime(kind);
        world.Imu.OnSample = _fifo.Enqueue;
    }

    /// <summary>Call while the inputs still hold the last period's time and counts.</summary>
    public void Feel(Inputs inputs, State state, double rate, int clockMicros)
    {
        ImuReading reading = _imu.Reading;
        Vector3 force = _world.Imu.ReadForceG();
        (reading.Rate, reading.ForceX, reading.ForceY, reading.ForceZ) = (Stepped(rate), force.X, force.Y, force.Z);
        reading.CountedMicros = clockMicros - WaitMicros;
        Drain(reading);
        _imu.Feel(inputs, state);
    }

    public void BringUpToSample(Inputs inputs) => _imu.Rate.BringUpToSample(inputs);

    private static float Stepped(double rate) =>
        (float)(Math.Clamp(Math.Round(rate / GyroStep), short.MinValue, short.MaxValue) * GyroStep);

    private void Drain(ImuReading reading)
    {
        (int samples, double sum) = (0, 0);
        (reading.LeastForceZ, reading.MostForceZ) = (float.MaxValue, float.MinValue);
        while (_fifo.TryPeek(out ImuSample sample) && sample.Micros <= _world.NowMicros - WaitMicros)
        {
            _fifo.Dequeue();
            reading.NewestRate = Stepped(sample.RateRadS);
            reading.LeastForceZ = Math.Min(reading.LeastForceZ, sample.ForceG.Z);
            reading.MostForceZ = Math.Max(reading.MostForceZ, sample.ForceG.Z);
            (samples, sum) = (samples + 1, sum + reading.NewestRate);
        }

        reading.AverageRate = (float)(sum / samples);
        reading.Samples = _hasFifo && samples <= ImuReading.MostSamples ? samples : ImuReading.NoFifo;
    }
}
