using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Cbf.Files;

namespace Cbf.Vision;

/// <summary>How ffmpeg is started for each kind of source.</summary>
internal static partial class Ffmpeg
{
    private static readonly string[] OwnClocks = ["rtsp", "rtsps", "rtmp", "rtp", "srt"];
    private static readonly string[] Promptly = ["-flags", "low_delay", "-analyzeduration", "200000"];

    /// <summary>Whether the source is a camera, a stream or a named pipe, whose pictures do not wait to be read.</summary>
    public static bool IsLive(string source) => IsStream(source) || IsCamera(source) || IsPipe(source);

    /// <summary>Motion JPEG over HTTP carries no times. ffmpeg makes some up, or rounds the clock's to 40 ms.</summary>
    public static bool IsUntimedStream(string source) =>
        IsStream(source) && !OwnClocks.Contains(source.Split(':')[0].ToLowerInvariant());

    /// <summary>What ffmpeg prints of the cameras and microphones that one of its drivers finds.</summary>
    public static string ListDevices(string driver)
    {
        using Process process = Start(["-hide_banner", "-nostdin", "-f", driver, "-list_devices", "true", "-i", "none"]);
        return process.StandardError.ReadToEnd();
    }

    /// <summary>The input's arguments, and then any to try if those fail.</summary>
    public static string[][] Inputs(string source, CameraSpec camera)
    {
        if (IsStream(source))
        {
            return [[.. Promptly, "-i", source]];
        }

        if (!IsCamera(source))
        {
            // Opening a pipe would wait for its writer, and closing it would end that.
            if (!IsPipe(source))
            {
                InputFile.Open(source).Dispose();
            }

            // The prefix keeps a colon in the name from being read as a protocol, and a playlist from reaching the network.
            string[] file = ["-protocol_whitelist", "file", "-i", "file:" + source];
            file = IsPipe(source) ? [.. Promptly, .. file] : file;
            return source.Contains('%') ? [["-pattern_type", "none", .. file], file] : [file];
        }

        // Uncompressed, 720p may come at only ten frames a second.
        string[] size = ["-video_size", FormattableString.Invariant($"{camera.WidthPx}x{camera.HeightPx}")];
        (string[] device, string[] quick) = Device(source);
        return [[.. quick, .. size, .. device], [.. size, .. device], device];
    }

    /// <summary>Starts ffmpeg, which writes each frame once as a PGM picture, and its time on standard error.</summary>
    public static Process Decode(string[] input, bool isLive) => Start(
    [
        "-hide_banner", "-nostdin", "-nostats", "-loglevel", "level+info",

        // Each further thread would hold a frame back.
        .. isLive ? ["-threads", "1"] : Array.Empty<string>(),
        .. input, "-map", "0:v:0", "-vf", "format=gray,showinfo=checksum=0", IsOld()
            ? "-vsync"
            : "-fps_mode", "passthrough",
        "-threads", "1", "-c:v", "pgm", "-f", "image2pipe", "-flush_packets", "1", "pipe:1",
    ]);

    /// <summary>The command that installs ffmpeg on a Linux, from the text of its os-release file.</summary>
    public static string LinuxInstall(string release)
    {
        string[] families = [.. Family().Matches(release).SelectMany(line => line.Groups[1].Value.Split(' '))];
        return families.Select(family => family switch
        {
            "debian" or "ubuntu" => "sudo apt install ffmpeg",
            "fedora" or "rhel" => "sudo dnf install ffmpeg-free",
            "arch" => "sudo pacman -S ffmpeg",
            "suse" or "opensuse" => "sudo zypper install ffmpeg",
            "alpine" => "sudo apk add ffmpeg",
            _ => null,
        }).FirstOrDefault(command => command is not null) ?? "your package manager, as the package ffmpeg";
    }

    /// <summary>The arguments that name a camera on this system, and those that ask for its quick format.</summary>
    private static (string[] Device, string[] Quick) Device(string source)
    {
        if (OperatingSystem.IsWindows())
        {
            return (["-f", "dshow", "-i", source], ["-vcodec", "mjpeg"]);
        }

        if (OperatingSystem.IsMacOS())
        {
            return (["-framerate", "30", "-f", "avfoundation", "-i", source], ["-pixel_format", "nv12"]);
        }

        return (["-f", "v4l2", "-i", source.StartsWith('/') ? source : "/dev/video" + source], ["-input_format", "mjpeg"]);
    }

    private static bool IsStream(string source) => source.Contains("://", StringComparison.Ordinal);

    /// <summary>.NET does not tell a pipe from an empty file, in which ffmpeg finds no picture either way.</summary>
    public static bool IsPipe(string source) => File.Exists(source) && new FileInfo(source).Length == 0;

    public static bool IsCamera(string source) => source.StartsWith("/dev/video", StringComparison.Ordinal)
        || source.StartsWith("/dev/v4l/", StringComparison.Ordinal)
        || (!File.Exists(source) && (source.StartsWith("video=", StringComparison.Ordinal) || byte.TryParse(source, out _)));

    /// <summary>Version 5.1 renamed an option.</summary>
    private static bool IsOld()
    {
        using Process process = Start(["-version"]);
        return OldVersion().IsMatch(process.StandardOutput.ReadToEnd());
    }

    private static Process Start(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo("ffmpeg", arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["AV_LOG_FORCE_NOCOLOR"] = "1" },
            })!;
        }
        catch (Win32Exception problem)
        {
            const string Release = "/etc/os-release";
            string install = OperatingSystem.IsWindows() ? "winget install Gyan.FFmpeg"
                : OperatingSystem.IsMacOS() ? "brew install ffmpeg"
                : LinuxInstall(File.Exists(Release) ? File.ReadAllText(Release) : "");
            throw new InputException(
                $"cbf reads pictures through ffmpeg, which is not on the PATH. Install it with: {install}", problem);
        }
    }

    [GeneratedRegex("""(?m)^ID(?:_LIKE)?="?([^"\r\n]*)""")]
    private static partial Regex Family();

    [GeneratedRegex(@"^ffmpeg version n?([1-4]\.|5\.0)")]
    private static partial Regex OldVersion();
}
