using System.IO.Ports;
using Cbf.Files;

namespace Cbf.Deployment;

/// <summary>The serial port of a board's USB socket.</summary>
public static class BoardPort
{
    private const string Connect =
        "Connect the board with a USB cable that carries data; its USB bridge (CP210x or CH340) may need a driver.";

    /// <summary>How the names of USB serial ports begin. macOS lists each port twice, and the other name waits for a modem.</summary>
    private static readonly string[] UsbNames = ["/dev/ttyUSB", "/dev/ttyACM", "/dev/cu.usb", "/dev/cu.SLAB", "/dev/cu.wch", "COM"];

    /// <summary>Returns a name that exists and that nanoff cannot take for an option, or says which ports there are.</summary>
    public static string Find(string name)
    {
        if (name.Contains("://", StringComparison.Ordinal))
        {
            throw new InputException("a network bridge carries only the link. Flashing needs a cable to the board's own USB socket.");
        }

        string[] ports = [.. SerialPort.GetPortNames().Order(StringComparer.Ordinal)];

        // Elsewhere a port is a file, perhaps under a link's name that the list lacks.
        string? found = OperatingSystem.IsWindows()
            ? ports.FirstOrDefault(port => port.Equals(name, StringComparison.OrdinalIgnoreCase))
            : File.Exists(name) ? Path.GetFullPath(name) : null;
        string choices = ports.Length == 0 ? "This computer has none." : $"This computer has: {string.Join(", ", ports)}.";
        return found ?? throw new InputException(
            $"there is no serial port {PlainText.Quote(name)}. {choices} {Connect}");
    }

    /// <summary>The one USB serial port of this computer.</summary>
    internal static string Only() => Only(SerialPort.GetPortNames());

    internal static string Only(IEnumerable<string> ports)
    {
        static bool MayBeUsb(string port) => UsbNames.Any(start => port.StartsWith(start, StringComparison.Ordinal));
        return ports.Where(MayBeUsb).Distinct().Order(StringComparer.Ordinal).ToArray() switch
        {
            [string only] => only,
            [] => throw new InputException($"no USB serial port was found. {Connect} Or name a port with --port."),
            var several => throw new InputException(
                $"the board may be on any of {string.Join(", ", several)}. Name its own USB socket's with --port."),
        };
    }
}
