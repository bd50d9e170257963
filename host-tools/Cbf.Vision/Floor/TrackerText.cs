using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>Writes a tracker file. What has not been measured is left as a comment, with no number to mistake for it.</summary>
internal static class TrackerText
{
    public static string Of(TrackerSpec spec)
    {
        string[] lines =
        [
            .. Heading(spec.Layout),
            .. Robot(spec.Robot),
            .. spec.Floor.SelectMany(marker => Floor(marker, spec.Layout)),
            .. Distances(spec),
            .. Camera(spec.Camera),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string Line(FormattableString setting, string comment) => $"{Invariant(setting),-32} # {comment}";

    private static string[] Heading(FloorLayout layout) => layout == FloorLayout.Declared
        ? [
            "# The markers that the camera sees. Lay them, measure where they are, and write that here.",
            "# A size is the side of the black square.",
            "# A heading is where the marker's top points, counter-clockwise from the x axis.",
            "format = 1",
        ]
        : [
            "# The markers that the camera sees. Those on the floor lie anywhere, at any angle.",
            "# A size is the side of the black square.",
            "# Until a survey is stored, the first floor marker's centre is the origin, and x points at the second's.",
            Invariant($"format = {TrackerFile.SurveyFormat}"),
        ];

    private static IEnumerable<string> Robot(RobotMarkerSpec robot)
    {
        yield return "";
        yield return Line($"[robot_marker]", "flat, centred above the middle of the axle, its top pointing forward");
        yield return Invariant($"id = {robot.Id}");
        yield return Invariant($"size_m = {robot.SizeM}");
        yield return double.IsNaN(robot.HeightM)
            ? Line($"# height_m =", "measure it, above the floor")
            : Line($"height_m = {robot.HeightM}", "above the floor");
        yield return Line($"height_error_m = {robot.HeightErrorM}", "the most that this may be off");
        bool isMeasured = robot.OffsetM != default || robot.AskewRad != 0;
        if (isMeasured)
        {
            yield return Line($"offset_m = [{robot.OffsetM.X}, {robot.OffsetM.Y}]", "as measured: ahead, and to the left");
            yield return Line($"askew_rad = {robot.AskewRad}", "as measured: counter-clockwise");
        }

        string most = isMeasured ? "the most that it may be further" : "the most that it may be";
        yield return Line($"placing_error_m = {robot.PlacingErrorM}", $"{most} off centre");
        yield return Line($"heading_error_rad = {robot.HeadingErrorRad}", $"{most} askew");
    }

    private static IEnumerable<string> Floor(FloorMarkerSpec marker, FloorLayout layout)
    {
        (double x, double y) = marker.CenterM;
        yield return "";
        yield return "[[floor_marker]]";
        yield return Invariant($"id = {marker.Id}");
        yield return Invariant($"size_m = {marker.SizeM}");
        if (layout == FloorLayout.Declared)
        {
            yield return Invariant($"center_m = [{x}, {y}]");
            yield return Invariant($"heading_rad = {marker.HeadingRad}");
            yield return Line($"placing_error_m = {marker.PlacingErrorM}", "the most that your tape measure may be off");
            yield return Invariant($"heading_error_rad = {marker.HeadingErrorRad}");
        }
        else if (layout == FloorLayout.Surveyed)
        {
            yield return Invariant($"surveyed = {{ center_m = [{x:F6}, {y:F6}], heading_rad = {marker.HeadingRad:F5}, ")
                + Invariant($"error_m = {marker.PlacingErrorM:F6}, error_rad = {marker.HeadingErrorRad:F5} }}");
        }
    }

    private static IEnumerable<string> Distances(TrackerSpec spec)
    {
        bool isUnmeasured = spec.Layout == FloorLayout.Unknown && spec.Tapes.Count == 0;
        IEnumerable<Tape> tapes = isUnmeasured
            ? TrackerSpec.UsualPairs.Select(pair => new Tape(pair.From, pair.To, double.NaN))
            : spec.Tapes;
        foreach (Tape tape in tapes)
        {
            yield return "";
            yield return Line($"[[distance]]", "by tape, from centre to centre");
            yield return Invariant($"between = [{tape.From}, {tape.To}]");
            yield return isUnmeasured ? Line($"# length_m =", "measure it") : Invariant($"length_m = {tape.LengthM}");
            yield return Line($"error_m = {tape.ErrorM}", "the most that this may be off");
        }
    }

    private static IEnumerable<string> Camera(CameraSpec camera)
    {
        if (camera == new CameraSpec())
        {
            yield break;
        }

        yield return "";
        yield return "[camera]";
        yield return Invariant($"width_px = {camera.WidthPx}");
        yield return Invariant($"height_px = {camera.HeightPx}");
        yield return Invariant($"largest_k2 = {camera.LargestK2}");
        yield return Invariant($"readout_s = {camera.ReadoutS}");
        if (camera.HeightM is (double low, double high))
        {
            yield return Invariant($"height_m = [{low}, {high}]");
        }
    }
}
