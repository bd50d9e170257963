using Cbf.Core.Safety;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.HandMadeIndex;

namespace Cbf.Core.Tests.Claim;

/// <summary>The walk down a tree of five leaves, which are told apart by their reach.</summary>
public class IndexCellTests
{
    private const double Tolerance = 1e-5, Side = 16.384;

    /// <summary>The tree lies far enough into the words for places to need both of their bytes.</summary>
    private const int Root = 300, Leaves = Root + 9, Leaf = MapIndex.LeafMark + Leaves;

    /// <summary>
    /// The left half is a leaf, and so is the lower right quarter. The rest is halved across x, and its right across y.
    /// </summary>
    private static readonly int[] Tree =
        [Root + 1, Leaf, Root + 3, Leaf + 1, Root + 5, Leaf + 2, Root + 7, Leaf + 3, Leaf + 4];

    /// <summary>Places and centres are shares of the square's side.</summary>
    [Theory]
    [InlineData(0.49, 0.90, 10, 0.25, 0.5)]
    [InlineData(0.51, 0.49, 11, 0.75, 0.25)]
    [InlineData(0.74, 0.51, 12, 0.625, 0.75)]
    [InlineData(0.76, 0.74, 13, 0.875, 0.625)]
    [InlineData(0.76, 0.76, 14, 0.875, 0.875)]
    [InlineData(-0.2, 0.30, 10, 0.25, 0.5)]
    [InlineData(1.20, -0.2, 11, 0.75, 0.25)]
    [InlineData(1.20, 1.20, 14, 0.875, 0.875)]
    public void A_place_finds_the_leaf_of_its_cell_or_of_the_nearest(
        double x, double y, int code, double centreX, double centreY)
    {
        const int TwoNudges = 2 << MapIndex.NudgesShift;
        IEnumerable<int> heads = Enumerable.Range(10, 5).Select(reach => reach | TwoNudges);
        IndexCell cell = new(Write(new MapIndex { Corners = Root / 2 }, [.. new int[Root], .. Tree, .. heads]));
        cell.Find((float)(OriginX + (x * Side)), (float)(OriginY + (y * Side)));

        Assert.Equal(code * (code - 1) * 4e-5, cell.Reach, Tolerance);
        Assert.Equal(OriginX + (centreX * Side) + (2 * 5 * Unit), cell.MarkX, Tolerance);
        Assert.Equal(OriginY + (centreY * Side) + (2 * 3 * Unit), cell.MarkY, Tolerance);
        Assert.Equal(OriginX + Math.Clamp(x * Side, 0, Side - Unit), cell.X, Tolerance);
        Assert.Equal(OriginY + Math.Clamp(y * Side, 0, Side - Unit), cell.Y, Tolerance);
    }
}
