using Cbf.Files;
using Cbf.Vision;

namespace Cbf.Cli;

/// <summary>
/// What <c>cbf track --detect</c> shows: how often each marker was found, and with <c>--json</c> every corner.
/// </summary>
internal sealed class MarkerReport(Invocation cli) : IFrameReport
{
    /// <summary>The JSON is one object, so it is held in memory. This is 20 minutes at 30 frames a second.</summary>
    private const int MostListedFrames = 36_000;

    private readonly MarkerSurvey survey = new();
    private readonly List<object> listed = [];
    private (Picture Picture, List<Marker> Markers)? best;

    public void Take(Picture picture, double timeS)
    {
        if (listed.Count == MostListedFrames)
        {
            throw new InputException(
                $"--detect --json lists at most {MostListedFrames} frames. Shorten the source with --duration.");
        }

        List<Marker> markers = survey.Detect(picture);
        if (markers.Count >= (best?.Markers.Count ?? 0))
        {
            best = (picture.CopyInto(best?.Picture), markers);
        }

        if (cli.IsJson)
        {
            listed.Add(new { TS = Math.Round(timeS, 6), Markers = markers.Select(Fields).ToArray() });
        }

        cli.Status($"frame {survey.Frames}: markers {string.Join(", ", markers.Select(marker => marker.Id))}");
    }

    public ExitStatus Finish()
    {
        (IReadOnlyDictionary<int, int> counts, int frames) = (survey.Counts, survey.Frames);
        string path = cli.OutPath(PoseReport.PictureName);
        AtomicFile.WriteBytes(
            path, new Overlay(best!.Value.Picture, new Sighting(best.Value.Markers, null, null), null).Png());
        if (counts.Count > 0)
        {
            cli.Table(["Marker", "Frames"], counts.Select(count => new[] { $"{count.Key}", $"{count.Value}" }));
        }

        if (Misreading.Of(best.Value.Picture, best.Value.Markers) is { } cause)
        {
            cli.Warn(cause.Message);
        }

        static string Counted(int count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";
        cli.Line($"Found {Counted(counts.Count, "marker")} in {Counted(frames, "frame")}. See {path}.");
        cli.Result = new { Frames = listed, Picture = path };
        return ExitStatus.Done;
    }

    public void Dispose()
    {
        // Nothing is open before the end.
    }

    private static object Fields(Marker marker) => new
    {
        marker.Id,
        CornersPx = Array.ConvertAll(marker.Corners, at => new[] { Math.Round(at.X, 2), Math.Round(at.Y, 2) }),
    };
}
