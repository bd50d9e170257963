using Cbf.Core.Safety;
using Cbf.Core.Setup;
using static Cbf.Core.Tests.Claim.HandMadeIndex;
using static Cbf.Core.Tests.Claim.RoundRobot;

namespace Cbf.Core.Tests.Claim;

/// <summary>
/// Step 4 of the proof: what is kept, how far away the rest is, and on which side of the walls a place lies.
/// </summary>
public class OutlookTests
{
    private const double Tolerance = 1e-5;

    private readonly Configuration _configuration = Configure();

    [Fact]
    public void The_nearest_are_kept_in_order_and_the_nearest_that_is_dropped_is_the_horizon()
    {
        Random random = new(1);
        float[] clearances = [0.2f, 0.3f, 0.4f, 0.5f, 0.6f, 0.7f];
        for (int trial = 0; trial < 20; trial++)
        {
            random.Shuffle(clearances);
            _configuration.Arena.Discs = [.. clearances.SelectMany(clear => new[] { 1 + clear + BodyRadius, 2, 0 })];
            Outlook outlook = Look(1, 2, most: 3);
            Assert.Equal([0.2, 0.3, 0.4], Kept(outlook).Select(kept => Math.Round(kept.PickedClearance, 4)));
            Assert.Equal(0.5, outlook.HorizonAt(1, 2, error: 0), Tolerance);
        }
    }

    [Fact]
    public void A_full_arena_is_looked_at_to_its_last_disc_and_its_last_side()
    {
        IEnumerable<int> all = Enumerable.Range(0, Arena.Capacity);
        _configuration.Arena.Discs = [.. all.SelectMany(i => new[] { 0, 4 - (0.1f * i), 0.05f })];
        _configuration.Arena.Fence = [.. all.SelectMany(i => new[] { 5 * MathF.Cos(0.19f * i), 5 * MathF.Sin(0.19f * i) })];
        Assert.Equal(31, Look(0, 0).Nearest[0].Id);
        Assert.Equal(63, Look(4.8f * MathF.Cos(0.19f * 30.5f), 4.8f * MathF.Sin(0.19f * 30.5f)).Nearest[0].Id);
    }

    [Theory]
    [InlineData(0.03f, -0.04f, 0f, 0.05)]
    [InlineData(0f, 0f, 0.02f, 0.02)]
    [InlineData(-0.3f, 0.4f, 0.02f, 0.52)]
    public void The_way_made_and_the_pose_error_draw_the_horizon_in(float dx, float dy, float error, double lost)
    {
        _configuration.Arena.Discs = [1.5f, 2, 0, 1, 3, 0];
        Assert.Equal(1 - BodyRadius - lost, Look(1, 2, most: 1).HorizonAt(1 + dx, 2 + dy, error), Tolerance);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(51, 0.102)]
    [InlineData(255, 2.5908)]
    public void What_the_leaf_does_not_name_is_as_near_as_its_reach(int code, double reach)
    {
        _configuration.Arena.Discs = [9, 9, 0, 8, 8, 0];
        _configuration.Indexed([], head: code);
        Assert.Equal(reach, Look(0, 0, most: 1).HorizonAt(0, 0, error: 0), Tolerance);
    }

    [Theory]
    [InlineData(2, 0.2)]
    [InlineData(3, 0.0152)]
    public void The_reach_of_a_version_2_blob_is_in_even_steps_of_a_centimetre(int version, double reach)
    {
        byte[] blob = new byte[100];
        _configuration.Indexed([], head: 20);
        _configuration.Map.Transfer(new BlobCursor(blob, 0, 100, isWriting: true) { Version = version });
        MapIndex read = new();
        read.Transfer(new BlobCursor(blob, 0, 100, isWriting: false) { Version = version });
        IndexCell cell = new(read);
        cell.Find(0, 0);
        Assert.Equal(reach, cell.Reach, Tolerance);
    }

    /// <summary>
    /// The robot may roam by its radius, or four periods' travel if that is more, and the error at the look.
    /// </summary>
    [Theory]
    [InlineData(0.01f, 0f, 0f, 0.1f)]
    [InlineData(0.05f, 0f, 0f, 0.2f)]
    [InlineData(0.01f, 0.03f, 0f, 0.13f)]
    [InlineData(0.01f, 0.03f, 0.05f, 0.08f)]
    public void Once_edges_are_left_out_there_is_no_horizon_beyond_the_roaming_limit(
        float periodsTravel, float errorThen, float errorNow, float longestWay)
    {
        _configuration.Indexed(Box(1, -1, 2, 1));
        Outlook outlook = new(_configuration.Arena, _configuration.Map, periodsTravel);
        outlook.Refresh(0, 0, errorThen, Outlook.MostKept);
        Assert.Equal(1, outlook.Count);
        Assert.InRange(outlook.HorizonAt(0, longestWay - 0.001f, errorNow), 2, 3);
        Assert.Equal(0, outlook.HorizonAt(0, longestWay + 0.001f, errorNow));
    }

    [Theory]
    [InlineData(0.87f, 0.04f, 2)]
    [InlineData(0.85f, 0.04f, 1)]
    [InlineData(0.89f, 0f, 1)]
    public void An_edge_is_kept_if_roaming_and_the_pose_error_could_bring_the_robot_before_it(
        float y, float error, int kept)
    {
        _configuration.Indexed(Box(1, -1, 3, 1));
        Assert.Equal(kept, Look(0, y, error: error).Count);
    }

    [Theory]
    [InlineData(0.009, 3)]
    [InlineData(0.011, 2)]
    public void An_edge_too_short_to_have_a_sure_side_is_kept(double length, int kept)
    {
        _configuration.Indexed([(1, 0.5), (1, -0.5), (2, -0.5), (2, length - 0.5), (1, 0.5)]);
        Assert.Equal(kept, Look(0, -1).Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fence_side_is_kept_whichever_way_it_runs(bool isIndexed)
    {
        _configuration.Arena.Fence = [-4, -4, 4, -4, 4, 4, -4, 4];
        _ = isIndexed ? _configuration.Indexed([]) : null;
        Assert.Equal([32, 33, 34, 35], Kept(Look(0, 0)).Select(side => side.Id).Order());
    }

    [Fact]
    public void Discs_and_a_fence_that_the_index_was_not_built_for_are_each_looked_at_once()
    {
        _configuration.Arena.Discs = [3, 0, 0];
        _configuration.Indexed([], head: LongReach | MapIndex.OutsideFence).Arena.Discs = [3, 0, 0, 1, 0, 0];
        Outlook outlook = Look(0, 0);
        Assert.Equal([1, 0], Kept(outlook).Select(disc => disc.Id));
        Assert.False(outlook.IsBuried);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_place_is_buried_if_it_is_beyond_the_fence_or_in_a_polygon(bool isFenceChanged)
    {
        _configuration.Arena.Fence = [-4, -5, 3, -4, 3, 4, -4, 3];
        _configuration.Indexed([(0, -2), (2, 0), (0, 2), (-2, 0), (0, -2)]).Map.GrowthInside = 0.03f;
        _configuration.Map.Fingerprint += isFenceChanged ? 1 : 0;
        Random random = new(2);
        for (int trial = 0; trial < 300; trial++)
        {
            float x = (10 * random.NextSingle()) - 5, y = (10 * random.NextSingle()) - 5;
            bool isInPolygon = Math.Abs(x) + Math.Abs(y) < 2;
            bool isBeyondFence = x < -4 || x > 3 || y < -5 + ((x + 4) / 7) || y > 3 + ((x + 4) / 7);
            Outlook outlook = Look(x, y);
            Assert.Equal(isInPolygon || isBeyondFence, outlook.IsBuried);
            Assert.True(!outlook.IsBuried || outlook.BuriedGrowth == (isInPolygon ? 0.03f : 0));
        }
    }

    [Theory]
    [InlineData(-2.5f, true)]
    [InlineData(0f, false)]
    public void The_side_is_counted_from_that_of_the_mark(float x, bool isBuried)
    {
        _configuration.Indexed(Box(-3, -4, -1, -2), head: LongReach | MapIndex.InsideOutline);
        Assert.Equal(isBuried, Look(x, -3.2f).IsBuried);
    }

    [Theory]
    [InlineData(-0.5f, false)]
    [InlineData(0.5f, true)]
    public void An_edge_changes_the_side_only_if_it_lies_between_the_mark_and_the_place(float x, bool isBuried)
    {
        _configuration.Indexed([(0, 4), (0, -4)]);
        Assert.Equal(isBuried, Look(x, 0).IsBuried);
    }

    [Fact]
    public void A_line_through_a_corner_crosses_just_one_of_its_two_sides()
    {
        _configuration.Arena.Fence = [2, 0, 5, -1, 5, 1];
        IndexCell cell = new(_configuration.Map) { MarkX = 0, MarkY = 0, X = 4, Y = 0 };
        Obstacle side = new(_configuration.Arena, _configuration.Map);
        IEnumerable<int> sides = Enumerable.Range(Arena.Capacity, 3);
        Assert.Single(sides, number => side.TryLoad(number) && side.LiesBetweenMarkAndPlace(cell));
    }

    [Fact]
    public void A_short_step_in_the_clear_keeps_its_side_whatever_that_of_the_mark()
    {
        _configuration.Indexed(Box(-3, -4, -1, -2), head: LongReach | MapIndex.InsideOutline);
        Outlook outlook = Look(1, 1);
        outlook.Refresh(1.01f, 1.01f, error: 0, Outlook.MostKept);
        Assert.False(outlook.IsBuried);
    }

    [Fact]
    public void A_robot_that_finds_itself_buried_has_no_horizon_until_it_has_looked_at_all_edges()
    {
        _configuration.Indexed(Box(0, 0, 2, 2));
        Outlook outlook = Look(1, 0.05f);
        Assert.Equal((true, 0, 0f), (outlook.IsBuried, outlook.Count, outlook.HorizonAt(1, 0.05f, error: 0)));
        outlook.Refresh(1, 0.05f, error: 0, Outlook.MostKept);
        Assert.Equal((true, 4), (outlook.IsBuried, outlook.Count));
    }

    [Theory]
    [InlineData(0.89f, 0f, 1.01f, 0f)]
    [InlineData(-2f, 0f, 2f, 0f)]
    [InlineData(0.97f, 0f, 1.01f, 0f)]
    [InlineData(2f, -1.11f, 2f, -0.99f)]
    [InlineData(0.92f, -1.08f, 1.005f, -0.995f)]
    public void A_step_that_could_have_crossed_a_wall_finds_the_side_anew(float x, float y, float nextX, float nextY)
    {
        _configuration.Indexed(Box(1, -1, 3, 1));
        Outlook outlook = Look(x, y);
        Assert.False(outlook.IsBuried);
        outlook.Refresh(nextX, nextY, error: 0, Outlook.MostKept);
        Assert.True(outlook.IsBuried);
    }

    [Fact]
    public void So_does_one_to_the_mirror_image_of_the_place()
    {
        _configuration.Indexed(Box(-1, 1, 1, 3));
        Outlook outlook = Look(0, -2);
        outlook.Refresh(0, 2, error: 0, Outlook.MostKept);
        Assert.True(outlook.IsBuried);
    }

    [Fact]
    public void A_step_out_of_a_leaf_with_no_reach_finds_the_side_anew()
    {
        Outlook outlook = LookInOneLeafThenStepToAnother(head: 1, nextHead: LongReach | MapIndex.InsideOutline);
        Assert.True(outlook.IsBuried);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_leaf_that_cannot_tell_its_side_leaves_it_as_it_was_with_no_room_and_no_proof_of_overlap(bool wasBuried)
    {
        Outlook outlook = LookInOneLeafThenStepToAnother(
            head: 1 | (wasBuried ? MapIndex.InsideOutline : 0),
            nextHead: MapIndex.SidesUnknown | (wasBuried ? 0 : MapIndex.InsideOutline));
        Assert.Equal(wasBuried, outlook.IsBuried);
        Assert.Equal(0, outlook.HorizonAt(-1.99f, 0, error: 0));
        Assert.True(outlook.BuriedGrowth > BodyRadius);
    }

    private static IEnumerable<Obstacle> Kept(Outlook outlook) => outlook.Nearest.Take(outlook.Count);

    private Outlook LookInOneLeafThenStepToAnother(int head, int nextHead)
    {
        Write(_configuration.Map, [1, MapIndex.LeafMark + 3, MapIndex.LeafMark + 4, head, nextHead]).GrowthInside = 0;
        Outlook outlook = Look(-2.01f, 0);
        outlook.Refresh(-1.99f, 0, error: 0, Outlook.MostKept);
        return outlook;
    }

    private Outlook Look(float x, float y, int most = Outlook.MostKept, float error = 0)
    {
        Outlook outlook = new(_configuration.Arena, _configuration.Map, TopSpeed * Period);
        outlook.Refresh(x, y, error, most);
        return outlook;
    }
}
