using Cbf.Core.Setup;
using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>A campaign's result in words, tables and charts.</summary>
internal sealed class VerifyReport(Scenario scenario, CampaignResult result, FloorFindings floor)
{
    public static readonly string[] RunHeaders = ["Driver", "Runs", "Intrusions", "Closest (mm)", "Median (mm)"];
    public static readonly string[] ComparisonHeaders = ["Filter", "Runs", "Intrusions", "Closest (mm)", "Goals"];

    public CampaignVerdict Verdict { get; } = new(result.All);

    public IEnumerable<string> Details()
    {
        if (scenario.Driver == DriverKind.Waypoints)
        {
            yield return CampaignVerdict.Goals(result.Own);
        }

        foreach (string line in Verdict.Details().Concat(floor.Details()))
        {
            yield return line;
        }

        if (scenario.Without.Count > 0)
        {
            yield return $"Struck from the margin: {string.Join(", ", scenario.Without.Select(term => Words.Of(term)))}.";
        }

        yield return "These runs are evidence. The guarantee itself rests on the proof.";
    }

    public IEnumerable<string[]> RunRows() =>
        new[] { ($"the scenario's ({Words.Of(scenario.Driver)})", result.Own), ("hostile", result.Hostile), ("search from the worst", result.Searched) }
            .Select(row => new[] { row.Item1, $"{row.Item2.Runs}", $"{row.Item2.Intrusions}", Words.Millimetres(row.Item2.MinClearanceM), Words.Millimetres(row.Item2.MedianClearanceM) });

    public IEnumerable<string[]> ComparisonRows() => result.Comparison.Select(score =>
    {
        RunSet both = new([.. score.Own.Results, .. score.Hostile.Results]);
        string goals = scenario.Driver == DriverKind.Waypoints ? $"{score.Own.GoalsReached} of {score.Own.Runs}" : "";
        return new[] { SnakeCase.Of($"{score.Filter}"), $"{both.Runs}", $"{both.Intrusions}", Words.Millimetres(both.MinClearanceM), goals };
    });

    public Report Build(string worstPath, CancellationToken cancellation)
    {
        Report report = new Report($"Verification of the robot \"{scenario.Robot.Name}\"")
            .Verdict(Verdict.Holds ? Outcome.Pass : Outcome.Fail, Verdict.Headline, string.Join(' ', Details()))
            .Heading("Runs").Table(RunHeaders, RunRows())
            .Figure(
                new LineChart("closest approach (mm)", "runs").Histogram("the scenario's driver", Near(result.Own)).Histogram("hostile drivers", Near(result.Hostile))
                    .VerticalLine("contact", 0),
                "How near each run came, leaving out any that never came near. Half of the robots sit on corners of the tolerances.");

        // Without a filter the robot goes right through, which would leave no room to see the others.
        double reach = 1e3 * scenario.Robot.Body.RadiusM;
        LineChart shares = new("closest approach (mm)", "runs that came nearer (%)") { XRange = (-reach, reach / 2) };
        foreach (FilterScore score in result.Comparison.Reverse())
        {
            double[] sorted = [.. Closest(score.Hostile).Order()];
            shares.Line(SnakeCase.Of($"{score.Filter}"), sorted.Select((clearance, i) => (clearance, 100.0 * (i + 1) / sorted.Length)).Append((reach, 100)));
        }

        report.Heading("Four filters on the same runs")
            .Paragraph($"Here {string.Join("; ", result.Comparison.Select(score => $"\"{Words.Of(score.Filter)}\" is {RunReport.Describe(score.Filter)}"))}.")
            .Table(ComparisonHeaders, ComparisonRows())
            .Figure(shares.VerticalLine("contact", 0), "The hostile runs under each filter. Whatever lies left of the dashed line touched.");

        Configuration configuration = FirmwareConfiguration.Of(result.Worst, cancellation).Configuration;
        using RunRecorder recorder = new();
        DirectBench.Run(result.Worst, configuration, recorder, cancellation);
        return report.Heading(Verdict.Holds ? "The closest call" : "The worst run")
            .Paragraph($"The rest of this page shows that one run, whose driver was \"{Words.Of(result.Worst.Driver)}\". To repeat it:")
            .Code($"cbf simulate \"{worstPath}\"")
            .AddRun(configuration, recorder).AddConstants(configuration);
    }

    private static IEnumerable<double> Near(RunSet set)
    {
        double furthest = 3e3 * Math.Max(0.01, set.MedianClearanceM);
        return Closest(set).Where(clearance => clearance < furthest);
    }

    private static IEnumerable<double> Closest(RunSet set) => set.Results.Select(run => run.MinClearanceM * 1e3);
}
