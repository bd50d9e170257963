using System.Globalization;
using Cbf.Margins;
using static Cbf.Models.Tests.Examples;

namespace Cbf.Paper.Tests;

/// <summary>With the authors' constants, the authors' results.</summary>
public class PublishedTests
{
    [SkippableTheory]
    [InlineData(Experiment.Unicycle, "phi3g", 0.02)]
    [InlineData(Experiment.Unicycle, "phi2g", 0.02)]
    [InlineData(Experiment.Spacecraft, "phi3g", 0.001)]
    public void A_run_follows_the_one_that_the_authors_saved(Experiment experiment, string condition, double tolerance)
    {
        PaperSystem system = new(experiment, usePublished: true, OnePerCent);
        double[][] saved = [.. File.ReadLines(Repository.Shared($"paper/authors-runs/{system.Name}_{condition}.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

        Run run = system.Loop.Simulate(Named(condition));

        Assert.Equal(saved.Select(row => row[0]), run.Samples.Select(sample => sample.Time));
        Assert.InRange(run.Samples.Zip(saved, (sample, row) => Math.Sqrt(sample.State.Zip(row[1..], (a, b) => (a - b) * (a - b)).Sum())).Max(), 0, tolerance);
    }

    [Fact]
    public void The_firmware_takes_the_unicycle_to_the_published_physical_margin()
    {
        Run run = new PaperSystem(Experiment.Unicycle, usePublished: true, OnePerCent).Loop.Simulate(Condition.Phi3Global);

        Assert.Equal(-0.0132, run.Peak, 0.00005);
        Assert.True(run.IsCovered);
    }

    // Table II prints 1.2e42 for the first: a misprint, since Table I's 1.316e50 times l_h / l1 = 1.082 / 1139 is 1.25e47.
    [Theory]
    [InlineData(Experiment.Unicycle, 1.316e50, 570.3, new[] { 1.25e47, 420, 0.010 }, new[] { 0.54, 0.054, 0.0054 })]
    [InlineData(Experiment.Spacecraft, 14.20, 2.946, new[] { 9.8, 0.23, 0.021 }, new[] { 2.0, 0.20, 0.020 })]
    public void The_Lipschitz_rows_of_both_tables_follow_from_the_authors_constants_to_the_last_digit(Experiment experiment, double nu0, double nu1, double[] delta0, double[] delta1)
    {
        PaperSystem system = new(experiment, usePublished: true, OnePerCent);
        static void AssertPrinted(double printed, int digits, TableCell cell) =>
            Assert.Equal(printed, cell.FromConstants.Value, Math.Pow(10, Math.Floor(Math.Log10(printed)) - digits + 1));

        IReadOnlyList<TableRow> infima = system.PhysicalInfima();

        AssertPrinted(nu0, 4, system.ControllerMargin(Margin.Nu0).Cells[0]);
        AssertPrinted(nu1, 4, system.ControllerMargin(Margin.Nu1).Cells[0]);
        Assert.All(delta0.Index(), printed => AssertPrinted(printed.Item, 2, infima[0].Cells[printed.Index]));
        Assert.All(delta1.Index(), printed => AssertPrinted(printed.Item, 2, infima[1].Cells[printed.Index]));
    }

    [Theory]
    [InlineData("phi3g", true)]
    [InlineData("phi3l", true)]
    [InlineData("phi2l", false)]
    public void Only_the_second_order_conditions_pass_the_corridor(string condition, bool passes)
    {
        PaperSystem corridor = new(Experiment.Corridor, usePublished: true, OnePerCent);

        Run run = corridor.Loop.Simulate(Named(condition));

        Assert.Equal(passes, corridor.Passes(run));
        Assert.Equal(passes, corridor.Miss(run) < 1);
        Assert.True(run.Peak < 0);
    }

    [Fact]
    public void Under_a_margin_that_no_input_meets_the_unicycle_flees_at_full_speed()
    {
        Run run = new PaperSystem(Experiment.Unicycle, usePublished: true, OnePerCent).Loop.Simulate(Named("phi0g"));

        Assert.Equal(run.Samples.Count, run.UnmetSamples);
        Assert.False(run.IsCovered);
        Assert.Equal(0, run.Samples[0].Input[0], 1e-3);
        Assert.Equal(5, run.Samples[^1].Input[0], 1e-3);
    }
}
