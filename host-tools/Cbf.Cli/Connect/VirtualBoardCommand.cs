using System.CommandLine;
using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Link;
using Cbf.Radio;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Cli;

internal sealed class VirtualBoardCommand : CbfCommand
{
    private readonly Argument<string?> file = new("scenario") { Description = "The robot, the arena and the plant. Left out, the default scenario.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<bool> pipe = BoardOptions.Flag("--pipe", "Carry the link on standard input and output.");
    private readonly Option<bool> lockStep = BoardOptions.Flag("--lock-step", "Start the next period as soon as the host has sent something.");
    private readonly Option<bool> attached = BoardOptions.Flag("--attached", "Run until standard input ends, and leave Ctrl-C to the program that started this.");
    private readonly Option<string?> listen = new("--listen")
    {
        Description = "Be a network bridge on this computer: udp://127.0.0.1:PORT or tcp://127.0.0.1:PORT. Port 0 takes a free one.",
        HelpName = "ADDRESS",
    };

    private readonly Option<string?> wifi = new("--wifi")
    {
        Description = $"Have a radio too, on this computer. On port {Datagram.Port} it is found by its robot's name. "
            + "A key that is missing is made.",
        HelpName = "127.0.0.1:PORT",
    };

    private readonly Option<string?> store = new("--store")
    {
        Description = "Keep the board's storage in this folder, so that what cbf send stores outlasts this program.",
        HelpName = "DIR",
    };

    private readonly KeyOption key = new();
    private readonly PlantOption plant;

    public VirtualBoardCommand()
        : base(
            "virtual-board",
            "Run the firmware on a simulated robot behind a serial or network port, to try a client of your own.",
            "cbf virtual-board",
            "cbf virtual-board scenario.toml --pipe",
            "cbf virtual-board --wifi 127.0.0.1:41650",
            "cbf virtual-board --listen udp://127.0.0.1:5760")
    {
        attached.Hidden = true;
        Add(file);
        Array.ForEach<Option>([pipe, listen, wifi, key, store, lockStep, attached], Add);
        plant = new PlantOption(this);
    }

    public override ExitStatus Run(Invocation cli)
    {
        using LoopbackRadio? radio = cli.Get(wifi) is { } address ? new LoopbackRadio(address) : null;
        (Stream? opened, string name) = OpenPort(cli);
        using Stream? port = opened;
        Scenario scenario = plant.Apply(cli, GivenScenario.Load(cli, cli.Get(file)));
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(scenario, cli.Cancellation);
        Pace pace = cli.Get(lockStep) ? Pace.LockStep : Pace.RealTime;

        // Ctrl-C reaches the parent and this process alike, and the parent still has to stop the robot.
        CancellationToken end = cli.Get(attached) ? CancellationToken.None : cli.Cancellation;
        if (port is not null && cli.Get(attached))
        {
            new Thread(() =>
            {
                cli.Input.ReadToEnd();
                port.Dispose();
            })
            { IsBackground = true }.Start();
        }

        WifiSettings? settings = radio is null ? null : WifiSettings.ForVirtualBoard(key.LoadOrMake(cli), scenario.Robot.Name);
        Board board = StreamBench.BoardForAHost(scenario, firmware, observer: null, settings);
        if (cli.Get(store) is { } folder)
        {
            board.Flash.KeepIn(folder);
        }

        cli.Note(VirtualBoardProcess.Ready + (radio is null ? name : $"wifi://{radio.Address}"));
        if (radio is not null)
        {
            cli.Note($"Its serial line is on {name}");
        }

        RunResult result = StreamBench.Run(
            board, port ?? Console.OpenStandardInput(), port ?? Console.OpenStandardOutput(), pace, end, radio);
        cli.Note(double.IsFinite(result.MinClearanceM) ? $"The robot's true closest approach was {Words.Millimetres(result.MinClearanceM)} mm." : "The arena is empty.");
        cli.Result = new { result.MinClearanceM, result.DurationS };
        return result.Intruded ? ExitStatus.CheckFailed : ExitStatus.Done;
    }

    /// <summary>No stream stands for standard input and output.</summary>
    private (Stream? Port, string Name) OpenPort(Invocation cli)
    {
        if (cli.Get(listen) is { } address)
        {
            LoopbackBridge bridge = cli.Get(pipe) ? throw new InputException("give either --pipe or --listen.") : new(NetworkAddress.Parse(address));
            return (bridge, bridge.Address.ToString());
        }

        if (cli.Get(pipe))
        {
            return cli.IsJson
                ? throw new InputException("--pipe needs standard output for the link, so --json cannot have it.")
                : (null, "standard input and output");
        }

        PseudoTerminalStream terminal = PseudoTerminalStream.IsSupported
            ? new()
            : throw new InputException("this system has no pseudo-terminals. Add --pipe or --listen.");
        return (terminal, terminal.PortName);
    }
}
