namespace Cbf.VirtualBoard;

/// <summary>The places at which the firmware meets the board, and at which virtual time passes.</summary>
internal enum DeviceCall
{
    Setup,
    Clock,
    PinRead,
    PinWrite,
    PinToggle,
    PwmWrite,
    CarrierWrite,
    BurstSend,
    CounterRead,
    I2cTransfer,
    SerialPoll,
    SerialTransfer,
    SocketPoll,
    SocketReceive,
    SocketSend,
    Hash,
    Flash,
    Throw,
    Collect,
    Sleep,

    /// <summary>The control loop's step, whose time the scenario's latency sets.</summary>
    Step,
}

/// <summary>Estimates, from the few published timings of nanoCLR on an ESP32. None was measured on a board.</summary>
internal static class CallCosts
{
    public static int Micros(DeviceCall call) => call switch
    {
        DeviceCall.Clock or DeviceCall.PinToggle or DeviceCall.SerialPoll => 20,
        DeviceCall.PinRead or DeviceCall.SerialTransfer or DeviceCall.Sleep => 100,
        DeviceCall.BurstSend => 150,
        DeviceCall.PwmWrite or DeviceCall.CarrierWrite => 200,
        DeviceCall.Setup or DeviceCall.PinWrite or DeviceCall.CounterRead => 300,
        DeviceCall.I2cTransfer => 1200,
        DeviceCall.SocketPoll => 200,
        DeviceCall.Hash => 500,
        DeviceCall.SocketReceive or DeviceCall.SocketSend or DeviceCall.Flash => 1000,
        DeviceCall.Collect => 3000,

        // The runtime prints each exception's stack on the debugger's port.
        DeviceCall.Throw => 8000,
        _ => 0,
    };

    /// <summary>About what the drivers call between the step and the new duties.</summary>
    public static DeviceCall[] OfWriting(bool hasHeartbeat) => hasHeartbeat
        ? [DeviceCall.PinWrite, DeviceCall.PwmWrite, DeviceCall.PwmWrite, DeviceCall.Clock]
        : [DeviceCall.BurstSend, DeviceCall.PwmWrite, DeviceCall.PwmWrite, DeviceCall.BurstSend, DeviceCall.PinWrite, DeviceCall.PwmWrite];

    /// <summary>On nanoCLR every struct that a call takes or returns is an object on the heap.</summary>
    public static int GarbageBytes(DeviceCall call) => call switch
    {
        DeviceCall.PinRead or DeviceCall.PinWrite => 72,
        DeviceCall.CounterRead => 108,
        DeviceCall.Hash => 60,
        DeviceCall.SocketReceive => 240,
        DeviceCall.I2cTransfer => 360,
        _ => 0,
    };
}
