using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>All that the paper shows of one experiment.</summary>
/// <param name="System">The experiment.</param>
/// <param name="ControllerMargins">Its column of Table I.</param>
/// <param name="PhysicalInfima">Its columns of Table II.</param>
/// <param name="Runs">One for each condition.</param>
/// <param name="PhysicalMargins">An upper bound on each condition's physical margin, where there is one.</param>
/// <param name="MarginsAlongRun">Figures 3 and 4: each condition's margin at the samples of the phi3l run.</param>
public sealed record Reproduction(
    PaperSystem System,
    IReadOnlyList<TableRow> ControllerMargins,
    IReadOnlyList<TableRow> PhysicalInfima,
    IReadOnlyList<Run> Runs,
    IReadOnlyDictionary<Condition, double> PhysicalMargins,
    IReadOnlyDictionary<Condition, (double Time, double Margin)[]> MarginsAlongRun)
{
    /// <summary>Runs the given conditions, or with null the whole experiment.</summary>
    public static Reproduction Of(
        PaperSystem system, IReadOnlyList<Condition>? only, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        IReadOnlyList<Condition> conditions = only ?? Condition.Sampled;
        bool hasTables = system.Experiment != Experiment.Corridor;
        bool isWhole = hasTables && only is null;
        IReadOnlyList<Condition> tabled = hasTables ? conditions : [];
        Margin[] margins = [.. tabled.Where(condition => !condition.IsLocal).Select(condition => condition.Margin).OfType<Margin>()];

        // Progress counts a table's cell, a run and a physical margin alike.
        int cells = margins.Length * (isWhole ? 1 + Published.Periods.Count : 1);
        double total = cells + (2 * conditions.Count), done = 0;
        double samples = system.Loop.Model.Periods + 1;
        Lock gate = new();
        void Advance(double amount)
        {
            lock (gate)
            {
                progress?.Report((done += amount) / total);
            }
        }

        T Counted<T>(T result)
        {
            Advance(1);
            return result;
        }

        TableRow[] controller = [.. margins.Select(margin => Counted(system.ControllerMargin(margin)))];
        IReadOnlyList<TableRow> infima = isWhole ? system.PhysicalInfima(() => Advance(1)) : [];
        IReadOnlyList<Run> runs = system.Loop.Simulate(conditions, () => Advance(1 / samples), cancellation);
        Dictionary<Condition, double> physical = tabled.ToDictionary(one => one, one => Counted(system.PhysicalMargin(one)));
        return new(system, controller, infima, runs, physical, AlongPhi3Local(system.Loop.Guards[0], tabled, runs));
    }

    private static Dictionary<Condition, (double Time, double Margin)[]> AlongPhi3Local(
        Guard guard, IReadOnlyList<Condition> conditions, IReadOnlyList<Run> runs)
    {
        if (runs.FirstOrDefault(run => run.Condition == Condition.Phi3Local) is not { } closest)
        {
            return [];
        }

        (double, double)[] Along(Condition one) => [.. closest.Samples.Select(sample => (sample.Time, guard.MarginAt(one, sample.State)))];
        return conditions.Where(one => one.Margin is not null).ToDictionary(one => one, Along);
    }
}
