namespace Cbf.Vision;

/// <summary>Finds the markers in a picture. It keeps its buffers, so it serves one thread.</summary>
internal sealed class MarkerDetector
{
    private const int MostTinyReads = 32;

    private readonly BlobFinder _blobs = new();
    private Picture? _half;

    /// <summary>
    /// Searches the whole picture, so that a second copy of a marker is seen at once. The first search finds ordinary
    /// markers; those for thin rims, blur and tiny markers follow unless what is found <paramref name="isEnough"/>.
    /// </summary>
    public List<Marker> Detect(Picture picture, Func<List<Marker>, bool>? isEnough = null)
    {
        List<Marker> found = [];
        List<Vec[]> tried = [];
        foreach (IEnumerable<Vec[]> quads in Searches(picture))
        {
            foreach (Vec[] quad in quads)
            {
                Try(found, quad, MarkerReader.Read, picture);
                tried.Add(quad);
            }

            if (isEnough?.Invoke(found) == true)
            {
                return Sorted(found);
            }
        }

        // Reading these is slow, and a cluttered room has hundreds. Those of most contrast are the likeliest.
        foreach ((Vec[] quad, _) in tried.Where(quad => !IsKnown(found, Vec.Mean(quad)))
            .Select(quad => (Quad: quad, Promise: TinyMarkerReader.Promise(picture, quad)))
            .Where(candidate => candidate.Promise > 0).OrderByDescending(candidate => candidate.Promise)
            .Take(MostTinyReads).ToArray())
        {
            Try(found, quad, TinyMarkerReader.Read, picture);
        }

        return Sorted(found);
    }

    /// <summary>The search that finds ordinary markers.</summary>
    public static Split UsualSplit(double noise) => new(Thirds: 5, 3 + (2.5 * noise), MarksBright: false);

    private static List<Marker> Sorted(List<Marker> markers) => [.. markers.OrderBy(marker => marker.Id)];

    private static bool IsKnown(List<Marker> found, Vec point) =>
        found.Exists(marker => Quad.Contains(marker.Corners, point));

    private static void Try(List<Marker> found, Vec[] quad, Func<Picture, Vec[], Marker?> read, Picture picture)
    {
        if (!IsKnown(found, Vec.Mean(quad)) && read(picture, quad) is { } marker && !IsKnown(found, marker.Center))
        {
            // What lies within a marker is some of its cells.
            found.RemoveAll(inner => Quad.Contains(marker.Corners, inner.Center));
            found.Add(marker);
        }
    }

    private IEnumerable<IEnumerable<Vec[]>> Searches(Picture picture)
    {
        double noise = picture.Noise(), fineMargin = 1 + (1.5 * noise);
        yield return _blobs.Find(picture, UsualSplit(noise));
        yield return _blobs.Find(picture, new Split(Thirds: 3, fineMargin, MarksBright: false));
        yield return _blobs.Find(picture, new Split(Thirds: 1, fineMargin, MarksBright: false));
        yield return _blobs.Find(picture, UsualSplit(noise) with { Thirds = 3, MarksBright = true });
        _half = picture.HalveInto(_half);
        yield return _blobs.Find(_half, new Split(Thirds: 5, fineMargin, MarksBright: false)).Select(Doubled);
    }

    private static Vec[] Doubled(Vec[] quad) => [.. quad.Select(corner => (2 * corner) + new Vec(0.5, 0.5))];
}
