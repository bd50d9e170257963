using Cbf.Core.Safety;

namespace Cbf.Robots;

/// <summary>A scenario file: an arena and a task. Keys are the properties in snake case, and so are the names of enum values.</summary>
public sealed record Scenario
{
    /// <summary>The key <c>robot</c>: a path, or the robot's tables inline. Left out, the reference robot.</summary>
    public required RobotSpec Robot { get; init; }

    /// <summary>From arming; positive, at most 36,000 s.</summary>
    public required double DurationS { get; init; }
    public required Pose Start { get; init; }
    public DriverKind Driver { get; init; } = DriverKind.Waypoints;

    /// <summary>At most 32, and at least one for the waypoint driver.</summary>
    public IReadOnlyList<Point> WaypointsM { get; init; } = [];

    /// <summary>None, or the 3 to 2,000 corners of a simple polygon in either winding. With over 32, the board gets it in the outline.</summary>
    public IReadOnlyList<Point> FenceM { get; init; } = [];

    /// <summary>The <c>[[obstacle]]</c> tables that are discs; at most 32.</summary>
    public IReadOnlyList<Disc> Obstacles { get; init; } = [];

    /// <summary>The <c>[[obstacle]]</c> tables that are polygons, and the keys <c>map</c> and <c>keep_out_mask</c>.</summary>
    internal KeepOuts KeepOuts { get; init; } = KeepOuts.None;

    /// <summary>The polygons and maps, as the board gets them. Setting it replaces them.</summary>
    internal Outline Outline
    {
        get => KeepOuts.OutlineFor(Robot.Body.RadiusM, FenceM);
        init => KeepOuts = KeepOuts.Of(value);
    }

    public PoseFixSpec? PoseFixes { get; init; }

    /// <summary>With one, the simulated link runs over Wi-Fi and not over the serial line.</summary>
    public RadioSpec? Radio { get; init; }
    public FilterMode Filter { get; init; } = FilterMode.Guarded;

    /// <summary>Terms struck from the certificate, to see what each is for. The result is not safe.</summary>
    public IReadOnlyList<MarginTerm> Without { get; init; } = [];

    /// <summary>Seeds noise, timing and the hostile drivers; not negative. <c>--seed</c> overrides it.</summary>
    public int Seed { get; init; } = 1;
    public BoardKind Board { get; init; } = BoardKind.Virtual;
    public WeaveSpec Weave { get; init; } = new();

    /// <summary>The simulated robot. Left out, one from the middle of the robot file's tolerances.</summary>
    public PlantSpec? Plant { get; init; }

    /// <summary>The <c>[[fault]]</c> tables; at most 64.</summary>
    public IReadOnlyList<InjectedFault> Faults { get; init; } = [];
}

/// <summary>Written <c>[x, y]</c>.</summary>
public readonly record struct Point(double X, double Y);

public readonly record struct Pose(double XM, double YM, double HeadingRad);

/// <summary>An obstacle's own size, without the body's radius.</summary>
public readonly record struct Disc(Point CenterM, double RadiusM);

public enum DriverKind
{
    /// <summary>The firmware's own guidance.</summary>
    Waypoints,

    /// <summary>Full throttle at the nearest obstacle or wall, weaving.</summary>
    Ram,

    /// <summary>The same, backwards.</summary>
    Reverse,

    /// <summary>Backs off, takes a run-up, and rams again.</summary>
    Charge,

    /// <summary>Passes close at full speed, and swerves into the obstacle.</summary>
    Swerve,

    /// <summary>Jumps between the corners of the limits at random.</summary>
    Random,

    /// <summary>Commands nothing.</summary>
    Parked,
}

public enum BoardKind
{
    /// <summary>The whole firmware, drivers included, on simulated hardware.</summary>
    Virtual,

    /// <summary>The control loop wired straight to the plant, with the timing that <c>[plant]</c> gives. Campaigns run on this.</summary>
    Direct,
}

/// <summary>How the hostile drivers swing about their aim.</summary>
public sealed record WeaveSpec
{
    /// <summary>0 to pi.</summary>
    public double AmplitudeRad { get; init; } = 0.5;

    /// <summary>0.05 to 1,000 s.</summary>
    public double PeriodS { get; init; } = 1.7;
}
