using System.CommandLine;
using Cbf.Calibration.Fleets;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

internal sealed class VerifyCommand : CbfCommand
{
    private readonly Argument<string?> file = new("scenario") { Description = "A scenario file. Left out, the reference robot rounds one obstacle.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<int> runs = new("--runs")
    {
        Description = "Runs with the scenario's own driver. "
            + "Half as many with hostile drivers, and a search, come on top. With --fleet, the hostile runs.",
        HelpName = "N",
        DefaultValueFactory = _ => 2000,
    };

    private readonly Option<int?> fleet = new("--fleet")
    {
        Description = "In place of the scenario's robot, calibrate this many physical robots of 0.3 to 1.5 kg, "
            + "and try each with fixes and without.",
        HelpName = "ROBOTS",
    };

    private readonly ExperimentOptions experiment;
    private readonly FloorOptions floor;

    public VerifyCommand()
        : base(
            "verify",
            "Try to break the guarantee, with robots from all over the tolerances and with hostile drivers.",
            "cbf verify",
            "cbf verify scenario.toml --runs 10000",
            "cbf verify --plant physical",
            "cbf verify --fleet 16",
            "cbf verify --fleet 16 --floor ordinary",
            "cbf verify --without lag")
    {
        Add(file);
        Add(runs);
        Add(fleet);
        AddOutOption();
        AddSeedOption();
        experiment = new ExperimentOptions(this);
        floor = new FloorOptions(this);
    }

    public override ExitStatus Run(Invocation cli)
    {
        int count = cli.Get(runs);
        if (count is < 1 or > Campaign.MostRuns)
        {
            throw new InputException($"--runs must be from 1 to {Campaign.MostRuns:N0}, and is {count}.");
        }

        if (cli.Get(fleet) is < 1 or > Fleet.MostRobots)
        {
            throw new InputException($"--fleet must be from 1 to {Fleet.MostRobots:N0}, and is {cli.Get(fleet)}.");
        }

        Scenario scenario = Bare(cli, experiment.Apply(cli, GivenScenario.Load(cli, cli.Get(file))));
        if (cli.Get(fleet) is not null && experiment.ChoosesPlant(cli) && scenario.Plant?.Kind != PlantKind.Physical)
        {
            throw new InputException("--fleet is of physical robots, so it cannot go with --plant ideal.");
        }

        scenario = floor.Apply(cli, scenario, experiment.ChoosesPlant(cli));
        Hardships hardships = floor.HardshipsOf(cli, scenario.Robot);
        return cli.Get(fleet) is { } robots
            ? TryFleet(cli, scenario, hardships, robots, count)
            : TryTolerances(cli, scenario, hardships, count);
    }

    private static Scenario Bare(Invocation cli, Scenario scenario)
    {
        PlantKind kind = scenario.Plant?.Kind ?? PlantKind.Ideal;
        bool saysMore = scenario.Plant is { } plant && plant != PlantSpec.Nominal(scenario.Robot) with { Kind = kind };
        if (saysMore || scenario.Faults.Count > 0)
        {
            cli.Warn("verify draws its own robots and injects no faults, so it leaves the scenario's [plant] "
                + "and [[fault]] tables aside, but for the plant's kind.");
        }

        return PlantSpec.Choose(scenario with { Plant = null, Faults = [] }, kind);
    }

    private static ExitStatus TryFleet(Invocation cli, Scenario scenario, Hardships hardships, int robots, int count)
    {
        FleetResult[] results = cli.WithProgress("Verifying", progress =>
            new FleetCampaign(scenario, robots, count) { Hardships = hardships }.Run(progress, cli.Cancellation));
        return new FleetOutcome(scenario, hardships, results).Tell(cli);
    }

    private static ExitStatus TryTolerances(Invocation cli, Scenario scenario, Hardships hardships, int count)
    {
        bool isPhysical = scenario.Plant?.Kind == PlantKind.Physical;
        if (!isPhysical && !scenario.Robot.Floor.IsFlat)
        {
            cli.Warn("the ideal plant has no cables, sills or rugs. To try the robot's [floor], add --plant physical.");
        }

        double? reachM = Forecast.Tell(cli, scenario);
        CampaignResult result = cli.WithProgress("Verifying", progress =>
            new Campaign(scenario, count, scenario.Seed, progress, cli.Cancellation) { Hardships = hardships }.Run());
        FloorFindings met = isPhysical
            ? new(scenario.Robot.Floor, hardships, result.All)
            : new(new FloorSpec(), Hardships.None, result.All);
        VerifyReport report = new(scenario, result, met);
        SavedSetbacks setbacks = new(cli, result.Setbacks);
        string reportPath = cli.OutPath("report.html"), worstPath = cli.OutPath("worst.toml");
        ScenarioFile.Write(worstPath, result.Worst, CampaignVerdict.Comment(result.WorstResult));
        report.Build(worstPath, cli.Cancellation).Save(reportPath);

        RunSet all = result.All;
        cli.Result = new
        {
            result.Own.Runs,
            all.Intrusions,
            result.Own.GoalsReached,
            all.MinClearanceM,
            result.Own.MedianClearanceM,
            HostileRuns = result.Hostile.Runs,
            SearchRuns = result.Searched.Runs,
            MedianGoalTimeS = result.Own.GoalTimeS(0.5),
            P99GoalTimeS = result.Own.GoalTimeS(0.99),
            result.Own.Blocked,
            result.Own.Faulted,
            all.PoseBoundBreaches,
            all.FalseFaults,
            report.Verdict.FalseFaultsByKind,
            result.Own.CleanArrivals,
            Floor = met.Fields,
            Setbacks = setbacks.Fields,
            Plant = scenario.Plant?.Kind ?? PlantKind.Ideal,
            ReachWithoutFixM = reachM,
            Comparison = result.Comparison.Select(score => new { score.Filter, Own = Fields(score.Own), Hostile = Fields(score.Hostile) }),
            scenario.Seed,
            WorstRun = worstPath,
            Report = reportPath,
        };
        ExitStatus status = cli.Verdict(report.Verdict.Holds, report.Verdict.Headline);
        cli.Table(VerifyReport.RunHeaders, report.RunRows());
        cli.Line("For comparison, the same robots under each filter. \"guarded\" is the one that a board runs.");
        cli.Table(VerifyReport.ComparisonHeaders, report.ComparisonRows());
        foreach (string line in report.Details())
        {
            cli.Line(line);
        }

        cli.Line($"Wrote {reportPath}, and the {(report.Verdict.Holds ? "closest call" : "worst run")} to {worstPath}.");
        setbacks.Tell();
        return status;
    }

    private static object Fields(RunSet set) => new { set.Runs, set.Intrusions, set.GoalsReached, set.MinClearanceM, set.MedianClearanceM };
}
