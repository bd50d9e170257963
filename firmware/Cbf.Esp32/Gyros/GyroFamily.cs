using Cbf.Core.Setup;

namespace Cbf.Esp32;

/// <summary>
/// The registers of one family of gyros. Each is set to about 500 degrees a second, with a filter whose delay is near
/// <see cref="Core.Estimation.Gyro.FilterDelay"/>. Its accelerometer is set to 2 g, with a like filter.
/// </summary>
internal sealed class GyroFamily
{
    /// <summary>
    /// Flipping this bit of a signed 16-bit value gives that value plus <see cref="SignBit"/>, with no branch.
    /// </summary>
    public const int SignBit = 0x8000;

    /// <summary>In g.</summary>
    public const float ForcePerStep = 2f / SignBit;

    /// <summary>From this identity on, the LSM6DSR's, a chip has another FIFO and other bits for its filter.</summary>
    public const byte FirstNewerLsm6ds = 0x6B;

    private const byte OriginalMpu6050 = 0x68;

    public int Address;

    public byte IdentityRegister;
    public byte[] Identities = null!;

    /// <summary>A register and its value.</summary>
    public byte[] Reset = null!;

    /// <summary>From the reset until the chip may be written to again.</summary>
    public int ResetMillis = 100;

    /// <summary>
    /// Pairs of a register and its value, in the order of writing. The second and third are neighbours that a reset
    /// clears.
    /// </summary>
    public byte[] Settings = null!;

    /// <summary>From the last setting to the first good sample.</summary>
    public int StartMillis;

    /// <summary>
    /// The first of 14 bytes that hold the temperature and six axes, and where in them the z rate and the three forces are.
    /// </summary>
    public byte SampleRegister;
    public int RateAt, ForcesAt;

    /// <summary>Which of a value's two bytes is the high one.</summary>
    public int HighByte;

    public float DegreesPerStep;

    public static GyroFamily Of(GyroKind kind) => kind switch
    {
        GyroKind.Qmi8658 => Qmi8658(),
        GyroKind.Lsm6ds => Lsm6ds(),
        _ => Mpu6050(),
    };

    /// <summary>The settings of the accelerometer's filter that differ within a family. They follow the others.</summary>
    public static byte[] ForceFilterOf(GyroKind kind, byte identity) => kind switch
    {
        // 10 Hz. Only the original has one setting for both sensors.
        GyroKind.Mpu6050 when identity != OriginalMpu6050 => new byte[] { 0x1D, 0x05 },

        // The second low-pass filter, at a ninth of the data rate, or a tenth on the newer chips.
        GyroKind.Lsm6ds when identity < FirstNewerLsm6ds => new byte[] { 0x17, 0xC0 },
        GyroKind.Lsm6ds => new byte[] { 0x17, 0x20, 0x10, 0x42 },
        _ => new byte[0],
    };

    private static GyroFamily Mpu6050() => new()
    {
        Address = 0x68,
        IdentityRegister = 0x75,

        // 0x70 is an MPU-6500, and the last two are clones. Their gyro registers are the same.
        Identities = new byte[] { OriginalMpu6050, 0x70, 0x72, 0x98 },
        Reset = new byte[] { 0x6B, 0x80 },
        Settings = new byte[]
        {
            0x6B, 0x01, // Awake, on the gyro's clock.
            0x1A, 0x05, // A 10 Hz filter, which a sample every 50 ms does not alias.
            0x1B, 0x08, // 500 degrees a second.
            0x19, 0x08, // A sample every 9 ms.
        },
        StartMillis = 100,
        SampleRegister = 0x3B,
        RateAt = 12,
        ForcesAt = 0,
        HighByte = 0,
        DegreesPerStep = 1f / 65.5f,
    };

    private static GyroFamily Qmi8658() => new()
    {
        Address = 0x6B,
        IdentityRegister = 0x00,
        Identities = new byte[] { 0x05 },
        Reset = new byte[] { 0x60, 0xB0 },
        ResetMillis = 200,
        Settings = new byte[]
        {
            0x02, 0x40, // A read runs on through the registers, low byte first.
            0x03, 0x04, // 2 g, 448 times a second.
            0x04, 0x54, // 512 degrees a second, 448 times a second.
            0x06, 0x11, // Both sensors' filters, at 2.66 % of the data rate: 12 Hz.
            0x08, 0x03, // Accelerometer and gyro on.
        },
        StartMillis = 250,
        SampleRegister = 0x33,
        RateAt = 12,
        ForcesAt = 2,
        HighByte = 1,
        DegreesPerStep = 1f / 64f,
    };

    private static GyroFamily Lsm6ds() => new()
    {
        Address = 0x6B,
        IdentityRegister = 0x0F,

        // LSM6DS3 and DS33; DSL, DSM and DS3TR-C; DSR; DSO and DSOX.
        Identities = new byte[] { 0x69, 0x6A, FirstNewerLsm6ds, 0x6C },
        Reset = new byte[] { 0x12, 0x01 },
        Settings = new byte[]
        {
            0x10, 0x40, // 2 g, 104 times a second.
            0x11, 0x44, // 500 degrees a second, 104 times a second. The rate sets the only filter that all of them have.
            0x12, 0x44, // A read runs on through the registers, and both bytes of a value are of one sample.
        },
        StartMillis = 250,
        SampleRegister = 0x20,
        RateAt = 6,
        ForcesAt = 8,
        HighByte = 1,
        DegreesPerStep = 0.0175f,
    };
}
