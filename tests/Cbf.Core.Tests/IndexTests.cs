using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Core.Tests;

/// <summary>The index by place, against looking at every obstacle in double precision.</summary>
public class IndexTests
{
    [Theory]
    [InlineData(1, 12, 8, 4.0, 0.0)]
    [InlineData(2, 60, 6, 8.0, 0.0)]
    [InlineData(3, 250, 8, 28.0, 0.0)]
    [InlineData(4, 12, 8, 4.0, 900.0)]
    public void No_obstacle_is_nearer_than_the_board_believes_and_it_knows_its_side(int seed, int polygons, int corners, double sideM, double shiftM)
    {
        Random random = new(seed);
        Scenario scenario = Room(random, polygons, corners, sideM, shiftM);
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(scenario);
        Assert.Equal(0, firmware.Blob.Length % 4);
        Segment[] edges = [.. scenario.Outline.Rings.SelectMany(ring => Segment.Round(ring.ToVecs()))];
        Outlook outlook = new(firmware.Configuration.Arena, firmware.Configuration.Map, 0.02f);
        (int buried, double rounding) = (0, firmware.Configuration.Braking.Rounding);
        for (int trial = 0; trial < 3000; trial++)
        {
            Vec place = new((float)(shiftM + ((sideM + 4) * random.NextDouble()) - 2), (float)(((sideM + 4) * random.NextDouble()) - 2));
            outlook.Refresh((float)place.X, (float)place.Y, error: 0, Outlook.MostKept);
            double clearance = edges.Min(edge => edge.DistanceTo(place)) - 0.07;
            if (Math.Abs(clearance + 0.07) > 0.005)
            {
                Assert.Equal(int.IsOddInteger(edges.Count(edge => edge.CrossesRayFrom(place))), outlook.IsBuried);
            }

            buried += outlook.IsBuried ? 1 : 0;
            double believed = outlook.Nearest.Take(outlook.Count).Select(kept => kept.Locate((float)place.X, (float)place.Y)).Append(outlook.HorizonAt((float)place.X, (float)place.Y, 0)).Min();
            Assert.True(outlook.IsBuried || believed - rounding <= Math.Max(0, clearance), $"{place}: {believed} against {clearance}");
            Assert.True(outlook.IsBuried || believed >= Math.Min(clearance, 0.06) - 0.04, $"{place}: {believed} against {clearance}");
        }

        Assert.InRange(buried, 30, 1500);
    }

    [Fact]
    public void Discs_that_were_changed_after_the_index_was_built_are_all_looked_at()
    {
        Configuration configuration = Scenes.Example("arenas/forest").Configure();
        Assert.NotEqual(0, configuration.Map.Length);
        (configuration.Arena.Discs[93], configuration.Arena.Discs[94]) = (-1.8f, 0.2f);
        Outlook outlook = new(configuration.Arena, configuration.Map, 0.02f);
        outlook.Refresh(-1.8f, 0, error: 0, Outlook.MostKept);
        Assert.Equal(31, outlook.Nearest[0].Id);
    }

    [Fact]
    public void A_damaged_index_under_a_good_checksum_is_refused_or_harmless_to_read()
    {
        Random random = new(7);
        Configuration sound = Room(random, 12, 8, 4, 0).Configure();
        byte[] blob = sound.ToBlob();
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] damaged = [.. blob];
            damaged[^(5 + random.Next(sound.Map.Length + 12))] = (byte)random.Next(256);
            BitConverter.GetBytes(Crc32.Compute(damaged, 0, damaged.Length - 4)).CopyTo(damaged, damaged.Length - 4);
            Configuration read = Configuration.TryRead(damaged, damaged.Length, out _);
            refused += read is null ? 1 : 0;
            for (int look = 0; read is not null && look < 20; look++)
            {
                new Outlook(read.Arena, read.Map, 0.02f).Refresh(4 * random.NextSingle(), 4 * random.NextSingle(), error: 0, Outlook.MostKept);
            }
        }

        Assert.InRange(refused, 300, 2900);
    }

    [Fact]
    public void An_arena_that_the_memory_cannot_hold_is_refused_with_advice()
    {
        InputException refusal = Assert.Throws<InputException>(() => Room(new Random(1), 600, 8, 28, 0).Configure());
        Assert.Contains("Use a part of the map", refusal.Message);
    }

    /// <summary>Star-shaped polygons of either winding, one to a square of a grid.</summary>
    private static Scenario Room(Random random, int polygons, int corners, double sideM, double shiftM)
    {
        int across = (int)Math.Ceiling(Math.Sqrt(polygons));
        double pitch = sideM / across;
        IReadOnlyList<Point> Ring(int index) =>
        [
            .. Enumerable.Range(0, corners).Select(corner => (Angle: (index % 2 == 0 ? 2 : -2) * Math.PI * corner / corners, Size: pitch * (0.1 + (0.3 * random.NextDouble()))))
                .Select(ray => new Point(
                    shiftM + (pitch * ((index % across) + 0.5)) + (ray.Size * Math.Cos(ray.Angle)), (pitch * ((index / across) + 0.5)) + (ray.Size * Math.Sin(ray.Angle)))),
        ];
        RobotSpec robot = RobotFile.Reference with { Filter = new() { LargestCoordinateM = shiftM + 40 } };
        return Scenes.Open with { Robot = robot, WaypointsM = [], Outline = new([.. Enumerable.Range(0, polygons).Select(Ring)], false) };
    }
}
