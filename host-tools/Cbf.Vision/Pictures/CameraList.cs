using System.Text.RegularExpressions;

namespace Cbf.Vision;

/// <summary>The cameras of this computer, each as it is written on the command line and with its name.</summary>
internal static partial class CameraList
{
    /// <summary>For the end of a message about a camera that is missing.</summary>
    public static string Sentence()
    {
        string[] cameras = Find();
        return cameras.Length == 0
            ? "No camera was found on this computer."
            : $"The cameras here are: {string.Join(", ", cameras)}.";
    }

    /// <summary>A webcam has a second device, for data about its pictures. The one with index 0 gives the pictures.</summary>
    public static string[] OnLinux(string folder)
    {
        static string? Read(string device, string file) =>
            File.Exists(Path.Combine(device, file)) ? File.ReadAllText(Path.Combine(device, file)).Trim() : null;
        string[] devices = Directory.Exists(folder) ? Directory.GetDirectories(folder, "video*") : [];
        return
        [
            .. devices.Where(device => Read(device, "index") is null or "0").Order(StringComparer.Ordinal)
                .Select(device => $"/dev/{Path.GetFileName(device)} ({Read(device, "name")})"),
        ];
    }

    /// <summary>Microphones follow the cameras, and are numbered in the same way.</summary>
    public static string[] OnMacOS(string listing) =>
    [
        .. Numbered().Matches(listing.Split("audio devices")[0])
            .Select(line => $"{line.Groups["number"]} ({line.Groups["name"]})"),
    ];

    public static string[] OnWindows(string listing) =>
        [.. Quoted().Matches(listing).Select(line => $"\"video={line.Groups["name"]}\"")];

    private static string[] Find()
    {
        try
        {
            if (OperatingSystem.IsWindows())
            {
                return OnWindows(Ffmpeg.ListDevices("dshow"));
            }

            return OperatingSystem.IsMacOS() ? OnMacOS(Ffmpeg.ListDevices("avfoundation")) : OnLinux("/sys/class/video4linux");
        }
        catch (IOException)
        {
            // A camera was unplugged while it was being listed.
            return [];
        }
    }

    [GeneratedRegex(@"\] \[(?<number>\d+)\] (?<name>[^\r\n]+)")]
    private static partial Regex Numbered();

    [GeneratedRegex("""\] +"(?<name>[^"\r\n]+)" \([a-z, ]*video""")]
    private static partial Regex Quoted();
}
