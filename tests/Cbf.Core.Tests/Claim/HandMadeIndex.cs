using Cbf.Core.Setup;

namespace Cbf.Core.Tests.Claim;

/// <summary>Writes an index by hand, in the layout that <see cref="MapIndex"/> describes.</summary>
internal static class HandMadeIndex
{
    /// <summary>The indexed square is 16.384 m wide. Its centre, the mark of a lone leaf, is at (-2, -3).</summary>
    public const float Unit = 0.00025f, OriginX = -10.192f, OriginY = -11.192f;

    /// <summary>The code of the longest reach, 2.59 m.</summary>
    public const int LongReach = 255;

    /// <summary>A ring of four edges, counter-clockwise, so that the keep-out is within.</summary>
    public static (double X, double Y)[] Box(double left, double bottom, double right, double top) =>
        [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)];

    /// <summary>Gives the arena an index of one leaf, which names every disc, fence side and edge.</summary>
    public static Configuration Indexed(this Configuration configuration, (double X, double Y)[] ring, int head = LongReach)
    {
        (int First, int Length)[] all =
        [
            (0, configuration.Arena.Discs.Length / 3),
            (Arena.Capacity, configuration.Arena.Fence.Length / 2),
            (MapIndex.FirstEdge, ring.Length - 1),
        ];
        int[] runs = [.. all.Where(run => run.Length > 0).Select(run => run.First | (run.Length << MapIndex.LengthShift))];
        int[] corners = [.. ring.SelectMany(corner => new[] { Units(corner.X - OriginX), Units(corner.Y - OriginY) })];
        int root = MapIndex.LeafMark + corners.Length + 1;
        Write(configuration.Map, [.. corners, root, head | (runs.Length << MapIndex.RunsShift), .. runs]);
        (configuration.Map.Corners, configuration.Map.Fingerprint) = (ring.Length, configuration.Arena.Fingerprint());
        return configuration;
    }

    /// <summary>As in a blob, other bytes come before the words.</summary>
    public static MapIndex Write(MapIndex map, int[] words)
    {
        map.Bytes = [.. new byte[6], .. words.SelectMany(word => new[] { (byte)word, (byte)(word >> 8) })];
        (map.Start, map.Length) = (6, 2 * words.Length);
        (map.OriginX, map.OriginY, map.Unit) = (OriginX, OriginY, Unit);
        return map;
    }

    private static int Units(double metres) => (int)Math.Round(metres / Unit);
}
