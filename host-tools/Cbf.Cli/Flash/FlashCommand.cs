using System.CommandLine;
using Cbf.Deployment;
using Cbf.Files;

namespace Cbf.Cli;

internal sealed class FlashCommand : ImageCommand
{
    private readonly Option<string?> port = new("--port")
    {
        Description = "The serial port of the board's USB socket. Left out, the only one that there is.",
        HelpName = "P",
    };

    private readonly Option<bool> installNanoff =
        BoardOptions.Flag("--install-nanoff", "Install the flashing tool without asking, if it is missing.");
    private readonly Option<bool> installRuntime = new("--install-runtime") { Description = "Install nanoFramework first, without asking. A new board needs it once.", Arity = ArgumentArity.Zero };
    private readonly Option<string?> runtimeVersion = new("--runtime-version")
    {
        Description = "Install this version of nanoFramework, and not the one that is pinned for the chip.",
        HelpName = "A.B.C.D",
    };

    private readonly Option<string?> runtimeTarget = new("--runtime-target")
    {
        Description = $"Install the runtime for this chip, and not for the robot file's: {string.Join(", ", Runtimes.Targets)}.",
        HelpName = "NAME",
    };

    private readonly Option<string?> nanoffPath = new("--nanoff") { Description = "Where nanoff is, if it is not a global .NET tool or on the PATH.", HelpName = "FILE" };

    private readonly WifiOptions wifi;

    public FlashCommand()
        : base(
            "flash",
            "Build the ESP32 image and put it on a board.",
            "cbf flash --self-test --port COM3 --install-runtime",
            "cbf flash scenario.toml --port /dev/ttyUSB0",
            "cbf flash scenario.toml --wifi workshop")
    {
        Add(port);
        Add(installNanoff);
        Add(installRuntime);
        Add(runtimeVersion);
        Add(runtimeTarget);
        Add(nanoffPath);
        wifi = new WifiOptions(this);
    }

    protected override bool MakesUniqueImages => true;

    public override ExitStatus Run(Invocation cli)
    {
        if (!wifi.IsWanted(cli))
        {
            return Flash(cli, cli.OutFolder);
        }

        if (cli.Get(SelfTest))
        {
            throw new InputException("the self-test joins no network, so it does not go with --wifi.");
        }

        // This image holds the secrets, and people share their output folders. Only the user can open this one.
        DirectoryInfo folder = Directory.CreateTempSubdirectory("cbf-image-");
        try
        {
            return Flash(cli, folder.FullName);
        }
        finally
        {
            DeleteOrWarn(cli, folder);
        }
    }

    private static void DeleteOrWarn(Invocation cli, DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            cli.Warn($"{folder.FullName} holds the key and the password, and could not be deleted. Delete it yourself.");
        }
    }

    private ExitStatus Flash(Invocation cli, string folder)
    {
        // What is quick to find wrong comes first, and the board is not touched until there is an image.
        Version? version = RuntimeVersion(cli);
        string? target = RuntimeTarget(cli);
        string portName = cli.Get(port) is { } named ? BoardPort.Find(named) : BoardPort.Only();
        cli.Line($"Port:          {portName}");
        Nanoff nanoff = StartNanoff(cli, portName);
        Built built = Build(cli, folder, robotName => wifi.Ask(cli, robotName));
        if (cli.Get(installRuntime) || version is not null || target is not null)
        {
            nanoff.InstallRuntime(target ?? built.RuntimeTarget, version);
        }

        if (nanoff.ProvideRuntime(built.Image, target ?? built.RuntimeTarget, cli.Agrees) is [_, ..] unlisted)
        {
            cli.Warn($"the board listed no native code, so {string.Join(", ", unlisted)} went unchecked. If the image does not start, flash with --install-runtime.");
        }

        nanoff.Deploy(built.Path);
        string? image = built.Wifi is null ? built.Path : null;
        cli.Result = new { Image = image, built.ConfigurationHash, Port = portName, Wifi = built.Wifi?.ToString() };
        if (built.Wifi is not null)
        {
            cli.Line($"On Wi-Fi:      --port {built.Wifi}");
        }

        return cli.Verdict(true, cli.Get(SelfTest)
            ? $"Flashed. To read the result, open {portName} in a serial terminal at 921600 baud and press the board's reset button."
            : "Flashed. The robot starts disarmed. A new one needs cbf setup before it drives.");
    }

    private Nanoff StartNanoff(Invocation cli, string portName)
    {
        string? program = cli.Get(nanoffPath);
        Nanoff Start() => new(program, portName, line => cli.Note($"nanoff: {line}"), cli.Cancellation);
        NanoffInstaller installer = new(NanoffInstaller.Sdk, cli.Get(installNanoff) ? null : cli.Agrees);

        // An installation would not replace a program that the user has named.
        return program is null ? installer.Provide(Start, cli.Note, cli.Cancellation) : Start();
    }

    private string? RuntimeTarget(Invocation cli) => cli.Get(runtimeTarget) is not { } text ? null
        : Runtimes.Targets.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"--runtime-target is {PlainText.Quote(text)}, but it must be one of {string.Join(", ", Runtimes.Targets)}.");

    private Version? RuntimeVersion(Invocation cli) => cli.Get(runtimeVersion) switch
    {
        null => null,
        string text when Version.TryParse(text, out Version? version) && version.Revision >= 0 => version,
        string text => throw new InputException($"--runtime-version is {PlainText.Quote(text)}, but it must be four numbers with dots between them."),
    };
}
