using Cbf.Robots;

namespace Cbf.Vision;

/// <summary>A tracker file: the markers that the camera sees, and how well they have been placed.</summary>
internal sealed record TrackerSpec(RobotMarkerSpec Robot, IReadOnlyList<FloorMarkerSpec> Floor, CameraSpec Camera)
{
    public const int FewestFloorMarkers = 4, FewestToSurvey = 5, FewestTapes = 3;

    private const int FirstFloorId = 10, UsualFloorMarkers = 6;
    private const double FloorSizeM = 0.15;

    /// <summary>With the first four markers laid round the floor, these are one side and both diagonals.</summary>
    public static IReadOnlyList<(int From, int To)> UsualPairs { get; } = [(10, 11), (10, 12), (11, 13)];

    /// <summary>The markers to print, before anything is measured. The robot's may be stuck on by eye.</summary>
    public static TrackerSpec Unmeasured { get; } = new(
        RobotMarkerSpec.CentredByRuler with { PlacingErrorM = 0.02, HeadingErrorRad = 0.1 },
        [.. Enumerable.Range(FirstFloorId, UsualFloorMarkers).Select(id => FloorMarkerSpec.Anywhere(id, FloorSizeM))],
        new CameraSpec())
    {
        Layout = FloorLayout.Unknown,
    };

    public FloorLayout Layout { get; init; }

    public IReadOnlyList<Tape> Tapes { get; init; } = [];

    /// <summary>Where a stored survey's own frame lies: at its first marker, and pointing at its second.</summary>
    public Pose MarkerFrame => Layout == FloorLayout.Surveyed
        ? new Pose(Floor[0].CenterM.X, Floor[0].CenterM.Y, (Floor[1].CenterM - Floor[0].CenterM).Angle)
        : default;

    /// <summary>The same survey in the frame where the pose <paramref name="seen"/> is <paramref name="wanted"/>.</summary>
    public TrackerSpec Moved(Pose seen, Pose wanted) =>
        this with { Floor = [.. Floor.Select(marker => marker.Moved(seen, wanted))] };

    /// <summary>Four floor markers, just inside the corners of the box round a scenario.</summary>
    public static TrackerSpec Around(Scenario scenario)
    {
        const double InsetM = 0.1, OpenFloorM = 0.6, LeastHalfM = 0.3;
        IEnumerable<Point> sights = scenario.WaypointsM.Concat(scenario.Obstacles.Select(disc => disc.CenterM))
            .Append(new Point(scenario.Start.XM, scenario.Start.YM));
        (Point[] points, double grownM) = scenario.FenceM.Count > 0
            ? ([.. scenario.FenceM], -InsetM)
            : (sights.ToArray(), OpenFloorM);
        Vec low = new(points.Min(point => point.X), points.Min(point => point.Y));
        Vec high = new(points.Max(point => point.X), points.Max(point => point.Y));
        Vec middle = 0.5 * (low + high);
        Vec half = new(Math.Max(LeastHalfM, high.X - middle.X + grownM), Math.Max(LeastHalfM, high.Y - middle.Y + grownM));
        FloorMarkerSpec At(int id, int east, int north)
        {
            Vec center = new(Math.Round(middle.X + (east * half.X), 2), Math.Round(middle.Y + (north * half.Y), 2));
            return new FloorMarkerSpec(id, FloorSizeM, center, HeadingRad: 0, PlacingErrorM: 0.003);
        }

        return new(
            new RobotMarkerSpec(Id: 1, SizeM: 0.08, HeightM: 0.06),
            [At(10, -1, -1), At(11, 1, -1), At(12, 1, 1), At(13, -1, 1)],
            new CameraSpec());
    }

    /// <summary>
    /// The corners of a marker that lies face up, in the detector's order. Its top points along the heading.
    /// </summary>
    public static Vec[] Corners(Vec center, double headingRad, double sizeM)
    {
        Vec ahead = sizeM / 2 * Vec.Toward(headingRad), left = new(-ahead.Y, ahead.X);
        return [center + ahead + left, center + ahead - left, center - ahead - left, center - ahead + left];
    }
}

/// <summary>How the places of the floor markers are known.</summary>
internal enum FloorLayout
{
    /// <summary>The user has measured each, as in format 1.</summary>
    Declared,

    /// <summary>They lie anywhere, and the camera has yet to survey them.</summary>
    Unknown,
    Surveyed,
}

/// <summary>A length by tape measure, from the centre of one floor marker to that of another.</summary>
internal sealed record Tape(int From, int To, double LengthM)
{
    public double ErrorM { get; init; } = 0.003;
}

/// <param name="HeightM">Not a number until it has been measured.</param>
internal sealed record RobotMarkerSpec(int Id, double SizeM, double HeightM)
{
    /// <summary>What a careful user can promise of a marker whose place the robot has not measured.</summary>
    public static RobotMarkerSpec CentredByRuler { get; } =
        new(Id: 1, SizeM: 0.08, HeightM: double.NaN) { PlacingErrorM = 0.003, HeadingErrorRad = 0.03 };

    /// <summary>Where the marker's middle is, ahead of the middle of the axle and to its left.</summary>
    public Vec OffsetM { get; init; }

    /// <summary>Where the marker's top points, counter-clockwise from straight ahead.</summary>
    public double AskewRad { get; init; }

    /// <summary>How far the marker's middle may be from where <see cref="OffsetM"/> says.</summary>
    public double PlacingErrorM { get; init; } = 0.001;

    public double HeightErrorM { get; init; } = 0.002;

    public double HeadingErrorRad { get; init; } = 0.015;
}

/// <param name="PlacingErrorM">The most that each of the centre's two coordinates may be off.</param>
internal sealed record FloorMarkerSpec(int Id, double SizeM, Vec CenterM, double HeadingRad, double PlacingErrorM)
{
    public double HeadingErrorRad { get; init; } = 0.05;

    /// <summary>Its errors are so wide that a fit is free to put it where the picture shows it.</summary>
    public static FloorMarkerSpec Anywhere(int id, double sizeM) =>
        new(id, sizeM, CenterM: default, HeadingRad: 0, PlacingErrorM: 10) { HeadingErrorRad = Math.PI };

    /// <summary>Carried along by the shift and turn that take one pose to another.</summary>
    public FloorMarkerSpec Moved(Pose from, Pose to)
    {
        double turnRad = to.HeadingRad - from.HeadingRad;
        Vec arm = (CenterM - new Vec(from.XM, from.YM)).Turned(Vec.Toward(turnRad));
        return this with { CenterM = new Vec(to.XM, to.YM) + arm, HeadingRad = Angles.Wrap(HeadingRad + turnRad) };
    }
}

/// <summary>What is known of the camera before any picture.</summary>
internal sealed record CameraSpec
{
    /// <summary>The size that a webcam is asked for.</summary>
    public int WidthPx { get; init; } = 1280;

    public int HeightPx { get; init; } = 720;

    /// <summary>Of the lens above the floor. A camera that looks straight down cannot tell it from the markers.</summary>
    public Bounds? HeightM { get; init; }

    /// <summary>Widens the limit on the lens's second radial coefficient, OpenCV's k2, past that of usual webcams.</summary>
    public double LargestK2 { get; init; } = 0.05;

    /// <summary>The longest time between the exposures of the first row and the last.</summary>
    public double ReadoutS { get; init; } = 0.033;
}
