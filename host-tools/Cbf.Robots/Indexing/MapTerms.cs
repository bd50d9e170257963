using System.Buffers.Binary;
using Cbf.Core.Setup;
using Cbf.Files;

namespace Cbf.Robots;

/// <summary>Puts a scenario's outline on the board's grid, and has all of its obstacles indexed by place.</summary>
internal static class MapTerms
{
    /// <summary>The indexed square reaches this far beyond every obstacle, so that its rim lies on one side of them all.</summary>
    private const double RimM = 1;

    /// <summary>Call it last: the index gets the room that the rest of the blob leaves.</summary>
    public static void Fill(Configuration draft, Outline outline)
    {
        (Arena arena, MapIndex map) = (draft.Arena, draft.Map);
        List<Obstacle> segments = [.. SegmentsOf(arena)];
        if (outline.Rings.Count == 0 && segments.Count <= MapIndex.MostNamed)
        {
            return;
        }

        ChooseGrid(map, [.. segments.SelectMany(segment => new[] { segment.From, segment.To }), .. outline.Rings.SelectMany(ring => ring)]);
        Point farthest = new(Math.Abs(map.OriginX) + (MapIndex.Side * map.Unit), Math.Abs(map.OriginY) + (MapIndex.Side * map.Unit));
        map.Thickness = (float)((0.71 * map.Unit) + (4 * BrakingTerms.FloatSpacing * Math.Max(farthest.X, farthest.Y)));
        map.Fingerprint = arena.Fingerprint();
        map.Growth = Tolerances.Above(Tolerances.Exact(outline.GrowthM + (2 * map.Thickness)));
        map.GrowthInside = outline.HasFilledPockets ? MapIndex.UnknownGrowth : map.Growth;

        List<int> words = [];
        foreach (IReadOnlyList<Point> ring in WithKeepOutOnTheLeft(outline))
        {
            int first = words.Count / 2;
            words.AddRange(ring.Append(ring[0]).SelectMany(corner => OnGrid(map, corner)));
            for (int corner = first; corner < first + ring.Count; corner++)
            {
                segments.Add(new(MapIndex.FirstEdge + corner, At(map, words, corner), At(map, words, corner + 1), arena.BodyRadius + map.Thickness));
            }
        }

        map.Corners = words.Count / 2;
        int room = ((Configuration.LargestBlobBytes - draft.ToBlob().Length) / 2) - words.Count;
        if (MapIndex.FirstEdge + map.Corners > MapIndex.NumberMask || room < 2 + MapIndex.MostNamed)
        {
            throw new InputException($"the board has no room for {outline.Edges} edges. Use a part of the map, or fewer polygons.");
        }

        new IndexBuilder(map, segments, outline.IsOutsideKeptOut, draft.Mission.LookAhead).AppendTo(words, room);

        // The link carries whole 32-bit words.
        words.AddRange(new int[words.Count % 2]);
        map.Bytes = new byte[map.Length = 2 * words.Count];
        foreach ((int i, int word) in words.Index())
        {
            BinaryPrimitives.WriteUInt16LittleEndian(map.Bytes.AsSpan(2 * i), checked((ushort)word));
        }
    }

    /// <summary>The outline that a configuration holds, for drawing where there is only the blob.</summary>
    public static Outline OutlineOf(Configuration configuration)
    {
        MapIndex map = configuration.Map;
        int[] words = [.. Enumerable.Range(0, 2 * map.Corners).Select(i => (int)BinaryPrimitives.ReadUInt16LittleEndian(map.Bytes.AsSpan(map.Start + (2 * i))))];
        List<IReadOnlyList<Point>> rings = [];
        List<Point> ring = [];
        foreach (Point corner in Enumerable.Range(0, map.Corners).Select(corner => At(map, words, corner)))
        {
            if (ring.Count >= 3 && corner == ring[0])
            {
                rings.Add(ring);
                ring = [];
            }
            else
            {
                ring.Add(corner);
            }
        }

        // The origin lies on the rim, outside every ring. An arena with no fence shows what the outline alone says of it.
        Core.Safety.Outlook rim = new(new Arena(), map, 0);
        rim.Refresh(map.OriginX, map.OriginY, error: 0, most: 1);
        return new Outline(rings, rim.IsBuried);
    }

    /// <summary>Tries a point just to the left of each ring's longest edge.</summary>
    private static IEnumerable<IReadOnlyList<Point>> WithKeepOutOnTheLeft(Outline outline)
    {
        static IEnumerable<Obstacle> EdgesOf(IReadOnlyList<Point> ring) => ring.Select((corner, i) => new Obstacle(0, corner, ring[(i + 1) % ring.Count], 0));

        Obstacle[] edges = [.. outline.Rings.SelectMany(EdgesOf)];
        foreach (IReadOnlyList<Point> ring in outline.Rings)
        {
            (_, Point from, Point to, _) = EdgesOf(ring).MaxBy(edge => double.Hypot(edge.To.X - edge.From.X, edge.To.Y - edge.From.Y));
            (double dx, double dy) = (to.X - from.X, to.Y - from.Y);
            Point left = new(from.X + (0.4321 * dx) - (1e-9 * dy), from.Y + (0.4321 * dy) + (1e-9 * dx));
            bool isKeptOut = int.IsOddInteger(edges.Count(edge => edge.CrossesRayFrom(left))) != outline.IsOutsideKeptOut;
            yield return isKeptOut ? ring : [.. ring.Reverse()];
        }
    }

    private static IEnumerable<Obstacle> SegmentsOf(Arena arena)
    {
        Point[] fence = [.. arena.Fence.Chunk(2).Select(corner => new Point(corner[0], corner[1]))];
        return arena.Discs.Chunk(3)
            .Select((disc, i) => new Obstacle(i, new(disc[0], disc[1]), new(disc[0], disc[1]), (double)disc[2] + arena.BodyRadius))
            .Concat(fence.Select((corner, i) => new Obstacle(Arena.Capacity + i, fence[(i + fence.Length - 1) % fence.Length], corner, arena.BodyRadius)));
    }

    private static void ChooseGrid(MapIndex map, Point[] points)
    {
        map.OriginX = (float)(points.Min(point => point.X) - RimM);
        map.OriginY = (float)(points.Min(point => point.Y) - RimM);
        double side = points.Max(point => Math.Max(point.X - map.OriginX, point.Y - map.OriginY)) + RimM;
        map.Unit = (float)Tolerances.RoundUp(side / MapIndex.Side, 3);
    }

    private static int[] OnGrid(MapIndex map, Point point) =>
        [(int)Math.Round((point.X - map.OriginX) / map.Unit), (int)Math.Round((point.Y - map.OriginY) / map.Unit)];

    private static Point At(MapIndex map, IReadOnlyList<int> words, int corner) =>
        new(map.OriginX + ((double)words[2 * corner] * map.Unit), map.OriginY + ((double)words[(2 * corner) + 1] * map.Unit));
}
