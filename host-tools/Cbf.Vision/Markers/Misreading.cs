namespace Cbf.Vision;

/// <summary>Looks for a reason why markers that are plain to see are not read. It is slow, so ask it seldom.</summary>
internal static class Misreading
{
    /// <summary>ArUco's and AprilTag's other families are up to this many cells wide, with their black ring.</summary>
    private const int MostCells = 9;

    /// <summary>Narrower cells cannot be told apart, and fewer white ones may be a mere frame with specks in it.</summary>
    private const double LeastCellPx = 3;
    private const int FewestWhite = 4;

    /// <summary>In grey levels between ink and paper, and the share of that by which a cell may be off either.</summary>
    private const double LeastContrast = 30, Purity = 0.3;

    /// <summary>Null unless a cause would account for more markers than were found.</summary>
    public static Trouble? Of(Picture picture, IReadOnlyList<Marker> found)
    {
        if (new MarkerDetector().Detect(Flipped(picture)).Count > found.Count)
        {
            return new Trouble(
                TroubleKind.Mirrored,
                "the picture is mirrored, so its markers cannot be read. Turn off mirroring in the camera's settings or app.");
        }

        int foreign = new BlobFinder().Find(picture, MarkerDetector.UsualSplit(picture.Noise()))
            .Where(quad => !found.Any(marker => Quad.Contains(marker.Corners, Vec.Mean(quad))))
            .Count(quad => IsForeign(picture, quad));
        if (foreign <= found.Count)
        {
            return null;
        }

        return new Trouble(
            TroubleKind.OtherDictionary,
            "the markers in the picture are of another dictionary. cbf reads only ArUco's 4x4 ids 0 to 49, "
                + "which cbf markers prints.");
    }

    private static Picture Flipped(Picture picture)
    {
        Picture flipped = picture.CopyInto(null);
        for (int y = 0; y < flipped.Height; y++)
        {
            flipped.Row(y).Reverse();
        }

        return flipped;
    }

    private static bool IsForeign(Picture picture, Vec[] quad)
    {
        double sidePx = Math.Min(Quad.Depth(quad, 0), Quad.Depth(quad, 1));
        return Enumerable.Range(MarkerCode.Cells, MostCells - MarkerCode.Cells + 1)
            .Any(cells => sidePx >= cells * LeastCellPx && IsGrid(picture, new SquareMap(quad), cells));
    }

    /// <summary>Whether the square is a black ring round cells that are each plainly black or white.</summary>
    private static bool IsGrid(Picture picture, SquareMap map, int cells)
    {
        bool IsRim(int index) => index == 0 || index == cells - 1;
        (bool IsRing, double Grey)[] samples =
        [
            .. from row in Enumerable.Range(0, cells)
               from column in Enumerable.Range(0, cells)
               select (IsRim(row) || IsRim(column), picture.At(map.At((column + 0.5) / cells, (row + 0.5) / cells))),
        ];
        double black = samples.Min(sample => sample.Grey);
        double contrast = samples.Max(sample => sample.Grey) - black;
        int blacks = samples.Count(sample => sample.Grey - black <= Purity * contrast);
        int whites = samples.Count(sample => !sample.IsRing && sample.Grey - black >= (1 - Purity) * contrast);
        return contrast >= LeastContrast && whites >= FewestWhite && blacks + whites == samples.Length;
    }
}
