using System.Buffers.Binary;
using Cbf.Core.Setup;
using Cbf.Files;
using Cbf.Geometry;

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
        List<Capsule> obstacles = [.. ObstaclesOf(arena)];
        if (outline.Rings.Count == 0 && obstacles.Count <= MapIndex.MostNamed)
        {
            return;
        }

        IEnumerable<Vec> ends = obstacles.SelectMany(obstacle => new[] { obstacle.Line.From, obstacle.Line.To });
        ChooseGrid(map, Box.Round(ends.Concat(outline.Rings.SelectMany(Points.ToVecs))));
        map.Fingerprint = arena.Fingerprint();
        map.Growth = Tolerances.Above(Tolerances.Exact(outline.GrowthM + (2 * map.Thickness)));
        map.GrowthInside = outline.HasFilledPockets ? MapIndex.UnknownGrowth : map.Growth;

        List<int> words = [];
        foreach (Vec[] ring in WithKeepOutOnTheLeft(outline))
        {
            int first = words.Count / 2;
            words.AddRange(ring.Append(ring[0]).SelectMany(corner => OnGrid(map, corner)));
            for (int corner = first; corner < first + ring.Length; corner++)
            {
                Segment edge = new(At(map, words, corner), At(map, words, corner + 1));
                obstacles.Add(new Capsule(MapIndex.FirstEdge + corner, edge, arena.BodyRadius + map.Thickness));
            }
        }

        map.Corners = words.Count / 2;
        int room = ((Configuration.LargestBlobBytes - draft.ToBlob().Length) / 2) - words.Count;
        if (MapIndex.FirstEdge + map.Corners > MapIndex.NumberMask || room < 2 + MapIndex.MostNamed)
        {
            throw new InputException($"the board has no room for {outline.Edges} edges. Use a part of the map, or fewer polygons.");
        }

        new IndexBuilder(map, obstacles, outline.IsOutsideKeptOut, draft.Mission.LookAhead).AppendTo(words, room);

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
        foreach (Point corner in Enumerable.Range(0, map.Corners).Select(corner => At(map, words, corner).ToPoint()))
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
    private static IEnumerable<Vec[]> WithKeepOutOnTheLeft(Outline outline)
    {
        // The point lies at an odd share of the edge's length, where it is unlikely to be level with a corner.
        const double Along = 0.4321, Aside = 1e-9;
        Vec[][] rings = [.. outline.Rings.Select(Points.ToVecs)];
        RingSet keepOuts = RingSet.OfOutline(rings, outline.IsOutsideKeptOut);
        foreach (Vec[] ring in rings)
        {
            Segment edge = Segment.Round(ring).MaxBy(side => side.Length);
            Vec left = Vec.Between(edge.From, edge.To, Along) + (edge.Direction.Left * Aside);
            yield return keepOuts.KeepsOut(left) ? ring : [.. Enumerable.Reverse(ring)];
        }
    }

    private static IEnumerable<Capsule> ObstaclesOf(Arena arena)
    {
        foreach ((int i, float[] disc) in arena.Discs.Chunk(3).Index())
        {
            Vec centre = new(disc[0], disc[1]);
            yield return new Capsule(i, new Segment(centre, centre), (double)disc[2] + arena.BodyRadius);
        }

        // The board numbers a side of the fence by the corner at which it ends.
        Vec[] fence = [.. arena.Fence.Chunk(2).Select(corner => new Vec(corner[0], corner[1]))];
        foreach ((int i, Vec corner) in fence.Index())
        {
            Vec previous = fence[(i + fence.Length - 1) % fence.Length];
            yield return new Capsule(Arena.Capacity + i, new Segment(previous, corner), arena.BodyRadius);
        }
    }

    private static void ChooseGrid(MapIndex map, Box extent)
    {
        map.OriginX = (float)(extent.MinX - RimM);
        map.OriginY = (float)(extent.MinY - RimM);
        double side = Math.Max(extent.MaxX - map.OriginX, extent.MaxY - map.OriginY) + RimM;
        map.Unit = (float)Tolerances.RoundUp(side / MapIndex.Side, 3);

        // A line is as thick as its corners may move: half a diagonal of the grid, and the rounding of floats.
        const double HalfDiagonal = 0.71;
        double farthest = Math.Max(Math.Abs(map.OriginX), Math.Abs(map.OriginY)) + (MapIndex.Side * map.Unit);
        map.Thickness = (float)((HalfDiagonal * map.Unit) + (4 * BrakingTerms.FloatSpacing * farthest));
    }

    private static int[] OnGrid(MapIndex map, Vec point) =>
        [(int)Math.Round((point.X - map.OriginX) / map.Unit), (int)Math.Round((point.Y - map.OriginY) / map.Unit)];

    private static Vec At(MapIndex map, IReadOnlyList<int> words, int corner) =>
        new(map.OriginX + ((double)words[2 * corner] * map.Unit), map.OriginY + ((double)words[(2 * corner) + 1] * map.Unit));
}
