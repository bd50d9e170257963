using System.Diagnostics;
using System.Globalization;
using System.Text;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Vision.Tests;

/// <summary>The example's floor under the usual virtual camera, and ways to put its pictures in files.</summary>
internal static class Scenes
{
    public static TrackerSpec Spec { get; } = TrackerSpec.Around(ScenarioFile.Default);

    public static Studio Studio { get; } = Studio.Of(Spec, ScenarioFile.Default) with { Obstacles = [] };

    public static Pose Parked { get; } = new(0.6, -0.3, 2);

    /// <summary>A campaign's size: small in CI, and what the variable says for the figures in the manual.</summary>
    public static int Size(string variable, int usual) =>
        Environment.GetEnvironmentVariable(variable) is { } size ? int.Parse(size, CultureInfo.InvariantCulture) : usual;

    public static Picture Draw(Studio studio, Pose? robot, int seed = 1) =>
        new Renderer(studio, new Random(seed)).Draw(robot is { } pose ? _ => pose : null);

    public static TrackerSpec Reread(TrackerSpec spec) =>
        TrackerFile.Read(TomlFile.Parse(TrackerFile.Text(spec), "tracker.toml"));

    public static void AssertHolds(Sighting sighting, Pose truth)
    {
        Assert.Null(sighting.Trouble);
        SeenPose seen = sighting.Seen.Value;
        Assert.InRange((seen.Place - new Vec(truth.XM, truth.YM)).Length, 0, seen.ErrorM);
        Assert.InRange(Math.Abs(Math.IEEERemainder(seen.Pose.HeadingRad - truth.HeadingRad, Math.Tau)), 0, seen.ErrorRad);
    }

    public static byte[] Pgm(Picture picture) =>
        [.. Encoding.ASCII.GetBytes($"P5\n{picture.Width} {picture.Height}\n255\n"), .. picture.Pixels];

    /// <summary>Encodes pictures at 30 a second. Skips the calling test without ffmpeg.</summary>
    public static string Video(string path, IEnumerable<Picture> pictures, params string[] codec)
    {
        string[] arguments = ["-v", "error", "-f", "pgm_pipe", "-framerate", "30", "-i", "-", .. codec, "file:" + path];
        using Process ffmpeg = Process.Start(
            new ProcessStartInfo(Prerequisite.Program("ffmpeg"), arguments) { RedirectStandardInput = true });
        foreach (Picture picture in pictures)
        {
            ffmpeg.StandardInput.BaseStream.Write(Pgm(picture));
        }

        ffmpeg.StandardInput.Close();
        ffmpeg.WaitForExit();
        Assert.Equal(0, ffmpeg.ExitCode);
        return path;
    }

    /// <summary>Each picture lasts until the next. Skips the calling test without ffmpeg.</summary>
    public static IEnumerable<Picture> Pictures(string path)
    {
        Prerequisite.Program("ffmpeg");
        using FfmpegSource source = new(path, new CameraSpec());
        for (Picture picture = null; source.Read(picture) is { } frame;)
        {
            yield return picture = frame.Picture;
        }
    }
}
