using System.CommandLine;
using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;
using Cbf.Reports;

namespace Cbf.Cli;

/// <summary><c>cbf simulate</c> on a model file: one run under each condition.</summary>
internal sealed class ModelSimulation
{
    // A smaller margin is zero but for rounding, and would stretch a logarithmic axis.
    private const double SmallestDrawn = 1e-8;

    private readonly Option<string?> method = ModelOptions.Method("For a model: the conditions to run, in place of all.");
    private readonly Option<double?> timeLimit = ModelOptions.TimeLimit();

    public ModelSimulation(CbfCommand command)
    {
        command.Add(method);
        command.Add(timeLimit);
    }

    /// <summary>For the scenario's half, which has no use for these options.</summary>
    public void RefuseOptions(Invocation cli) => ModelOptions.Refuse(cli, method, timeLimit);

    public ExitStatus Run(Invocation cli, TomlFile file)
    {
        IReadOnlyList<Condition> conditions = ModelOptions.Conditions(cli.Get(method)) ?? Condition.All;
        SearchOptions options = ModelOptions.ForFilter(cli.Get(timeLimit));
        Model model = ModelFile.Read(file);
        ClosedLoop loop = new(model, options, cli.Cancellation);
        if (loop.StartFault is { } fault)
        {
            throw new InputException(file.Name, null, ModelText.StartFault(model, fault));
        }

        cli.Status("Certifying");
        ModelCertificate certificate = new(model, loop.Guards);
        if (certificate.Largest(one => one.Eta.IsFinite ? one.Eta : one.Controller(Margin.Nu2)).Reason is { } reason)
        {
            cli.Result = new { model.Name, SafeWhere = ModelText.SafeWhere(model), Reason = reason };
            cli.Line(ModelText.SafeSide(model));
            return cli.Verdict(false, $"No condition applies to \"{model.Name}\": {reason}.");
        }

        FeasibilityOutcome? feasibility = conditions.Contains(Condition.Phi3Global)
            ? FeasibilityOutcome.Of(cli, certificate, options)
            : null;
        IReadOnlyList<Run> runs = Simulate(cli, loop, conditions);
        (bool held, string verdict) = Judge(runs);
        string[] refusals = Refusals(certificate, conditions);

        string reportPath = cli.OutPath("report.html");
        Report report = Describe(model, runs, held, verdict, refusals);
        feasibility?.AddTo(report.Heading("Can phi3g always be met?"));
        report.Save(reportPath);
        cli.Result = new
        {
            model.Name,
            SafeWhere = ModelText.SafeWhere(model),
            Feasibility = feasibility?.Fields(),
            Runs = runs.ToDictionary(run => run.Condition.Name, run => RunOutputs.Save(cli, run.Condition.Name, model, run)),
            Report = reportPath,
        };
        string lawless = model.Nominal is null ? " It has no nominal law, so the input pushes the barrier up." : "";
        cli.Line($"Model \"{model.Name}\": {model.Periods} periods of {model.System.Period} s.{lawless}");
        ModelText.Scope(model).ForEach(cli.Line);
        cli.Table(RunOutputs.Headers, runs.Select(RunOutputs.Row));
        Array.ForEach(refusals, cli.Line);
        feasibility?.Lines().ForEach(cli.Line);
        ExitStatus status = cli.Verdict(held, verdict);
        cli.Line($"Wrote {reportPath}, and beside it a CSV file for each condition.");
        return status;
    }

    private static IReadOnlyList<Run> Simulate(Invocation cli, ClosedLoop loop, IReadOnlyList<Condition> conditions)
    {
        double samples = conditions.Count * (loop.Model.Periods + 1.0);
        int done = 0;
        return cli.WithProgress("Simulating", progress =>
            loop.Simulate(conditions, () => progress.Report(Interlocked.Increment(ref done) / samples), cli.Cancellation));
    }

    /// <summary>A sentence for each reason why some global conditions have no margin.</summary>
    private static string[] Refusals(ModelCertificate certificate, IReadOnlyList<Condition> conditions) =>
    [
        .. conditions.Where(condition => condition is { IsLocal: false, Margin: not null })
            .GroupBy(condition => certificate.Largest(one => one.Controller(condition.Margin!.Value)).Reason)
            .Where(group => group.Key is not null)
            .Select(group => $"No margin for {string.Join(", ", group.Select(condition => condition.Name))}: {group.Key}."),
    ];

    /// <summary>
    /// Beside phi3g the other conditions are there to be compared, so they fail only if they break their own theorem.
    /// Without phi3g, every run that was asked for must be safe.
    /// </summary>
    private static (bool Held, string Text) Judge(IReadOnlyList<Run> runs)
    {
        bool hasPhi3 = runs.Any(run => run.Condition == Condition.Phi3Global);
        Run[] judged = [.. runs.Where(run => !hasPhi3 || run.Condition == Condition.Phi3Global || (run.IsCovered && run.Intruded))];
        if (Array.Find(judged, run => run.Intruded || run.BrokeDownAt is not null) is { } failed)
        {
            return failed.Intruded
                ? (false, $"Under {failed.Condition.Name} the barrier rose to {Figures.Near(failed.Peak)}.")
                : (false, $"The run under {failed.Condition.Name} broke down at {failed.BrokeDownAt} s.");
        }

        if (Array.Find(judged, run => !run.Condition.IsLocal && double.IsInfinity(run.Samples[0].Margin)) is { } unbounded)
        {
            return (false, $"{unbounded.Condition.Name} has no finite margin.");
        }

        string grounds = judged.All(run => run.IsCovered) ? ", as the theorem guarantees" : " in this run, which no theorem covers";
        return (true, $"Safe under {string.Join(", ", judged.Select(run => run.Condition.Name))}{grounds}.");
    }

    private static Report Describe(Model model, IReadOnlyList<Run> runs, bool held, string verdict, string[] refusals)
    {
        string detail = $"{model.Periods} periods of {model.System.Period} s. {RunOutputs.UnmetNote}";
        Report report = new Report($"Conditions compared on {model.Name}")
            .Verdict(held ? Outcome.Pass : Outcome.Fail, verdict, detail)
            .Paragraph(string.Join(' ', ModelText.Scope(model)))
            .Table(RunOutputs.Headers, runs.Select(RunOutputs.Row));
        Array.ForEach(refusals, refusal => report.Paragraph(refusal));

        LineChart barrier = RunOutputs.Chart(new("t (s)", "h"), runs, sample => sample.Peak).HorizontalLine(null, 0, Ink.Grey);
        LineChart margins = RunOutputs.Chart(
            new("t (s)", "nu") { LogY = true },
            runs.Where(run => run.Condition.Margin is not null),
            sample => sample.Margin > SmallestDrawn ? sample.Margin : double.NaN);
        report.Heading("Barrier and margins")
            .Figure(barrier, "The barrier at its highest in each period. It is safe at or below zero.")
            .Figure(RunOutputs.BarrierChart(runs), RunOutputs.BarrierCaption)
            .Figure(margins, "The controller margin in use along each run. A gap is a margin of zero, or none.")
            .Heading("States and inputs");

        (IReadOnlyList<Run> drawn, string leftOut) = RunOutputs.MostlyMet(runs);
        void Draw(string kind, IEnumerable<string> names, Func<Sample, IReadOnlyList<double>> values)
        {
            foreach ((int i, string name) in names.Index())
            {
                report.Figure(RunOutputs.Chart(new("t (s)", name), drawn, sample => values(sample)[i]), $"The {kind} {name}.{leftOut}");
            }
        }

        Draw("state", model.OwnStates.Select(state => state.Name), sample => sample.State);
        Draw("input", model.System.Inputs.Select(input => input.Name), sample => sample.Input);
        Draw("disturbance", model.System.Disturbances.Select(one => one.Name), sample => sample.Disturbance);
        return report;
    }
}
