using System.Collections.Concurrent;
using Cbf.Calibration.Fleets;
using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Rooms.Tests;

/// <summary>Rooms whose walls have many edges close together, and calibrated physical robots to put in them.</summary>
internal static class Walls
{
    /// <summary>Each room and robot is certified once, and serves this many runs.</summary>
    private const int RunsInEach = 50;

    private const int Robots = 16;

    private static readonly ConcurrentDictionary<int, Lazy<FleetRobot>> Fleet = new();
    private static readonly ConcurrentDictionary<int, Lazy<(Scenario Room, byte[] Blob)>> Rooms = new();

    public static string[] Kinds { get; } = ["rounded fence", "toothed", "rounded polygons", "mapped"];

    public static string KindOf(int seed) => Kinds[seed % Kinds.Length];

    /// <summary>A hostile driver, from a start whose true clearance lies in a range above the pose's error.</summary>
    public static DirectBench Bench(int seed, double leastM, double mostM, out Scenario run)
    {
        int index = (seed % Kinds.Length) + (seed / (RunsInEach * Kinds.Length) * Kinds.Length);
        (Scenario room, byte[] blob) = Rooms.GetOrAdd(index, key => new(() => Build(key))).Value;
        Random random = new(seed);
        double errorM = room.Robot.Pose.InitialErrorM;
        Pose start = Campaigns.StartBetween(errorM + leastM, errorM + mostM, room, random);
        run = Genes.Draw(random, null, PlantKind.Physical).Vary(room with { Start = start });

        Configuration board = Configuration.TryRead(blob, blob.Length, out _);
        (board.Mission.StartX, board.Mission.StartY) = ((float)start.XM, (float)start.YM);
        board.Mission.StartHeading = (float)start.HeadingRad;
        return new DirectBench(run, board);
    }

    private static (Scenario Room, byte[] Blob) Build(int index)
    {
        Random random = new(index);
        int round = index / Kinds.Length;
        FleetRobot robot = Fleet.GetOrAdd(round % Robots, key => new(() => Calibration.Fleets.Fleet.Build(RobotFile.Reference, key, seed: 1))).Value;
        Scenario room = (index % Kinds.Length) switch
        {
            0 => Scenes.Open with { FenceM = RoundedSquare(0.45, random.Between(0.07, 0.15), sides: 7) },
            1 => Pen(Toothed(random.Between(0.005, 0.06), teeth: random.Next(20, 150))),
            2 => Pen(RoundedSquare(0.45, random.Between(0.07, 0.15), sides: random.Next(8, 40))),
            _ => Mapped(round),
        };
        room = room with
        {
            Robot = robot.File,
            Plant = robot.Truth,
            Driver = DriverKind.Parked,
            DurationS = 40,
            PoseFixes = new PoseFixSpec { PeriodS = 0.2 },
        };
        return (room, FirmwareConfiguration.Of(room).Blob);
    }

    /// <summary>The shipped flat, and the real maps where they are at hand.</summary>
    private static Scenario Mapped(int round) => round % (Scenes.RealMaps.Length + 1) is var map and > 0
        ? Scenes.OnRealMap(Scenes.RealMaps[map - 1])
        : Scenes.Example("rooms/flat") with { WaypointsM = [] };

    /// <summary>Two polygons that together keep out all round a ring, which starts on the x axis or just above it.</summary>
    private static Scenario Pen(Point[] ring)
    {
        int half = ring.Length / 2;
        Point[] upper = [.. ring[..(half + 1)], new(-1, ring[half].Y), new(-1, 1), new(1, 1), new(1, ring[0].Y)];
        Point[] lower = [.. ring[half..], ring[0], new(1, ring[0].Y), new(1, -1), new(-1, -1), new(-1, ring[half].Y)];
        return Scenes.Open with { KeepOuts = new KeepOuts([upper, lower]), FenceM = Scenes.Rectangle(-0.9, -0.9, 0.9, 0.9) };
    }

    private static Point[] Toothed(double depthM, int teeth) =>
        [.. Enumerable.Range(0, 2 * teeth).Select(i => Round(default, i % 2 == 0 ? 0.45 : 0.45 + depthM, Math.PI * i / teeth))];

    private static Point[] RoundedSquare(double halfM, double radiusM, int sides) =>
    [
        .. from corner in Enumerable.Range(0, 4)
           let centre = Round(default, (halfM - radiusM) * Math.Sqrt(2), (corner + 0.5) * Math.PI / 2)
           from i in Enumerable.Range(0, sides + 1)
           select Round(centre, radiusM, (corner + ((double)i / sides)) * Math.PI / 2),
    ];

    private static Point Round(Point centre, double radiusM, double angle) =>
        new(centre.X + (radiusM * Math.Cos(angle)), centre.Y + (radiusM * Math.Sin(angle)));
}
