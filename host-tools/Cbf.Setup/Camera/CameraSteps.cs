using Cbf.Calibration.Odometry;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Setup;

/// <summary>
/// The steps that need a camera. They keep what they find in a draft of the tracker file, so that one which is in use stays
/// whole until the last of them.
/// </summary>
/// <param name="source">As <c>--camera</c> gives it.</param>
/// <param name="open">Starts that camera.</param>
internal sealed class CameraSteps(IDialogue user, Builder builder, string source, Func<IPictureSource> open) : IDisposable
{
    /// <summary>The tracker judges the marker's height only once it has seen some ten pictures.</summary>
    private const int PicturesForHeight = 15;

    /// <summary>Two surveys of one floor, each from its own tape lengths, may differ by this. The tracker watches for less.</summary>
    private const double SameLengthM = 0.012;

    private static readonly Bounds HeightM = new(0.01, 0.6), TapeM = new(0.5, 10);

    private IPictureSource? pictures;

    /// <summary>For the sheet of markers and the draft.</summary>
    public required string OutFolder { get; init; }

    /// <summary>The scenario's, where later commands look for the camera.</summary>
    public required string HomeFolder { get; init; }

    public required PaperSize Paper { get; init; }

    public bool HasDraft => File.Exists(DraftPath);

    private string DraftPath => Path.Combine(OutFolder, "setup-tracker.toml");

    private IPictureSource Pictures => pictures ??= open();

    /// <param name="putOnFloor">Has the robot put where the camera sees it.</param>
    /// <param name="mayHaveMoved">Called when the builder has had reason to move it since.</param>
    public Finding Survey(Action putOnFloor, Action mayHaveMoved)
    {
        // A camera that cannot be opened is found before anything is printed.
        Pictures.Read(spare: null);
        TrackerSpec spec = TrackerSpec.Unmeasured;
        string sheetPath = Path.Combine(OutFolder, "markers.pdf");
        AtomicFile.WriteBytes(sheetPath, MarkerSheet.Pdf(spec, Paper));
        builder.Does($"Print {sheetPath} at actual size, on matt paper. Fix marker {spec.Robot.Id} flat on top of the robot, "
            + "about over the middle of its axle, with its top forward. "
            + $"Tape markers {string.Join(", ", spec.Floor.Take(4).Select(marker => marker.Id))} near the corners of "
            + "your floor, in that order round it, and the rest anywhere between, at any angle. "
            + "Mount the camera rigidly where it sees them all, tilted 15 to 40 degrees from straight down. "
            + "Lock its focus, and turn off any mirroring.");
        spec = WithHeight(spec) with { Tapes = [.. TrackerSpec.UsualPairs.Select(pair => AskTape(pair.From, pair.To))] };
        spec = Surveyed(spec);
        putOnFloor();
        spec = WithRobotSeen(spec, mayHaveMoved);
        AtomicFile.WriteText(DraftPath, TrackerFile.Text(spec));
        return Finding.Pass(
            $"The camera has surveyed {spec.Floor.Count} floor markers, and its pictures agree with your lengths.");
    }

    public Finding MeasureWheels(Mover mover, RobotSpec robot, double reachM)
    {
        TrackerSpec spec = TrackerFile.Load(DraftPath);
        CameraDrive drive = new(user, mover, Pictures, robot, reachM);
        spec = spec with { Robot = drive.FindMarker(spec) };
        WheelSurvey survey = drive.MeasureWheels(spec);
        if (survey.Objection(robot.Body.RadiusM) is { } objection)
        {
            return Finding.Fail($"{objection} See that no tyre slips, and that the marker is firm.");
        }

        AtomicFile.WriteText(DraftPath, TrackerFile.Text(spec));
        string text = $"The marker sits {Words.Millimetres(spec.Robot.OffsetM.Length, 0)} mm off centre, and "
            + $"{double.RadiansToDegrees(Math.Abs(spec.Robot.AskewRad)):F1} degrees askew. "
            + $"These drives ask for a drift of {100 * survey.DriftPerM:F1} %; being gentle, they never lower the file's.";
        return Finding.Pass(text) with { Changes = survey.Changes(robot.Pose) };
    }

    /// <summary>
    /// Takes the place where the robot stands for the scenario's start, and makes the draft the camera's file.
    /// A floor that has been surveyed before keeps its frame, since zones may have been drawn in it.
    /// </summary>
    public Finding FixStart(BoardLink link, Pose start)
    {
        TrackerSpec spec = TrackerFile.Load(DraftPath);
        TrackerSpec? former = FormerSurvey();
        if (former is not null && HaveSameLayout(former, spec))
        {
            string keptPath = RememberedCamera.Save(HomeFolder, source, former with { Robot = spec.Robot });
            return Finding.Pass($"The markers lie as before, so the start and the zones stay where they were. Wrote {keptPath}. "
                + "To choose a new start, delete that file and give --start-over.");
        }

        if (former is not null)
        {
            user.Warn("the markers have been moved since the last set-up, so every zone will now lie elsewhere on the floor. "
                + "Check each of them on the live page before you drive.");
        }

        builder.Place = null;
        builder.Does($"Put the robot where its drives are to start. "
            + $"That becomes the scenario's start, ({start.XM}, {start.YM}), "
            + "and the scenario's fence and zones are placed from there. You can redraw them on the live page.");
        builder.Rehearsal?.PutOnTheStart();
        link.Idle(Lookout.LongestDelayS);
        spec = spec.Moved(new Lookout(Pictures, spec).Look().Pose, start);
        string trackerPath = RememberedCamera.Save(HomeFolder, source, spec);
        return Finding.Pass(
            $"The camera's frame lies on the start. Wrote {trackerPath}, which later commands use by themselves.");
    }

    public void Dispose() => pictures?.Dispose();

    private static bool HaveSameLayout(TrackerSpec former, TrackerSpec now)
    {
        static IEnumerable<double> LengthsM(TrackerSpec spec) =>
            spec.Floor.SelectMany(one => spec.Floor.Select(other => (one.CenterM - other.CenterM).Length));
        return former.Floor.Select(marker => marker.Id).SequenceEqual(now.Floor.Select(marker => marker.Id))
            && LengthsM(former).Zip(LengthsM(now), (before, after) => Math.Abs(after - before)).Max() <= SameLengthM;
    }

    /// <summary>Null if no set-up has left one, or it can no longer be read.</summary>
    private TrackerSpec? FormerSurvey()
    {
        try
        {
            RememberedCamera? camera = RememberedCamera.Find(HomeFolder, source == RobotCamera.VirtualSource);
            return camera is not null && TrackerFile.Load(camera.TrackerPath) is { Layout: FloorLayout.Surveyed } spec ? spec : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private TrackerSpec WithHeight(TrackerSpec spec)
    {
        double heightM = builder.Measures(
            "How high above the floor is the robot's marker, with the robot on its wheels?",
            HeightM,
            builder.Rehearsal?.Studio.RobotHeightM);
        return spec with { Robot = spec.Robot with { HeightM = heightM } };
    }

    private Tape AskTape(int from, int to) => new(from, to, builder.Measures(
        $"How far is it from the centre of marker {from} to that of marker {to}?",
        TapeM,
        builder.Rehearsal?.Studio.LengthM(from, to)));

    /// <summary>Tries until the builder has mended what is wrong, so that no sound length is asked for twice.</summary>
    private TrackerSpec Surveyed(TrackerSpec spec)
    {
        while (true)
        {
            SurveyResult result = FloorSurvey.From(Pictures, spec);
            if (result.Spec is { } surveyed)
            {
                return surveyed;
            }

            builder.IsTold(result.Trouble!.Message);
            if (result.Suspects.Count == 0)
            {
                builder.Does("Mend that.");
            }

            Tape Checked(Tape tape) => result.Suspects.Contains(tape) ? AskTape(tape.From, tape.To) : tape;
            spec = spec with { Tapes = [.. spec.Tapes.Select(Checked)] };
        }
    }

    private TrackerSpec WithRobotSeen(TrackerSpec spec, Action mayHaveMoved)
    {
        while (true)
        {
            Lookout lookout = new(Pictures, spec);
            if (lookout.TryLook(PicturesForHeight) is not null)
            {
                return spec;
            }

            builder.IsTold(lookout.Trouble!.Message);
            if (lookout.Trouble.Kind is TroubleKind.WrongHeight or TroubleKind.RobotMisfit)
            {
                spec = WithHeight(spec);
            }
            else
            {
                builder.Does("Mend that.");
                mayHaveMoved();
            }
        }
    }
}
