using Cbf.Paper;
using Cbf.Reports;

namespace Cbf.Cli;

/// <summary>The report of <c>cbf paper</c>: the two tables and the seven figures, numbered as in the paper.</summary>
internal static class PaperReport
{
    // These keep a logarithmic axis readable: the authors' nu0g for the unicycle is 1e50.
    private const double SmallestDrawn = 1e-5, LargestDrawn = 1e6;

    public static Report Build(IReadOnlyList<Reproduction> results, bool usePublished, bool held, string verdict)
    {
        string grounds = usePublished
            ? "The global margins here are the authors', and are not certified. The local margins and the one on the band are certified."
            : "A certified range runs from a value that is attained to a rigorous upper bound. The runs use the upper bound.";
        Report report = new Report("Control Barrier Functions in Sampled-Data Systems, reproduced")
            .Verdict(held ? Outcome.Pass : Outcome.Fail, verdict, RunOutputs.UnmetNote)
            .Paragraph($"The paper is by Joseph Breeden, Kunal Garg and Dimitra Panagou, in IEEE Control Systems Letters. {grounds}");
        foreach (Reproduction result in results)
        {
            foreach (PaperTable table in PaperTables.Of(result, usePublished))
            {
                report.Heading(table.Title).Table(table.Headers, table.Rows);
                table.Notes.ToList().ForEach(note => report.Paragraph(note));
            }

            AddFigures(report, result);
        }

        return report;
    }

    private static void AddFigures(Report report, Reproduction result)
    {
        (IReadOnlyList<Run> near, string leftOut) = RunOutputs.MostlyMet(result.Runs);
        PlanView View(PlanView plan) => Floor(plan, result.System, near);
        switch (result.System.Experiment)
        {
            case Experiment.Unicycle:
                report.Figure(View(new("x1", "x2")), $"Figure 1. The unicycle's paths.{leftOut}")
                    .Figure(View(new("x1", "x2") { Window = (-11.5, 2.5, -3.5, 10.5) }), "Figure 1, where they round the obstacle.");
                AddMarginsAndBarriers(report, result, near, 3);
                break;
            case Experiment.Spacecraft:
                report.Figure(Sky(result), "Figure 2. Where the spacecraft points: "
                    + "distance from the centre is the angle from the direction to avoid.");
                AddMarginsAndBarriers(report, result, result.Runs, 4);
                break;
            default:
                report.Figure(View(new("x1", "x2")), $"Figure 7. The corridor, 0.3 wide.{leftOut}")
                    .Figure(View(new("x1", "x2") { Window = (-10.5, 3.5, -4.5, 9.5) }), "Figure 7, at the narrows.");
                break;
        }
    }

    private static void AddMarginsAndBarriers(Report report, Reproduction result, IEnumerable<Run> runs, int figure)
    {
        if (result.MarginsAlongRun.Count > 0)
        {
            LineChart chart = new("t (s)", "nu") { LogY = true };
            foreach ((Condition condition, (double Time, double Margin)[] points) in result.MarginsAlongRun)
            {
                if (points.Any(point => point.Margin < LargestDrawn))
                {
                    IEnumerable<(double, double)> drawn = points.Select(point => (point.Time, Math.Max(point.Margin, SmallestDrawn)));
                    chart.Line(condition.MarginName, drawn, RunOutputs.InkOf(condition), RunOutputs.StrokeOf(condition));
                }
            }

            report.Figure(chart, $"Figure {figure}. Each controller margin along the {result.System.Name}'s phi3l run. "
                + "A margin below 1e-5 is drawn there, and one with no bound is left out.");
        }

        report.Figure(RunOutputs.BarrierChart(runs), $"Figure {figure + 2}. {RunOutputs.BarrierCaption}");
    }

    private static PlanView Floor(PlanView plan, PaperSystem system, IEnumerable<Run> runs)
    {
        IReadOnlyDictionary<string, double> p = system.Loop.Model.Parameters;
        foreach ((int i, (double x, double y)) in system.Centres.Index())
        {
            plan.Disc(i == 0 ? "obstacle" : null, x, y, p["rho"]);
        }

        return Paths(plan, runs, state => (state[0], state[1]), (p["target1"], p["target2"]));
    }

    private static PlanView Sky(Reproduction result)
    {
        static (double X, double Y) Flatten(IReadOnlyList<double> p)
        {
            double sine = double.Hypot(p[0], p[1]), scale = sine > 0 ? Math.Atan2(sine, p[2]) / sine : 0;
            return (scale * p[0], scale * p[1]);
        }

        IReadOnlyDictionary<string, double> p = result.System.Loop.Model.Parameters;
        PlanView plan = new PlanView("towards p1 (rad)", "towards p2 (rad)").Disc("keep-out cone", 0, 0, p["theta"]);
        return Paths(plan, result.Runs, Flatten, Flatten([0, p["target2"], p["target3"]]));
    }

    private static PlanView Paths(
        PlanView plan, IEnumerable<Run> runs, Func<IReadOnlyList<double>, (double X, double Y)> place, (double X, double Y) target)
    {
        foreach (Run run in runs)
        {
            IEnumerable<(double, double)> path = run.Samples.Select(sample => place(sample.State));
            plan.Path(run.Condition.Name, path, RunOutputs.InkOf(run.Condition), RunOutputs.StrokeOf(run.Condition));
        }

        return plan.Marker("target", target.X, target.Y, Symbol.Diamond, Ink.Green);
    }
}
