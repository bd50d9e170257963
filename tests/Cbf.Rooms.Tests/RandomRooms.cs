using Cbf.Geometry;
using Cbf.Maps;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Rooms.Tests;

/// <summary>Mazes and furnished rooms at any angle, as polygons or as maps, each with a way 100 mm wider than the body.</summary>
internal static class RandomRooms
{
    private const double SpareM = 0.1, WidthM = (2 * Scenes.BodyRadiusM) + SpareM;

    /// <summary>The room, and the time that its shortest way of that width takes at top speed, plus its turns at the top rate.</summary>
    public static (Scenario Room, double IdealS) Draw(int seed)
    {
        Random random = new(seed);
        while (true)
        {
            Scenario room = Unchecked(random, isMaze: seed % 2 == 0, isMap: seed % 4 >= 2);
            if (ShortestWay(room) is { } way && way[0].DistanceTo(way[^1]) > 1)
            {
                Vec[] legs = [Vec.Toward(room.Start.HeadingRad), .. Segment.Along(way).Select(leg => leg.Direction)];
                double idealS = (legs.Skip(1).Sum(leg => leg.Length) / room.Robot.Limits.SpeedMS.Max)
                    + (legs.Zip(legs.Skip(1), (a, b) => Math.Abs(a.AngleTo(b))).Sum() / room.Robot.Limits.TurnRateRadS);
                return (room with { DurationS = 10 + (4 * idealS) }, idealS);
            }
        }
    }

    /// <summary>A room that may have no way.</summary>
    public static Scenario Unchecked(Random random, bool isMaze, bool isMap)
    {
        Scenario room = isMaze ? Maze(random) : Furnished(random);
        double yaw = random.Next(3) == 0 ? 0 : random.Between(-Math.PI, Math.PI);
        Point start = Turned(new Point(room.Start.XM, room.Start.YM), yaw);
        room = room with
        {
            Start = new Pose(start.X, start.Y, random.Between(-Math.PI, Math.PI)),
            WaypointsM = [Turned(room.WaypointsM[0], yaw)],
            FenceM = [.. room.FenceM.Select(corner => Turned(corner, yaw))],
            Obstacles = [.. room.Obstacles.Select(disc => disc with { CenterM = Turned(disc.CenterM, yaw) })],
            KeepOuts = new([.. room.KeepOuts.Polygons.Select(polygon => polygon.Select(corner => Turned(corner, yaw)).ToArray())]),
        };
        return isMap ? AsMap(room, random.Next(2) == 0 ? 0.05 : 0.025) : room;
    }

    private static Point Turned(Point point, double yaw) => ((Vec.Toward(yaw) * point.X) + (Vec.Toward(yaw).Left * point.Y)).ToPoint();

    /// <summary>Half of the mazes are as narrow as is promised all the way.</summary>
    private static Scenario Maze(Random random)
    {
        (int columns, int rows) = (random.Next(3, 9), random.Next(3, 9));
        double wall = random.Between(0.02, 0.12), pitch = wall + WidthM + (random.Next(2) * random.Between(0, 0.3));
        HashSet<(int X, int Y)> seen = [], doors = [];
        Carve(0, 0);

        // A wall is known by its middle, in half cells.
        IEnumerable<Point[]> walls =
            from x in Enumerable.Range(1, (2 * columns) - 1)
            from y in Enumerable.Range(1, (2 * rows) - 1)
            where (x + y) % 2 == 1 && !doors.Contains((x, y)) && random.Next(12) > 0
            let half = new Vec(wall + (x % 2 * pitch), wall + (y % 2 * pitch)) * 0.5
            select Scenes.Rectangle((x * pitch / 2) - half.X, (y * pitch / 2) - half.Y, (x * pitch / 2) + half.X, (y * pitch / 2) + half.Y);
        return Scenes.Open with
        {
            Start = new Pose(pitch / 2, pitch / 2, 0),
            WaypointsM = [new((columns - 0.5) * pitch, (rows - 0.5) * pitch)],
            FenceM = Scenes.Rectangle(wall / 2, wall / 2, (columns * pitch) - (wall / 2), (rows * pitch) - (wall / 2)),
            KeepOuts = new([.. walls]),
        };

        void Carve(int x, int y)
        {
            seen.Add((x, y));
            (int X, int Y)[] neighbours = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)];
            random.Shuffle(neighbours);
            foreach ((int X, int Y) next in neighbours.Where(next => (uint)next.X < columns && (uint)next.Y < rows && !seen.Contains(next)))
            {
                doors.Add((x + next.X + 1, y + next.Y + 1));
                Carve(next.X, next.Y);
            }
        }
    }

    private static Scenario Furnished(Random random)
    {
        Box box = new(0, 0, random.Between(2.5, 6), random.Between(2, 4));
        int pieces = (int)(box.MaxX * box.MaxY * random.Between(0.5, 2));
        return Scenes.Open with
        {
            Start = new Pose(random.Between(0.1, 0.8), random.In(box).Y, 0),
            WaypointsM = [new(box.MaxX - random.Between(0.1, 0.8), random.In(box).Y)],
            FenceM = box.Corners.ToPoints(),
            Obstacles = [.. Enumerable.Range(0, random.Next(8)).Select(_ => new Disc(random.In(box).ToPoint(), random.Between(0.02, 0.3)))],
            KeepOuts = new([.. Enumerable.Range(0, pieces).Select(_ => Furniture(random, random.In(box)))]),
        };
    }

    /// <summary>A box, an L, a U or a star.</summary>
    private static Point[] Furniture(Random random, Vec at)
    {
        (double w, double h, double t, double yaw) = (random.Between(0.2, 1), random.Between(0.15, 0.7), random.Between(0.02, 0.09), random.Between(0, 7));
        Point[] shape = random.Next(4) switch
        {
            0 => Scenes.Rectangle(0, 0, w, h),
            1 => [new(0, 0), new(w, 0), new(w, t), new(t, t), new(t, h), new(0, h)],
            2 => [new(0, 0), new(0, h), new(t, h), new(t, t), new(w - t, t), new(w - t, h), new(w, h), new(w, 0)],
            _ => [.. Enumerable.Range(0, 7).Select(i => (Vec.Toward(Math.Tau * i / 7) * random.Between(0.05, 0.35)).ToPoint())],
        };
        return [.. shape.Select(corner => (at + Turned(corner, yaw).ToVec()).ToPoint())];
    }

    private static Scenario AsMap(Scenario room, double cellM)
    {
        (Ground ground, Box box) = (new(room), Box.Round(room.FenceM.ToVecs()).Grown(0.1));
        CellGrid cells = Scenes.Grid((int)((box.MaxX - box.MinX) / cellM), (int)((box.MaxY - box.MinY) / cellM), (x, y) =>
            ground.ClearanceM(box.MinX + ((x + 0.5) * cellM), box.MinY + ((y + 0.5) * cellM)) + Scenes.BodyRadiusM > 0.3 * cellM);
        return room with { FenceM = [], Obstacles = [], KeepOuts = new([], new OccupancyMap(cells, cellM, new Vec(box.MinX, box.MinY), 0)) };
    }

    /// <summary>On the corners and cells as given, and not on the outline.</summary>
    private static List<Vec> ShortestWay(Scenario room)
    {
        // The graph's nodes stand a little off each corner, and must still fit a passage of just the promised width.
        const double RoomM = WidthM / 2 / (1 + TangentGraph.Excess);
        Ground ground = new(room);
        (Vec start, Vec goal) = (new(room.Start.XM, room.Start.YM), room.WaypointsM[0].ToVec());
        Vec[][] rings = room.KeepOuts.Map is { } map
            ? [.. map.Cells.Rings().Select(ring => ring.Select(map.ToFloor).ToArray())]
            : [room.FenceM.ToVecs(), .. room.KeepOuts.Polygons.Select(Points.ToVecs)];
        Floor floor = new(
            rings,
            room.Obstacles.Select(disc => new Circle(disc.CenterM.ToVec(), disc.RadiusM)),
            point => ground.ClearanceM(point.X, point.Y) < -Scenes.BodyRadiusM);
        bool areEndsClear = Math.Min(ground.ClearanceM(start.X, start.Y), ground.ClearanceM(goal.X, goal.Y)) > (SpareM / 2) - 1e-9;
        return areEndsClear ? new TangentGraph(floor, RoomM).ShortestPath(start, goal) : null;
    }
}
