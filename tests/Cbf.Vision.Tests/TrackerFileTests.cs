using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Vision.Tests;

public class TrackerFileTests
{
    private static readonly string Text = TrackerFile.Text(Scenes.Spec);
    private static readonly Rig Surveyed = Rig.Rehearsed(ScenarioFile.Default, seed: 1).Stored();
    private static readonly string SurveyText = TrackerFile.Text(Surveyed.Spec);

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

    [Theory]
    [InlineData("format = 2", "format = 1", "need format = 2")]
    [InlineData("[10, 12]", "[11, 10]", "no pair may come twice")]
    [InlineData("[10, 12]", "[10, 10]", "between two markers")]
    [InlineData("[10, 12]", "[10, 1]", "no floor marker has id 1")]
    [InlineData("length_m", "# length_m", "Measure from the centre of marker 10")]
    [InlineData("id = 14\nsize_m = 0.15\n", "id = 14\nsize_m = 0.15\n#", "only some")]
    public void A_slip_in_a_survey_is_refused_at_its_line(string right, string wrong, string words)
    {
        InputException error = Assert.Throws<InputException>(() => Read(SurveyText.Replace(right, wrong)));
        Assert.Contains(words, error.Cause);
        Assert.NotNull(error.Line);
    }

    [Fact]
    public void A_survey_and_its_camera_read_back()
    {
        CameraSpec camera = new() { WidthPx = 1920, HeightPx = 1080, HeightM = new Bounds(2, 2.1), ReadoutS = 0.02 };
        TrackerSpec spec = Scenes.Reread(Read(SurveyText) with { Camera = camera });
        Assert.Equal(camera, spec.Camera);
        Assert.Equal(SurveyText, TrackerFile.Text(spec with { Camera = new CameraSpec() }));
    }

    [Fact]
    public void Three_floor_markers_are_too_few() =>
        Assert.Contains(
            "at least 4",
            Assert.Throws<InputException>(() => Read(Text[..Text.LastIndexOf("[[", StringComparison.Ordinal)])).Cause);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_damaged_file_is_refused_or_gives_a_tracker_that_does_not_crash(bool isSurvey)
    {
        Rig rig = isSurvey ? Surveyed : new Rig(Scenes.Spec, Scenes.Studio);
        string whole = TrackerFile.Text(rig.Spec);
        Random random = new(1);
        Picture picture = Scenes.Draw(rig.Studio, Scenes.Parked);
        int refused = 0;
        for (int round = 0, tried = 0; round < 600; round++)
        {
            int at = random.Next(whole.Length - 3);
            string text = whole[..at] + random.GetItems(["", "0", "9", "-", "[", "\n", "nan", "e9", "\"", "."], 1)[0]
                + whole[(at + random.Next(3))..];
            try
            {
                TrackerSpec spec = Read(text);
                bool isNew = TrackerFile.Text(spec) != whole;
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
