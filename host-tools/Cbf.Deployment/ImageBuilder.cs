using System.Text.RegularExpressions;
using Cbf.Files;
using Cbf.Radio;

namespace Cbf.Deployment;

/// <summary>Compiles the firmware against the published nanoFramework packages, with the user's .NET SDK.</summary>
public sealed partial class ImageBuilder
{
    private const string InstallSdk = "Building the firmware needs the .NET SDK, version 10 or later, with 'dotnet' on the PATH.";

    private readonly ITool dotnet;

    public ImageBuilder()
        : this(new ExternalTool("dotnet", InstallSdk))
    {
    }

    internal ImageBuilder(ITool dotnet) => this.dotnet = dotnet;

    /// <summary>The robot's firmware, with a configuration blob in it.</summary>
    public DeviceImage Firmware(byte[] configuration, CancellationToken cancellation) =>
        Firmware(configuration, wifi: null, isUnique: false, cancellation);

    /// <summary>The self-test, with runs in it that are recorded now, on this computer.</summary>
    public DeviceImage SelfTest(CancellationToken cancellation) =>
        Build("Cbf.SelfTest", [EmbeddedSource.Recording(SelfTestRuns.Record(cancellation))], cancellation);

    /// <summary>With <paramref name="wifi"/>, the image holds the key and the password, and is as secret as they are.</summary>
    internal DeviceImage Firmware(byte[] configuration, WifiSettings? wifi, bool isUnique, CancellationToken cancellation) =>
        Build("Cbf.Esp32", [EmbeddedSource.Configuration(configuration, isUnique), EmbeddedSource.Network(wifi)], cancellation);

    private DeviceImage Build(string project, EmbeddedSource[] sources, CancellationToken cancellation)
    {
        using BuildFolder folder = BuildFolder.Unpack();
        foreach (EmbeddedSource source in sources)
        {
            folder.Write($"firmware/{project}/{source.ClassName}.cs", source.In(project));
        }

        string[] arguments =
        [
            "build", $"firmware/{project}/{project}.csproj", "--configuration", "Release", "--verbosity", "quiet", "-p:DevicePackages=true",

            // The sources have passed the analyzers already, and a later SDK's new warnings must not stop a user.
            "-p:RunAnalyzers=false", "-p:TreatWarningsAsErrors=false",

            // Nothing may stay behind that holds the folder open, and no response file above it may add options.
            "--disable-build-servers", "-noAutoResponse",
        ];
        ToolResult result = dotnet.Run(arguments, folder.Root, show: null, cancellation);
        if (result.ExitCode != 0)
        {
            throw new InputException(Explain(result.Lines));
        }

        return new DeviceImage([.. File.ReadAllLines(Path.Combine(folder.Root, "firmware", project, "obj", "image-assemblies.txt"))
            .Select(ReadAssembly)
            .OrderBy(assembly => assembly.Name != "mscorlib")]);
    }

    private static DeviceAssembly ReadAssembly(string path) => new(Path.GetFileNameWithoutExtension(path), File.ReadAllBytes(path))
    {
        NativeVersion = NativeVersion.Read(Path.ChangeExtension(path, ".dll")),
    };

    private static string Explain(IReadOnlyList<string> output)
    {
        string[] errors = [.. output.Select(line => BuildError().Match(line)).Where(match => match.Success).Select(match => match.Groups[1].Value).Distinct()];
        string details = string.Concat((errors.Length > 0 ? errors : output).Take(12).Select(line => $"\n  {line.Trim()}"));
        if (errors.Any(error => error.StartsWith("NU1", StringComparison.Ordinal)))
        {
            return "the nanoFramework packages that the firmware needs cannot be restored. The first build downloads them: check your connection, "
                + $"and that 'dotnet nuget list source' shows an enabled source that has them. NuGet said:{details}";
        }

        bool lacksSdk = output.Any(line => line.Contains("SDK was not found", StringComparison.Ordinal) || line.Contains("SDKs were found", StringComparison.Ordinal));
        return lacksSdk ? $"no suitable .NET SDK is installed. {InstallSdk}" : $"the firmware did not build. 'dotnet build' said:{details}";
    }

    /// <summary>The code and text of an MSBuild error, without the temporary paths on either side.</summary>
    [GeneratedRegex(@"\berror ([A-Z]*\d* ?: .*?)(?: \[[^\[]*proj\])?$")]
    private static partial Regex BuildError();
}
