using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Cbf.Reports.Tests;

public class ReportTests
{
    private const int TenHoursOfSamples = 720_000;

    [Fact]
    public void Names_stay_text_everywhere()
    {
        const string Name = "<script>\"&\0\uD800";
        Chart[] charts = [new LineChart(Name, Name).Line(Name, [(0, 0), (1, 1)]), new BarChart(Name).Bar(Name, 1), new PlanView(Name, Name).Disc(Name, 0, 0, 1)];
        Report report = new Report(Name).Verdict(Outcome.Fail, Name, Name).Heading(Name).Paragraph(Name).Code(Name).Table([Name], [[Name]]);
        foreach (Chart chart in charts)
        {
            report.Figure(chart, Name);
            Assert.Contains(XElement.Parse(chart.ToSvg()).Descendants(), element => element.Value == "<script>\"&\\u0000\uFFFD");
        }

        XElement body = Body(report);
        Assert.DoesNotContain(body.Descendants(), element => element.Name.LocalName == "script");
        string[] ids = [.. body.Descendants().Attributes("id").Select(id => id.Value)];
        Assert.NotEmpty(ids);
        Assert.Distinct(ids);
    }

    [Fact]
    public void Exponents_and_options_are_kept_on_one_line()
    {
        XElement body = Body(new Report("t").Paragraph("Give --left-rolled, on a well-lit floor.").Table(["range"], [["3.7e-05 to 0.1"]]));

        Assert.Equal(["--left-rolled", "3.7e-05"], body.Descendants("span").Select(span => span.Value));
    }

    [Fact]
    public void Empty_flat_and_broken_series_still_draw()
    {
        (double, double)[][] cases = [[], [(1, 1)], [(0, 5), (1, 5)], [(0, double.NaN), (1, double.PositiveInfinity)], [(-1, -1), (0, 0)], [(1e-300, 1e300), (1, 1)], [(1e9, 0.1), (1e9, 0.1 + 1e-17)]];
        Report report = new("t");
        foreach ((double X, double Y)[] points in cases)
        {
            report.Figure(new LineChart("x", "y").Line("a", points).HorizontalLine("b", double.NaN), "")
                .Figure(new LineChart("x", "y") { LogX = true, LogY = true }.Scatter("a", points), "")
                .Figure(new LineChart("x", "y") { YRange = (7, null) }.Histogram("a", points.Select(point => point.Y)), "")
                .Figure(points.Aggregate(new BarChart("x"), (chart, point) => chart.Bar("a", point.Y)), "")
                .Figure(new PlanView().Path("a", points), "");
        }

        Assert.Equal(5 * cases.Length, Body(report).Elements("figure").Count());
        Assert.DoesNotContain("NaN", report.ToHtml());
    }

    [Theory]
    [InlineData(10, 0.5)]
    [InlineData(0.5, 10)]
    public void A_disc_is_round_at_both_widths(double right, double top)
    {
        Report report = new Report("t").Figure(new PlanView().Disc(null, 0, 0, 1).Path(null, [(0, 0), (right, top)]), "");

        XElement[] discs = [.. Body(report).Descendants().Where(element => element.Name.LocalName == "polygon")];
        Assert.Equal(2, discs.Length);
        foreach (XElement disc in discs)
        {
            double[][] points = [.. disc.Attribute("points").Value.Split(' ').Select(pair => pair.Split(',').Select(n => double.Parse(n, CultureInfo.InvariantCulture)).ToArray())];
            Assert.Equal(points.Max(p => p[0]) - points.Min(p => p[0]), points.Max(p => p[1]) - points.Min(p => p[1]), 0.5);
        }
    }

    [Fact]
    public void Thinning_keeps_the_ends_and_every_lone_spike()
    {
        StreamingSeries series = [];
        for (int i = 0; i < TenHoursOfSamples; i++)
        {
            series.Add(i, i % 10_007 == 5 ? (i % 2 == 0 ? 9 : -9) : Math.Sin(i));
        }

        Assert.Equal(72, series.Count(point => Math.Abs(point.Y) == 9));
        Assert.Equal((0, TenHoursOfSamples - 1), (series.First().X, series.Last().X));
        Assert.InRange(series.Count(), 1000, 4096);
    }

    [Fact]
    public void A_thinned_path_cuts_no_corner_and_keeps_a_lone_excursion()
    {
        StreamingPath path = [];
        for (int i = 0; i < TenHoursOfSamples; i++)
        {
            double radius = i == 400_000 ? 1.3 : 1 + (0.05 * Math.Sin(i * 1e-4));
            path.Add(radius * Math.Cos(0.02 * i), radius * Math.Sin(0.02 * i));
        }

        (double X, double Y)[] points = [.. path];
        double[] midway = [.. points.Zip(points.Skip(1), (a, b) => double.Hypot(a.X + b.X, a.Y + b.Y) / 2).Where(double.IsFinite)];
        Assert.InRange(midway.Min(), 0.945, 0.96);
        Assert.Equal(1.3, points.Max(point => double.Hypot(point.X, point.Y)), 6);
        Assert.InRange(points.Length, 500, 12_003);
    }

    [Fact]
    public void Ten_hours_of_noise_in_twelve_series_and_two_paths_stay_under_5_MB()
    {
        Random random = new(1);
        StreamingSeries noise = [];
        StreamingPath wander = [];
        (double x, double y, double heading) = (0, 0, 0);
        for (int i = 0; i < TenHoursOfSamples; i++)
        {
            heading += random.NextDouble() - 0.5;
            (x, y) = (Math.Clamp(x + (0.02 * Math.Cos(heading)), -2, 2), Math.Clamp(y + (0.02 * Math.Sin(heading)), -2, 2));
            wander.Add(x, y);
            noise.Add(0.05 * i, random.NextDouble());
        }

        Report report = new Report("t").Figure(new PlanView().Path("a", wander).Path("b", wander), "");
        for (int i = 0; i < 6; i++)
        {
            report.Figure(new LineChart("t", "y").Line("a", noise).Line("b", noise), "");
        }

        Assert.InRange(report.ToHtml().Length, 100_000, 5_000_000);
    }

    private static XElement Body(Report report) => XElement.Parse(Regex.Match(report.ToHtml(), "(?s)<body>.*</body>").Value);
}
