using System.Text;
using static System.FormattableString;

namespace Cbf.Vision;

internal enum PaperSize
{
    A4,
    Letter,
    A3,
}

/// <summary>
/// The markers of a tracker file as a PDF at true size, one to a page. Boxes and a built-in font are all that it needs,
/// so it is written directly: a library would want a font file, which not every system has.
/// </summary>
internal static class MarkerSheet
{
    private const double PointsPerMm = 72 / 25.4, ScaleMm = 150;

    /// <summary>The largest marker that leaves a white margin of one cell on the paper.</summary>
    public static double LargestSizeM(PaperSize paper) =>
        Math.Floor(SizeMm(paper).X * MarkerCode.Cells / (MarkerCode.Cells + 2)) / 1000;

    public static byte[] Pdf(TrackerSpec spec, PaperSize paper)
    {
        Vec size = SizeMm(paper);
        string[] pages =
        [
            Page(
                size,
                spec.Robot.Id,
                spec.Robot.SizeM,
                "Robot",
                "forward",
                "Cut along the grey frame. Fix it flat, centred above the middle of the axle."),
            .. spec.Floor.Select(marker => Page(
                size,
                marker.Id,
                marker.SizeM,
                "Floor",
                TopOf(marker, spec.Layout),
                "Tape it flat. The grey ticks point at its centre, which is what you measure.")),
        ];
        return Document(size, pages);
    }

    private static string TopOf(FloorMarkerSpec marker, FloorLayout layout)
    {
        if (layout != FloorLayout.Declared)
        {
            return "any way";
        }

        return marker.HeadingRad == 0
            ? "along the x axis"
            : Invariant($"{double.RadiansToDegrees(marker.HeadingRad):0.#} degrees left of the x axis");
    }

    private static Vec SizeMm(PaperSize paper) => paper switch
    {
        PaperSize.Letter => new Vec(215.9, 279.4),
        PaperSize.A3 => new Vec(297, 420),
        _ => new Vec(210, 297),
    };

    /// <summary>In millimetres from the page's centre, y up.</summary>
    private static string Page(Vec size, int id, double sizeM, string role, string heading, string advice)
    {
        double side = sizeM * 1000, cell = side / MarkerCode.Cells, frame = (side / 2) + cell, top = size.Y / 2;
        List<string> lines =
            [Invariant($"{PointsPerMm:F6} 0 0 {PointsPerMm:F6} {size.X / 2 * PointsPerMm:F3} {top * PointsPerMm:F3} cm")];

        // One path for all black cells, so that no seam shows between them.
        for (int i = 0; i < MarkerCode.Cells * MarkerCode.Cells; i++)
        {
            (int row, int column) = Math.DivRem(i, MarkerCode.Cells);
            lines.AddRange(
                MarkerCode.IsWhite(id, row, column) ? [] : [Box((column - 3) * cell, (2 - row) * cell, cell, cell)]);
        }

        lines.AddRange("f", "0.7 G 0.2 w", Box(-frame, -frame, 2 * frame, 2 * frame));
        foreach (Vec way in Enumerable.Range(0, 4).Select(quarter => Vec.Toward(quarter * Math.PI / 2)))
        {
            lines.Add(Stroke((frame - (cell / 3)) * way, frame * way));
        }

        lines.AddRange("S", "0 G", Stroke(new Vec(-ScaleMm / 2, 26 - top), new Vec(ScaleMm / 2, 26 - top)));
        for (int mm = 0; mm <= ScaleMm; mm += 10)
        {
            Vec foot = new(mm - (ScaleMm / 2), 26 - top);
            lines.Add(Stroke(foot, foot + new Vec(0, mm % 50 == 0 ? 5 : 2.5)));
        }

        lines.AddRange(
            "S",
            Invariant($"q 0.6 g BT /F {cell / 5:F2} Tf {cell / 5:F2} {frame - (cell / 4):F2} Td (top of {id}) Tj ET Q"),
            Text(top - 18, 5, Invariant($"{role} marker {id}, {side:0.#} mm. Its top points {heading}.")),
            Text(top - 25, 3.5, advice),
            Text(20 - top, 3.5, Invariant($"Print at actual size, on matt paper. This scale must measure {ScaleMm} mm.")));
        return string.Join('\n', lines);
    }

    private static string Box(double x, double y, double width, double height) =>
        Invariant($"{x:F4} {y:F4} {width:F4} {height:F4} re");

    private static string Stroke(Vec from, Vec to) => Invariant($"{from.X:F3} {from.Y:F3} m {to.X:F3} {to.Y:F3} l");

    private static string Text(double y, double height, string text) =>
        Invariant($"BT /F {height} Tf {-ScaleMm / 2} {y:F2} Td ({text}) Tj ET");

    private static byte[] Document(Vec size, string[] pages)
    {
        const int FirstPage = 4;
        string kids = string.Join(' ', pages.Select((_, i) => Invariant($"{FirstPage + (2 * i)} 0 R")));
        string[] objects =
        [
            "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
            Invariant($"<< /Type /Pages /Kids [{kids}] /Count {pages.Length} ")
                + Invariant($"/MediaBox [0 0 {size.X * PointsPerMm:F3} {size.Y * PointsPerMm:F3}] >>"),
            "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
            .. pages.SelectMany((page, i) => new[]
            {
                "<< /Type /Page /Parent 2 0 R /Resources << /Font << /F 3 0 R >> >> "
                    + Invariant($"/Contents {FirstPage + (2 * i) + 1} 0 R >>"),
                Invariant($"<< /Length {page.Length} >>\nstream\n{page}\nendstream"),
            }),
        ];

        (string body, string index) = ("%PDF-1.6\n", Invariant($"xref\n0 {objects.Length + 1}\n0000000000 65535 f \n"));
        foreach ((int i, string content) in objects.Index())
        {
            index += Invariant($"{body.Length:D10} 00000 n \n");
            body += Invariant($"{i + 1} 0 obj\n{content}\nendobj\n");
        }

        return Encoding.ASCII.GetBytes(
            Invariant($"{body}{index}trailer\n<< /Size {objects.Length + 1} /Root 1 0 R >>\nstartxref\n{body.Length}\n%%EOF\n"));
    }
}
