using System.CommandLine;
using Cbf.Files;
using Cbf.Paper;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Cli;

internal sealed class SimulateCommand : CbfCommand
{
    private readonly Argument<string?> file = new("scenario") { Description = "A scenario or a model file. Left out, the reference robot rounds one disc, and is driven at it.", Arity = ArgumentArity.ZeroOrOne };
    private readonly ExperimentOptions experiment;
    private readonly ModelSimulation model;

    public SimulateCommand()
        : base(
            "simulate",
            "Certify the margin, run the firmware on a simulated robot, and write a report.",
            "cbf simulate",
            "cbf simulate scenario.toml --out results",
            "cbf simulate scenario.toml --plant physical",
            "cbf simulate --filter off")
    {
        Add(file);
        AddOutOption();
        AddSeedOption();
        experiment = new ExperimentOptions(this);
        model = new ModelSimulation(this);
    }

    public override ExitStatus Run(Invocation cli)
    {
        TomlFile? toml = cli.Get(file) is { } path ? TomlFile.Load(path, cli.Warn) : null;
        if (toml is not null && ModelFile.IsModel(toml))
        {
            return experiment.AreGiven(cli)
                ? throw new InputException("--filter, --without and --plant apply to a scenario. For a model, use --method.")
                : model.Run(cli, toml);
        }

        model.RefuseOptions(cli);
        Scenario given = GivenScenario.Read(cli, toml);
        Scenario scenario = experiment.Apply(cli, toml is null ? ReferencePlant.On(given) : given);
        if (scenario.Board == BoardKind.Direct && scenario.Faults.Any(fault => fault.Kind is not (FaultKind.Push or FaultKind.Lift)))
        {
            throw new InputException(toml!.Name, null, "faults of the hardware need board = \"virtual\"; the direct board has none to break.");
        }

        GivenScenario.WarnOfLoop(cli, toml, scenario.Robot, isOnWifi: scenario.Radio is not null);
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(scenario, cli.Cancellation);
        double? reachM = Forecast.Tell(cli, scenario);
        string reportPath = cli.OutPath("report.html"), tracePath = cli.OutPath("trace.csv");
        using RunRecorder recorder = new(tracePath);
        RunResult result = scenario.Board == BoardKind.Virtual
            ? VirtualBench.Run(scenario, firmware, recorder, cli.Cancellation)
            : DirectBench.Run(scenario, firmware.Configuration, recorder, cli.Cancellation);

        RunSummary summary = new(scenario, firmware, result);
        Route? route = scenario.Driver == DriverKind.Waypoints ? RoutePlanner.MissionOf(scenario) : null;
        HeadOn? headOn = toml is null && !experiment.AreGiven(cli) ? new HeadOn(scenario, cli.Cancellation) : null;
        Report report = summary.StartReport($"Simulation of the robot \"{scenario.Robot.Name}\"");
        headOn?.AddTo(report);
        report.AddRun(firmware.Configuration, recorder, route).AddConstants(firmware.Configuration).Save(reportPath);
        AtomicFile.WriteText(cli.OutPath("path.svg"), RunReport.Plan(firmware.Configuration, recorder, route).ToSvg());
        recorder.Commit();

        cli.Result = new Dictionary<string, object?>(summary.Fields())
        {
            ["reach_without_fix_m"] = reachM,
            ["no_way"] = route?.Problem,
            ["head_on"] = headOn?.Fields(),
            ["report"] = reportPath,
            ["trace"] = tracePath,
        };
        cli.Line($"Robot \"{scenario.Robot.Name}\", configuration {firmware.Hash}. Its margin for sampling is certified (nu3g = {firmware.Certificate.Nu3g}).");
        cli.Line(PlantLine(scenario));
        ExitStatus status = summary.Print(cli);
        if (headOn is not null)
        {
            cli.Line(headOn.Sentence);
        }

        cli.Line($"Wrote {reportPath} and {tracePath}.");
        return headOn is { Held: false } ? ExitStatus.CheckFailed : status;
    }

    private static string PlantLine(Scenario scenario) => scenario.Plant is { Kind: PlantKind.Physical } plant
        && PhysicalFit.Of(plant, scenario.Robot).Chassis is var chassis
        ? $"Physical plant: {chassis.MassKg:0.##} kg, caster {(chassis.CasterM > 0 ? "ahead" : "behind")}, "
            + $"floor friction {chassis.FloorFriction:0.##}."
        : "Ideal plant: a simulated robot whose wheels never slip. --plant physical gives it weight.";
}
