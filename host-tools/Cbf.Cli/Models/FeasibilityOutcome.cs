using Cbf.Margins;
using Cbf.Paper;
using Cbf.Reports;

namespace Cbf.Cli;

/// <summary>Whether a model's phi3g condition can always be met: as text, as JSON and as a plot.</summary>
internal sealed class FeasibilityOutcome(ModelCertificate certificate, Feasibility found, Remedy? remedy)
{
    public bool IsProved => found.Verdict == FeasibilityVerdict.Proved;

    public bool HasFailed => found.Verdict == FeasibilityVerdict.Counterexample;

    /// <summary>To follow a verdict on the margins, which alone would promise too much.</summary>
    public string Caveat => HasFailed ? " But phi3g cannot always be met." : "";

    private Model Model => certificate.Model;

    private IEnumerable<int> BarrierNumbers => found.Barriers.Select(i => Model.Barriers[i].Number).Distinct();

    public static FeasibilityOutcome Of(Invocation cli, ModelCertificate certificate, SearchOptions options)
    {
        cli.Status("Checking feasibility");
        (Feasibility found, Remedy? remedy) = certificate.CheckFeasibility(options, cli.Cancellation);
        return new(certificate, found, remedy);
    }

    public object Fields() => new
    {
        found.Verdict,
        State = HasFailed ? found.State : null,
        found.Shortfall,
        Barriers = HasFailed ? BarrierNumbers : null,
        found.LeastRoom,
        found.Reason,
        Remedy = remedy is null ? null : new
        {
            remedy.Gamma,
            PeriodS = remedy.Period,
            Inputs = remedy.InputRanges?.Zip(Model.System.Inputs)
                .ToDictionary(pair => pair.Second.Name, pair => new[] { pair.First.Lo, pair.First.Hi }),
        },
    };

    public List<string> Lines()
    {
        string room = found.LeastRoom is { } least
            ? $" The least room found is {Figures.Near(least)}, at {ModelText.Near(found.State!)}."
            : "";
        return found.Verdict switch
        {
            FeasibilityVerdict.Proved => [$"Feasibility: proved. At every safe sample some input within the limits meets phi3g.{room}"],
            FeasibilityVerdict.Counterexample => [Counterexample(), Advice()],
            _ => [$"Feasibility: unknown, as {found.Reason}.{room}"],
        };
    }

    /// <summary>Writes a page of its own, and returns its path.</summary>
    public string Save(string path)
    {
        string headline = found.Verdict switch
        {
            FeasibilityVerdict.Proved => "It can always be met.",
            FeasibilityVerdict.Counterexample => "It cannot always be met.",
            _ => "It is not known.",
        };
        Report report = new Report($"Can phi3g always be met on {Model.Name}?")
            .Verdict(IsProved ? Outcome.Pass : Outcome.Fail, headline, string.Join(' ', ModelText.Scope(Model)));
        AddTo(report);
        report.Save(path);
        return path;
    }

    public void AddTo(Report report)
    {
        Lines().ForEach(line => report.Paragraph(line));
        if (found.State is not { } state)
        {
            return;
        }

        FeasibilitySlice slice = new(Model, certificate.Guards, found);
        string across = Model.System.States[slice.Across].Name;
        string? up = slice.Up is int second ? Model.System.States[second].Name : null;
        SlicePoint[] inside = [.. slice.Inside()], edge = [.. slice.Edge()];
        LineChart chart = new(across, up ?? "");
        void Draw(string name, IEnumerable<SlicePoint> points, Ink ink)
        {
            if (points.Any())
            {
                chart.Scatter(name, points.Select(point => (point.X, point.Y)), ink);
            }
        }

        Draw("safe, and can be met", inside.Where(point => point.IsMet), Ink.Grey);
        Draw("at the edge, and can be met", edge.Where(point => point.IsMet), Ink.Blue);
        Draw("safe, and cannot be met", inside.Concat(edge).Where(point => !point.IsMet), Ink.Vermilion);
        (double, double) marked = (state[across], up is null ? 0 : state[up]);
        chart.Scatter(HasFailed ? "the counterexample" : "least room", [marked], Ink.Black, Symbol.Diamond);

        KeyValuePair<string, double>[] held = [.. state.Where(x => x.Key != across && x.Key != up)];
        string place = held.Length > 0 ? $" with {ModelText.Near(held)}" : "";
        report.Figure(chart, $"Sampled states{place}. What is blank is not safe. The picture is evidence, and only the verdict is proved.");
    }

    private string Counterexample()
    {
        string state = string.Join(", ", found.State!.Select(x => $"{x.Key} = {x.Value}"));
        string which = Model.Barriers.Count == 1 ? "" : $" for barrier {string.Join(" with barrier ", BarrierNumbers)}";
        return $"Feasibility: counterexample. At the safe state {state} no input within the limits meets phi3g{which}: "
            + $"the best falls short by at least {Figures.AtLeast(found.Shortfall!.Value)}.";
    }

    private string Advice()
    {
        IEnumerable<string>? ranges =
            remedy!.InputRanges?.Zip(Model.System.Inputs, (range, input) => $"{input.Name} = [{range.Lo}, {range.Hi}]");
        string?[] changes =
        [
            remedy.Gamma is { } gamma ? $"gamma = {gamma}" : null,
            remedy.Period is { } period ? $"period_s = {period}" : null,
            ranges is null ? null : string.Join(" and ", ranges),
        ];
        string otherwise = Model.Barriers.Any(barrier => barrier.Lifts > 0)
            ? "Try smaller gains in lift, or ranges and constraints that leave that state out."
            : "Try a barrier that leaves room to brake, or ranges and constraints that leave that state out.";
        return changes.Any(change => change is not null)
            ? $"It is proved that it can always be met with {string.Join(", or with ", changes.OfType<string>())}."
            : $"No larger gamma, shorter period or wider input range was found that would do. {otherwise}";
    }
}
