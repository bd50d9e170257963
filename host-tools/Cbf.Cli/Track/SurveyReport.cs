using Cbf.Files;
using Cbf.Vision;

namespace Cbf.Cli;

/// <summary>What <c>cbf track --survey</c> stores and shows.</summary>
internal static class SurveyReport
{
    public static ExitStatus Store(Invocation cli, SurveyResult survey, string path)
    {
        if (survey.Spec is not { } spec)
        {
            cli.Result = new { Problem = SnakeCase.Of(survey.Trouble!.Kind.ToString()), survey.Trouble.Message, survey.Suspects };
            return cli.Verdict(false, $"No survey was stored: {survey.Trouble.Message}");
        }

        AtomicFile.WriteText(path, TrackerFile.Text(spec));
        cli.Table(["Marker", "x, m", "y, m", "Within, mm"], spec.Floor.Select(Row));
        cli.Result = new { Tracker = path, Markers = spec.Floor.Select(Fields).ToArray() };
        return cli.Verdict(true, $"Stored the survey in {path}. The camera may now be moved, but not the markers.");
    }

    private static string[] Row(FloorMarkerSpec marker) =>
        [$"{marker.Id}", $"{marker.CenterM.X:F3}", $"{marker.CenterM.Y:F3}", Words.Millimetres(marker.PlacingErrorM)];

    private static object Fields(FloorMarkerSpec marker) =>
        new { marker.Id, XM = marker.CenterM.X, YM = marker.CenterM.Y, marker.HeadingRad, ErrorM = marker.PlacingErrorM };
}
