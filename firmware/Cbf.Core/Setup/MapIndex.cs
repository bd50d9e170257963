namespace Cbf.Core.Setup;

/// <summary>
/// The outline of the polygons and maps, and an index of all obstacles by place. It is read in place from the blob,
/// since the heap has no room for a second copy.
/// </summary>
/// <remarks>
/// All is little-endian 16-bit words. First come the corners, x and y in <see cref="Unit"/>s from the origin, with each
/// ring's first corner repeated at its end and the keep-out on its left. Then comes a tree that halves a square of 65,536 units, across x and y in turn,
/// with its root first. A node is one word: the place of its two halves, or <see cref="LeafMark"/> plus the place of a leaf.
/// A leaf is a head, and runs of obstacle numbers. Every obstacle that it does not name is at least its reach from its cell.
/// </remarks>
internal sealed class MapIndex
{
    /// <summary>Discs count from 0 and fence sides from 32. Edge number <see cref="FirstEdge"/> + i starts at corner i.</summary>
    public const int FirstEdge = 2 * Arena.Capacity;

    /// <summary>The most obstacles that a leaf names, and the most halvings that lead to it. These fix the cost of a look-up.</summary>
    public const int MostNamed = 8, MostDepth = 26;

    public const int Side = 1 << 16, LeafMark = 1 << 15;

    /// <summary>A leaf's head: the code of its reach, the sides on which its mark lies, its count of runs, and the mark's nudges.</summary>
    public const int ReachMask = 0xFF, OutsideFence = 1 << 8, InsideOutline = 1 << 9, RunsShift = 10, RunsMask = 0xF, NudgesShift = 14;

    /// <summary>The mark is the cell's centre, moved by up to three of these so that it is on no line.</summary>
    public const int NudgeX = 5, NudgeY = 3;

    /// <summary>A run: its first number, and from the shift on its length.</summary>
    public const int NumberMask = 0xFFF, LengthShift = 12;

    /// <summary>The code of a leaf with no reach, whose cell is crossed by a line that it does not name.</summary>
    public const int SidesUnknown = 0;

    /// <summary>The codes' steps are fine near zero, where a millimetre decides whether a robot can move. Version 2 had even ones.</summary>
    private const float ReachUnit = 4e-5f, EvenReachStep = 0.01f;

    /// <summary>A growth, in metres, that rules nothing out.</summary>
    public const float UnknownGrowth = 1000f;

    public float OriginX, OriginY, Unit = 1f;

    /// <summary>How far the stored corners can lie from the true ones. The robot keeps this much further from an edge.</summary>
    public float Thickness;

    /// <summary>
    /// The outline is larger than what the user drew. These say how far from that a point on an edge can be, and a point inside.
    /// They differ for a map, where whole pockets of free floor are filled in.
    /// </summary>
    public float Growth = UnknownGrowth, GrowthInside = UnknownGrowth;

    public int Corners;

    /// <summary>The <see cref="Arena.Fingerprint"/> of the discs and fence that were indexed.</summary>
    public int Fingerprint;

    /// <summary>The words are <see cref="Length"/> bytes of this from <see cref="Start"/> on. With none, there is no index.</summary>
    public byte[] Bytes = new byte[0];
    public int Start, Length;

    private bool _hasEvenSteps;

    /// <summary>The reach that a leaf's code stands for.</summary>
    public float ReachOf(int code) => _hasEvenSteps ? code * EvenReachStep : code * (code - 1) * ReachUnit;

    /// <summary>Lets go of the blob. The configuration then lacks its polygons and maps, and must never drive again.</summary>
    public void Drop()
    {
        Bytes = new byte[0];
        Start = 0;
        Length = 0;
        Corners = 0;
    }

    public void Transfer(BlobCursor cursor)
    {
        _hasEvenSteps = cursor.Version < 3;
        if (3 <= cursor.Version)
        {
            cursor.NotNegative(ref Growth);
            cursor.NotNegative(ref GrowthInside);
        }

        cursor.Number(ref OriginX);
        cursor.Number(ref OriginY);
        cursor.Positive(ref Unit);
        cursor.NotNegative(ref Thickness);
        cursor.Integer(ref Corners);
        cursor.Integer(ref Fingerprint);
        cursor.Block(ref Bytes, ref Start, ref Length);
        if (cursor.Error == ConfigurationError.None && (Length != 0 || Corners != 0))
        {
            int visits = Length;
            bool isSound = 0 <= Corners && Corners < Length / 4 && IsSound(2 * Corners, 0, ref visits);
            cursor.Require(isSound, ConfigurationError.Damaged);
        }
    }

    private int Word(int place) => Bytes[Start + 2 * place] | (Bytes[Start + 2 * place + 1] << 8);

    /// <summary>Walks the whole tree once, so that no look-up can leave the words or take longer than promised.</summary>
    private bool IsSound(int place, int depth, ref int visits)
    {
        if (Length / 2 <= place || MostDepth < depth || --visits < 0)
        {
            return false;
        }

        int node = Word(place);
        return LeafMark <= node
            ? IsSoundLeaf(node - LeafMark)
            : IsSound(node, depth + 1, ref visits) && IsSound(node + 1, depth + 1, ref visits);
    }

    private bool IsSoundLeaf(int place)
    {
        int words = Length / 2, named = 0;
        if (words <= place || words <= place + ((Word(place) >> RunsShift) & RunsMask))
        {
            return false;
        }

        for (int runs = (Word(place) >> RunsShift) & RunsMask; 0 < runs; runs--)
        {
            int run = Word(place + runs), length = run >> LengthShift, end = (run & NumberMask) + length;
            named += length;
            if (length == 0 || (FirstEdge < end && Corners <= end - FirstEdge))
            {
                return false;
            }
        }

        return named <= MostNamed;
    }
}
