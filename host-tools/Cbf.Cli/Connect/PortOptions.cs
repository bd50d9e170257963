using System.CommandLine;
using Cbf.Link;
using Cbf.Radio;

namespace Cbf.Cli;

/// <summary>The options that say where a board's link is.</summary>
internal sealed class PortOptions
{
    private readonly Option<string?> port = new("--port")
    {
        Description = "wifi://NAME or wifi://HOST:PORT; the serial port of an adapter on the link's pins; "
            + "or a bridge's udp://HOST:PORT or tcp://HOST:PORT.",
        HelpName = "P",
    };

    private readonly KeyOption key = new();

    public PortOptions(Command command, bool isRequired)
    {
        port.Required = isRequired;
        command.Add(port);
        command.Add(key);
    }

    public bool IsGiven(Invocation cli) => cli.Get(port) is not null;

    public BoardLink Connect(Invocation cli, int baud) => Connect(cli, Open(cli, cli.Get(port)!, baud));

    /// <summary>Waits for the board. The link then owns the wire.</summary>
    public static BoardLink Connect(Invocation cli, IWire wire)
    {
        BoardLink link = new(wire, cli.Cancellation);
        try
        {
            link.Connect();

            // A test that was cut short leaves the board waiting for samples, perhaps with the test's configuration.
            link.EndSimulation();
            return link;
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    private IWire Open(Invocation cli, string name, int baud)
    {
        if (WifiAddress.IsMeant(name))
        {
            WifiAddress board = WifiAddress.Parse(name);
            RadioKey secret = RadioKey.Load(key.File(cli));
            cli.Status($"Looking for {board}.");
            return WifiWire.Open(board, board.Places(cli.Cancellation), secret, cli.Cancellation);
        }

        if (!NetworkAddress.IsMeant(name))
        {
            return SerialWire.Open(name, baud);
        }

        NetworkAddress address = NetworkAddress.Parse(name);
        if (!address.IsLoopback)
        {
            cli.Warn($"anyone who can reach {address} can drive the robot, and can make it crash. Keep the bridge on a private network.");
        }

        return NetworkWire.Open(address, cli.Cancellation);
    }
}
