using Cbf.Paper;

namespace Cbf.Cli;

/// <summary>A table as both the terminal and the report show it.</summary>
internal sealed record PaperTable(string Title, IReadOnlyList<string> Headers, IReadOnlyList<string[]> Rows, IReadOnlyList<string> Notes);

/// <summary>One experiment's part of the paper's two tables, and a table of its runs.</summary>
internal sealed class PaperTables(Reproduction result, bool usePublished)
{
    private readonly PaperSystem system = result.System;
    private readonly string ourHeader = usePublished ? "from the authors' constants" : "certified";

    public static IEnumerable<PaperTable> Of(Reproduction result, bool usePublished)
    {
        PaperTables tables = new(result, usePublished);
        PaperTable[] all = [tables.ControllerMargins(), tables.PhysicalInfima(), tables.Runs()];
        return all.Where(table => table.Rows.Count > 0);
    }

    public static string Nu(TableRow row) => Condition.Global(row.Margin).MarginName;

    private static string Delta(TableRow row) => "delta" + Nu(row)["nu".Length..];

    private PaperTable ControllerMargins() => new(
        $"Table I, {system.Name}: global controller margins at T = {system.Loop.Model.System.Period} s",
        ["margin", "published", ourHeader],
        [.. result.ControllerMargins.Select(row => new[] { Nu(row), Figures.Near(row.Cells[0].Published), Ours(row.Cells[0]) })],
        Notes(result.ControllerMargins, Nu));

    private PaperTable PhysicalInfima() => new(
        $"Table II, {system.Name}: infima of the global physical margins",
        ["margin", "T (s)", "published", ourHeader],
        [.. from row in result.PhysicalInfima
            from cell in row.Cells
            select new[] { Delta(row), Figures.Near(cell.Period), Figures.Near(cell.Published), Ours(cell) }],
        Notes(result.PhysicalInfima, Delta));

    /// <summary>The table of any model's runs, with two more columns before the last.</summary>
    private PaperTable Runs()
    {
        static string[] Widen(string[] row, string first, string second) => [.. row[..^1], first, second, row[^1]];
        string header = system.Experiment == Experiment.Corridor ? "passes" : "physical margin";
        return new(
            $"Runs, {system.Name}",
            Widen([.. RunOutputs.Headers], header, "ends from target"),
            [.. result.Runs.Select(run => Widen(RunOutputs.Row(run), PassesOrMargin(run), Figures.Near(system.Miss(run))))],
            []);
    }

    private string PassesOrMargin(Run run)
    {
        if (system.Passes(run) is { } passes)
        {
            return passes ? "yes" : "no";
        }

        double delta = result.PhysicalMargins[run.Condition];
        return double.IsFinite(delta) ? Figures.Upper(new(0, delta)) : "-";
    }

    private string Ours(TableCell cell) => cell.Certified switch
    {
        null => Figures.Near(cell.FromConstants),
        { } bound => Figures.Range(bound) + (usePublished ? ", certified" : ""),
    };

    /// <summary>Each row's note; or, on the authors' constants, the published cells that they miss by over 5 %.</summary>
    private string[] Notes(IEnumerable<TableRow> rows, Func<TableRow, string> name) => usePublished
        ? [.. from row in rows
              from cell in row.Cells
              where cell.FromConstants / cell.Published is < 0.95 or > 1.05
              select $"{name(row)}: the published {Figures.Near(cell.Published)} does not follow from the constants in the authors' code."]
        : [.. rows.GroupBy(row => row.Note).Select(group => $"{string.Join(", ", group.Select(name))}: {group.Key}")];
}
