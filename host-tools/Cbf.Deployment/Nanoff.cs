using System.Text.RegularExpressions;
using Cbf.Files;

namespace Cbf.Deployment;

/// <summary>Drives nanoff, nanoFramework's flashing tool, on one board.</summary>
public sealed partial class Nanoff
{
    /// <summary>The version whose source these options and checks were written from. Version 3 has another command line.</summary>
    internal const string InstallOptions = "-g nanoff --version 2.5.162 --allow-roll-forward";

    private const string CheckPort = "Close any program that has the port open; on Linux, join the group that owns it (often dialout).";

    private readonly ITool tool;
    private readonly string port;
    private readonly Action<string> show;
    private readonly CancellationToken cancellation;

    /// <summary>The build that this has put on the board, if any.</summary>
    private Version? installed;

    /// <param name="program">Where nanoff is; null to look where .NET installs global tools, then on the PATH.</param>
    /// <param name="port">A name from <see cref="BoardPort.Find"/>.</param>
    /// <param name="show">Gets what nanoff prints.</param>
    public Nanoff(string? program, string port, Action<string> show, CancellationToken cancellation)
        : this(new ExternalTool(program ?? DefaultProgram(), $"Install it with 'dotnet tool install {InstallOptions}', or give its path with --nanoff."), port, show, cancellation)
    {
    }

    internal Nanoff(ITool tool, string port, Action<string> show, CancellationToken cancellation)
    {
        (this.tool, this.port, this.show, this.cancellation) = (tool, port, show, cancellation);
        CheckVersion();
    }

    /// <summary>The time that a board gets to start a freshly written runtime.</summary>
    internal TimeSpan BootTime { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Installs the runtime for a classic ESP32.</summary>
    /// <param name="version">Null for the one that the firmware was written for.</param>
    public void InstallRuntime(Version? version) => InstallRuntime(Runtimes.Classic, version);

    internal void InstallRuntime(string target, Version? version)
    {
        version ??= Runtimes.Pinned(target);
        show($"installing {target} {version}, which takes a minute or two");

        // At normal verbosity this step moves the console's cursor, and fails when its output is not a console.
        ToolResult result = Start(["--update", "--target", target, "--fwversion", version.ToString()], "minimal", show);
        if (result.ExitCode != 0)
        {
            throw new InputException($"nanoff could not install the runtime {target} {version}. {InstallAdvice(result, target)}{LastWords(result)}");
        }

        installed = version;
        cancellation.WaitHandle.WaitOne(BootTime);
    }

    /// <summary>
    /// Refuses a runtime whose native code is not what the image was compiled for: nanoff would report success, and the application
    /// would never start. If the board lists no native code at all, this returns the assemblies that went unchecked.
    /// </summary>
    public IReadOnlyList<string> CheckRuntime(DeviceImage image) => CheckRuntime(image, Runtimes.Classic);

    internal IReadOnlyList<string> CheckRuntime(DeviceImage image, string target)
    {
        ToolResult details = Run(
            ["--nanodevice", "--devicedetails"],
            show: null,
            $"no nanoFramework runtime answers on {port}. A new board needs --install-runtime once, with the --runtime-target for its chip. {CheckPort}");
        BoardRuntime board = BoardRuntime.Parse(details.Lines);
        if (board.Libraries.Count == 0)
        {
            return [.. image.Assemblies.Where(assembly => assembly.NativeChecksum != 0).Select(assembly => assembly.Name)];
        }

        RuntimeFit fit = new(image, board, target, installed);
        return fit.Fits ? [] : throw new InputException(fit.Refusal());
    }

    /// <summary>
    /// As <see cref="CheckRuntime(DeviceImage)"/>, but a board whose runtime is missing or does not fit gets the pinned
    /// one, if the user <paramref name="agrees"/>.
    /// </summary>
    internal IReadOnlyList<string> ProvideRuntime(DeviceImage image, string target, Func<string, bool> agrees)
    {
        try
        {
            return CheckRuntime(image, target);
        }
        catch (InputException refusal) when (installed is null)
        {
            string question = $"No runtime that fits this firmware answers on {port}, as on a new board. "
                + $"Install {target} {Runtimes.Pinned(target)} in place of whatever the board holds?";
            if (!agrees(question))
            {
                throw new InputException($"{refusal.Message}\nWith --install-runtime, cbf installs it unasked.", refusal);
            }
        }

        InstallRuntime(target, version: null);
        return CheckRuntime(image, target);
    }

    /// <summary>
    /// With --nanodevice, nanoff asks the board where the image belongs. Without, it writes to a fixed address that is wrong for
    /// current runtimes, and reports success.
    /// </summary>
    public void Deploy(string imagePath) => Run(
        ["--nanodevice", "--deploy", "--image", Path.GetFullPath(imagePath)],
        show,
        "nanoff could not deploy the image, and the board may now hold no application. Press its reset button and flash again.");

    /// <summary>At minimal verbosity nanoff gives only a number for the cause. These two mean that it got no package.</summary>
    private static string InstallAdvice(ToolResult result, string target) => result.Lines.Any(line => line.Trim() is "E9005" or "E9007")
        ? $"It could not download it. Check your connection; if that build is gone, give --runtime-version another of {Runtimes.Pinned(target).ToString(3)}."
        : $"Some boards need BOOT held down while it connects. {CheckPort}";

    private static string LastWords(ToolResult result) =>
        result.Lines.LastOrDefault(line => line.Any(char.IsLetter)) is { } last ? $"\n  nanoff said: {last.Trim()}" : "";

    private static string DefaultProgram()
    {
        // A shell that was open while the first global tool was installed does not have this folder on its PATH.
        string global = Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".dotnet", "tools", OperatingSystem.IsWindows() ? "nanoff.exe" : "nanoff");
        return File.Exists(global) ? global : "nanoff";
    }

    private void CheckVersion()
    {
        ToolResult result = tool.Run(["--version"], folder: null, show: null, cancellation);
        Match version = VersionNumber().Match(string.Join('\n', result.Lines));
        if (result.ExitCode != 0 || version.Groups[1].Value != "2")
        {
            string found = result.ExitCode == 0 && version.Success ? $"this is nanoff {version.Value}" : "nanoff did not tell its version";
            throw new InputException($"{found}, and cbf drives version 2. Run 'dotnet tool update {InstallOptions} --allow-downgrade'.");
        }
    }

    private ToolResult Run(string[] operation, Action<string>? show, string whenFailed)
    {
        // Below normal verbosity, nanoff exits with 0 after a deployment that failed.
        ToolResult result = Start(operation, "normal", show);
        return result.ExitCode == 0 ? result : throw new InputException(whenFailed + LastWords(result));
    }

    private ToolResult Start(string[] operation, string verbosity, Action<string>? show) =>
        tool.Run([.. operation, "--serialport", port, "--verbosity", verbosity, "--suppressnanoffversioncheck"], folder: null, show, cancellation);

    [GeneratedRegex(@"(\d+)\.\d+\.\d+")]
    private static partial Regex VersionNumber();
}
