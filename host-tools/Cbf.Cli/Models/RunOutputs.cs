using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;
using Cbf.Reports;

namespace Cbf.Cli;

/// <summary>A model's runs as files, table rows and charts.</summary>
internal static class RunOutputs
{
    public const string BarrierCaption = "The barrier at its highest in each period, on a logarithmic scale with the boundary at the top: "
        + "2 stands for h = -0.01, and 3 for h = -0.001. A gap is an intrusion.";

    public const string UnmetNote = "Where a condition cannot be met, the least violating input is held.";

    public static IReadOnlyList<string> Headers { get; } = ["condition", "largest margin", "highest h", "outcome"];

    /// <summary>A local condition has its global one's colour.</summary>
    public static Ink InkOf(Condition condition) => condition.Margin switch
    {
        Margin.Nu0 => Ink.Purple,
        Margin.Nu1 => Ink.Green,
        Margin.Nu2 => Ink.Orange,
        Margin.Nu3 => Ink.Blue,
        Margin.Nu3OnBand => Ink.Black,
        _ => Ink.Vermilion,
    };

    public static Stroke StrokeOf(Condition condition) => condition switch
    {
        { Margin: Margin.Nu3OnBand } => Stroke.Dotted,
        { IsLocal: true } or { Margin: null } => Stroke.Solid,
        _ => Stroke.Dashed,
    };

    /// <summary>Writes a run to NAME.csv, and gives its JSON fields.</summary>
    public static Dictionary<string, object?> Save(Invocation cli, string name, Model model, Run run) => new()
    {
        ["max_h"] = run.Peak,
        ["safe"] = !run.Intruded,
        ["guaranteed"] = run.IsCovered && run.IsCertified,
        ["max_nu"] = LargestMargin(run),
        ["samples"] = run.Samples.Count,
        ["unmet_samples"] = run.UnmetSamples,
        ["left_domain_s"] = run.LeftDomainAt,
        ["broke_down_s"] = run.BrokeDownAt,
        ["csv"] = WriteCsv(cli.OutPath($"{name}.csv"), model, run),
    };

    public static string[] Row(Run run)
    {
        string?[] findings =
        [
            run.Intruded ? "UNSAFE" : "safe",
            run.UnmetSamples > 0 ? $"cannot be met at {run.UnmetSamples} of {run.Samples.Count} samples" : null,
            run.LeftDomainAt is { } left ? $"left the ranges at {left} s" : null,
            run.BrokeDownAt is { } broke ? $"a formula has no value at {broke} s" : null,
        ];
        string outcome = string.Join("; ", findings.OfType<string>());
        return [run.Condition.Name, Figures.Upper(new(0, LargestMargin(run))), Figures.Near(run.Peak), outcome];
    }

    /// <summary>The runs worth drawing, and a caption's sentence on the others. Those flee or chatter, and would hide the rest.</summary>
    public static (IReadOnlyList<Run> Runs, string LeftOut) MostlyMet(IReadOnlyList<Run> runs)
    {
        Run[] met = [.. runs.Where(run => 2 * run.UnmetSamples < run.Samples.Count)];
        return met.Length == 0 || met.Length == runs.Count
            ? (runs, "")
            : (met, $" Left out, as they can seldom be met: {string.Join(", ", runs.Except(met).Select(run => run.Condition.Name))}.");
    }

    public static LineChart Chart(LineChart chart, IEnumerable<Run> runs, Func<Sample, double> value)
    {
        foreach ((Condition condition, IReadOnlyList<Sample> samples, _, _) in runs)
        {
            chart.Line(condition.Name, samples.Select(sample => (sample.Time, value(sample))), InkOf(condition), StrokeOf(condition));
        }

        return chart;
    }

    public static LineChart BarrierChart(IEnumerable<Run> runs) =>
        Chart(new("t (s)", "-log10(-h)"), runs, sample => sample.Peak < 0 ? -Math.Log10(Math.Max(-sample.Peak, 1e-9)) : double.NaN);

    private static string WriteCsv(string path, Model model, Run run)
    {
        int states = model.OwnStates.Count;
        using CsvWriter csv = CsvWriter.Create(path, [.. Columns(model)]);
        foreach (Sample sample in run.Samples)
        {
            csv.Row([
                sample.Time, .. sample.State.Take(states), .. sample.Input, .. sample.Nominal, .. sample.Disturbance,
                sample.Barrier, sample.Peak, sample.Margin, sample.Met ? 1 : 0]);
        }

        csv.Commit();
        return path;
    }

    /// <summary>The tool's own columns keep their names. A model's name that is taken gets its kind added, as in nu_state.</summary>
    private static IEnumerable<string> Columns(Model model)
    {
        string[] last = ["h", "h_peak", "nu", "met"], nominal = [.. model.System.Inputs.Select(input => $"{input.Name}_nominal")];
        HashSet<string> taken = ["t", .. nominal, .. last];
        string Free(string name, string kind) => taken.Add(name) ? name : Free($"{name}_{kind}", kind);
        return
        [
            "t",
            .. model.OwnStates.Select(state => Free(state.Name, "state")),
            .. model.System.Inputs.Select(input => Free(input.Name, "input")),
            .. nominal,
            .. model.System.Disturbances.Select(disturbance => Free(disturbance.Name, "disturbance")),
            .. last,
        ];
    }

    private static double LargestMargin(Run run) => run.Samples.Select(sample => sample.Margin).DefaultIfEmpty(double.NaN).Max();
}
