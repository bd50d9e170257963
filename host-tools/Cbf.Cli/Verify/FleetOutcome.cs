using Cbf.Calibration.Fleets;
using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>A fleet's campaigns in words, tables and files.</summary>
internal sealed class FleetOutcome(Scenario scenario, Hardships hardships, FleetResult[] fleet)
{
    private static readonly string[] SumHeaders =
        ["Fixes", "Driver", "Runs", "Contacts", "Bound broken", "False faults", "Closest (mm)", "Median (mm)"];
    private static readonly string[] RobotHeaders =
        ["Robot", "kg", "Caster", "Floor", "Lag (ms)", "Grip", "Failed", "Median (mm)", "Goals, no fixes"];

    private readonly CampaignResult _with = Join(fleet.Select(robot => robot.WithFixes));
    private readonly CampaignResult _without = Join(fleet.Select(robot => robot.WithoutFixes));

    public ExitStatus Tell(Invocation cli)
    {
        CampaignResult both = Join([_with, _without]);
        CampaignVerdict verdict = new(both.All);
        string reportPath = cli.OutPath("report.html"), worstPath = cli.OutPath("worst.toml"), folder = cli.OutPath("fleet");
        Save(both, worstPath);
        foreach ((int index, FleetResult robot) in fleet.Index())
        {
            Save(robot.WithFixes, Path.Combine(folder, $"{index + 1}-fixes.toml"));
            Save(robot.WithoutFixes, Path.Combine(folder, $"{index + 1}-no-fixes.toml"));
        }

        FloorFindings floor = new(scenario.Robot.Floor, hardships, both.All);
        SavedSetbacks setbacks = new(cli, both.Setbacks);
        RunSet ordinary = new([.. fleet.Select(robot => robot.Ordinary)]);
        string[] details =
        [
            .. verdict.Details(),
            .. floor.Details(),
            .. Goals("With fixes", _with.Own),
            .. Goals("Without fixes", _without.Own),
            .. Goals("Without fixes, once each with steady timing", ordinary),
        ];
        new Report($"Verification on a fleet of {fleet.Length} physical robots")
            .Verdict(verdict.Holds ? Outcome.Pass : Outcome.Fail, verdict.Headline, string.Join(' ', details))
            .Heading("Runs").Table(SumHeaders, SumRows())
            .Heading("Robots").Paragraph(
                "Lag and grip are from each robot's calibrated file. The median is of its own driver's runs with fixes.")
            .Table(RobotHeaders, fleet.Select(RobotRow))
            .Save(reportPath);
        cli.Result = new
        {
            Robots = fleet.Length,
            both.Own.Runs,
            HostileRuns = both.Hostile.Runs,
            SearchRuns = both.Searched.Runs,
            both.All.Intrusions,
            both.All.PoseBoundBreaches,
            both.All.FalseFaults,
            verdict.FalseFaultsByKind,
            both.All.MinClearanceM,
            _with.Own.MedianClearanceM,
            RunsWithFixes = _with.Own.Runs,
            CleanArrivalsWithFixes = _with.Own.CleanArrivals,
            GoalsReachedWithFixes = _with.Own.GoalsReached,
            GoalsReachedWithoutFixes = _without.Own.GoalsReached,
            GoalsReachedWithSteadyTiming = ordinary.GoalsReached,
            Floor = floor.Fields,
            Setbacks = setbacks.Fields,
            scenario.Seed,
            WorstRun = worstPath,
            Report = reportPath,
        };

        ExitStatus status = cli.Verdict(verdict.Holds, verdict.Headline);
        cli.Table(SumHeaders, SumRows());
        cli.Table(RobotHeaders, fleet.Select(RobotRow));
        Array.ForEach(details, cli.Line);
        cli.Line($"Wrote {reportPath}, the worst run to {worstPath}, and each robot's worst to {folder}.");
        setbacks.Tell();
        return status;
    }

    private static CampaignResult Join(IEnumerable<CampaignResult> all)
    {
        RunSet Gather(Func<CampaignResult, RunSet> set) => new([.. all.SelectMany(each => set(each).Results)]);
        CampaignResult worst = all.MinBy(each => each.WorstResult.Standing)!;
        return worst with
        {
            Own = Gather(each => each.Own),
            Hostile = Gather(each => each.Hostile),
            Searched = Gather(each => each.Searched),
            Setbacks = Setback.Choose(all.Select(each => each.Setbacks)),
        };
    }

    private static void Save(CampaignResult result, string path) =>
        ScenarioFile.Write(path, result.Worst, CampaignVerdict.Comment(result.WorstResult));

    private static string[] RobotRow(FleetResult result, int index)
    {
        (ChassisSpec chassis, RobotSpec file) = (result.Robot.Truth.Chassis!, result.Robot.File);
        RunSet crossing = result.WithoutFixes.Own;
        return
        [
            $"{index + 1}", $"{chassis.MassKg:F2}", chassis.CasterM > 0 ? "ahead" : "behind", $"{chassis.FloorFriction:F2}",
            $"{1e3 * file.Motors.TimeConstantS.Min:F0}-{1e3 * file.Motors.TimeConstantS.Max:F0}", $"{file.Body.GripMS2:F2}",
            $"{result.WithFixes.All.Failures + result.WithoutFixes.All.Failures}",
                Words.Millimetres(result.WithFixes.Own.MedianClearanceM),
            $"{crossing.GoalsReached} of {crossing.Runs}",
        ];
    }

    private IEnumerable<string> Goals(string when, RunSet own) => scenario.Driver == DriverKind.Waypoints
        ? [$"{when}: {CampaignVerdict.Goals(own)}"]
        : [];

    private IEnumerable<string[]> SumRows() =>
        from fixes in new[] { (Name: "yes", Result: _with), (Name: "no", Result: _without) }
        from runs in new[] { (Name: "own", Set: fixes.Result.Own), (Name: "hostile", Set: fixes.Result.Hostile),
            (Name: "search", Set: fixes.Result.Searched) }
        let set = runs.Set
        select new[]
        {
            fixes.Name, runs.Name, $"{set.Runs}", $"{set.Intrusions}", $"{set.PoseBoundBreaches}", $"{set.FalseFaults}",
            Words.Millimetres(set.MinClearanceM), Words.Millimetres(set.MedianClearanceM),
        };
}
