using System.Globalization;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Setup.Tests;

[Trait("Tier", "quick")]
public class LengthTextTests
{
    private static readonly Bounds AnyM = new(0.01, 10), RadiusM = new(0.03, 0.6);

    [Theory]
    [InlineData("85 mm", 0.085)]
    [InlineData(" 8.5CM ", 0.085)]
    [InlineData("2,73 m", 2.73)]
    [InlineData("2,730 m", 2.73)]
    [InlineData("2,730 mm", 2.73)]
    [InlineData("2.730 mm", 2.73)]
    [InlineData(".5 metres", 0.5)]
    [InlineData("2 m 73 cm", 2.73)]
    [InlineData("3 1/4 in.", 0.08255)]
    [InlineData("3-1/4\"", 0.08255)]
    [InlineData("3¼″", 0.08255)]
    [InlineData("3/4 inch", 0.01905)]
    [InlineData("8 ft 11 in", 2.7178)]
    [InlineData("8'11", 2.7178)]
    [InlineData("8' 11 1/2''", 2.7305)]
    [InlineData("8’-11½”", 2.7305)]
    [InlineData("2730", 2.73)]
    public void Usual_ways_to_write_a_length_are_read(string text, double metres) =>
        Assert.Equal(metres, LengthText.Read(text, AnyM), 1e-9);

    [Theory]
    [InlineData("7", "could be 70 mm or 177.8 mm")]
    [InlineData("7 m", "not between 30 mm and 600 mm")]
    [InlineData("700", "not between")]
    [InlineData("0 mm", "not between")]
    [InlineData("-7 cm", "no length")]
    [InlineData("7 kg", "no length")]
    [InlineData("1/0 in", "no length")]
    [InlineData("0/0 in", "no length")]
    [InlineData("31/4 in", "no length")]
    [InlineData("1 ft 14 in", "no length")]
    [InlineData("7 cm 5", "no length")]
    [InlineData("7e1 mm", "no length")]
    [InlineData("NaN", "no length")]
    [InlineData("7.0.0 cm", "no length")]
    [InlineData("", "no length")]
    public void What_is_unclear_or_implausible_is_refused(string text, string says) =>
        Assert.Contains(says, Assert.Throws<InputException>(() => LengthText.Read(text, RadiusM)).Message);

    [Fact]
    public void Any_text_gives_a_plausible_length_or_a_refusal()
    {
        string[] pieces =
            ["0", "1", "7", "25", "730", ".", ",", "/", " ", " ", "-", "m", "mm", "cm", "in", "ft", "'", "\"", "½", "٣", "\n", "\0", "e"];
        Random random = new(1);
        int read = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            string text = string.Concat(random.GetItems(pieces, trial % 100 == 0 ? 70 : random.Next(7)));
            double metres = double.NaN;
            if (Record.Exception(() => metres = LengthText.Read(text, AnyM)) is { } refusal)
            {
                Assert.IsType<InputException>(refusal);
                continue;
            }

            Assert.InRange(metres, AnyM.Min, AnyM.Max);
            read++;
        }

        Assert.InRange(read, 200, 10_000);
    }

    [Fact]
    public void A_length_reads_back_in_each_unit_and_with_either_decimal_mark()
    {
        Random random = new(2);
        foreach ((string unit, double unitM) in new[] { ("mm", 0.001), ("cm", 0.01), ("m", 1), ("in", 0.0254), ("ft", 0.3048) })
        {
            for (int trial = 0; trial < 200; trial++)
            {
                double number = Math.Round(double.Lerp(0.02, 9, random.NextDouble()) / unitM, random.Next(2, 5));
                string text = $"{number.ToString(CultureInfo.InvariantCulture)} {unit}".Replace('.', trial % 2 == 0 ? '.' : ',');
                Assert.Equal(number * unitM, LengthText.Read(text, AnyM), 1e-9);
            }
        }
    }
}
