namespace Cbf.VirtualBoard;

/// <summary>
/// The LSM6DS3 and DSL keep bare values in their FIFO, rates before forces. The DSR and DSO keep words of seven bytes,
/// each led by a tag, in no promised order. Either FIFO is modelled only as it runs at the sensors' own rate.
/// </summary>
internal sealed class Lsm6dsChip(Board board) : GyroChip(board, address: 0x6B, identityRegister: 0x0F, identity: 0x69)
{
    private const int Decimation = 0x08, BatchRates = 0x09, FifoControl = 0x0A;
    private const int ForceControl = 0x10, GyroControl = 0x11, Control = 0x12;
    private const int Temperature = 0x20, Rates = 0x22, Forces = 0x28, FifoStatus = 0x3A;
    private const int BareData = 0x3E, TaggedData = 0x78;
    private const int ResetBit = 0x01, AdvanceBit = 0x04, OverrunBit = 0x4000, Bypass = 0;
    private const int Continuous = 6, EverySampleOfBoth = 0x09;
    private const int TaggedWordBytes = 7, TaggedWords = 512, BareWords = 2046;
    private const byte GyroTag = 1 << 3, ForceTag = 2 << 3;

    /// <summary>The ranges' codes mean 2, 16, 4 and 8 g.</summary>
    private static readonly double[] ForceScales = [16384, 2048, 8192, 4096];

    private int _timeSlot;

    protected override bool IsAskedToReset => (Registers[Control] & ResetBit) != 0;

    /// <summary>The rate doubles from 13 a second.</summary>
    protected override double? SampleTimeS => RateCode == 0 ? null : 1 / (6.5 * (1 << RateCode));

    /// <summary>A step doubles from 8.75 thousandths of a degree a second.</summary>
    protected override double StepsPerDegree => 1 / (0.00875 * (1 << ((Registers[GyroControl] >> 2) & 3)));

    protected override double StepsPerG =>
        Registers[ForceControl] >> 4 == 0 ? 0 : ForceScales[(Registers[ForceControl] >> 2) & 3];

    protected override bool AdvancesAddress => (Registers[Control] & AdvanceBit) != 0;

    protected override int? FifoRegister => IsTagged ? TaggedData : BareData;

    private bool IsTagged => Identity is 0x6B or 0x6C;

    /// <summary>Zero is off.</summary>
    private int RateCode => Registers[GyroControl] >> 4;

    private int FifoMode => Registers[FifoControl] & 7;

    private bool IsFifoOn => FifoMode == Continuous && (IsTagged
        ? Registers[BatchRates] == ((RateCode << 4) | RateCode)
        : Registers[Decimation] == EverySampleOfBoth && Registers[FifoControl] >> 3 == RateCode);

    protected override void SetDefaults() => Registers[Control] = AdvanceBit;

    protected override void Store(ReadOnlySpan<short> rates, ReadOnlySpan<short> forces, short temperature)
    {
        Show(Temperature, temperature);
        Show(Rates, rates);
        Show(Forces, forces);
        if (IsFifoOn && IsTagged)
        {
            bool isForceFirst = ++_timeSlot % 3 == 0;
            AddTagged(isForceFirst ? Forces : Rates);
            AddTagged(isForceFirst ? Rates : Forces);
        }
        else if (IsFifoOn)
        {
            Fifo.Add(Registers.AsSpan(Rates, 2 * AxesBytes), 2 * BareWords);
        }
    }

    protected override void ControlFifo()
    {
        if (FifoMode == Bypass)
        {
            Fifo.Clear();
        }
    }

    protected override void ShowFifoCount() =>
        Show(FifoStatus, (short)((Fifo.Count / (IsTagged ? TaggedWordBytes : 2)) | (Fifo.HasOverrun ? OverrunBit : 0)));

    /// <summary>Below its sensor, a tag counts the samples, modulo four.</summary>
    private void AddTagged(int register)
    {
        Span<byte> word = stackalloc byte[TaggedWordBytes];
        word[0] = (byte)((register == Rates ? GyroTag : ForceTag) | ((_timeSlot & 3) << 1));
        Registers.AsSpan(register, AxesBytes).CopyTo(word[1..]);
        Fifo.Add(word, TaggedWords * TaggedWordBytes);
    }
}
