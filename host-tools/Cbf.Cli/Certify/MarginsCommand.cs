using System.CommandLine;
using System.Runtime.CompilerServices;
using Cbf.Files;
using Cbf.Paper;
using Cbf.Robots;

namespace Cbf.Cli;

internal sealed class MarginsCommand : CbfCommand
{
    private readonly Argument<string?> file = new("file") { Description = "A robot, a scenario or a model file. Left out, the reference robot.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string[]> only = new("--only") { Description = "Just these, with commas between: nu0g, nu1g, nu2g, nu3g, and for a model nu3g_band.", HelpName = "NAMES" };
    private readonly Option<double?> tolerance = new("--tolerance") { Description = "How closely to enclose each margin, as a fraction. [default: 0.01 for a model, 0.001 for a robot]", HelpName = "REL" };
    private readonly ModelMargins model;

    public MarginsCommand()
        : base(
            "margins",
            "Certify the margins of a robot or a model. For a robot, show where each millimetre of stand-off goes.",
            "cbf margins",
            "cbf margins robot.toml --json",
            "cbf margins model.toml --only nu3g --tolerance 0.001")
    {
        Add(file);
        Add(only);
        Add(tolerance);
        model = new ModelMargins(this);
    }

    public override ExitStatus Run(Invocation cli)
    {
        TomlFile? toml = cli.Get(file) is { } path ? TomlFile.Load(path, cli.Warn) : null;
        if (toml is not null && ModelFile.IsModel(toml))
        {
            return model.Run(cli, toml, cli.Get(only), cli.Get(tolerance));
        }

        model.RefuseOptions(cli);
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            throw new InputException("this native build of cbf takes only model files. For a robot, use the ordinary build.");
        }

        if (toml is null)
        {
            GivenScenario.WarnIfPassedOver(cli, Robots.Examples.RobotFileName);
        }

        Scenario? scenario = toml is not null && toml.Has("start") ? ScenarioFile.Read(toml, cli.Warn) : null;
        RobotSpec robot = toml is null ? RobotFile.Reference : scenario?.Robot ?? RobotFile.Read(toml);
        GivenScenario.WarnOfLoop(cli, toml, robot, isOnWifi: scenario?.Radio is not null);
        return new RobotMargins(cli, robot).Run(cli.Get(only), cli.Get(tolerance));
    }
}
