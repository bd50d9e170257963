using Cbf.Files;
using Cbf.Robots;
using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>
/// Reads tracker files. In format 1 the user gives each floor marker's place. In format 2 the user gives tape lengths,
/// and the places, if they are there, are a stored survey.
/// </summary>
internal static class TrackerFile
{
    public const int SurveyFormat = 2;

    private const int MostTapes = 20;

    private static readonly Allowed Size = Allowed.Between(0.01, 2);
    private static readonly Allowed Error = Allowed.Between(0, 0.1), Twist = Allowed.Between(0, 0.5);
    private static readonly Allowed Place = Allowed.Between(-1000, 1000).UsuallyWithin(100);
    private static readonly Allowed Heading = Allowed.Between(-6.3, 6.3);

    public static TrackerSpec Load(string path, Action<InputWarning>? warn = null) => Read(TomlFile.Load(path, warn));

    /// <summary>Takes a file whose height and lengths are yet to be measured too.</summary>
    public static TrackerSpec LoadToPrint(string path, Action<InputWarning>? warn = null) =>
        Read(TomlFile.Load(path, warn), needsMeasures: false);

    public static TrackerSpec Read(TomlFile file, bool needsMeasures = true)
    {
        TomlTable root = file.Root(SurveyFormat, "robot_marker", "floor_marker", "distance", "camera");
        HashSet<int> ids = [];
        RobotMarkerSpec robot = ReadRobot(root["robot_marker"], ids, needsMeasures);
        if (root.Optional("format")?.AsInteger(1, SurveyFormat) != SurveyFormat)
        {
            return root.Optional("distance") is { } distance
                ? throw distance.Error("tape lengths need format = 2 at the top of the file.")
                : new TrackerSpec(robot, ReadDeclared(root["floor_marker"], ids), ReadCamera(root));
        }

        (FloorMarkerSpec[] floor, FloorLayout layout) = ReadScattered(root["floor_marker"], ids);
        TrackerSpec spec = new(robot, floor, ReadCamera(root)) { Layout = layout };
        return needsMeasures ? spec with { Tapes = ReadTapes(root["distance"], spec) } : spec;
    }

    public static string Text(TrackerSpec spec) => TrackerText.Of(spec);

    private static RobotMarkerSpec ReadRobot(TomlValue value, HashSet<int> ids, bool needsHeight)
    {
        TomlTable table = value.AsTable(
            "id", "size_m", "height_m", "height_error_m", "offset_m", "askew_rad", "placing_error_m", "heading_error_rad");
        if (needsHeight && table.Optional("height_m") is null)
        {
            throw table.Error("height_m is missing. Measure how high the robot's marker is above the floor, and write it in.");
        }

        double heightM = table.Optional("height_m")?.AsNumber(Allowed.Between(0, 2)) ?? double.NaN;
        RobotMarkerSpec spec = new(NewId(table["id"], ids), table["size_m"].AsNumber(Size), heightM);
        (double aheadM, double leftM) = table.Optional("offset_m")?.AsPair(Allowed.Between(-0.5, 0.5)) ?? default;
        return spec with
        {
            OffsetM = new Vec(aheadM, leftM),
            AskewRad = table.Optional("askew_rad")?.AsNumber(Heading) ?? 0,
            HeightErrorM = table.Optional("height_error_m")?.AsNumber(Error) ?? spec.HeightErrorM,
            PlacingErrorM = table.Optional("placing_error_m")?.AsNumber(Error) ?? spec.PlacingErrorM,
            HeadingErrorRad = table.Optional("heading_error_rad")?.AsNumber(Twist) ?? spec.HeadingErrorRad,
        };
    }

    private static List<FloorMarkerSpec> ReadDeclared(TomlValue entries, HashSet<int> ids)
    {
        List<FloorMarkerSpec> floor = [];
        foreach (TomlValue entry in entries.AsArray(TrackerSpec.FewestFloorMarkers, MarkerCode.Ids - 1))
        {
            FloorMarkerSpec marker = ReadFloor(entry, ids);
            RefuseOverlap(entry, marker, floor);
            floor.Add(marker);
        }

        return floor;
    }

    private static void RefuseOverlap(TomlValue entry, FloorMarkerSpec marker, List<FloorMarkerSpec> others)
    {
        if (others.Find(other => other.CenterM.DistanceTo(marker.CenterM) < (other.SizeM + marker.SizeM) / 2) is { } covered)
        {
            throw entry.Error(
                Invariant($"floor marker {marker.Id} would lie on marker {covered.Id}. Check center_m and size_m."));
        }
    }

    private static (FloorMarkerSpec[] Floor, FloorLayout Layout) ReadScattered(TomlValue entries, HashSet<int> ids)
    {
        List<FloorMarkerSpec> floor = [];
        bool? isSurveyed = null;
        foreach (TomlValue entry in entries.AsArray(TrackerSpec.FewestToSurvey, MarkerCode.Ids - 1))
        {
            TomlTable table = entry.AsTable("id", "size_m", "surveyed");
            FloorMarkerSpec marker = FloorMarkerSpec.Anywhere(NewId(table["id"], ids), table["size_m"].AsNumber(Size));
            TomlValue? surveyed = table.Optional("surveyed");
            isSurveyed ??= surveyed is not null;
            if (isSurveyed != surveyed is not null)
            {
                throw entry.Error("only some floor markers are surveyed. Delete each 'surveyed' line, and survey again.");
            }

            if (surveyed is not null)
            {
                marker = ReadSurveyed(surveyed, marker);
                RefuseOverlap(entry, marker, floor);
            }

            floor.Add(marker);
        }

        return ([.. floor], isSurveyed == true ? FloorLayout.Surveyed : FloorLayout.Unknown);
    }

    private static FloorMarkerSpec ReadSurveyed(TomlValue value, FloorMarkerSpec marker)
    {
        TomlTable table = value.AsTable("center_m", "heading_rad", "error_m", "error_rad");
        (double x, double y) = table["center_m"].AsPair(Place);
        return marker with
        {
            CenterM = new Vec(x, y),
            HeadingRad = table["heading_rad"].AsNumber(Heading),
            PlacingErrorM = table["error_m"].AsNumber(Allowed.Between(0, FloorSurvey.LargestErrorM)),
            HeadingErrorRad = table["error_rad"].AsNumber(Allowed.Between(0, Math.PI)),
        };
    }

    private static List<Tape> ReadTapes(TomlValue entries, TrackerSpec spec)
    {
        List<Tape> tapes = [];
        foreach (TomlValue entry in entries.AsArray(TrackerSpec.FewestTapes, MostTapes))
        {
            TomlTable table = entry.AsTable("between", "length_m", "error_m");
            int[] ends = [.. table["between"].AsArray(2, 2).Select(end => FloorId(end, spec)).Distinct()];
            if (ends.Length < 2 || tapes.Exists(other => ends.Contains(other.From) && ends.Contains(other.To)))
            {
                throw table["between"].Error("each length must be between two markers, and no pair may come twice.");
            }

            TomlValue length = table.Optional("length_m") ?? throw table.Error(
                Invariant($"length_m is missing. Measure from the centre of marker {ends[0]} to that of {ends[1]}."));
            Tape tape = new(ends[0], ends[1], length.AsNumber(Allowed.Between(0.05, 50)));
            tapes.Add(tape with { ErrorM = table.Optional("error_m")?.AsNumber(Error) ?? tape.ErrorM });
        }

        return tapes;
    }

    private static int FloorId(TomlValue value, TrackerSpec spec)
    {
        int id = value.AsInteger(0, MarkerCode.Ids - 1);
        return spec.Floor.Any(marker => marker.Id == id) ? id : throw value.Error(Invariant($"no floor marker has id {id}."));
    }

    private static FloorMarkerSpec ReadFloor(TomlValue value, HashSet<int> ids)
    {
        TomlTable table = value.AsTable("id", "size_m", "center_m", "heading_rad", "placing_error_m", "heading_error_rad");
        (double x, double y) = table["center_m"].AsPair(Place);
        FloorMarkerSpec spec = new(
            NewId(table["id"], ids),
            table["size_m"].AsNumber(Size),
            new Vec(x, y),
            table["heading_rad"].AsNumber(Heading),
            table["placing_error_m"].AsNumber(Error));
        return spec with { HeadingErrorRad = table.Optional("heading_error_rad")?.AsNumber(Twist) ?? spec.HeadingErrorRad };
    }

    private static CameraSpec ReadCamera(TomlTable root)
    {
        TomlTable table = root.OptionalTable("camera", "width_px", "height_px", "height_m", "largest_k2", "readout_s");
        CameraSpec usual = new();
        return new CameraSpec
        {
            WidthPx = table.Optional("width_px")?.AsInteger(Picture.ShortestSide, Picture.LongestSide) ?? usual.WidthPx,
            HeightPx = table.Optional("height_px")?.AsInteger(Picture.ShortestSide, Picture.LongestSide) ?? usual.HeightPx,
            HeightM = table.Optional("height_m")?.AsInterval(Allowed.Between(0.1, 50)) is (double low, double high)
                ? new Bounds(low, high)
                : null,
            LargestK2 = table.Optional("largest_k2")?.AsNumber(Allowed.Between(0, 1)) ?? usual.LargestK2,
            ReadoutS = table.Optional("readout_s")?.AsNumber(Allowed.Between(0, 0.2)) ?? usual.ReadoutS,
        };
    }

    private static int NewId(TomlValue value, HashSet<int> ids)
    {
        int id = value.AsInteger(0, MarkerCode.Ids - 1);
        return ids.Add(id)
            ? id
            : throw value.Error(Invariant($"id {id} is given twice. Each marker needs an id of its own."));
    }
}
