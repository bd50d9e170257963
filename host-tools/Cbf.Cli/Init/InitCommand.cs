using System.CommandLine;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Cli;

internal sealed class InitCommand : CbfCommand
{
    private readonly Argument<string> folder = new("folder") { Description = "Where to write them.", DefaultValueFactory = _ => "." };
    private readonly Option<bool> force = new("--force") { Description = "Replace files that are already there." };
    private readonly Option<bool> listKits = new("--list-kits") { Description = "List the kits, and write nothing." };
    private readonly Option<string> kit = new("--kit")
    {
        Description = $"The robot to start from: {string.Join(", ", Kit.All.Select(known => known.Name))}.",
        HelpName = "NAME",
        DefaultValueFactory = _ => Kit.DefaultName,
    };

    public InitCommand()
        : base("init", "Write a commented robot file and a scenario that uses it.", "cbf init", "cbf init my-robot --kit romi", "cbf init --list-kits")
    {
        Add(folder);
        Add(kit);
        Add(listKits);
        Add(force);
    }

    public override ExitStatus Run(Invocation cli)
    {
        if (cli.Get(listKits))
        {
            cli.Table(["Kit", "What it is"], Kit.All.Select(known => new[] { known.Name, known.Summary }));
            cli.Result = new { Kits = Kit.All.Select(known => new { known.Name, known.Summary }) };
            return ExitStatus.Done;
        }

        Kit chosen = Kit.Named(cli.Get(kit)!);
        string place = cli.Get(folder) is "." or null ? "" : cli.Get(folder)!;
        string robot = Path.Combine(place, Robots.Examples.RobotFileName);
        string scenario = Path.Combine(place, Robots.Examples.ScenarioFileName);
        if (!cli.Get(force) && new[] { robot, scenario }.FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException(existing, null, "this file is already there, so nothing was written. Name another folder, or add --force to replace it.");
        }

        AtomicFile.WriteText(robot, chosen.Text);
        AtomicFile.WriteText(scenario, Robots.Examples.ScenarioText.Replace("# robot = \"robot.toml\"", "robot = \"robot.toml\"  ", StringComparison.Ordinal));
        cli.Line($"Wrote {robot} and {scenario}, for the kit {chosen.Name}. Some of its values are guesses, and the file says which.");
        cli.Line($"cbf setup measures those. Next, plug the board in and run: cbf flash {Words.AsArgument(scenario)} --wifi NETWORK");
        cli.Line($"To try it with no hardware, run: cbf setup {Words.AsArgument(scenario)} --virtual --rehearse");
        cli.Result = new { Robot = robot, Scenario = scenario, Kit = chosen.Name };
        return ExitStatus.Done;
    }
}
