using System.Text;
using System.Text.RegularExpressions;
using Cbf.Cli;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Live.Tests;

public sealed class ZoneFileTests : IDisposable
{
    private const string Head =
        "# top\nduration_s = 9\ndriver = \"parked\"\nstart = { x_m = -3, y_m = 0, heading_rad = 0 } # here\n";

    private const string Tables = Head + """

        # the bin
        [[obstacle]]   # first
        center_m = [0, 0]     # measured
        radius_m = 0.180

        [pose_fixes] # between
        period_s = 0.2

          [[obstacle]]
          # the sofa
          POLYGON_M = [
            [1, 1], # by the door
            [2, 1],
            [2, 2],
          ] # last
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Moving_a_zone_changes_that_value_and_nothing_else()
    {
        string path = folder.Write("room.toml", Tables);
        ZoneFile file = ZoneFile.Open(path);
        Assert.True(file.With(file.Zones).IsSaved);
        file.With([file.Zones[0] with { CenterM = [0.5, 0] }, file.Zones[1]]).Save();
        Assert.Equal(Tables.Replace("[0, 0]     #", "[0.5, 0.0] #"), File.ReadAllText(path));
    }

    [Theory]
    [InlineData(Tables, "\n")]
    [InlineData(Tables, "\r\n")]
    [InlineData(Head + "# none yet", "\n")]
    [InlineData(Head + "[[Obstacle]]\ncenter_m = [0, 0]\nradius_m = 0.18", "\n")]
    [InlineData(Head + "obstacle = [ # inline\n  { center_m = [0, 0], radius_m = 0.18 }, # one\n]\n", "\n")]
    public void Random_edits_keep_every_comment_and_read_back_as_drawn(string text, string newLine)
    {
        static string[] Comments(string text) => [.. Regex.Matches(text, "#[^\r\n]*").Select(match => match.Value).Order()];
        static string[] Values(IEnumerable<Zone> zones) => [.. zones.Select(zone => string.Join(';', zone.Literals()))];
        Random random = new(1);
        double[] Place() => [random.Next(2000) / 1000.0, random.Next(2000) / 1000.0];
        Zone Redrawn(Zone zone) =>
            zone.PolygonM is null ? zone with { CenterM = Place() } : zone with { PolygonM = [[3, 3], [4, 3], Place()] };
        for (int run = 0; run < 12; run++)
        {
            string path = folder.PathOf("room.toml");
            File.WriteAllText(path, text.ReplaceLineEndings(newLine), Encoding.Unicode);
            ZoneFile file = ZoneFile.Open(path);
            for (int edit = 0; edit < 4; edit++)
            {
                Zone[] zones =
                [
                    .. file.Zones.Where(_ => random.Next(3) > 0).Select(zone => random.Next(2) == 0 ? zone : Redrawn(zone)),
                    .. Enumerable.Range(0, random.Next(3)).Select(
                        _ => Redrawn(random.Next(2) == 0 ? new Zone { RadiusM = 0.2 } : new Zone { PolygonM = [] })),
                ];
                file = file.With(zones).Save();
                Assert.Equal(Values(zones), Values(ZoneFile.Open(path).Zones));
                Assert.Equal(zones.Count(zone => zone.PolygonM is null), ScenarioFile.Load(path).Obstacles.Count);
            }

            string saved = File.ReadAllText(path);
            Assert.Equal(Comments(text), Comments(saved));
            Assert.Equal(saved.ReplaceLineEndings(newLine), saved);
            Assert.Equal(0xFF, File.ReadAllBytes(path)[0]);
        }
    }

    [Theory]
    [InlineData("", "fence_m = [[-4.0, -1.0], [4.0, -1.0], [0.0, 5.0]]\n")]
    [InlineData("FENCE_M = [\n [-4, -1], # door\n [4, -1],\n [0, 3], # sofa\n]\n", "FENCE_M = [\n [-4, -1], # door\n [4, -1],\n [0.0, 5.0], # sofa\n]\n")]
    [InlineData("fence_m = [[0, 0], [4, -1], [0, # sofa\n 3]]\n", "# sofa\nfence_m = [[-4.0, -1.0], [4.0, -1.0], [0.0, 5.0]]\n")]
    [InlineData("fence_m = [[0, 0], [4, -1], [0, 3]]\n", "fence_m = [[-4.0, -1.0], [4, -1], [0.0, 5.0]]\n")]
    [InlineData("fence_m = [ # none\n] # yet\n", "# none\nfence_m = [[-4.0, -1.0], [4.0, -1.0], [0.0, 5.0]] # yet\n")]
    public void A_fence_is_added_or_changed_with_every_comment_kept(string before, string after)
    {
        string path = folder.Write("room.toml", Tables.Replace(Head, Head + before));
        ZoneFile file = ZoneFile.Open(path).WithFence([[-4, -1], [4, -1], [0, 5]]).Save();
        Assert.Equal(Tables.Replace(Head, Head + after), File.ReadAllText(path));
        Assert.True(file.WithFence([[-4, -1], [4, -1], [0, 5]]).IsSaved);
        Assert.Throws<InputException>(() => file.WithFence([[-4, -1], null, [0]]));
        Assert.Throws<InputException>(file.WithFence([[0, 0], [1, 1], [1, 0], [0, 1]]).Read);
    }

    [Fact]
    public void A_change_made_elsewhere_is_kept_and_so_is_the_edit()
    {
        string path = folder.Write("room.toml", Tables);
        ZoneFile edited = ZoneFile.Open(path).With([]);
        File.AppendAllText(path, "\n# from an editor\n");
        ZoneFile saved = edited.Save();

        Assert.Equal(Tables + "\n# from an editor\n", File.ReadAllText(path));
        Assert.Equal(folder.PathOf("room.2.toml"), saved.Name);
        Assert.Empty(ScenarioFile.Load(saved.Name).Obstacles);
    }

    [Fact]
    public void A_zone_that_is_no_zone_or_is_not_certified_is_refused()
    {
        ZoneFile file = ZoneFile.Open(null);
        Assert.All(
            new Zone[] { null, new(), new() { CenterM = [1], RadiusM = 0.2 }, new() { PolygonM = [null] }, new() { PolygonM = [], RadiusM = 1 } },
            zone => Assert.Throws<InputException>(() => file.With([zone])));
        Assert.Contains(
            "radius_m",
            Assert.Throws<InputException>(file.With([new Zone { CenterM = [0, 0], RadiusM = 90 }]).Read).Message);
    }
}
