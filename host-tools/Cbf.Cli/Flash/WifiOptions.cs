using System.CommandLine;
using Cbf.Files;
using Cbf.Radio;

namespace Cbf.Cli;

/// <summary>The options by which <c>flash</c> puts a robot on Wi-Fi. No option takes a secret.</summary>
internal sealed class WifiOptions
{
    private readonly Option<string?> network = new("--wifi")
    {
        Description = "Have the robot join this 2.4 GHz network. It asks for the password, and makes the key if there is none.",
        HelpName = "NETWORK",
    };

    private readonly KeyOption key = new();

    public WifiOptions(Command command)
    {
        command.Add(network);
        command.Add(key);
    }

    /// <summary>Whether Wi-Fi is asked for. A name that the board cannot take is refused here.</summary>
    public bool IsWanted(Invocation cli)
    {
        if (cli.Get(network) is not { } name)
        {
            return cli.IsGiven(key) ? throw new InputException("--key goes with --wifi NETWORK.") : false;
        }

        WifiSettings.CheckNetwork(name);
        return true;
    }

    public WifiSettings? Ask(Invocation cli, string robotName)
    {
        if (cli.Get(network) is not { } name)
        {
            return null;
        }

        string password = cli.AskSecret($"The password of {name}, which is not shown or kept:")
            ?? throw new InputException("no password was given. For an open network, give an empty line.");
        WifiSettings.CheckPassword(password);
        return new WifiSettings(name, password, key.LoadOrMake(cli), robotName);
    }
}
