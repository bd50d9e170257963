using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>
/// Turns the pictures of one camera into poses. It fits the camera once, and checks that fit in every picture. Markers
/// whose places are unknown are surveyed in the first picture that shows them all.
/// </summary>
internal sealed class FloorTracker(TrackerSpec spec)
{
    /// <summary>How long a camera that has moved must hold still before it is fitted again.</summary>
    public const double SettleS = 2;

    private const double LargestErrorM = 0.25, LargestErrorRad = 0.5, RetryS = 0.5;

    /// <summary>While markers are missing, the slow search for a cause is repeated this seldom.</summary>
    private const double ExplainEveryS = 3;

    private readonly MarkerDetector _detector = new();
    private Picture? _last;
    private Sighting? _lastSighting;
    private (double SinceS, Landmark[] Landmarks)? _settling;
    private (double AtS, Trouble Trouble)? _misfit;
    private (double AtS, Trouble? Cause)? _explained;

    /// <summary>With the survey, once that has been made.</summary>
    public TrackerSpec Spec { get; private set; } = spec;

    /// <summary>The last good fit, if there has been one.</summary>
    public CameraFit? Fit { get; private set; }

    /// <summary>What the pictures since that fit say of the height of the robot's marker.</summary>
    public HeightCheck? Height { get; private set; }

    public Sighting See(Picture picture, double timeS)
    {
        // A sensor's noise makes every true picture differ from the one before.
        if (_lastSighting is not null && picture.Pixels.AsSpan().SequenceEqual(_last!.Pixels))
        {
            return new Sighting(
                _lastSighting.Markers,
                null,
                new Trouble(TroubleKind.Frozen, "the picture is frozen: it repeats the one before."));
        }

        _last = picture.CopyInto(_last);
        return _lastSighting = Judge(picture, _detector.Detect(picture, HasAll), timeS);
    }

    private bool HasAll(List<Marker> found) =>
        Spec.Floor.Select(marker => marker.Id).Append(Spec.Robot.Id).All(id => found.Exists(marker => marker.Id == id));

    private Sighting Judge(Picture picture, List<Marker> markers, double timeS)
    {
        Vec sizePx = new(picture.Width, picture.Height);
        Marker? robot = markers.Find(marker => marker.Id == Spec.Robot.Id);
        FloorMarkerSpec? covered = CoveredBy(robot);
        Landmark[] floor = [.. Spec.Floor.Where(entry => entry != covered)
            .Join(markers, entry => entry.Id, marker => marker.Id, (entry, marker) => new Landmark(entry, marker))];
        if ((Doubled(markers) ?? Hidden(floor, covered) ?? KeepFit(floor, sizePx, timeS)) is { } trouble)
        {
            bool isMostlyUnread = trouble.Kind == TroubleKind.FloorHidden && 2 * floor.Length <= Spec.Floor.Count;
            Trouble? cause = isMostlyUnread ? Explain(picture, markers, timeS) : null;
            return new Sighting(markers, null, cause ?? trouble);
        }

        Sighting None(TroubleKind kind, FormattableString message) =>
            new(markers, null, new Trouble(kind, Invariant(message)));
        if (robot is null)
        {
            return None(
                TroubleKind.RobotHidden,
                $"the robot's marker, {Spec.Robot.Id}, is hidden, blurred or out of the picture.");
        }

        if (!new RobotLocator(Fit!, Spec.Robot).IsTrueToSize(robot))
        {
            return None(
                TroubleKind.RobotMisfit,
                $"the robot's marker does not look like a level square of {Spec.Robot.SizeM} m. Check its size_m and height_m.");
        }

        if (Height!.Judge(picture, robot) is { } wrongHeight)
        {
            return new Sighting(markers, null, wrongHeight);
        }

        RobotLocator locator = new(Fit!, Spec.Robot with { HeightErrorM = Height.ErrorM });
        SeenPose seen = locator.Locate(robot, [.. floor.Select(landmark => landmark.Seen)]);
        return seen.ErrorM <= LargestErrorM && seen.ErrorRad <= LargestErrorRad
            ? new Sighting(markers, seen, null)
            : None(
                TroubleKind.Imprecise,
                $"the pose is too unsure to use. Spread the floor markers round the robot, or bring the camera nearer.");
    }

    private Trouble? Explain(Picture picture, List<Marker> markers, double timeS)
    {
        if (_explained is not { } last || Math.Abs(timeS - last.AtS) >= ExplainEveryS)
        {
            _explained = (timeS, Misreading.Of(picture, markers));
        }

        return _explained.Value.Cause;
    }

    /// <summary>
    /// The floor marker that the robot itself may hide. Were that a reason for no fix, the robot could never leave
    /// it.
    /// </summary>
    private FloorMarkerSpec? CoveredBy(Marker? robot)
    {
        if (robot is null || Fit is null)
        {
            return null;
        }

        Vec behind = Fit.Camera.Locate(robot.Center, Spec.Robot.HeightM / 2);
        double reachM = (1.5 * Spec.Robot.SizeM) + (Spec.Robot.HeightM / 2);
        return Spec.Floor.Where(entry => (entry.CenterM - behind).Length < reachM + entry.SizeM)
            .MinBy(entry => (entry.CenterM - behind).Length);
    }

    private Trouble? Doubled(List<Marker> markers) => markers.CountBy(marker => marker.Id)
        .Where(count => count.Value > 1 && (count.Key == Spec.Robot.Id || Spec.Floor.Any(marker => marker.Id == count.Key)))
        .Select(count => Invariant($"marker {count.Key} is in the picture more than once. Take the spare away."))
        .Select(message => new Trouble(TroubleKind.Doubled, message))
        .FirstOrDefault();

    /// <summary>Once there is a fit, only its own markers can tell whether the camera has moved.</summary>
    private Trouble? Hidden(Landmark[] floor, FloorMarkerSpec? covered)
    {
        bool needsAll = Spec.Layout == FloorLayout.Unknown;
        IEnumerable<int> needed = Fit?.Problem.Landmarks.Select(landmark => landmark.Spec.Id)
            ?? Spec.Floor.Select(marker => marker.Id);
        int[] missing = [.. needed.Except(floor.Select(landmark => landmark.Spec.Id)).Where(id => id != covered?.Id)];
        string names = missing.Length == 1
            ? Invariant($"marker {missing[0]} is")
            : $"markers {string.Join(", ", missing)} are";
        int fewest = needsAll ? Spec.Floor.Count : TrackerSpec.FewestFloorMarkers;
        string rule = needsAll ? "The survey needs them all." : "Four must show.";
        return needed.Count() - missing.Length >= fewest
            ? null
            : new Trouble(TroubleKind.FloorHidden, $"floor {names} hidden, blurred or out of the picture. {rule}");
    }

    private Trouble? KeepFit(Landmark[] floor, Vec sizePx, double timeS)
    {
        if (Fit is null)
        {
            return Refit(floor, sizePx, timeS);
        }

        (int Id, double Share)[] shifts = Shifts(Fit.Problem.Landmarks, floor);
        (int worstId, double worst) = shifts.MaxBy(shift => shift.Share);
        if (worst <= 1 && sizePx == Fit.Camera.SizePx)
        {
            _settling = null;
            bool hasNewMarker = shifts.Length == Fit.Problem.Landmarks.Count && floor.Length > shifts.Length;
            return hasNewMarker ? Refit(floor, sizePx, timeS) : null;
        }

        // A camera that moves leaves at most one point of the picture where it was. A new fit would hide a marker
        // that has slid.
        bool hasZoomed = HasZoomed(Fit, floor);
        if (!hasZoomed && shifts.Count(shift => shift.Share < worst / 3) >= Math.Max(2, shifts.Length / 2.0))
        {
            return new Trouble(
                TroubleKind.FloorMoved,
                Invariant($"floor marker {worstId} has moved. Put it back, or measure it and start again."));
        }

        if (_settling is not { } settling || timeS < settling.SinceS
            || Shifts(settling.Landmarks, floor).Any(shift => shift.Share > 1))
        {
            _settling = settling = (timeS, floor);
        }

        if (timeS - settling.SinceS >= SettleS && floor.Length >= TrackerSpec.FewestFloorMarkers)
        {
            return Refit(floor, sizePx, timeS);
        }

        string cause = hasZoomed
            ? "the picture has grown or shrunk, as when a camera focuses. Turn off its autofocus, and lock the focus."
            : "the camera has moved.";
        return new Trouble(
            TroubleKind.Nudged,
            Invariant($"{cause} It is fitted again after {SettleS} s at rest with four floor markers in view."));
    }

    /// <summary>Whether the markers have moved toward the picture's middle or from it, each by the same share.</summary>
    private static bool HasZoomed(CameraFit fit, Landmark[] now)
    {
        const double LeastCorrelation = 0.9;
        (Vec Arm, Vec Shift)[] moves =
        [
            .. from old in fit.Problem.Landmarks
               join fresh in now on old.Spec.Id equals fresh.Spec.Id
               select (old.Seen.Center - (fit.Camera.SizePx / 2), fresh.Seen.Center - old.Seen.Center),
        ];
        double most = Math.Sqrt(moves.Sum(move => move.Arm.SquaredLength) * moves.Sum(move => move.Shift.SquaredLength));
        return Math.Abs(moves.Sum(move => move.Arm.Dot(move.Shift))) > LeastCorrelation * most;
    }

    /// <summary>How far each marker's centre has moved, as a share of what noise explains.</summary>
    private static (int Id, double Share)[] Shifts(IEnumerable<Landmark> then, Landmark[] now)
    {
        const double LeastNudgePx = 0.6, Deviations = 4;
        return [.. then.Join(now, old => old.Spec.Id, fresh => fresh.Spec.Id, (old, fresh) => (
            old.Spec.Id,
            (fresh.Seen.Center - old.Seen.Center).Length / Math.Max(LeastNudgePx, Deviations * old.Seen.DeviationPx)))];
    }

    private Trouble? Refit(Landmark[] floor, Vec sizePx, double timeS)
    {
        if (_misfit is { } last && Math.Abs(timeS - last.AtS) < RetryS)
        {
            return last.Trouble;
        }

        Trouble? trouble = Spec.Layout == FloorLayout.Unknown ? Survey(floor, sizePx) : FitCamera(floor, sizePx);
        _misfit = trouble is null ? null : (timeS, trouble);
        if (trouble is null)
        {
            _settling = null;
            Height = new HeightCheck(Fit!, _last!, Spec.Robot);
        }

        return trouble;
    }

    private Trouble? Survey(Landmark[] floor, Vec sizePx)
    {
        SurveyResult survey = FloorSurvey.Of(floor, Spec, sizePx);
        Spec = survey.Spec ?? Spec;
        Fit = survey.Fit;
        return survey.Trouble;
    }

    private Trouble? FitCamera(Landmark[] floor, Vec sizePx)
    {
        CameraFit fit = CameraFit.To(floor, Spec, sizePx);
        if (fit.IsGood)
        {
            Fit = fit;
            return null;
        }

        string remedy = Spec.Layout == FloorLayout.Surveyed
            ? "Put it back, or measure the lengths again and make a new survey with cbf track --survey."
            : "Check each id, center_m, heading_rad and size_m, and that y is to the left of x.";
        return new Trouble(
            TroubleKind.FloorMisfit,
            Invariant($"the floor markers do not lie as the tracker file says; marker {fit.WorstId} fits worst. {remedy}"));
    }
}
