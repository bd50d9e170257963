using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Vision.Tests;

public sealed class TrackCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Out => _folder.PathOf("out");

    private string Tracker => _folder.Write("tracker.toml", TrackerFile.Text(Scenes.Spec));

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("a4", 210)]
    [InlineData("letter", 215.9)]
    public void The_printed_sheet_has_each_marker_and_the_scale_at_true_size(string paper, double widthMm)
    {
        // At 101.6 dots to the inch, a millimetre is four pixels.
        CliRun.Of("markers", "--paper", paper, "--out", Out).Expect(0);
        string[] arguments = ["-r", "101.6", "-gray", Path.Combine(Out, "markers.pdf"), _folder.PathOf("page")];
        using (Process print = Process.Start(Prerequisite.Program("pdftoppm"), arguments))
        {
            print.WaitForExit();
        }

        TrackerSpec spec = TrackerFile.LoadToPrint(Path.Combine(Out, "tracker.toml"));
        (int Id, double SizeM)[] expected =
            [(spec.Robot.Id, spec.Robot.SizeM), .. spec.Floor.Select(marker => (marker.Id, marker.SizeM))];
        foreach ((int index, (int id, double sizeM)) in expected.Index())
        {
            using FileStream file = File.OpenRead(_folder.PathOf($"page-{index + 1}.pgm"));
            Picture page = PgmStream.Read(file, null, "page");
            Marker marker = Assert.Single(new MarkerDetector().Detect(page));
            Assert.Equal(id, marker.Id);
            Assert.Equal(widthMm, page.Width / 4.0, tolerance: 0.3);
            Assert.InRange((marker.Corners[2] - marker.Corners[0] - new Vec(4000 * sizeM, 4000 * sizeM)).Length, 0, 1.5);

            Span<byte> ticks = page.Row(page.Height - (4 * 30));
            Assert.Equal(
                150,
                (ticks.LastIndexOfAnyInRange<byte>(0, 160) - ticks.IndexOfAnyInRange<byte>(0, 160)) / 4.0,
                tolerance: 0.5);
        }
    }

    [Fact]
    public void Markers_does_not_replace_a_tracker_file_that_has_been_edited()
    {
        string path = Path.Combine(Out, "tracker.toml");
        CliRun.Of("markers", "--out", Out).Expect(0);
        File.WriteAllText(path, File.ReadAllText(path).Replace("size_m = 0.15", "size_m = 0.2"));
        Assert.Contains("--force", CliRun.Of("markers", "--out", Out).Expect(2).Error);
        Assert.Contains("--paper a3", CliRun.Of("markers", "--tracker", path, "--out", Out).Expect(2).Error);
        CliRun.Of("markers", "--tracker", path, "--paper", "a3", "--out", Out).Expect(0);
        Assert.Equal(0.2, TrackerFile.LoadToPrint(path).Floor[0].SizeM);
    }

    [Fact]
    public void Markers_fills_in_no_height_and_tracking_asks_for_it()
    {
        string scenario = _folder.Write("scenario.toml", ScenarioFile.ToText(ScenarioFile.Default));
        foreach (string[] given in new string[][] { [], [scenario] })
        {
            CliRun.Of(["markers", .. given, "--force", "--out", Out]).Expect(0);
            CliRun run = CliRun.Of("track", "virtual", "--tracker", Path.Combine(Out, "tracker.toml"), "--out", Out);
            Assert.Contains("height_m is missing", run.Expect(2).Error);
        }
    }

    [SkippableFact]
    public void A_survey_is_stored_unless_a_length_is_wrong()
    {
        Rig rig = Rig.Rehearsed(ScenarioFile.Default, seed: 1);
        string photo = Scenes.Video(_folder.PathOf("floor.png"), [Scenes.Draw(rig.Studio, null)]);
        TrackerSpec wrong = rig.Spec with { Tapes = [rig.Spec.Tapes[0] with { LengthM = 2 }, .. rig.Spec.Tapes.Skip(1)] };
        string path = _folder.Write("tracker.toml", TrackerFile.Text(wrong));
        Assert.Contains("markers 10 and 11", CliRun.Of("track", photo, "--tracker", path, "--survey").Expect(1).Output);
        Assert.Equal(FloorLayout.Unknown, TrackerFile.Load(path).Layout);

        File.WriteAllText(path, TrackerFile.Text(rig.Spec));
        CliRun.Of("track", photo, "--tracker", path, "--survey").Expect(0);
        Assert.Equal(rig.Studio.LengthM(10, 11), TrackerFile.Load(path).Floor[1].CenterM.X, tolerance: 0.003);
    }

    [SkippableFact]
    public void A_file_with_no_survey_yet_gives_poses()
    {
        string path = Repository.Shared("formats/tracker-2.toml");
        CliRun run = CliRun.Of("track", "virtual", "--tracker", path, "--duration", "0.1", "--out", Out).Expect(0);
        Assert.Contains("--survey", run.Output);
    }

    [SkippableTheory]
    [InlineData("drive: 100%d.avi", "mjpeg", "-q:v", "4")]
    [InlineData("drive.mp4", "mpeg4", "-q:v", "3")]
    public void A_video_gives_a_row_within_its_bounds_for_each_frame_that_shows_the_robot(
        string name, params string[] codec)
    {
        static Pose At(double timeS) => new(-0.9 + (0.4 * timeS), -0.5, 3 + (2 * timeS));
        Renderer renderer = new(Scenes.Studio with { ReadoutS = 0 }, new Random(1));
        IEnumerable<Picture> pictures = Enumerable.Range(0, 12)
            .Select(i => renderer.Draw(i == 6 ? null : s => At((i / 30.0) + s)));
        string video = Scenes.Video(_folder.PathOf(name), pictures, ["-c:v", .. codec]);
        CliRun run = CliRun.Of("track", video, "--tracker", Tracker, "--out", Out).Expect(0);
        Assert.Contains("no pose at 0.20 s: the robot's marker", run.Error);
        Assert.Contains("estimates, not certificates", run.Output);

        string[] lines = File.ReadAllLines(Path.Combine(Out, "poses.csv"));
        double[][] rows =
        [
            .. lines[1..].Select(
                line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
        Assert.Equal("t_s,x_m,y_m,heading_rad,error_m,error_rad", lines[0]);
        Assert.Equal([0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11], rows.Select(row => Math.Round(30 * row[0], 3)));
        Assert.All(
            rows,
            row => Scenes.AssertHolds(new([], new SeenPose(new Pose(row[1], row[2], row[3]), row[4], row[5], 0), null), At(row[0])));
        Assert.Equal(1280, Scenes.Pictures(Path.Combine(Out, "found.png")).Single().Width);
    }

    [SkippableFact]
    public void Detect_lists_each_marker_s_corners()
    {
        CliRun run = CliRun.Of("track", Still(Scenes.Parked), "--detect", "--json", "--out", Out).Expect(0);
        JsonElement frames = run.Json.GetProperty("frames");
        JsonElement[] markers = [.. Assert.Single(frames.EnumerateArray()).GetProperty("markers").EnumerateArray()];
        Assert.Equal([1, 10, 11, 12, 13], markers.Select(marker => marker.GetProperty("id").GetInt32()));

        // Marker 10's top points along x, so its top left corner is the one at greater x and y.
        Vec truth = Scenes.Studio.Optics.Project(Scenes.Studio.Floor[0].CenterM + new Vec(0.075, 0.075), 0);
        double[] corner = markers[1].GetProperty("corners_px")[0].Deserialize<double[]>();
        Assert.InRange((new Vec(corner[0], corner[1]) - truth).Length, 0, 3);
    }

    [SkippableFact]
    public void A_picture_without_the_robot_fails_and_says_why()
    {
        CliRun run = CliRun.Of("track", Still(null), "--tracker", Tracker, "--out", Out, "--json").Expect(1);
        Assert.Equal(1, run.Json.GetProperty("no_pose").GetProperty("robot_hidden").GetInt32());
        Assert.True(File.Exists(Path.Combine(Out, "found.png")));
    }

    [Fact]
    public void The_virtual_camera_needs_no_file_and_no_ffmpeg() =>
        Assert.Equal(
            15,
            CliRun.Of("track", "virtual", "--duration", "0.49", "--out", Out, "--json").Expect(0).Json.GetProperty("poses").GetInt32());

    [SkippableTheory]
    [InlineData("", "no picture")]
    [InlineData("not a picture", "no picture")]
    [InlineData("P5\n2 2\n255\nabcd", "2 x 2 pixels")]
    public void A_bad_source_is_named_and_leaves_no_file(string content, string words)
    {
        Prerequisite.Program("ffmpeg");
        string path = _folder.Write("bad.pgm", content);
        string error = CliRun.Of("track", path, "--tracker", Tracker, "--out", Out).Expect(2).Error;
        Assert.Contains(path, error);
        Assert.Contains(words, error);
        Assert.Empty(Directory.Exists(Out) ? Directory.GetFiles(Out) : []);
    }

    [SkippableFact]
    public void Without_ffmpeg_the_message_says_how_to_install_it()
    {
        string[] arguments =
        [
            Path.Combine(AppContext.BaseDirectory, "cbf.dll"),
            "track",
            _folder.Write("drive.mp4", "video"),
            "--detect",
            "--out",
            Out,
        ];
        ProcessStartInfo start = new(Prerequisite.Program("dotnet"), arguments)
        {
            RedirectStandardError = true,
            Environment = { ["PATH"] = _folder.Root },
        };
        using Process tool = Process.Start(start);
        Assert.Matches("not on the PATH. Install it with: .*(?i:ffmpeg)", tool.StandardError.ReadToEnd());
        tool.WaitForExit();
        Assert.Equal(2, tool.ExitCode);
    }

    [Theory]
    [InlineData("NAME=Mint\nID=linuxmint\nID_LIKE=\"ubuntu debian\"\n", "apt install")]
    [InlineData("ID=fedora\nVERSION_ID=41\n", "dnf install")]
    [InlineData("ID=\"manjaro\"\nID_LIKE=arch\n", "pacman")]
    [InlineData("", "package manager")]
    public void Each_Linux_gets_its_own_command(string release, string words) =>
        Assert.Contains(words, Ffmpeg.LinuxInstall(release));

    [Fact]
    public void A_damaged_stream_of_pictures_ends_or_is_refused()
    {
        Random random = new(1);
        byte[] whole = Scenes.Pgm(new Picture(20, 16));
        Assert.NotNull(PgmStream.Read(new MemoryStream(whole), null, "stream"));
        for (int round = 0; round < 2000; round++)
        {
            byte[] bytes = whole[..random.Next(14, whole.Length + 1)];
            bytes[random.Next(14)] = (byte)"0123456789 P\n-"[random.Next(14)];
            Exception error = Record.Exception(() => PgmStream.Read(new MemoryStream(bytes), null, "stream"));
            Assert.True(error is null or InputException, error?.ToString());
        }
    }

    private string Still(Pose? robot) => Scenes.Video(_folder.PathOf("floor.png"), [Scenes.Draw(Scenes.Studio, robot)]);
}
