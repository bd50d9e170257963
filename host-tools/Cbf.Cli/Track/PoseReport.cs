using Cbf.Files;
using Cbf.Vision;

namespace Cbf.Cli;

/// <summary>
/// What <c>cbf track --tracker</c> writes: a row for each pose, why other frames gave none, and a picture.
/// </summary>
internal sealed class PoseReport(Invocation cli, TrackerSpec spec) : IFrameReport
{
    public const string PictureName = "found.png";

    private const string PosesName = "poses.csv";

    private readonly FloorTracker tracker = new(spec);
    private readonly CsvWriter csv =
        CsvWriter.Create(cli.OutPath(PosesName), "t_s", "x_m", "y_m", "heading_rad", "error_m", "error_rad");
    private readonly SortedDictionary<TroubleKind, int> troubles = [];
    private readonly HashSet<string> told = [];
    private (Picture Picture, Sighting Sighting, CameraFit? Fit)? shown;
    private int frames, poses;
    private double sumM, largestM, largestRad;

    public void Take(Picture picture, double timeS)
    {
        frames++;
        Sighting sighting = tracker.See(picture, timeS);
        if (sighting.Seen is not null || poses == 0)
        {
            shown = (picture.CopyInto(shown?.Picture), sighting, tracker.Fit);
        }

        if (sighting.Seen is { } seen)
        {
            Write(timeS, seen);
        }
        else
        {
            Tell(timeS, sighting.Trouble!);
        }
    }

    public ExitStatus Finish()
    {
        (Picture picture, Sighting sighting, CameraFit? fit) = shown!.Value;
        AtomicFile.WriteBytes(cli.OutPath(PictureName), new Overlay(picture, sighting, fit).Png());
        csv.Commit();
        if (fit is not null)
        {
            cli.Line($"The camera is about {1 / fit.Camera.InverseHeight:F1} m up, "
                + $"tilted by {double.RadiansToDegrees(fit.Camera.TiltRad):F0} degrees. "
                + $"The floor markers fit it to {fit.ResidualPx:F2} pixels.");
        }

        if (fit is { LooksStraightDown: true } && spec.Camera.HeightM is null)
        {
            cli.Line("From straight above, the markers do not tell the camera's height, and that widens the bounds. "
                + "Measure it, and add [camera] height_m = [least, most] to the tracker file.");
        }

        if (fit is not null && spec.Layout == FloorLayout.Unknown)
        {
            cli.Line($"The markers were surveyed: {spec.Floor[0].Id} is the origin, and x points at {spec.Floor[1].Id}. "
                + "To store the survey in the tracker file, add --survey.");
        }

        if (poses > 0)
        {
            cli.Line($"The error bound is {Words.Millimetres(sumM / poses)} mm on average, "
                + $"and at most {Words.Millimetres(largestM)} mm and {largestRad:F3} rad.");
            cli.Line("These bounds are estimates, not certificates. They are for the instant of each picture.");
        }

        cli.Line($"Wrote {cli.OutPath(PosesName)} and {cli.OutPath(PictureName)}.");
        cli.Result = new
        {
            FramesRead = frames,
            Poses = poses,
            NoPose = troubles.ToDictionary(trouble => SnakeCase.Of(trouble.Key.ToString()), trouble => trouble.Value),
            MeanErrorM = sumM / poses,
            LargestErrorM = poses > 0 ? largestM : double.NaN,
            LargestErrorRad = poses > 0 ? largestRad : double.NaN,
            BoundsAre = "estimates, not certificates",
            Camera = fit is null ? null : Fields(fit),
            Csv = cli.OutPath(PosesName),
            Picture = cli.OutPath(PictureName),
        };
        string reasons = troubles.Count == 0
            ? ""
            : $" Without one: {string.Join(", ", troubles.Select(trouble => $"{trouble.Value} {Words.Of(trouble.Key)}"))}.";
        return cli.Verdict(poses > 0, $"{poses} of {frames} frames gave a pose.{reasons}");
    }

    public void Dispose() => csv.Dispose();

    private static object Fields(CameraFit fit) => new
    {
        HeightM = 1 / fit.Camera.InverseHeight,
        fit.Camera.TiltRad,
        fit.Camera.DiagonalViewRad,
        fit.Camera.K1,
        fit.ResidualPx,
    };

    private static double RoundUp(double bound) => Math.Ceiling((bound * 1e5) + 1) / 1e5;

    private void Write(double timeS, SeenPose seen)
    {
        (double x, double y, double heading) = seen.Pose;
        csv.Row(
            Math.Round(timeS, 6),
            Math.Round(x, 5),
            Math.Round(y, 5),
            Math.Round(heading, 5),
            RoundUp(seen.ErrorM),
            RoundUp(seen.ErrorRad));
        (poses, sumM) = (poses + 1, sumM + seen.ErrorM);
        (largestM, largestRad) = (Math.Max(largestM, seen.ErrorM), Math.Max(largestRad, seen.ErrorRad));
        cli.Status(
            $"{timeS:F1} s: x {x:F3} m, y {y:F3} m, heading {heading:F2} rad, within {Words.Millimetres(seen.ErrorM, 0)} mm");
    }

    /// <summary>Each message is given once, so that an hour of video cannot bury the first.</summary>
    private void Tell(double timeS, Trouble trouble)
    {
        const int MostMessages = 100;
        troubles[trouble.Kind] = troubles.GetValueOrDefault(trouble.Kind) + 1;
        if (told.Count < MostMessages && told.Add(trouble.Message))
        {
            cli.Warn($"no pose at {timeS:F2} s: {trouble.Message}");
        }

        cli.Status($"{timeS:F1} s: {trouble.Message}");
    }
}
