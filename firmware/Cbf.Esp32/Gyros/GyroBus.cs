using System;
using System.Device.I2c;
using System.Threading;
using Cbf.Core.Setup;
using DeviceFunction = nanoFramework.Hardware.Esp32.DeviceFunction;
using Pins = nanoFramework.Hardware.Esp32.Configuration;

namespace Cbf.Esp32;

/// <summary>
/// The registers of the gyro chip on the I2C bus. A failed transfer throws nothing, and leaves the old bytes in the
/// buffer, so the status of each is checked.
/// </summary>
internal sealed class GyroBus
{
    private const int Bus = 1;

    private readonly byte[] _register = new byte[1], _pair = new byte[2];
    private I2cDevice _device, _otherAddress;
    private I2cTransferStatus _status;

    /// <param name="wiring">Names the pins.</param>
    /// <param name="address">The chip's usual address. A pin of the chip flips its lowest bit.</param>
    public GyroBus(Wiring wiring, int address)
    {
        // The bus's own default pins are 18 and 19, which the reference robot gives to a motor.
        Pins.SetPinFunction(wiring.Sda, DeviceFunction.I2C1_DATA);
        Pins.SetPinFunction(wiring.Scl, DeviceFunction.I2C1_CLOCK);
        _device = I2cDevice.Create(new I2cConnectionSettings(Bus, address, I2cBusSpeed.FastMode));
        _otherAddress = I2cDevice.Create(new I2cConnectionSettings(Bus, address ^ 1, I2cBusSpeed.FastMode));
    }

    /// <summary>Reads from whichever of its two addresses the chip answers at, unless the bus hangs.</summary>
    public bool TryFind(byte register, byte[] value)
    {
        if (!TryRead(register, value, 1) && _status == I2cTransferStatus.SlaveAddressNotAcknowledged)
        {
            I2cDevice silent = _device;
            _device = _otherAddress;
            _otherAddress = silent;
            TryRead(register, value, 1);
        }

        return _status == I2cTransferStatus.FullTransfer;
    }

    public bool TryRead(byte first, byte[] values, int count)
    {
        _register[0] = first;
        _status = _device.WriteRead(_register, new SpanByte(values, 0, count)).Status;
        return _status == I2cTransferStatus.FullTransfer;
    }

    /// <summary>Writes pairs of a register and its value.</summary>
    public bool TryWrite(byte[] pairs)
    {
        for (int i = 0; i < pairs.Length; i += 2)
        {
            _pair[0] = pairs[i];
            _pair[1] = pairs[i + 1];
            if (_device.Write(_pair).Status != I2cTransferStatus.FullTransfer)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Writes such pairs, and gives them time to take effect.</summary>
    public bool TryWriteAndWait(byte[] pairs, int millis)
    {
        if (!TryWrite(pairs))
        {
            return false;
        }

        Thread.Sleep(millis);
        return true;
    }
}
