using Cbf.Core.Setup;

namespace Cbf.Esp32;

/// <summary>
/// The registers of one kind of FIFO, and where the z rate and the z force lie in each of its samples. The byte order is
/// that of the chip's family.
/// </summary>
internal sealed class FifoLayout
{
    /// <summary>Pairs of a register and its value, which empty the FIFO and start it.</summary>
    public byte[] Start = null!;

    /// <summary>
    /// The first of two bytes that count what the FIFO holds, and how much one sample adds to that count.
    /// </summary>
    public byte CountRegister;
    public int CountMask, CountPerSample;

    /// <summary>A read from here gives sample after sample, oldest first.</summary>
    public byte DataRegister;
    public int SampleBytes, RateAt, ForceAt;

    /// <summary>A sample is two words that may come in either order, each led by a byte that names its sensor.</summary>
    public bool IsTagged;

    /// <summary>
    /// Null for the QMI8658. Its FIFO throws new samples away for as long as it is being read, and its handshake makes
    /// that several milliseconds, so the sum of its samples would not be the whole turn.
    /// </summary>
    public static FifoLayout? Of(GyroKind kind, byte identity) => kind switch
    {
        GyroKind.Qmi8658 => null,
        GyroKind.Lsm6ds => identity < GyroFamily.FirstNewerLsm6ds ? OlderLsm6ds() : NewerLsm6ds(),
        _ => Mpu6050(),
    };

    private static FifoLayout Mpu6050() => new()
    {
        Start = new byte[]
        {
            0x23, 0x00, // Nothing goes in, so that the first sample will be whole.
            0x6A, 0x04, // Off, and emptied.
            0x6A, 0x40, // On.
            0x23, 0x18, // The three forces and the z rate go in.
        },
        CountRegister = 0x72,
        CountMask = 0xFFFF,
        CountPerSample = 8,
        DataRegister = 0x74,
        SampleBytes = 8,
        RateAt = 6,
        ForceAt = 4,
    };

    private static FifoLayout OlderLsm6ds() => new()
    {
        Start = new byte[]
        {
            0x0A, 0x00, // Bypassed, which empties it.
            0x08, 0x09, // Every sample of both sensors goes in.
            0x0A, 0x26, // On, 104 times a second.
        },
        CountRegister = 0x3A,

        // The flag for an overrun is left in, so that it makes the count too large.
        CountMask = 0x4FFF,
        CountPerSample = 6,
        DataRegister = 0x3E,
        SampleBytes = 12,
        RateAt = 4,
        ForceAt = 10,
    };

    private static FifoLayout NewerLsm6ds() => new()
    {
        Start = new byte[]
        {
            0x0A, 0x00, // Bypassed, which empties it.
            0x09, 0x44, // Both sensors go in, 104 times a second.
            0x0A, 0x06, // On.
        },
        CountRegister = 0x3A,
        CountMask = 0x43FF,
        CountPerSample = 2,
        DataRegister = 0x78,
        SampleBytes = 14,
        RateAt = 5,
        ForceAt = 12,
        IsTagged = true,
    };
}
