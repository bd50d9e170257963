using System.CommandLine;
using Cbf.Radio;

namespace Cbf.Cli;

/// <summary>Names the file with the key for Wi-Fi. The key itself is never on a command line.</summary>
internal sealed class KeyOption : Option<string?>
{
    public KeyOption()
        : base("--key")
    {
        Description = "The file with the key for Wi-Fi. [default: cbf/key in your settings folder]";
        HelpName = "FILE";
    }

    public string File(Invocation cli) => cli.Get(this) ?? RadioKey.DefaultPath;

    public RadioKey LoadOrMake(Invocation cli)
    {
        bool isNew = !Path.Exists(File(cli));
        RadioKey key = RadioKey.LoadOrMake(File(cli));
        if (isNew)
        {
            cli.Note($"Made the key {File(cli)}. Whoever has that file can drive the robot.");
        }

        return key;
    }
}
