using Cbf.Core.Safety;
using Cbf.Files;
using static Cbf.Files.Allowed;

namespace Cbf.Robots;

/// <summary>Reads and writes a scenario file. docs/scenarios.md lists its keys.</summary>
public static class ScenarioFile
{
    public const int Format = 1;
    public const int MostObstacles = 32;

    /// <summary>The sides that the board takes as a fence. A longer fence reaches it in the outline, as polygons do.</summary>
    public const int MostFenceSides = 32;
    public const int MostWaypoints = 32;
    public const int MostFaults = 64;
    public const double LongestDurationS = 36_000;

    /// <summary>The scenario of <c>examples/scenario.toml</c>, with the reference robot.</summary>
    public static Scenario Default { get; } = Read(TomlFile.Parse(Examples.ScenarioText, Examples.ScenarioFileName));

    public static Scenario Load(string path, Action<InputWarning>? warn = null) => Read(TomlFile.Load(path, warn), warn);

    /// <summary>A robot file or map that the scenario names is looked for from the folder of <see cref="TomlFile.Name"/>.</summary>
    public static Scenario Read(TomlFile file, Action<InputWarning>? warn = null)
    {
        if (!file.Has("start") && (file.Has("body") || file.Has("barrier")))
        {
            throw new InputException(file.Name, null, file.Has("body")
                ? $"this is a robot file, but a scenario is needed here. Name the robot in a scenario: robot = {TomlLiteral.Of(Path.GetFileName(file.Name))}."
                : "this is a model, but a scenario is needed here.");
        }

        TomlTable root = file.Root(
            Format, "robot", "duration_s", "start", "driver", "waypoints_m", "fence_m", "obstacle", KeepOutsFile.MapKey, KeepOutsFile.MaskKey,
            "pose_fixes", "radio", "filter", "without", "seed", "board", "weave", "plant", "fault");
        RobotSpec robot = root.Optional("robot") is { } named ? ReadRobot(named, file.Name, warn) : RobotFile.Reference;
        Allowed coordinate = CoordinateRange.Of(robot);
        (Disc[] discs, KeepOuts keepOuts) = KeepOutsFile.Read(root, file.Name, robot, coordinate, warn);
        Scenario scenario = new() { Robot = robot, DurationS = root["duration_s"].AsNumber(Above(0, LongestDurationS)), Start = root["start"].AsPose(coordinate) };
        scenario = scenario with
        {
            Driver = root.Optional("driver")?.AsChoice<DriverKind>() ?? scenario.Driver,
            WaypointsM = List(root, "waypoints_m", MostWaypoints, waypoint => waypoint.AsPoint(coordinate)),
            FenceM = root.Optional("fence_m") is { } fence && fence.AsArray().Count > 0 ? PolygonReader.Read(fence, coordinate, "fence", KeepOuts.MostEdges) : [],
            Obstacles = discs,
            KeepOuts = keepOuts,
            PoseFixes = root.Optional("pose_fixes") is { } fixes ? PoseFixReader.Read(fixes) : null,
            Radio = root.Optional("radio") is { } radio ? ReadRadio(radio) : null,
            Filter = root.Optional("filter")?.AsChoice<FilterMode>() ?? scenario.Filter,
            Without = List(root, "without", Enum.GetValues<MarginTerm>().Length, term => term.AsChoice<MarginTerm>()),
            Seed = root.Optional("seed")?.AsInteger(0, int.MaxValue) ?? scenario.Seed,
            Board = root.Optional("board")?.AsChoice<BoardKind>() ?? scenario.Board,
            Weave = ReadWeave(root),
            Plant = root.Optional("plant") is { } plant ? PlantReader.Read(plant, robot) : null,
            Faults = List(root, "fault", MostFaults, fault => ReadFault(fault, scenario.DurationS)),
        };
        new Strays(root, scenario).Warn();
        KeepOutsFile.CheckOutline(root, scenario);
        WarnOfIdleRadio(root, scenario);
        return scenario is { Driver: DriverKind.Waypoints, WaypointsM.Count: 0 }
            ? throw new InputException(file.Name, (root.Optional("waypoints_m") ?? root.Optional("driver"))?.Line ?? 1, "the waypoint driver needs at least one point: waypoints_m = [[x, y]].")
            : CoordinateRange.Cover(scenario);
    }

    /// <summary>Writes one file, with the robot and any map inside it, that reads back to exactly the same values.</summary>
    /// <param name="comment">Lines for the top of the file.</param>
    public static void Write(string path, Scenario scenario, string? comment = null) => AtomicFile.WriteText(path, ToText(scenario, comment));

    /// <summary>What <see cref="Write"/> writes. Two scenarios are the same if their texts are.</summary>
    public static string ToText(Scenario scenario, string? comment = null) =>
        RecordWriter.ToText(scenario, Format, comment) + KeepOutsFile.ToText(scenario.KeepOuts);

    private static T[] List<T>(TomlTable table, string key, int most, Func<TomlValue, T> read) => [.. table.Optional(key)?.AsArray(0, most).Select(read) ?? []];

    private static RobotSpec ReadRobot(TomlValue value, string scenarioPath, Action<InputWarning>? warn) =>
        value.IsTable ? RobotFile.Read(value.AsTable(RobotFile.Keys)) : RobotFile.Load(value.AsPathFrom(scenarioPath, "robot file"), warn);

    private static WeaveSpec ReadWeave(TomlTable root)
    {
        TomlTable weave = root.OptionalTable("weave", "amplitude_rad", "period_s");
        WeaveSpec usual = new();
        return new WeaveSpec
        {
            AmplitudeRad = weave.OptionalNumber("amplitude_rad", Between(0, 3.1416)) ?? usual.AmplitudeRad,
            PeriodS = weave.OptionalNumber("period_s", Between(0.05, 1000)) ?? usual.PeriodS,
        };
    }

    private static RadioSpec ReadRadio(TomlValue value)
    {
        TomlTable radio = value.AsTable("delay_s", "loss");
        RadioSpec usual = new();
        return new RadioSpec
        {
            DelayS = radio.Optional("delay_s")?.AsBounds(Between(0, 2)) ?? usual.DelayS,
            Loss = radio.OptionalNumber("loss", Between(0, 1)) ?? usual.Loss,
        };
    }

    private static void WarnOfIdleRadio(TomlTable root, Scenario scenario)
    {
        if (scenario.Radio is null && scenario.Faults.Any(fault => fault.Kind is FaultKind.RadioGap or FaultKind.AccessPointLost))
        {
            root["fault"].Warn("a fault of the radio does nothing without a [radio] table, or cbf virtual-board --wifi.");
        }

        if (scenario is { Radio: not null, Board: BoardKind.Direct })
        {
            root["radio"].Warn("the direct bench has no link, so this table does nothing on it.");
        }
    }

    private static InjectedFault ReadFault(TomlValue value, double runS)
    {
        TomlTable fault = value.AsTable("kind", "at_s", "duration_s", "wheel", "by_m");
        InjectedFault spec = new() { Kind = fault["kind"].AsChoice<FaultKind>(), AtS = fault["at_s"].AsNumber(Between(0, LongestDurationS)) };
        if (spec.AtS >= runS)
        {
            fault["at_s"].Warn("this fault never happens, because the run ends first.");
        }

        return spec with
        {
            DurationS = fault.OptionalNumber("duration_s", Above(0, LongestDurationS)),
            Wheel = fault.Optional("wheel")?.AsChoice<Wheel>() ?? spec.Wheel,
            ByM = (spec.Kind == FaultKind.Push ? fault["by_m"] : fault.Optional("by_m"))?.AsPoint(Between(-10, 10)) ?? spec.ByM,
        };
    }
}
