using System.Globalization;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Reports.Tests;

public class LocaleTests
{
    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_libraries_read_write_and_complain_alike_in_every_locale(string locale)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string[] expected = Everything();
        CultureInfo.CurrentCulture = new CultureInfo(locale);

        Assert.Equal("0,5", $"{0.5}");
        Assert.Equal(expected, Everything());
    }

    private static string[] Everything()
    {
        using ScratchFolder folder = new();
        using CsvWriter csv = CsvWriter.Create(folder.PathOf("out.csv"), "id");
        csv.Row(NumericCsv.Load(folder.Write("in.csv", "ID\n-1.5"), ["id"])["id"]);
        csv.Commit();
        Scenario scenario = ScenarioFile.Default with { Robot = RobotFile.Read(TomlFile.Parse(Examples.RobotText.ToUpperInvariant(), "a")), Faults = [new() { Kind = FaultKind.I2cNack, AtS = 1.5 }] };
        return
        [
            File.ReadAllText(folder.PathOf("out.csv")),
            ScenarioFile.ToText(ScenarioFile.Read(TomlFile.Parse(ScenarioFile.ToText(scenario), "a"))),
            Assert.Throws<InputException>(() => RobotFile.Read(TomlFile.Parse(Examples.RobotText.Replace("-0.15", "-150.5"), "a"))).Message,
            new Report("t").Figure(new LineChart("x", "y").Line("a", [(-0.5, 1.5), (1, 2.25)]), "").Figure(new BarChart("x").Bar("a", -1.5), "").ToHtml(),
        ];
    }
}
