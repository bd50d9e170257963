namespace Cbf.VirtualBoard;

internal sealed class Mpu6050Chip(Board board) : GyroChip(board, address: 0x68, identityRegister: 0x75, identity: 0x68)
{
    private const int Divider = 0x19, Filter = 0x1A, GyroRange = 0x1B, ForceRange = 0x1C, FifoSources = 0x23;
    private const int Forces = 0x3B, Temperature = 0x41, RateX = 0x43, RateY = 0x45, RateZ = 0x47;
    private const int UserControl = 0x6A, Power = 0x6B, FifoCount = 0x72, FifoData = 0x74;
    private const int ResetBit = 0x80, SleepBit = 0x40, FifoOnBit = 0x40, FifoResetBit = 0x04;
    private const int TemperatureBit = 0x80, RateXBit = 0x40, RateYBit = 0x20, RateZBit = 0x10, ForcesBit = 0x08;

    /// <summary>The MPU-6500's, which is half the MPU-6050's.</summary>
    private const int FifoBytes = 512;

    private static readonly double[] Scales = [131, 65.5, 32.8, 16.4];

    protected override bool IsAskedToReset => (Registers[Power] & ResetBit) != 0;

    /// <summary>The divider counts milliseconds, or eighths of one while the filter is off.</summary>
    protected override double? SampleTimeS =>
        (Registers[Power] & SleepBit) != 0
            ? null
            : (1 + Registers[Divider]) / ((Registers[Filter] & 7) is 0 or 7 ? 8000.0 : 1000);

    protected override double StepsPerDegree => Scales[(Registers[GyroRange] >> 3) & 3];

    protected override double StepsPerG => 16384 >> ((Registers[ForceRange] >> 3) & 3);

    protected override bool IsBigEndian => true;

    protected override int? FifoRegister => FifoData;

    private bool IsFifoOn => (Registers[UserControl] & FifoOnBit) != 0;

    protected override void SetDefaults() => Registers[Power] = SleepBit;

    protected override void Store(ReadOnlySpan<short> rates, ReadOnlySpan<short> forces, short temperature)
    {
        Show(Forces, forces);
        Show(Temperature, temperature);
        Show(RateX, rates);
        Offer(ForcesBit, Forces, AxesBytes);
        Offer(TemperatureBit, Temperature, 2);
        Offer(RateXBit, RateX, 2);
        Offer(RateYBit, RateY, 2);
        Offer(RateZBit, RateZ, 2);
    }

    /// <summary>The reset bit works only while the FIFO is off, and clears itself.</summary>
    protected override void ControlFifo()
    {
        if ((Registers[UserControl] & FifoResetBit) != 0 && !IsFifoOn)
        {
            Fifo.Clear();
        }

        Registers[UserControl] &= unchecked((byte)~FifoResetBit);
    }

    protected override void ShowFifoCount() => Show(FifoCount, (short)Fifo.Count);

    private void Offer(int sourceBit, int register, int length)
    {
        if (IsFifoOn && (Registers[FifoSources] & sourceBit) != 0)
        {
            Fifo.Add(Registers.AsSpan(register, length), FifoBytes);
        }
    }
}
