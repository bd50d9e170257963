using Cbf.Core.Setup;
using Cbf.Files;
using Cbf.Geometry;

namespace Cbf.Robots;

/// <summary>
/// Builds the tree of a <see cref="MapIndex"/>. Any tree is safe, since a leaf's reach is a lower bound on the clearance of all
/// that it does not name. A short reach only makes the robot slow, so the cell where that costs most is halved first.
/// </summary>
/// <param name="wantedReachM">A leaf that reaches this far cannot be bettered.</param>
internal sealed class IndexBuilder(MapIndex map, IReadOnlyList<Capsule> obstacles, bool isOutsideKeptOut, double wantedReachM)
{
    /// <summary>A smaller cell gains nothing that a robot could use. Where its reach could trap one, it is the second figure.</summary>
    private const double SmallestCellM = 0.03, SmallestTightCellM = 0.003;

    /// <summary>With less reach than this a robot can barely move, which may not be so where it has more room than the second figure.</summary>
    private const double LeastReachM = 0.02, PassableM = 0.06;

    /// <summary>No part of a cell is much further from its mark than this share of its diagonal.</summary>
    private const double MarkToCornerShare = 0.6;

    /// <summary>The share of the best possible reach that halving aims for. More would spend memory on tiny cells.</summary>
    private const double AttainableShare = 0.85;

    private readonly double _enoughM = Math.Min(1.25 * wantedReachM, map.ReachOf(MapIndex.ReachMask));
    private readonly bool _hasFence = obstacles.Any(obstacle => obstacle.IsFence);

    /// <summary>Appends the tree to the corners, in at most <paramref name="room"/> words.</summary>
    public void AppendTo(List<int> words, int room)
    {
        Cell root = Survey(0, 0, 0, obstacles);
        PriorityQueue<Cell, double> worst = new([(root, -root.Loss)]);
        room -= 1 + root.Leaf.Length;
        while (worst.TryDequeue(out Cell? cell, out _) && cell.Loss > 0)
        {
            (int dx, int dy) = cell.Depth % 2 == 0 ? (cell.Width / 2, 0) : (0, cell.Height / 2);
            Cell low = Survey(cell.X, cell.Y, cell.Depth + 1, cell.Near);
            Cell high = Survey(cell.X + dx, cell.Y + dy, cell.Depth + 1, cell.Near);
            room -= 2 + low.Leaf.Length + high.Leaf.Length - cell.Leaf.Length;
            if (room < 0)
            {
                break;
            }

            cell.Halves = [low, high];
            worst.EnqueueRange([(low, -low.Loss), (high, -high.Loss)]);
        }

        words.Add(0);
        Write(root, words.Count - 1, words);
    }

    /// <summary>Packs numbers as runs: a word for each stretch of consecutive ones, with its first and its length.</summary>
    private static IEnumerable<int> Runs(IEnumerable<int> numbers)
    {
        (int first, int length) = (0, 0);
        foreach (int number in numbers.Order())
        {
            if (length > 0 && number != first + length)
            {
                yield return first | (length << MapIndex.LengthShift);
                length = 0;
            }

            first = length == 0 ? number : first;
            length++;
        }

        if (length > 0)
        {
            yield return first | (length << MapIndex.LengthShift);
        }
    }

    private static void Write(Cell cell, int place, List<int> words)
    {
        if (cell.Halves is [Cell low, Cell high])
        {
            int halves = words[place] = words.Count;
            words.AddRange([0, 0]);
            Write(low, halves, words);
            Write(high, halves + 1, words);
            return;
        }

        if (cell.Blind is { } point)
        {
            throw new InputException(FormattableString.Invariant(
                $"the arena is too intricate for the board's memory near ({point.X:F2}, {point.Y:F2}). Use a part of the map, or cover the clutter there with one polygon."));
        }

        words[place] = MapIndex.LeafMark | words.Count;
        words.AddRange(cell.Leaf);
    }

    private Vec At(double x, double y) => new(map.OriginX + (x * map.Unit), map.OriginY + (y * map.Unit));

    /// <summary>The code of the longest reach that is no more than this one.</summary>
    private int CodeOf(double reachM)
    {
        int code = MapIndex.ReachMask;
        while (map.ReachOf(code) > 0.9999 * reachM)
        {
            code--;
        }

        return code;
    }

    /// <summary>Makes the leaf for a cell, from the obstacles that were near the cell that holds it.</summary>
    private Cell Survey(int x, int y, int depth, IReadOnlyList<Capsule> candidates)
    {
        Cell cell = new(x, y, depth);
        Box box = BoxOf(cell);
        double ClearanceM(Capsule obstacle) => box.DistanceTo(obstacle.Line) - obstacle.KeepOutM;
        cell.Near = [.. candidates.Where(obstacle => ClearanceM(obstacle) < _enoughM).OrderBy(ClearanceM)];
        double reachM = cell.Unnamed.Any() ? Math.Max(0, ClearanceM(cell.Unnamed.First())) : _enoughM;

        // The board tells which side of the walls it is on by counting the named ones between it and the mark.
        (int nudges, Vec mark) = ChooseMark(cell);
        bool isMarkOnLine = cell.Named.Any(named => !named.IsDisc && named.Line.DistanceTo(mark) < map.Thickness);
        bool hasUnnamedLine = cell.Unnamed.Any(unnamed => !unnamed.IsDisc && box.Meets(unnamed.Line));
        reachM = isMarkOnLine ? 0 : reachM;

        int reach = isMarkOnLine || hasUnnamedLine ? MapIndex.SidesUnknown : CodeOf(reachM);
        int sides = SidesOf(mark);
        int[] runs = [.. Runs(cell.Named.Select(named => named.Number))];
        cell.Leaf = [reach | sides | (runs.Length << MapIndex.RunsShift) | (nudges << MapIndex.NudgesShift), .. runs];
        Judge(cell, mark, isBuried: sides != 0, reachM);
        return cell;
    }

    /// <summary>The board finds its cell in single precision, so it may be a little way outside it.</summary>
    private Box BoxOf(Cell cell)
    {
        double slop = 1 + (map.Thickness / map.Unit);
        Vec low = At(cell.X - slop, cell.Y - slop);
        Vec high = At(cell.X + cell.Width + slop, cell.Y + cell.Height + slop);
        return new Box(low.X, low.Y, high.X, high.Y);
    }

    /// <summary>
    /// Of the places near the centre that a leaf can name, the one furthest from every line, so that its side is
    /// beyond doubt.
    /// </summary>
    private (int Nudges, Vec Mark) ChooseMark(Cell cell)
    {
        Vec Mark(int nudges) => At(
            cell.X + (cell.Width / 2) + (nudges * MapIndex.NudgeX),
            cell.Y + (cell.Height / 2) + (nudges * MapIndex.NudgeY));

        int best = Enumerable.Range(0, 4)
            .Where(nudges => nudges * MapIndex.NudgeX <= cell.Width / 2)
            .MaxBy(nudges => cell.Named.Select(named => named.Line.DistanceTo(Mark(nudges))).DefaultIfEmpty().Min());
        return (best, Mark(best));
    }

    private int SidesOf(Vec point)
    {
        int sides = (_hasFence ? MapIndex.OutsideFence : 0) | (isOutsideKeptOut ? MapIndex.InsideOutline : 0);
        foreach (Capsule obstacle in obstacles.Where(obstacle => obstacle.Line.CrossesRayFrom(point)))
        {
            sides ^= obstacle.IsFence ? MapIndex.OutsideFence : MapIndex.InsideOutline;
        }

        return sides;
    }

    /// <summary>The loss is the time that the short reach costs to cross the cell, as if speed went with reach.</summary>
    private void Judge(Cell cell, Vec mark, bool isBuried, double reachM)
    {
        if (reachM >= Math.Min(wantedReachM, _enoughM))
        {
            return;
        }

        double sizeM = double.Hypot(cell.Width, cell.Height) * map.Unit;
        double[] clearances = [.. cell.Near.Select(near => near.Line.DistanceTo(mark) - near.KeepOutM).Order()];
        double roomM = isBuried
            ? -cell.Near.Min(near => near.Line.DistanceTo(mark) + (near.IsDisc ? 0 : near.KeepOutM))
            : clearances[0];
        cell.Blind = reachM < LeastReachM && roomM > PassableM ? mark : null;

        double smallestM = reachM < LeastReachM ? SmallestTightCellM : SmallestCellM;
        bool canBeHalved = cell.Depth < MapIndex.MostDepth && sizeM > smallestM;
        bool hasFreePart = roomM + (MarkToCornerShare * sizeM) > 0;
        if (!canBeHalved || !hasFreePart)
        {
            return;
        }

        // However small the cell, its reach stays short of the first obstacle that it cannot name.
        double unnamedM = Math.Max(0, clearances[Math.Min(MapIndex.MostNamed, clearances.Length - 1)]);
        double usefulM = Math.Min(wantedReachM, (AttainableShare * unnamedM) + (sizeM / 8));
        cell.Loss = sizeM * ((1 / (reachM + LeastReachM)) - (1 / (usefulM + LeastReachM)));
    }

    /// <summary>A rectangle of the grid, from its lowest corner.</summary>
    private sealed record Cell(int X, int Y, int Depth)
    {
        public int Width => MapIndex.Side >> ((Depth + 1) / 2);
        public int Height => MapIndex.Side >> (Depth / 2);

        /// <summary>The obstacles that matter to it, nearest first.</summary>
        public Capsule[] Near { get; set; } = [];
        public IEnumerable<Capsule> Named => Near.Take(MapIndex.MostNamed);
        public IEnumerable<Capsule> Unnamed => Near.Skip(MapIndex.MostNamed);
        public int[] Leaf { get; set; } = [];
        public Cell[] Halves { get; set; } = [];
        public double Loss { get; set; }

        /// <summary>A place in it that has room for the robot, where the leaf would not let it move.</summary>
        public Vec? Blind { get; set; }
    }
}
