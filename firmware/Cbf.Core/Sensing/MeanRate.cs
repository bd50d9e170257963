using Cbf.Core.Estimation;

namespace Cbf.Core.Sensing;

/// <summary>
/// Turns the FIFO's samples into the mean rate between two readings of the encoders, such that no turn is lost.
/// </summary>
/// <remarks>
/// The samples cover the time up to a little before the encoders are read. Over the rest, the <em>lead</em>, the newest
/// sample is taken to hold. The next period takes that guess back, so its error does not add up. Lengths of time all come
/// from the board's clock: the chip's is a few per cent off, and serves only to tell how old the newest sample is.
/// </remarks>
internal sealed class MeanRate(float nominalSampleTime)
{
    /// <summary>The most by which the chip's clock may be off, as a share.</summary>
    private const float ClockTolerance = 0.06f;

    /// <summary>The sample time is a mean over this many samples at most, and the nominal one counts as a few.</summary>
    private const int LongestMemory = 2000, NominalWeight = 5;

    /// <summary>After a longer pause between the FIFO and the encoders, the newest sample says too little.</summary>
    private const int LongestWaitMicros = 100_000;

    private float _sampleTime = nominalSampleTime;
    private int _memory = NominalWeight;

    /// <summary>This period's samples follow the last period's with none missing; and the next period's can.</summary>
    private bool _follows, _canBeFollowed;

    private float _average, _newest, _lastNewest, _lastLead;

    /// <summary>In seconds, of the newest sample as the FIFO was counted.</summary>
    private float _age;
    private int _countedMicros, _lastSampleMicros;

    /// <summary>Takes a period's samples. This is most of the work, and needs no encoders.</summary>
    public void Add(ImuReading reading)
    {
        int samples = reading.Samples;
        float sampleTime = _sampleTime, elapsed = (reading.CountedMicros - _countedMicros) * 1e-6f;
        float surplus = elapsed - samples * sampleTime, age = _age + surplus;
        _countedMicros = reading.CountedMicros;
        _lastNewest = _newest;

        // The age lies within one sample time, and its estimate may be off by another.
        float slack = sampleTime + ClockTolerance * elapsed;
        _follows = _canBeFollowed && 0 <= samples && -slack < age && age < sampleTime + slack;
        if (!_follows)
        {
            _canBeFollowed = 0 < samples;
            _newest = reading.Rate;
            _age = 0.5f * sampleTime;
            return;
        }

        if (_memory < LongestMemory)
        {
            _memory += samples;
        }

        _sampleTime = sampleTime + surplus / _memory;
        if (samples == 0)
        {
            // The age is left to grow, so that a FIFO which has stopped is noticed even in the shortest periods.
            _average = _newest;
            _age = age;
            return;
        }

        _average = reading.AverageRate;
        _newest = reading.NewestRate;
        _age = age < 0f ? 0f : age < sampleTime ? age : sampleTime;
    }

    /// <summary>Once the inputs have their time, puts the mean in place of their one reading, if it can be trusted.</summary>
    public void BringUpToSample(Inputs inputs)
    {
        int waitMicros = inputs.TimeMicros - _countedMicros, intervalMicros = inputs.TimeMicros - _lastSampleMicros;

        // Each sample stands for half a sample time on either side of it.
        float lead = waitMicros * 1e-6f + _age + Gyro.FilterDelay - 0.5f * _sampleTime;
        if (LongestWaitMicros < waitMicros)
        {
            _canBeFollowed = false;
        }
        else if (_follows && 0 < intervalMicros)
        {
            float guessed = (_newest - _average) * lead, takenBack = (_lastNewest - _average) * _lastLead;
            inputs.GyroRate = _average + (guessed - takenBack) / (intervalMicros * 1e-6f);
            inputs.IsGyroMean = true;
        }

        _lastLead = lead;
        _lastSampleMicros = inputs.TimeMicros;
    }
}
