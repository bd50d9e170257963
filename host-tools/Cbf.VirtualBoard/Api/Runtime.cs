using Cbf.Core;
using Cbf.VirtualBoard;

// In the firmware's own namespace, these hide the desktop's types of the same names.
namespace Cbf.Esp32;

internal static class Thread
{
    public static void Sleep(int milliseconds) => Board.Current.Sleep(milliseconds);
}

internal static class Environment
{
    public static long TickCount64 => (Board.Current.NowMicros + Board.ClockOffsetMicros) / Board.TickMicros * (Board.TickMicros / 1000);
}

internal static class EmbeddedConfiguration
{
    public static byte[] Blob() => Board.Current.Blob;

    public static string Stamp() => Board.Current.Stamp;
}

internal sealed partial class Robot
{
    partial void Stepped(Inputs inputs, ControlLoop loop)
    {
        Board.Current.Firmware = this;
        Board.Current.Stepped(inputs, loop);
    }
}
