using Cbf.Deployment;
using Cbf.Files;

namespace Cbf.Cli;

internal sealed class BuildCommand() : ImageCommand(
    "build",
    "Build the ESP32 image, with the certified configuration in it.",
    "cbf build scenario.toml",
    "cbf build --self-test")
{
    public override ExitStatus Run(Invocation cli)
    {
        Built built = Build(cli, cli.OutFolder);
        string[]? assemblies = cli.Get(SelfTest) ? [.. built.Image.Assemblies.Select(assembly => WriteForPc(assembly, cli))] : null;
        if (assemblies is not null)
        {
            cli.Line($"For a PC:      the .pe files in {cli.OutPath("self-test")}, which nanoCLR loads with mscorlib.pe first");
        }

        cli.Result = new { Image = built.Path, built.ConfigurationHash, Assemblies = assemblies };
        return ExitStatus.Done;
    }

    /// <summary>nanoCLR for a PC takes the assemblies one by one.</summary>
    private static string WriteForPc(DeviceAssembly assembly, Invocation cli)
    {
        string path = Path.GetFullPath(cli.OutPath(Path.Combine("self-test", $"{assembly.Name}.pe")));
        AtomicFile.WriteBytes(path, assembly.Bytes.Span);
        return path;
    }
}
