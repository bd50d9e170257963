using Cbf.Files;

namespace Cbf.Vision.Tests;

public class TrackerFileTests
{
    private static readonly string Text = TrackerFile.Text(Scenes.Spec);

    [Fact]
    public void What_is_written_reads_back_with_or_without_its_format()
    {
        foreach (string text in new[] { Text, Text.Replace("format = 1", "") })
        {
            Assert.Equal(Scenes.Spec.Floor, Read(text).Floor);
            Assert.Equal(Scenes.Spec.Robot, Read(text).Robot);
        }
    }

    [SkippableFact]
    public void The_agreed_format_is_the_layout_for_the_example()
    {
        TrackerSpec spec =
            TrackerFile.Load(Repository.Shared("formats/tracker.toml"), warning => Assert.Fail(warning.ToString()));
        Assert.Equal(Scenes.Spec.Floor, spec.Floor);
        Assert.Equal(Scenes.Spec.Robot, spec.Robot);
    }

    [Theory]
    [InlineData("id = 11", "id = 1", "id 1 is given twice")]
    [InlineData("id = 11", "id = 50", "from 0 to 49")]
    [InlineData("size_m = 0.08", "size_m = 80", "millimetres")]
    [InlineData("heading_rad = 0\n", "heading_rad = 90\n", "degrees")]
    [InlineData("[1.4, 0.9]", "[1.4, -0.8]", "would lie on marker 11")]
    [InlineData("height_m", "hight_m", "height_m")]
    [InlineData("format = 1", "format = 3", "Update cbf")]
    public void A_slip_is_refused_at_its_line(string right, string wrong, string words)
    {
        InputException error = Assert.Throws<InputException>(() => Read(Text.Replace(right, wrong)));
        Assert.Contains(words, error.Cause);
        Assert.NotNull(error.Line);
    }

    [Fact]
    public void Three_floor_markers_are_too_few() =>
        Assert.Contains(
            "at least 4",
            Assert.Throws<InputException>(() => Read(Text[..Text.LastIndexOf("[[", StringComparison.Ordinal)])).Cause);

    [Fact]
    public void A_damaged_file_is_refused_or_gives_a_tracker_that_does_not_crash()
    {
        Random random = new(1);
        Picture picture = Scenes.Draw(Scenes.Studio, Scenes.Parked);
        int refused = 0;
        for (int round = 0, tried = 0; round < 600; round++)
        {
            int at = random.Next(Text.Length - 3);
            string text = Text[..at] + random.GetItems(["", "0", "9", "-", "[", "\n", "nan", "e9", "\"", "."], 1)[0]
                + Text[(at + random.Next(3))..];
            try
            {
                TrackerSpec spec = Read(text);
                bool isNew = !spec.Floor.SequenceEqual(Scenes.Spec.Floor) || spec.Robot != Scenes.Spec.Robot;
                Sighting sighting = isNew && tried++ < 15 ? new FloorTracker(spec).See(picture, 0) : null;
                Assert.True(sighting?.Seen is not { } seen || double.IsFinite(seen.ErrorM + seen.Place.Length));
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 100, 500);
    }

    private static TrackerSpec Read(string text) => TrackerFile.Read(TomlFile.Parse(text, "tracker.toml"));
}
