namespace Cbf.Core.Sensing;

/// <summary>
/// What a gyro chip gave in one period. Rates are in rad/s, counter-clockwise, bias included. Forces are in g along the
/// chip's own axes, of which only z is known to be vertical.
/// </summary>
internal sealed class ImuReading
{
    /// <summary>The <see cref="Samples"/> of a chip that has no FIFO in use, or whose FIFO had to be emptied unread.</summary>
    public const int NoFifo = -1;

    /// <summary>A FIFO that holds more than this is emptied unread, since reading it would delay the sample too long.</summary>
    public const int MostSamples = 24;

    /// <summary>One filtered reading of each, from the chip's data registers.</summary>
    public float Rate, ForceX, ForceY, ForceZ;

    /// <summary>How many samples the FIFO held, and when they were counted, on the board's clock.</summary>
    public int Samples, CountedMicros;

    /// <summary>Over those samples. They mean nothing if there were none.</summary>
    public float AverageRate, NewestRate, LeastForceZ, MostForceZ;
}
