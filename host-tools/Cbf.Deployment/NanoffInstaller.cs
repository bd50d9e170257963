using Cbf.Files;

namespace Cbf.Deployment;

/// <summary>Installs the nanoff that <see cref="Nanoff"/> drives, as a global .NET tool.</summary>
/// <param name="dotnet">The .NET SDK's command.</param>
/// <param name="agrees">Puts a question to the user. Null where nanoff may be installed without one.</param>
internal sealed class NanoffInstaller(ITool dotnet, Func<string, bool>? agrees)
{
    /// <summary>An update also installs a tool that is missing.</summary>
    private const string Command = $"tool update {Nanoff.InstallOptions} --allow-downgrade";

    public static ITool Sdk { get; } = new ExternalTool("dotnet", "Install the .NET SDK.");

    /// <summary>Gives what <paramref name="start"/> gives, after an installation if that finds no usable nanoff.</summary>
    public Nanoff Provide(Func<Nanoff> start, Action<string> show, CancellationToken cancellation)
    {
        try
        {
            return start();
        }
        catch (InputException unusable)
        {
            string question = $"Flashing needs version 2 of nanoff, nanoFramework's tool. Run 'dotnet {Command}' now?";
            if (agrees?.Invoke(question) == false)
            {
                throw new InputException($"{unusable.Message} With --install-nanoff, cbf installs it.", unusable);
            }
        }

        ToolResult result = dotnet.Run(Command.Split(' '), folder: null, show, cancellation);
        return result.ExitCode == 0
            ? start()
            : throw new InputException($"'dotnet {Command}' failed. Check your connection, and flash again.");
    }
}
