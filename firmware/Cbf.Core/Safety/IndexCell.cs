using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>The leaf of a <see cref="MapIndex"/> that holds one place.</summary>
internal sealed class IndexCell(MapIndex map)
{
    /// <summary>Every obstacle that the leaf does not name is at least this far from the body's rim.</summary>
    public float Reach;

    /// <summary>Where in the index's bytes the leaf's first run lies, and how many runs it has.</summary>
    public int FirstRun, Runs;

    /// <summary>The leaf names every line that crosses its cell, so the side of a place can be told from its mark.</summary>
    public bool KnowsSides;

    /// <summary>Which of <see cref="MapIndex.OutsideFence"/> and <see cref="MapIndex.InsideOutline"/> hold at the mark.</summary>
    public int MarkSides;

    public float MarkX, MarkY;

    /// <summary>The place. One beyond the indexed square is moved to its rim, which is no further from any obstacle.</summary>
    public float X, Y;

    private const float LastLine = MapIndex.Side - 1;

    /// <summary>In the index's units.</summary>
    private int _centreX, _centreY;

    public void Find(float x, float y)
    {
        float unit = map.Unit, originX = map.OriginX, originY = map.OriginY;
        float gridX = (x - originX) / unit, gridY = (y - originY) / unit;
        gridX = gridX < 0f ? 0f : gridX < LastLine ? gridX : LastLine;
        gridY = gridY < 0f ? 0f : gridY < LastLine ? gridY : LastLine;
        X = originX + gridX * unit;
        Y = originY + gridY * unit;

        int at = Descend((int)gridX, (int)gridY);
        int head = map.Bytes[at] | (map.Bytes[at + 1] << 8);
        int code = head & MapIndex.ReachMask, nudges = head >> MapIndex.NudgesShift;
        Reach = map.ReachOf(code);
        KnowsSides = code != MapIndex.SidesUnknown;
        FirstRun = at + 2;
        Runs = (head >> MapIndex.RunsShift) & MapIndex.RunsMask;
        MarkSides = head & (MapIndex.OutsideFence | MapIndex.InsideOutline);
        MarkX = originX + (_centreX + nudges * MapIndex.NudgeX) * unit;
        MarkY = originY + (_centreY + nudges * MapIndex.NudgeY) * unit;
    }

    /// <summary>Walks down the tree, halving across x and y in turn. Returns where in the bytes the leaf begins.</summary>
    private int Descend(int x, int y)
    {
        byte[] bytes = map.Bytes;
        int start = map.Start, at = start + 4 * map.Corners;
        int node = bytes[at] | (bytes[at + 1] << 8);
        int halfX = MapIndex.Side / 2, halfY = halfX;
        while (node < MapIndex.LeafMark)
        {
            at = start + 2 * node + ((x & halfX) == 0 ? 0 : 2);
            halfX >>= 1;
            node = bytes[at] | (bytes[at + 1] << 8);
            if (node < MapIndex.LeafMark)
            {
                at = start + 2 * node + ((y & halfY) == 0 ? 0 : 2);
                halfY >>= 1;
                node = bytes[at] | (bytes[at + 1] << 8);
            }
        }

        _centreX = (x & -halfX) | halfX;
        _centreY = (y & -halfY) | halfY;
        return start + 2 * (node - MapIndex.LeafMark);
    }
}
