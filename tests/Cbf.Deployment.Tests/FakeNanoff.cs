namespace Cbf.Deployment.Tests;

/// <summary>nanoff 2.5 with an ESP32 behind it, as far as its source tells, with the ways in which it reports a false success.</summary>
internal sealed class FakeNanoff : ITool
{
    public const string Port = "COM7";
    public const uint LatestChecksum = 0x1549C856;

    private static readonly string[] Flags = ["--update", "--nanodevice", "--deploy", "--devicedetails", "--suppressnanoffversioncheck"];
    private static readonly string[] Options = ["--target", "--fwversion", "--serialport", "--image", "--verbosity"];

    public string Version { get; init; } = "2.5.162+baccab8";

    /// <summary>The checksum of the native mscorlib on the board; null for a board with no runtime.</summary>
    public uint? Runtime { get; set; } = LatestChecksum;

    public string? InstalledVersion { get; private set; }

    /// <summary>The one runtime that starts on it.</summary>
    public string Chip { get; init; } = "ESP32_REV0";

    /// <summary>In place of what the board would tell of itself.</summary>
    public string[]? Details { get; init; }

    public bool IsOffline { get; init; }

    public bool WritesFail { get; init; }

    /// <summary>The image at the address from which the runtime starts it.</summary>
    public string? RunningImage { get; private set; }

    public ToolResult Run(IReadOnlyList<string> arguments, string? folder, Action<string>? show, CancellationToken cancellation)
    {
        ToolResult result = arguments is ["--version"] ? new(0, [$"nanoff {Version}"]) : Act(Parse(arguments));
        result.Lines.ToList().ForEach(line => show?.Invoke(line));
        return result;
    }

    private static Dictionary<string, string> Parse(IReadOnlyList<string> arguments)
    {
        Dictionary<string, string> given = [];
        for (int i = 0; i < arguments.Count; i++)
        {
            Assert.Contains(arguments[i], Flags.Concat(Options));
            given.Add(arguments[i], Options.Contains(arguments[i]) ? arguments[++i] : "");
        }

        return given;
    }

    private static ToolResult Error(int code) => new(code, [$"Error E{code}"]);

    private ToolResult Act(Dictionary<string, string> given)
    {
        if (given.GetValueOrDefault("--serialport") != Port)
        {
            return Error(6000);
        }

        if (given.ContainsKey("--nanodevice"))
        {
            return given.ContainsKey("--target") ? Error(9000) : Runtime is null ? Error(2001) : AskRuntime(given);
        }

        if (given.ContainsKey("--update") && given["--verbosity"] is not ("quiet" or "minimal"))
        {
            // It moves the cursor of a console that is not there.
            return Error(4000);
        }

        if (given.ContainsKey("--update") && IsOffline)
        {
            return new(9007, ["Failure to download package.", "E9007"]);
        }

        if (given.ContainsKey("--update") && given.GetValueOrDefault("--target") == Chip)
        {
            (Runtime, InstalledVersion) = (LatestChecksum, given.GetValueOrDefault("--fwversion", "latest"));
        }

        // A deployment without --nanodevice ends here too: it lands at the wrong address.
        return new(0, ["OK"]);
    }

    private ToolResult AskRuntime(Dictionary<string, string> given)
    {
        if (given.ContainsKey("--devicedetails"))
        {
            return new(0, Details ?? ["Assemblies:", "  mscorlib, 1.17.11.0", "Native Assemblies:", $"  mscorlib v100.5.0.24, checksum 0x{Runtime:X8}"]);
        }

        if (WritesFail)
        {
            return given.GetValueOrDefault("--verbosity") is "quiet" or "minimal" ? new(0, []) : Error(2002);
        }

        RunningImage = given.ContainsKey("--deploy") ? given["--image"] : RunningImage;
        return new(0, ["OK"]);
    }
}
