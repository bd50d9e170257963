using Cbf.Robots;

namespace Cbf.Vision;

/// <summary>A printed marker where it truly lies.</summary>
internal readonly record struct Print(int Id, double SizeM, Vec CenterM, double HeadingRad);

/// <summary>All that the virtual camera films but the robot's pose: the true layout, the light and the sensor.</summary>
/// <param name="Robot">The robot's marker, in the robot's own frame.</param>
internal sealed record Studio(Optics Optics, IReadOnlyList<Print> Floor, Print Robot, double RobotHeightM)
{
    public IReadOnlyList<Disc> Obstacles { get; init; } = [];

    public Crate? Crate { get; init; }

    public double BodyRadiusM { get; init; } = 0.07;

    /// <summary>The share of light that the floor gives back; paper gives 0.85.</summary>
    public double FloorShade { get; init; } = 0.3;

    /// <summary>The exposure in the picture's middle. Past 1.18, paper is burnt out.</summary>
    public double Light { get; init; } = 0.8;

    /// <summary>The share by which the light grows from the middle to the right edge, and to the bottom.</summary>
    public Vec LightSlope { get; init; } = new(0.2, -0.1);

    /// <summary>Standard deviations: of the lens's blur, and of the sensor's noise in grey levels.</summary>
    public double BlurPx { get; init; } = 0.8;

    public double Noise { get; init; } = 2;

    public double ExposureS { get; init; } = 0.008;

    /// <summary>From the exposure of the first row to that of the last.</summary>
    public double ReadoutS { get; init; } = 0.02;

    /// <summary>
    /// The markers of a tracker file, each laid as wrongly as chance and the file allow, and a camera that sees
    /// them all. A survey's errors hang together, so its markers lie just where it says.
    /// </summary>
    public static Studio Of(TrackerSpec spec, Optics optics, Random random)
    {
        double Within(double limit) => limit * Math.Clamp((3 * random.NextDouble()) - 1.5, -1, 1);
        Print Laid(FloorMarkerSpec marker) => new(
            marker.Id,
            marker.SizeM,
            marker.CenterM + new Vec(Within(marker.PlacingErrorM), Within(marker.PlacingErrorM)),
            marker.HeadingRad + Within(marker.HeadingErrorRad));
        Print[] floor = spec.Layout switch
        {
            FloorLayout.Declared => [.. spec.Floor.Select(Laid)],
            FloorLayout.Unknown => Scatter.ToTapes(spec, random),
            _ => [.. spec.Floor.Select(marker => new Print(marker.Id, marker.SizeM, marker.CenterM, marker.HeadingRad))],
        };
        RobotMarkerSpec robot = spec.Robot;
        Vec offCenter = robot.OffsetM + (Within(robot.PlacingErrorM) * Vec.Toward(Math.Tau * random.NextDouble()));
        return new Studio(
            optics.Framing(Paper(floor)),
            floor,
            new Print(robot.Id, robot.SizeM, offCenter, robot.AskewRad + Within(robot.HeadingErrorRad)),
            robot.HeightM + Within(robot.HeightErrorM));
    }

    /// <summary>A scenario's floor under the usual virtual camera.</summary>
    public static Studio Of(TrackerSpec spec, Scenario scenario) =>
        Of(spec, new Optics(), new Random(scenario.Seed)).Showing(spec, scenario);

    /// <summary>
    /// The floor of a user who has measured nothing yet: the markers are dropped round the scenario's floor, and the
    /// robot's is stuck on by eye, at a height of its own.
    /// </summary>
    public static Studio Scattered(TrackerSpec spec, Scenario scenario, int seed)
    {
        Random random = new(seed);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        IReadOnlyList<FloorMarkerSpec> corners = TrackerSpec.Around(scenario).Floor;
        Vec[] keptClear = [new(scenario.Start.XM, scenario.Start.YM)];
        Print[] floor = Scatter.Over(corners[0].CenterM, corners[2].CenterM, spec.Floor, keptClear, random);
        Vec offCenter = Between(0.006, 0.015) * Vec.Toward(Between(0, Math.Tau));
        double askewRad = Between(0.03, 0.08) * (random.Next(2) == 0 ? 1 : -1);
        Print robot = new(spec.Robot.Id, spec.Robot.SizeM, offCenter, askewRad);
        return new Studio(new Optics(), floor, robot, Between(0.07, 0.11)).Showing(spec, scenario);
    }

    /// <summary>The corners of the sheets on which markers are printed.</summary>
    public static Vec[] Paper(IEnumerable<Print> prints) =>
        [.. prints.SelectMany(print => TrackerSpec.Corners(print.CenterM, print.HeadingRad, 1.4 * print.SizeM))];

    /// <summary>What a faultless tape measure gives between two floor markers.</summary>
    public double LengthM(int from, int to) =>
        Floor.First(print => print.Id == from).CenterM.DistanceTo(Floor.First(print => print.Id == to).CenterM);

    /// <summary>
    /// With the scenario's obstacles and robot, and the camera turned to suit the floor's shape. Markers that lie anywhere
    /// need not surround the scenario's floor, so the camera takes that in too.
    /// </summary>
    private Studio Showing(TrackerSpec spec, Scenario scenario)
    {
        IEnumerable<Vec> corners = TrackerSpec.Around(scenario).Floor.Select(marker => marker.CenterM);
        Vec[] shown = [.. Paper(Floor), .. spec.Layout == FloorLayout.Declared ? [] : corners];
        double Extent(Func<Vec, double> axis) => shown.Max(axis) - shown.Min(axis);
        Optics optics = new()
        {
            WidthPx = spec.Camera.WidthPx,
            HeightPx = spec.Camera.HeightPx,
            TurnRad = Extent(point => point.X) >= Extent(point => point.Y) ? 0 : Math.PI / 2,
        };
        return this with
        {
            Optics = optics.Framing(shown),
            Obstacles = scenario.Obstacles,
            BodyRadiusM = scenario.Robot.Body.RadiusM,
            ReadoutS = Math.Min(ReadoutS, spec.Camera.ReadoutS),
        };
    }
}
