using Cbf.VirtualBoard;
using nanoFramework.Hardware.Esp32;

namespace System.Device.I2c;

internal enum I2cBusSpeed { StandardMode, FastMode }

internal enum I2cTransferStatus { UnknownError, FullTransfer, ClockStretchTimeout, PartialTransfer, SlaveAddressNotAcknowledged }

internal readonly record struct I2cTransferResult(I2cTransferStatus Status);

internal sealed record I2cConnectionSettings(int BusId, int DeviceAddress, I2cBusSpeed BusSpeed);

/// <summary>The core library's, which the firmware uses only on this bus.</summary>
internal readonly struct SpanByte(byte[] array, int start, int length)
{
    public Span<byte> Bytes => array.AsSpan(start, length);

    public static implicit operator SpanByte(byte[] array) => new(array, 0, array.Length);
}

/// <summary>A bus error is a status, and leaves the read buffer as it was.</summary>
internal sealed class I2cDevice(Board board, bool isWired, int address)
{
    private const long TimeoutMicros = 1_000_000;

    /// <summary>The cost of a call covers this many bytes. Each further one takes nine bits at 400 kHz.</summary>
    private const int BytesInCall = 14;
    private const double ByteMicros = 22.5;

    public static I2cDevice Create(I2cConnectionSettings settings)
    {
        Board board = Board.Current;
        board.Enter(DeviceCall.Setup);
        (int sda, int scl) = board.Robot.Pins.I2c;
        bool isWired = board.Pins.PinOf(DeviceFunction.I2C1_DATA) == sda && board.Pins.PinOf(DeviceFunction.I2C1_CLOCK) == scl;
        return new I2cDevice(board, isWired && settings.BusId == 1, settings.DeviceAddress);
    }

    public I2cTransferResult Write(SpanByte buffer) => Transfer(buffer.Bytes, []);

    public I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer) => Transfer(writeBuffer.Bytes, readBuffer.Bytes);

    private I2cTransferResult Transfer(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        board.Enter(DeviceCall.I2cTransfer);

        // A slow chip does not slow the bus.
        board.Pass((long)(Math.Min(1, board.CostScale) * ByteMicros * Math.Max(0, readBuffer.Length - BytesInCall)));
        long stall = board.Faults.TakeBusStallMicros();
        board.Pass(Math.Min(stall, TimeoutMicros));
        return new I2cTransferResult(
            stall >= TimeoutMicros ? I2cTransferStatus.ClockStretchTimeout
            : isWired && address == board.Gyro.Address && board.Gyro.Transfer(writeBuffer, readBuffer) ? I2cTransferStatus.FullTransfer
            : I2cTransferStatus.SlaveAddressNotAcknowledged);
    }
}
