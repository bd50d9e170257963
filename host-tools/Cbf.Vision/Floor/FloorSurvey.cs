using Cbf.Fitting;
using Cbf.Robots;
using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>Either the spec with its survey, and the camera that made it, or the trouble that kept it from being made.</summary>
internal sealed record SurveyResult(TrackerSpec? Spec, CameraFit? Fit, Trouble? Trouble)
{
    public IReadOnlyList<Tape> Suspects => Trouble?.Suspects ?? [];

    public static SurveyResult Failed(Trouble trouble) => new(null, null, trouble);
}

/// <summary>
/// Finds where the floor markers lie. That each is a square of a known size nearly fixes the camera, and with it their
/// places. The tape lengths give the scale, and steady the lens.
/// </summary>
internal static class FloorSurvey
{
    /// <summary>A survey that leaves a marker less sure than this is of no use to a small robot.</summary>
    public const double LargestErrorM = 0.25;

    /// <summary>Three seconds of a webcam, whose first pictures may be dark.</summary>
    private const int MostPictures = 90;

    /// <summary>The first guess need only be near enough for the full fit to start from.</summary>
    private const double RoughCost = 1e-8;

    /// <summary>How long to wait for a survey's pictures, from a camera that is slow to start or stalls.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(30);

    /// <summary>Surveys from the first picture that serves. A survey that is already stored gives only its frame.</summary>
    public static SurveyResult From(IPictureSource pictures, TrackerSpec spec)
    {
        FloorTracker tracker = new(spec with
        {
            Layout = FloorLayout.Unknown,
            Floor = [.. spec.Floor.Select(marker => FloorMarkerSpec.Anywhere(marker.Id, marker.SizeM))],
        });
        Trouble trouble = new(TroubleKind.Stalled, "no pictures are coming from the camera.");
        Picture? spare = null;
        for (int count = 0; count < MostPictures && pictures.Read(spare) is (Picture picture, double timeS); count++)
        {
            spare = picture;
            Sighting sighting = tracker.See(picture, timeS);
            if (tracker.Fit is { } fit)
            {
                return new SurveyResult(tracker.Spec.Moved(default, spec.MarkerFrame), fit, null);
            }

            // A picture that repeats has the same fault as the one before.
            trouble = sighting.Trouble!.Kind == TroubleKind.Frozen ? trouble : sighting.Trouble;
            if (trouble.Kind == TroubleKind.WrongTape)
            {
                break;
            }
        }

        return SurveyResult.Failed(trouble);
    }

    /// <param name="floor">Every floor marker of the spec, in its order.</param>
    public static SurveyResult Of(Landmark[] floor, TrackerSpec spec, Vec sizePx)
    {
        // The picture is fitted alone first, so that a wrong length cannot pass for rough corners.
        CameraFit untaped = CameraFit.To(RoughlyPlaced(floor, sizePx), spec with { Tapes = [] }, sizePx);
        if (!untaped.IsGood)
        {
            return SurveyResult.Failed(new Trouble(
                TroubleKind.FloorMisfit,
                Invariant($"the floor markers do not look like squares on one flat floor; marker {untaped.WorstId} fits worst. ")
                    + "Tape each flat, and check its size_m."));
        }

        CameraFit fit = untaped.WithTapes(spec.Tapes);
        if (TapeCheck.Judge(untaped, fit) is { } wrongTape)
        {
            return SurveyResult.Failed(wrongTape);
        }

        FloorMarkerSpec[] surveyed = [.. floor.Select((_, i) => fit.Surveyed(i))];
        if (!surveyed.All(marker => marker.PlacingErrorM <= LargestErrorM && marker.HeadingErrorRad <= Math.PI))
        {
            return SurveyResult.Failed(new Trouble(
                TroubleKind.Imprecise,
                "the survey is too unsure to use. Spread the first four markers round the floor, or bring the camera nearer."));
        }

        return new SurveyResult(spec with { Floor = surveyed, Layout = FloorLayout.Surveyed }, fit, null);
    }

    /// <summary>The markers in their own frame, as a plain lens shows them when it is tilted so as to make them square.</summary>
    private static Landmark[] RoughlyPlaced(Landmark[] floor, Vec sizePx)
    {
        CameraModel plain = new CameraModel(new double[CameraModel.Terms], default, sizePx)
            .With(CameraTerm.Spread, FitProblem.UsualSpread);
        CameraModel Camera(double[] unknowns) =>
            plain.With(CameraTerm.Scale, unknowns[0]).With(CameraTerm.TiltX, unknowns[1]).With(CameraTerm.TiltY, unknowns[2]);
        double[] Residuals(double[] unknowns) => [.. floor.SelectMany(landmark => OutOfSquare(landmark, Camera(unknowns)))];

        double pixelsPerM = floor.Average(landmark => Math.Sqrt(Math.Abs(Quad.Area(landmark.Seen.Corners))) / landmark.Spec.SizeM);
        CameraModel camera = Camera(LeastSquares.Minimise(Residuals, [pixelsPerM / (sizePx.Length / 2), 0, 0], RoughCost));
        FloorMarkerSpec[] placed = [.. floor.Select(landmark => Placed(landmark, camera))];
        Pose frame = new(placed[0].CenterM.X, placed[0].CenterM.Y, (placed[1].CenterM - placed[0].CenterM).Angle);
        return [.. floor.Select((landmark, i) => landmark with { Spec = placed[i].Moved(frame, default) })];
    }

    private static Vec[] OnFloor(Landmark landmark, CameraModel camera) =>
        Array.ConvertAll(landmark.Seen.Corners, corner => camera.Locate(corner, 0));

    /// <summary>How far the four sides and the two diagonals are from their lengths, as shares.</summary>
    private static IEnumerable<double> OutOfSquare(Landmark landmark, CameraModel camera)
    {
        Vec[] corners = OnFloor(landmark, camera);
        double Share(int from, int to) => corners[from].DistanceTo(corners[to % 4]) / landmark.Spec.SizeM;
        return Enumerable.Range(0, 4).Select(side => Share(side, side + 1) - 1)
            .Concat(Enumerable.Range(0, 2).Select(diagonal => Share(diagonal, diagonal + 2) - Math.Sqrt(2)));
    }

    private static FloorMarkerSpec Placed(Landmark landmark, CameraModel camera)
    {
        Vec[] corners = OnFloor(landmark, camera);
        Vec ahead = corners[0] + corners[1] - corners[2] - corners[3];
        return landmark.Spec with { CenterM = Vec.Mean(corners), HeadingRad = ahead.Angle };
    }
}
