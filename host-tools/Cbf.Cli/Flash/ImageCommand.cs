using System.CommandLine;
using Cbf.Deployment;
using Cbf.Files;
using Cbf.Link;
using Cbf.Radio;
using Cbf.Robots;

namespace Cbf.Cli;

/// <summary>What <c>build</c> and <c>flash</c> share: choosing an image, building it and writing it.</summary>
internal abstract class ImageCommand : CbfCommand
{
    private readonly Argument<string?> scenarioPath = new("scenario")
    {
        Description = "The robot, arena and mission to embed. Without it, the example, on the reference robot with its heartbeat circuit.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    protected ImageCommand(string path, string description, params string[] examples)
        : base(path, description, examples)
    {
        Add(scenarioPath);
        Add(SelfTest);
        AddOutOption();
    }

    protected Option<bool> SelfTest { get; } = new("--self-test")
    {
        Description = "In place of the firmware, an image that checks the control loop against this computer's results. It needs no wiring.",
        Arity = ArgumentArity.Zero,
    };

    /// <summary>A unique image wins over whatever a board has stored, even one that had the same scenario flashed before.</summary>
    protected virtual bool MakesUniqueImages => false;

    /// <summary>
    /// Writes the image into <paramref name="folder"/>. <paramref name="askForWifi"/> is called with the robot's name,
    /// once the scenario has proved sound.
    /// </summary>
    protected Built Build(Invocation cli, string folder, Func<string, WifiSettings?>? askForWifi = null)
    {
        Scenario? scenario = Load(cli);
        FirmwareConfiguration? configuration = scenario is null ? null : Certify(cli, scenario);
        WifiSettings? wifi = scenario is null ? null : askForWifi?.Invoke(scenario.Robot.Name);
        string path = Path.Combine(folder, configuration is null ? "self-test.bin" : "firmware.bin");
        using AtomicFile file = AtomicFile.Create(path);
        cli.Status("Compiling. The first build downloads the nanoFramework packages.");
        ImageBuilder builder = new();
        DeviceImage image = configuration is null
            ? builder.SelfTest(cli.Cancellation)
            : builder.Firmware(configuration.Blob, wifi, MakesUniqueImages, cli.Cancellation);
        byte[] bytes = image.ToBytes();
        file.Stream.Write(bytes);
        file.Commit();

        cli.Line($"Image:         {(wifi is null ? path : "not kept, since it holds the key and the password")} ({bytes.Length} bytes)");
        if (configuration is not null)
        {
            cli.Line($"Configuration: {configuration.Hash} ({cli.Get(scenarioPath) ?? "the example scenario, with the reference robot"})");
        }

        return new Built(image, Path.GetFullPath(path), configuration?.Hash, scenario?.Robot.Pins.RuntimeTarget ?? Runtimes.Classic)
        {
            Wifi = wifi is null ? null : WifiAddress.Of(wifi.RobotName),
        };
    }

    /// <summary>Null for the self-test.</summary>
    private Scenario? Load(Invocation cli)
    {
        string? path = cli.Get(scenarioPath);
        if (cli.Get(SelfTest))
        {
            return path is null ? null : throw new InputException("--self-test takes no scenario: it has its own, with the reference robot.");
        }

        return GivenScenario.Load(cli, path);
    }

    private FirmwareConfiguration Certify(Invocation cli, Scenario scenario)
    {
        if (scenario.Robot.Pins.HasHeartbeat)
        {
            cli.Warn("this robot relies on the heartbeat circuit. Without one, a hang leaves the motors running: use a robot file from 'cbf init'.");
        }

        cli.Status("Certifying the margin.");
        FirmwareConfiguration configuration = FirmwareConfiguration.Of(scenario, cli.Cancellation);
        return configuration.IsGuaranteed ? configuration : throw new InputException(
            cli.Get(scenarioPath) ?? "", null, "this scenario weakens the safety filter, which only a simulation may do. Remove its 'filter' and 'without' keys.");
    }

    protected sealed record Built(DeviceImage Image, string Path, string? ConfigurationHash, string RuntimeTarget)
    {
        public WifiAddress? Wifi { get; init; }
    }
}
