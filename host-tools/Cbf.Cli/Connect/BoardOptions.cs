using System.CommandLine;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Cli;

/// <summary>The arguments by which a command names a board, real or virtual, and the scenario that it runs.</summary>
internal sealed class BoardOptions
{
    private readonly Argument<string?> scenario = new("scenario") { Description = "The scenario that the board has. Left out, the default one.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<bool> isVirtual = Flag("--virtual", "Use a virtual robot: the whole firmware on a simulated board.");
    private readonly Option<bool> upload = Flag("--upload", "Send the scenario to a board that runs another. Its own returns at the next reset.");
    private readonly PortOptions port;
    private readonly PlantOption plant;
    private readonly bool simulatesRobot;

    /// <param name="simulatesRobot">The command has a plant even with a real board.</param>
    public BoardOptions(Command command, bool simulatesRobot = false)
    {
        command.Add(scenario);
        port = new PortOptions(command, isRequired: false);
        Array.ForEach<Option>([isVirtual, upload], command.Add);
        plant = new PlantOption(command);
        this.simulatesRobot = simulatesRobot;
    }

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public bool IsVirtual(Invocation cli) => cli.Get(isVirtual);

    /// <summary>Null for the built-in scenario.</summary>
    public string? ScenarioPath(Invocation cli) => cli.Get(scenario);

    /// <summary>The scenario's folder. Null for the built-in one.</summary>
    public string? Folder(Invocation cli) => Path.GetDirectoryName(cli.Get(scenario));

    public Scenario Scenario(Invocation cli)
    {
        if (port.IsGiven(cli) == cli.Get(isVirtual))
        {
            throw new InputException("give either --port P, for a board, or --virtual.");
        }

        if (plant.IsGiven(cli) && !IsVirtual(cli) && !simulatesRobot)
        {
            throw new InputException("--plant chooses a simulated robot, so it goes with --virtual.");
        }

        // With no file, a test of the board drives the same robot as cbf simulate does.
        Scenario given = GivenScenario.Load(cli, cli.Get(scenario));
        return plant.Apply(cli, simulatesRobot && cli.Get(scenario) is null ? ReferencePlant.On(given) : given);
    }

    /// <summary>What the board must be sent, if anything. Without <c>--upload</c>, another configuration is an error.</summary>
    public FirmwareConfiguration? Upload(Invocation cli, BoardLink link, FirmwareConfiguration firmware)
    {
        if (!cli.Get(upload))
        {
            link.Expect(firmware);
        }

        return link.Latest.Hash == firmware.Configuration.Hash ? null : firmware;
    }

    /// <summary>Certifies a scenario that is to move wheels.</summary>
    public FirmwareConfiguration ForMotors(Invocation cli, Scenario chosen)
    {
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(chosen, cli.Cancellation);
        if (!IsVirtual(cli))
        {
            BoardSetup.RequireGuarantee(firmware);
        }

        return firmware;
    }

    /// <summary>Opens the link and waits for the board. With <paramref name="lockStep"/>, a virtual one runs as fast as it is answered.</summary>
    public BoardLink Connect(Invocation cli, Scenario chosen, bool lockStep = false) => port.IsGiven(cli)
        ? port.Connect(cli, chosen.Robot.Pins.Link.Baud)
        : PortOptions.Connect(cli, VirtualBoardProcess.Start(chosen, lockStep, PseudoTerminalStream.IsSupported, cli.Cancellation));
}
