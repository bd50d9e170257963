using System.Numerics;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>What a gyro chip senses at one time: a rate in rad/s, and a force in g along its own axes.</summary>
internal readonly record struct ImuSample(double Micros, double RateRadS, Vector3 ForceG);

/// <summary>
/// The sensing part of a gyro chip on the plant, with no registers. It lies flat, but each run draws where it sits and
/// which way it faces, the accelerometer's offsets, and the error of its clock.
/// </summary>
internal sealed class SimulatedImu
{
    private const double MostClockError = 0.03, MostOffsetG = 0.05, MostArmM = 0.05;

    /// <summary>The standard deviation of one filtered reading.</summary>
    private const double ForceNoiseG = 0.002;

    private readonly Plant _plant;
    private readonly PlantSpec _spec;
    private readonly Random _random;
    private readonly double _clockScale, _armAheadM, _armLeftM;
    private readonly Quaternion _mounting;
    private readonly Vector3 _offsetG;

    /// <summary>The filter's outputs, in the robot's axes, and the true rate, at the end of the last step.</summary>
    private Vector3 _forceG = Vector3.UnitZ;
    private double _sensedRate, _turnRate;
    private double _nextSampleMicros;

    public SimulatedImu(Plant plant, PlantSpec spec, Random random)
    {
        (_plant, _spec, _random, _sensedRate) = (plant, spec, random, plant.SensedTurnRateRadS);
        _clockScale = 1 + Within(MostClockError);
        _offsetG = new Vector3((float)Within(MostOffsetG), (float)Within(MostOffsetG), (float)Within(MostOffsetG));
        _mounting = Quaternion.CreateFromAxisAngle(Vector3.UnitZ, (float)Within(Math.PI));
        (_armAheadM, _armLeftM) = (Within(MostArmM), Within(MostArmM));
    }

    /// <summary>The time between samples by the chip's own clock.</summary>
    public double SampleTimeS { get; set; } = 0.01;

    /// <summary>Gets each sample as the world passes its time.</summary>
    public Action<ImuSample>? OnSample { get; set; }

    public Vector3 ReadForceG() => OnChip(_forceG);

    /// <summary>Follows a step that the plant has just made. Within it, the filter's output is taken to move evenly.</summary>
    public void Advance(long fromMicros, long toMicros)
    {
        if (OnSample is null)
        {
            _nextSampleMicros = toMicros;
            return;
        }

        double seconds = (toMicros - fromMicros) / 1e6;
        (double rateBefore, Vector3 forceBefore) = (_sensedRate, _forceG);
        _sensedRate = _plant.SensedTurnRateRadS;
        _forceG += (ForceAtChipG(seconds) - _forceG) * (float)Plant.FilterShare(seconds);
        while (_nextSampleMicros <= toMicros)
        {
            double share = (_nextSampleMicros - fromMicros) / (toMicros - fromMicros);
            double rate = double.Lerp(rateBefore, _sensedRate, share) + Noise(_spec.GyroNoiseRadS);
            OnSample(new ImuSample(_nextSampleMicros, rate, OnChip(Vector3.Lerp(forceBefore, _forceG, (float)share))));
            _nextSampleMicros += SampleTimeS * _clockScale * 1e6;
        }
    }

    /// <summary>A chip that is off the axle's middle is also swung round it.</summary>
    private Vector3 ForceAtChipG(double seconds)
    {
        double rate = _plant.TurnRateRadS, change = (rate - _turnRate) / seconds;
        _turnRate = rate;
        SpecificForce felt = _plant.SpecificForce;
        double ahead = felt.X - (change * _armLeftM) - (rate * rate * _armAheadM);
        double left = felt.Y + (change * _armAheadM) - (rate * rate * _armLeftM);
        return new Vector3((float)ahead, (float)left, (float)felt.Z) / (float)PhysicalRobot.GravityMS2;
    }

    private Vector3 OnChip(Vector3 forceG) =>
        Vector3.Transform(forceG, _mounting) + _offsetG
        + new Vector3((float)Noise(ForceNoiseG), (float)Noise(ForceNoiseG), (float)Noise(ForceNoiseG));

    /// <summary>Even noise of a given standard deviation, which costs a campaign far less than normal noise.</summary>
    private double Noise(double deviation) => Within(Math.Sqrt(3) * deviation);

    private double Within(double most) => most * ((2 * _random.NextDouble()) - 1);
}
