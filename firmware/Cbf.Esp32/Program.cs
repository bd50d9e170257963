using System;
using System.Device.Gpio;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using nanoFramework.Runtime.Native;

namespace Cbf.Esp32;

internal static class Program
{
    /// <summary>A development board's own LED.</summary>
    private const int DefaultLed = 2;

    public static void Main()
    {
        GpioController gpio = new();
        FlashStorage storage = new();

        // No local here may hold the configuration, or its blob would stay on the heap when another takes its place.
        Handover? handover = Load(storage);
        if (handover == null)
        {
            // The motor pins are unknown. With no heartbeat and no burst, nothing drives.
            new StatusLight(gpio, DefaultLed).ShowForGood(Fault.BadConfiguration);
            return;
        }

        Wiring wiring = handover.Configuration.Wiring;
        MotorOutputs? motors = null;
        StatusLight? light = null;
        try
        {
            motors = handover.IsHeld ? new NoOutputs() : MotorOutputs.Open(gpio, wiring);
            light = new StatusLight(gpio, wiring.Led);
            FlashStorage.DeleteOtherImagesFiles();
            new Robot(handover, storage, gpio, motors, light, OpenCounters(wiring)).Run();
        }
        catch (Exception)
        {
            motors?.Brake();
            (light ?? new StatusLight(gpio, wiring.Led)).ShowForGood(Fault.Crash);
        }
    }

    /// <summary>
    /// If the stored configuration is damaged, the flashed one may have other zones. It then serves only to keep the link
    /// alive. Null if that one is damaged too.
    /// </summary>
    private static Handover? Load(FlashStorage storage)
    {
        Configuration? kept = storage.TryReadKept();
        if (kept != null)
        {
            return new Handover(kept);
        }

        Configuration? flashed = FlashStorage.TryReadFlashed();
        if (flashed == null)
        {
            return null;
        }

        Handover handover = new(flashed);
        handover.Hold();
        return handover;
    }

    private static WheelCounters OpenCounters(Wiring wiring)
    {
        try
        {
            return new WheelCounters(wiring);
        }
        catch (NotSupportedException)
        {
            // Each soft reboot, as after a deployment, leaks two of the four or eight units. Only a restart of the chip frees them.
            Power.RebootDevice(RebootOption.NormalReboot);
            throw;
        }
    }
}
