namespace Cbf.VirtualBoard;

/// <summary>Its FIFO is not modelled, since the firmware does not use it.</summary>
internal sealed class Qmi8658Chip(Board board) : GyroChip(board, address: 0x6B, identityRegister: 0x00, identity: 0x05)
{
    private const int Interface = 0x02, ForceControl = 0x03, GyroControl = 0x04, Enables = 0x08, ResetRegister = 0x60;
    private const int Temperature = 0x33, Forces = 0x35, Rates = 0x3B;
    private const int AdvanceBit = 0x40, BigEndianBit = 0x20, ForceBit = 0x01, GyroBit = 0x02, ResetCode = 0xB0;

    /// <summary>Each step of the data rate's code halves it.</summary>
    private const double FastestHz = 7174.4;

    protected override bool IsAskedToReset => Registers[ResetRegister] == ResetCode;

    protected override double? SampleTimeS =>
        (Registers[Enables] & GyroBit) == 0 ? null : (1 << (Registers[GyroControl] & 15)) / FastestHz;

    /// <summary>The range doubles from 16 degrees a second.</summary>
    protected override double StepsPerDegree => 2048 >> ((Registers[GyroControl] >> 4) & 7);

    protected override double StepsPerG =>
        (Registers[Enables] & ForceBit) == 0 ? 0 : 16384 >> ((Registers[ForceControl] >> 4) & 3);

    protected override bool IsBigEndian => (Registers[Interface] & BigEndianBit) != 0;

    protected override bool AdvancesAddress => (Registers[Interface] & AdvanceBit) != 0;

    protected override void SetDefaults() => Registers[Interface] = BigEndianBit;

    protected override void Store(ReadOnlySpan<short> rates, ReadOnlySpan<short> forces, short temperature)
    {
        Show(Temperature, temperature);
        Show(Forces, forces);
        Show(Rates, rates);
    }
}
