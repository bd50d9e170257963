using Cbf.Files;
using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Rooms.Tests;

public class OutlineTests
{
    [Fact]
    public void Simplifying_a_map_only_grows_its_keep_outs_and_by_no_more_than_is_stated()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            Random random = new(seed);
            AssertOnlyGrown(Scenes.Open with { KeepOuts = new([], Ragged(random)) }, random, 1500);
        }
    }

    [SkippableTheory]
    [InlineData(0, 530)]
    [InlineData(1, 530)]
    [InlineData(2, 530)]
    [InlineData(3, 20)]
    public void So_does_simplifying_a_real_map(int map, int mostEdges)
    {
        Scenario scenario = Scenes.OnRealMap(Scenes.RealMaps[map]);
        Assert.InRange(scenario.Outline.Edges, 4, mostEdges);
        AssertOnlyGrown(scenario, new Random(1), 3000);
    }

    [Fact]
    public void The_outline_of_overlapping_polygons_covers_them_and_at_most_five_millimetres_more()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            Random random = new(seed);
            Scenario room = RandomRooms.Unchecked(random, isMaze: seed % 3 == 0, isMap: false);
            Point[] round = [.. Enumerable.Range(0, 200).Select(i => (Vec.Toward(-Math.Tau * i / 200) * 0.4).ToPoint())];
            room = room with { KeepOuts = new([.. room.KeepOuts.Polygons, round]), FenceM = [], Obstacles = [] };
            Segment[] sides = [.. room.KeepOuts.Polygons.SelectMany(polygon => Segment.Round(polygon.ToVecs()))];
            Ground ground = new(room);
            Assert.InRange(room.Outline.Edges, 3, sides.Length - 100);
            for (int i = 0; i < 600; i++)
            {
                Segment side = sides[random.Next(sides.Length)];
                Vec point = Vec.Between(side.From, side.To, random.NextDouble()) + (Vec.Toward(i) * random.Between(1e-6, 0.01));
                bool isInside = room.KeepOuts.Polygons.Any(polygon => Scenes.Surrounds(polygon, point));
                double distance = sides.Min(other => other.DistanceTo(point));
                Assert.True(room.Outline.KeepsOut(point) ? isInside || distance <= 0.0051 : !isInside, $"seed {seed} at {point.X}, {point.Y}");
                Assert.Equal(isInside ? -distance : distance, ground.ClearanceM(point.X, point.Y) + Scenes.BodyRadiusM, 1e-9);
            }
        }
    }

    [Fact]
    public void The_referee_measures_to_a_map_s_cells()
    {
        for (int seed = 0; seed < 8; seed++)
        {
            Random random = new(seed);
            OccupancyMap map = Ragged(random);
            Ground ground = new(Scenes.Open with { KeepOuts = new([], mask: map) });
            for (int i = 0; i < 60; i++)
            {
                Vec inCells = random.In(new Box(-2, -2, map.Cells.Width + 2, map.Cells.Height + 2)), point = map.ToFloor(inCells);
                double cells = map.Cells.DistanceToCell(inCells, false, 40) - map.Cells.DistanceToCell(inCells, true, 40);
                Assert.Equal((cells * map.ResolutionM) - Scenes.BodyRadiusM, ground.ClearanceM(point.X, point.Y), 1e-9);
            }
        }
    }

    [Fact]
    public void A_slanted_wall_becomes_a_few_edges()
    {
        CellGrid cells = Scenes.Grid(200, 100, (x, y) => y < 20 + (0.37 * x));
        Assert.InRange((Scenes.Open with { KeepOuts = new([], new OccupancyMap(cells, 0.05, default, 0)) }).Outline.Edges, 4, 10);
    }

    [Fact]
    public void A_tight_passage_keeps_its_width()
    {
        // A post stands four cells from a wall, beside a step in it that would otherwise be bridged.
        CellGrid cells = Scenes.Grid(60, 40, (x, y) => y >= (x < 24 ? 1 : 0) && !(x == 30 && y == 4));
        Outline outline = (Scenes.Open with { KeepOuts = new([], new OccupancyMap(cells, 0.05, default, 0)) }).Outline;
        Assert.False(outline.KeepsOut(new Vec(1.525, 0.005)));
    }

    [Fact]
    public void A_map_a_mask_and_polygons_all_keep_out()
    {
        OccupancyMap map = new(Scenes.Grid(40, 40, (x, y) => x > 9 || y > 9), 0.1, default, 0);
        OccupancyMap mask = new(Scenes.Grid(15, 20, (x, y) => x > 4 || y < 15), 0.2, default, 0);
        Outline outline = (Scenes.Open with { KeepOuts = new([Scenes.Rectangle(2, 2, 2.5, 2.5)], map, mask) }).Outline;
        Vec[] points = [new(1.5, 1.5), new(0.5, 0.5), new(0.5, 3.5), new(2.2, 2.2), new(3.5, 2), new(-1, 2)];
        Assert.Equal([false, true, true, true, true, true], points.Select(point => outline.KeepsOut(point)));
    }

    [Fact]
    public void A_map_with_too_many_edges_is_refused_until_a_fence_picks_a_part_of_it()
    {
        CellGrid posts = Scenes.Grid(400, 400, (x, y) => x % 12 > 0 || y % 12 > 0);
        Scenario hall = Scenes.Open with { KeepOuts = new([], new OccupancyMap(posts, 0.05, default, 0)) };
        Assert.Contains("limit is 2000. Put a fence_m", Assert.Throws<InputException>(() => Scenes.Parse(ScenarioFile.ToText(hall))).Message);
        Assert.InRange(Scenes.Parse(ScenarioFile.ToText(hall with { FenceM = Scenes.Rectangle(1, 1, 9, 9) })).Outline.Edges, 800, 1000);
    }

    private static OccupancyMap Ragged(Random random)
    {
        (int width, int height, double specks) = (random.Next(30, 70), random.Next(30, 70), random.Between(0, 0.02));
        (Vec Centre, double Radius)[] blots = [.. Enumerable.Range(0, 8).Select(_ => (random.In(new Box(0, 0, width, height)), random.Between(1, 7)))];
        CellGrid cells = Scenes.Grid(width, height, (x, y) => random.NextDouble() > specks
            && y > (0.2 * x) - random.Between(0, 3)
            && blots.All(blot => blot.Centre.DistanceTo(new Vec(x, y)) > blot.Radius + random.NextDouble()));
        return new OccupancyMap(cells, new[] { 0.02, 0.05, 0.05, 0.1 }[random.Next(4)], random.In(new Box(-9, -9, 9, 9)), random.Between(-3, 3));
    }

    private static void AssertOnlyGrown(Scenario scenario, Random random, int samples)
    {
        (OccupancyMap map, Outline outline) = (scenario.KeepOuts.Map, scenario.Outline);
        Assert.Equal(Math.Clamp(map.ResolutionM, 0.02, 0.05), outline.GrowthM);

        // Points near the cells' border, and near the outline's edges, are where a mistake would show.
        Vec axis = Vec.Toward(map.YawRad);
        Vec ToCells(Vec point) => new Vec(axis.Dot(point - map.Origin), axis.Cross(point - map.Origin)) * (1 / map.ResolutionM);
        Segment[] edges = [.. outline.Rings.SelectMany(ring => Segment.Round([.. ring.ToVecs().Select(ToCells)]))];
        Segment[] borders = [.. map.Cells.Borders()];
        for (int i = 0; i < samples; i++)
        {
            Segment side = i % 2 == 0 ? edges[random.Next(edges.Length)] : borders[random.Next(borders.Length)];
            Vec inCells = Vec.Between(side.From, side.To, Math.Clamp(random.Between(-0.2, 1.2), 0, 1)) + (Vec.Toward(i) * Math.Pow(10, random.Between(-3, 0.5)));
            double distanceM = map.Cells.DistanceToCell(inCells, false, 5) * map.ResolutionM;
            if (!outline.KeepsOut(map.ToFloor(inCells)))
            {
                Assert.True(distanceM > 0, $"the kept-out point {inCells.X}, {inCells.Y} has become free");
                continue;
            }

            // A pocket that is filled has no room for the body beyond the growth.
            bool isPocket = edges.All(edge => edge.DistanceTo(inCells) * map.ResolutionM > distanceM - outline.GrowthM + 1e-4);
            Assert.InRange(distanceM, 0, outline.GrowthM + 1e-4 + (isPocket ? Scenes.BodyRadiusM : 0));
        }
    }
}
