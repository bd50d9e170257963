using System.IO.Ports;
using Cbf.Core.Setup;
using DeviceFunction = nanoFramework.Hardware.Esp32.DeviceFunction;
using Pins = nanoFramework.Hardware.Esp32.Configuration;

namespace Cbf.Esp32;

/// <summary>The serial port of the link, polled, and used so that it never makes the loop wait.</summary>
internal sealed class LinkPort
{
    /// <summary>Two periods' worth. A full ring drops the newest bytes, so a larger one would only keep staler ones.</summary>
    private const int RingBytes = 256;

    private readonly SerialPort _port;

    public LinkPort(Wiring wiring)
    {
        // COM1, on the USB socket, belongs to the debugger.
        Pins.SetPinFunction(wiring.LinkTx, DeviceFunction.COM2_TX);
        Pins.SetPinFunction(wiring.LinkRx, DeviceFunction.COM2_RX);
        _port = new SerialPort("COM2", wiring.LinkBaud) { ReadBufferSize = RingBytes };

        // Below the threshold no event is posted, and each event would take heap and a turn of another thread.
        _port.ReceivedBytesThreshold = RingBytes + 1;
        _port.Open();
    }

    /// <summary>Takes what has come and fits, and returns its length. Asked for more, the port would wait for it.</summary>
    public int Read(byte[] buffer, int offset)
    {
        int waiting = _port.BytesToRead, room = buffer.Length - offset;
        int count = waiting < room ? waiting : room;
        return count == 0 ? 0 : _port.Read(buffer, offset, count);
    }

    /// <summary>The bytes must fit the 128-byte FIFO, or the port holds the loop up until they do.</summary>
    public void Write(byte[] buffer, int count)
    {
        if (0 < count)
        {
            _port.Write(buffer, 0, count);
        }
    }
}
