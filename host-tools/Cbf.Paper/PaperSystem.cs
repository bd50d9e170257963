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
        Experiment = experiment;
        this.usePublished = usePublished;
        this.options = options;
        this.cancellation = cancellation;
        if (experiment == Experiment.Spacecraft)
        {
            Model spacecraft = Embedded("spacecraft.toml");
            published = Published.Spacecraft;
            Centres = [];
            Loop = new(spacecraft, [GuardOf(spacecraft.System)], () => new ModelFilter(spacecraft));
            return;
        }

        Model unicycle = Embedded("unicycle.toml");
        published = Published.Unicycle;
        double offset = Separation / Math.Sqrt(2);
        Centres = experiment == Experiment.Corridor ? [(0, 0), (-offset, offset)] : [(0, 0)];

        // Seen from the second disc the ranges reach further, so it gets margins of its own.
        Guard[] guards = [.. Centres.Select(centre => GuardOf(AroundDisc(unicycle.System, centre)))];
        Loop = new(unicycle, guards, () => new FirmwareFilter(unicycle, Centres));
    }

    public Experiment Experiment { get; }

    public string Name => Experiment.ToString().ToLowerInvariant();

    public ClosedLoop Loop { get; }

    /// <summary>The centres of the unicycle's obstacles.</summary>
    public IReadOnlyList<(double X, double Y)> Centres { get; }

    private SampledSystem System => Loop.Model.System;

    private GlobalMargins Certified => Loop.Guards[0].Certified;

    /// <summary>A row of Table I.</summary>
    public TableRow ControllerMargin(Margin margin)
    {
        PublishedRow row = published.Rows.First(one => one.Margin == margin);
        double? given = Given(margin);
        Bound? certified = given is null ? Certified.Controller(margin) : null;
        return new(margin, [new(System.Period, row.Controller, certified, given)], row.ControllerNote);
    }

    /// <summary>An upper bound on a condition's physical margin. Not finite where the constants in use give none.</summary>
    public double PhysicalMargin(Condition condition)
    {
        if (condition.Margin is not { } margin || (usePublished && condition.IsLocal))
        {
            return double.NaN;
        }

        if (Given(margin) is { } nu)
        {
            return margin == Margin.Nu3 ? nu * System.Period / System.Gamma : nu / System.AlphaSlope;
        }

        return (condition.IsLocal ? Certified.LocalPhysical(margin) : Certified.Physical(margin)).Upper;
    }

    /// <summary>Table II. <paramref name="onCell"/> is called as each is done.</summary>
    public IReadOnlyList<TableRow> PhysicalInfima(Action? onCell = null)
    {
        GlobalMargins[] byPeriod = [.. Published.Periods.Select(CertifiedAt)];
        TableCell Cell(PublishedRow row, GlobalMargins margins, int column)
        {
            Bound? certified = usePublished ? null : margins.PhysicalInfimum(row.Margin);
            double? fromConstants = usePublished ? published.Infimum(row.Margin, margins.System) : null;
            onCell?.Invoke();
            return new(margins.System.Period, row.Infima?[column], certified, fromConstants);
        }

        TableRow Row(PublishedRow row) => new(row.Margin, [.. byPeriod.Select((margins, i) => Cell(row, margins, i))], row.InfimaNote);
        return [.. published.Rows.Where(row => !usePublished || row.Infima is not null).Select(Row)];
    }

    /// <summary>How far from its target a run ends: a distance, or for the spacecraft an angle.</summary>
    public double Miss(Run run)
    {
        IReadOnlyList<double> x = run.Samples[^1].State;
        IReadOnlyDictionary<string, double> p = Loop.Model.Parameters;
        return Experiment == Experiment.Spacecraft
            ? Math.Acos(Math.Clamp((p["target2"] * x[1]) + (p["target3"] * x[2]), -1, 1))
            : double.Hypot(x[0] - p["target1"], x[1] - p["target2"]);
    }

    /// <summary>Whether a run in the corridor crosses the line between the discs' centres, and is still past it at the end.</summary>
    public bool? Passes(Run run)
    {
        if (Experiment != Experiment.Corridor)
        {
            return null;
        }

        static bool IsPast(Sample sample) => sample.State[0] + sample.State[1] > 0;
        bool IsBetweenDiscs(Sample sample) => sample.State[1] > 0 && sample.State[1] < Centres[1].Y;
        return IsPast(run.Samples[^1]) && IsBetweenDiscs(run.Samples.First(IsPast));
    }

    private double? Given(Margin margin) => Loop.Guards[0].Given(margin);

    private Guard GuardOf(SampledSystem system) => new(system, options, usePublished ? published.Margins(system) : null, cancellation);

    private GlobalMargins CertifiedAt(double period) =>
        period == System.Period ? Certified : new(System with { Period = period }, options, cancellation);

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
