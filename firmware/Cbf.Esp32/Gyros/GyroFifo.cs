using Cbf.Core.Sensing;

namespace Cbf.Esp32;

/// <summary>
/// Drains the chip's FIFO once a period, and sums up its samples. One that is too full, or whose samples make no sense,
/// is emptied and started again, and that period goes without.
/// </summary>
internal sealed class GyroFifo(GyroBus bus, GyroFamily family, FifoLayout layout, float ratePerStep)
{
    /// <summary>The top five bits of a word's first byte name its sensor.</summary>
    private const int TagShift = 3, GyroTag = 1, ForceTag = 2, TaggedWordBytes = 7;

    /// <summary>
    /// In g. The data registers were read just before, so their z force is one of the FIFO's, or next to one.
    /// Samples that all lie further from it are shifted by some bytes, or are no samples at all.
    /// </summary>
    private const float ForceSlack = 0.25f;

    /// <summary>
    /// Of each force only the high byte is used. Its step of 1/64 g is fine enough for a knock, and it stands for the
    /// middle of that step.
    /// </summary>
    private const float CoarseStep = 256f * GyroFamily.ForcePerStep, CoarseZero = 127.5f;

    private readonly byte[] _count = new byte[2];
    private readonly byte[] _bytes = new byte[ImuReading.MostSamples * layout.SampleBytes];

    public bool TryStart() => bus.TryWrite(layout.Start);

    /// <summary>Adds the FIFO's part to a reading that has the data registers' part. False if a transfer failed.</summary>
    public bool TryDrain(ImuReading reading)
    {
        FifoLayout fifo = layout;
        byte[] count = _count;
        if (!bus.TryRead(fifo.CountRegister, count, 2))
        {
            return false;
        }

        // A sample that is still being written is left for the next period.
        int high = family.HighByte;
        int held = ((count[high] << 8) | count[1 - high]) & fifo.CountMask, samples = held / fifo.CountPerSample;
        reading.CountedMicros = Clock.Micros();
        reading.Samples = samples;
        if (samples == 0)
        {
            return true;
        }

        if (samples <= ImuReading.MostSamples)
        {
            int length = samples * fifo.SampleBytes;
            if (!bus.TryRead(fifo.DataRegister, _bytes, length))
            {
                return false;
            }

            bool hasPartOver = held != samples * fifo.CountPerSample;
            if ((!fifo.IsTagged || TryPutRatesFirst(length)) && TrySum(reading, length, hasPartOver))
            {
                return true;
            }
        }

        reading.Samples = ImuReading.NoFifo;
        return TryStart();
    }

    /// <summary>Swaps the z values of each sample whose force came first. False if one is not a rate and a force.</summary>
    private bool TryPutRatesFirst(int length)
    {
        byte[] bytes = _bytes;
        for (int at = 0; at < length; at += 2 * TaggedWordBytes)
        {
            int first = bytes[at] >> TagShift;
            if (first * (bytes[at + TaggedWordBytes] >> TagShift) != GyroTag * ForceTag)
            {
                return false;
            }

            if (first == ForceTag)
            {
                for (int z = at + layout.RateAt; z < at + TaggedWordBytes; z++)
                {
                    byte force = bytes[z];
                    bytes[z] = bytes[z + TaggedWordBytes];
                    bytes[z + TaggedWordBytes] = force;
                }
            }
        }

        return true;
    }

    /// <summary>False if the samples do not agree with the data registers.</summary>
    private bool TrySum(ImuReading reading, int length, bool hasPartOver)
    {
        const int Zero = GyroFamily.SignBit;
        byte[] bytes = _bytes;
        FifoLayout fifo = layout;
        int high = family.HighByte, toLow = 1 - 2 * high, toForce = fifo.ForceAt - fifo.RateAt, stride = fifo.SampleBytes;
        int rate = 0, force = 0, sum = 0, least = int.MaxValue, most = 0;
        for (int at = fifo.RateAt + high; at < length; at += stride)
        {
            rate = ((bytes[at] << 8) | bytes[at + toLow]) ^ Zero;
            sum += rate;

            force = bytes[at + toForce] ^ (Zero >> 8);
            if (force < least) { least = force; }
            if (most < force) { most = force; }
        }

        float leastForce = (least - CoarseZero) * CoarseStep, mostForce = (most - CoarseZero) * CoarseStep;
        reading.NewestRate = (rate - Zero) * ratePerStep;
        reading.AverageRate = (sum - reading.Samples * Zero) * ratePerStep / reading.Samples;
        reading.LeastForceZ = leastForce;
        reading.MostForceZ = mostForce;
        if (hasPartOver)
        {
            // That is a sample being written, or a shift among these. Only the newest shows a shift wherever it began.
            leastForce = mostForce = (force - CoarseZero) * CoarseStep;
        }

        return leastForce - ForceSlack < reading.ForceZ && reading.ForceZ < mostForce + ForceSlack;
    }
}
