using System.CommandLine;
using Cbf.Margins;
using Cbf.Paper;

namespace Cbf.Cli;

internal sealed class PaperCommand : CbfCommand
{
    // A budget in boxes, not seconds, gives the same tables on every machine.
    private static readonly SearchOptions Search =
        new() { RelativeTolerance = ModelOptions.DefaultTolerance, AbsoluteTolerance = 1e-12, MaxBoxes = 250_000 };

    private readonly Option<string?> system = new("--system") { Description = "Only unicycle, corridor or spacecraft.", HelpName = "NAME" };
    private readonly Option<string?> method = ModelOptions.Method("Only these conditions, and no Table II.");
    private readonly Option<bool> published = new("--published") { Description = "Take the authors' constants in place of certified ones." };

    public PaperCommand()
        : base(
            "paper",
            "Reproduce the tables and figures of \"Control Barrier Functions in Sampled-Data Systems\", with certified constants.",
            "cbf paper",
            "cbf paper --system unicycle --method phi3g",
            "cbf paper --published --out as-published")
    {
        Add(system);
        Add(method);
        Add(published);
        AddOutOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        Experiment[] all = Enum.GetValues<Experiment>();
        string[]? names = cli.Get(system) is { } given ? [given] : null;
        IReadOnlyList<Experiment> experiments =
            ModelOptions.Choose("--system", names, all, one => one.ToString().ToLowerInvariant()) ?? all;
        IReadOnlyList<Condition>? conditions = ModelOptions.Conditions(cli.Get(method));
        bool usePublished = cli.Get(published);
        Reproduction[] results =
            [.. experiments.Select(one => Reproduce(cli, new(one, usePublished, Search, cli.Cancellation), conditions))];

        // A run whose condition cannot be met promises nothing, and the paper has such runs too.
        string[] failed = [.. results.SelectMany(result => result.Runs
            .Where(run => run.IsCovered && run.Intruded)
            .Select(run => $"{result.System.Name} under {run.Condition.Name}"))];
        string verdict = failed.Length == 0
            ? "Every run that met its condition stayed safe."
            : $"Unsafe though the condition was met: {string.Join(", ", failed)}.";
        string reportPath = cli.OutPath("report.html");
        PaperReport.Build(results, usePublished, failed.Length == 0, verdict).Save(reportPath);
        Dictionary<string, object> systems = results.ToDictionary(result => result.System.Name, result => Write(cli, result));
        cli.Result = new { Published = usePublished, Systems = systems, Report = reportPath };
        foreach (PaperTable table in results.SelectMany(result => PaperTables.Of(result, usePublished)))
        {
            cli.Line(table.Title);
            cli.Table(table.Headers, table.Rows);
            table.Notes.ToList().ForEach(cli.Line);
            cli.Line();
        }

        ExitStatus status = cli.Verdict(failed.Length == 0, verdict);
        cli.Line($"Wrote {reportPath}, and beside it a CSV file for each run.");
        return status;
    }

    private static Reproduction Reproduce(Invocation cli, PaperSystem system, IReadOnlyList<Condition>? conditions)
    {
        // A log has no bar, and a run of a minute should still show signs of life there.
        if (!cli.ErrorIsTerminal && conditions is null)
        {
            cli.Note($"Working on the {system.Name}");
        }

        return cli.WithProgress(system.Name, progress => Reproduction.Of(system, conditions, progress, cli.Cancellation));
    }

    private static object Write(Invocation cli, Reproduction result)
    {
        static object Cell(TableCell cell) => new
        {
            PeriodS = cell.Period,
            cell.Published,
            cell.FromConstants,
            Lower = cell.Certified is { IsFinite: true } bound ? bound.Lower : (double?)null,
            cell.Certified?.Upper,
            cell.Certified?.Reason,
        };

        PaperSystem system = result.System;
        Dictionary<string, object?> Save(Run run) => new(
            RunOutputs.Save(cli, $"{system.Name}_{run.Condition.Name}", system.Loop.Model, run))
        {
            ["physical_margin"] = result.PhysicalMargins.GetValueOrDefault(run.Condition, double.NaN),
            ["miss"] = system.Miss(run),
            ["passed"] = system.Passes(run),
        };

        return new
        {
            Margins = result.ControllerMargins.ToDictionary(PaperTables.Nu, row => Cell(row.Cells[0])),
            PhysicalInfima = result.PhysicalInfima.ToDictionary(PaperTables.Nu, row => row.Cells.Select(Cell)),
            Runs = result.Runs.ToDictionary(run => run.Condition.Name, Save),
        };
    }
}
