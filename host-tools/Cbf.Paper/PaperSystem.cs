using Cbf.Files;
using Cbf.Margins;

namespace Cbf.Paper;

public enum Experiment
{
    Unicycle,
    Corridor,
    Spacecraft,
}

/// <summary>A cell of one of the paper's tables.</summary>
/// <param name="Period">In seconds.</param>
/// <param name="Published">What the paper prints.</param>
/// <param name="Certified">Null in a run on the authors' constants.</param>
/// <param name="FromConstants">What follows from the authors' constants, in a run on them.</param>
public sealed record TableCell(double Period, double? Published, Bound? Certified, double? FromConstants);

/// <summary>A row of one of the paper's tables, with a line on how the certified values differ.</summary>
public sealed record TableRow(Margin Margin, IReadOnlyList<TableCell> Cells, string Note);

/// <summary>One of the paper's three experiments, on certified constants or on the authors'.</summary>
public sealed class PaperSystem
{
    // Between the corridor's two discs of radius 10.
    private const double Separation = 20.3;

    private readonly Published published;
    private readonly bool usePublished;
    private readonly SearchOptions options;
    private readonly CancellationToken cancellation;

    public PaperSystem(Experiment experiment, bool usePublished, SearchOptions options, CancellationToken cancellation = default)
    {
        (Experiment, this.usePublished, this.options, this.cancellation) = (experiment, usePublished, options, cancellation);
        bool isSpacecraft = experiment == Experiment.Spacecraft;
        published = isSpacecraft ? Published.Spacecraft : Published.Unicycle;
        Model model = Embedded(isSpacecraft ? "spacecraft.toml" : "unicycle.toml");
        Guard GuardOf(SampledSystem system) => new(system, options, usePublished ? published.Margins(system) : null, cancellation);

        // Seen from the second disc the ranges reach further, so it gets margins of its own.
        Centres = experiment == Experiment.Corridor ? [(0, 0), (-Separation / Math.Sqrt(2), Separation / Math.Sqrt(2))] : isSpacecraft ? [] : [(0, 0)];
        Loop = isSpacecraft
            ? new(model, [GuardOf(model.System)], () => new ModelFilter(model))
            : new(model, [.. Centres.Select(centre => GuardOf(AroundDisc(model.System, centre)))], () => new FirmwareFilter(model, Centres));
    }

    public Experiment Experiment { get; }

    public string Name => Experiment.ToString().ToLowerInvariant();

    public ClosedLoop Loop { get; }

    /// <summary>The centres of the unicycle's obstacles.</summary>
    public IReadOnlyList<(double X, double Y)> Centres { get; }

    private SampledSystem System => Loop.Model.System;

    /// <summary>A row of Table I.</summary>
    public TableRow ControllerMargin(Margin margin)
    {
        PublishedRow row = published.Rows.First(one => one.Margin == margin);
        double? given = Given(margin);
        return new(margin, [new(System.Period, row.Controller, given is null ? Loop.Guards[0].Certified.Controller(margin) : null, given)], row.ControllerNote);
    }

    /// <summary>An upper bound on a condition's physical margin. Not finite where the constants in use give none.</summary>
    public double PhysicalMargin(Condition condition) =>
        condition.Margin is not { } margin || (usePublished && condition.IsLocal) ? double.NaN
        : Given(margin) is { } nu ? (margin == Margin.Nu3 ? nu * System.Period / System.Gamma : nu / System.AlphaSlope)
        : (condition.IsLocal ? Loop.Guards[0].Certified.LocalPhysical(margin) : Loop.Guards[0].Certified.Physical(margin)).Upper;

    /// <summary>Table II. <paramref name="onCell"/> is called as each is done.</summary>
    public IReadOnlyList<TableRow> PhysicalInfima(Action? onCell = null)
    {
        GlobalMargins[] byPeriod =
            [.. Published.Periods.Select(period => period == System.Period ? Loop.Guards[0].Certified : new(System with { Period = period }, options, cancellation))];
        TableCell Cell(PublishedRow row, GlobalMargins margins, int column)
        {
            TableCell cell = new(
                margins.System.Period, row.Infima?[column], usePublished ? null : margins.PhysicalInfimum(row.Margin), usePublished ? published.Infimum(row.Margin, margins.System) : null);
            onCell?.Invoke();
            return cell;
        }

        return [.. published.Rows.Where(row => !usePublished || row.Infima is not null).Select(row => new TableRow(row.Margin, [.. byPeriod.Select((margins, i) => Cell(row, margins, i))], row.InfimaNote))];
    }

    /// <summary>How far from its target a run ends: a distance, or for the spacecraft an angle.</summary>
    public double Miss(Run run)
    {
        (IReadOnlyList<double> x, IReadOnlyDictionary<string, double> p) = (run.Samples[^1].State, Loop.Model.Parameters);
        return Experiment == Experiment.Spacecraft
            ? Math.Acos(Math.Clamp((p["target2"] * x[1]) + (p["target3"] * x[2]), -1, 1))
            : double.Hypot(x[0] - p["target1"], x[1] - p["target2"]);
    }

    /// <summary>Whether a run in the corridor crosses the line between the discs' centres, and is still past it at the end.</summary>
    public bool? Passes(Run run)
    {
        static bool IsPast(Sample sample) => sample.State[0] + sample.State[1] > 0;
        return Experiment != Experiment.Corridor ? null : IsPast(run.Samples[^1]) && run.Samples.First(IsPast).State[1] is var y && y > 0 && y < Centres[1].Y;
    }

    private double? Given(Margin margin) => usePublished && published.Margins(System).TryGetValue(margin, out double value) ? value : null;

    private static Model Embedded(string name)
    {
        using StreamReader text = new(typeof(PaperSystem).Assembly.GetManifestResourceStream(name)!);
        return ModelFile.Read(TomlFile.Parse(text.ReadToEnd(), name));
    }

    private static SampledSystem AroundDisc(SampledSystem unicycle, (double X, double Y) centre)
    {
        IReadOnlyList<Expr> x = unicycle.StateVariables;
        return unicycle with { Barrier = unicycle.Barrier.Substitute([x[0], x[1]], [x[0] - centre.X, x[1] - centre.Y]) };
    }
}
