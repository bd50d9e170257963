using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Files;

namespace Cbf.Robots;

/// <summary>
/// Builds the tree of a <see cref="MapIndex"/>. Any tree is safe, since a leaf's reach is a lower bound on the clearance of all
/// that it does not name. A short reach only makes the robot slow, so the cell where that costs most is halved first.
/// </summary>
/// <param name="wantedReachM">A leaf that reaches this far cannot be bettered.</param>
internal sealed class IndexBuilder(MapIndex map, IReadOnlyList<Obstacle> segments, bool isOutsideKeptOut, double wantedReachM)
{
    /// <summary>A smaller cell gains nothing that a robot could use. Where its reach could trap one, it is the second figure.</summary>
    private const double SmallestCellM = 0.03, SmallestTightCellM = 0.003;

    /// <summary>With less reach than this a robot can barely move, which may not be so where it has more room than the second figure.</summary>
    private const double LeastReachM = 0.02, PassableM = 0.06;

    private readonly double _enoughM = Math.Min(1.25 * wantedReachM, map.ReachOf(MapIndex.ReachMask));
    private readonly bool _hasFence = segments.Any(IsFence);

    /// <summary>Appends the tree to the corners, in at most <paramref name="room"/> words.</summary>
    public void AppendTo(List<int> words, int room)
    {
        Cell root = Survey(0, 0, 0, segments);
        PriorityQueue<Cell, double> worst = new([(root, -root.Loss)]);
        room -= 1 + root.Leaf.Length;
        while (worst.TryDequeue(out Cell? cell, out _) && cell.Loss > 0)
        {
            (int dx, int dy) = cell.Depth % 2 == 0 ? (cell.Width / 2, 0) : (0, cell.Height / 2);
            Cell low = Survey(cell.X, cell.Y, cell.Depth + 1, cell.Near), high = Survey(cell.X + dx, cell.Y + dy, cell.Depth + 1, cell.Near);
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

    private static bool IsFence(Obstacle segment) => segment.Number is >= Arena.Capacity and < MapIndex.FirstEdge;

    private static bool IsLine(Obstacle segment) => segment.Number >= Arena.Capacity;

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

            first = length++ == 0 ? number : first;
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

    private Point At(double x, double y) => new(map.OriginX + (x * map.Unit), map.OriginY + (y * map.Unit));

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
    private Cell Survey(int x, int y, int depth, IReadOnlyList<Obstacle> candidates)
    {
        Cell cell = new(x, y, depth);

        // The board finds its cell in single precision, so it may be a little way outside it.
        double slop = 1 + (map.Thickness / map.Unit);
        Point low = At(x - slop, y - slop), high = At(x + cell.Width + slop, y + cell.Height + slop);
        (Obstacle Obstacle, double ClearanceM)[] near =
        [
            .. candidates.Select(segment => (Obstacle: segment, ClearanceM: segment.DistanceTo(low, high) - segment.KeepOut))
                .Where(entry => entry.ClearanceM < _enoughM).OrderBy(entry => entry.ClearanceM),
        ];
        cell.Near = [.. near.Select(entry => entry.Obstacle)];
        double reachM = near.Length > MapIndex.MostNamed ? Math.Max(0, near[MapIndex.MostNamed].ClearanceM) : _enoughM;

        (int nudges, Point mark) = ChooseMark(cell);
        int sides = SidesOf(mark);
        int[] runs = [.. Runs(cell.Near.Take(MapIndex.MostNamed).Select(segment => segment.Number))];
        bool isMarkOnLine = cell.Near.Take(MapIndex.MostNamed).Any(segment => IsLine(segment) && segment.DistanceTo(mark) < map.Thickness);
        bool hasUnnamedLine = cell.Near.Skip(MapIndex.MostNamed).Any(segment => IsLine(segment) && segment.DistanceTo(low, high) == 0);
        reachM = isMarkOnLine ? 0 : reachM;
        int reach = isMarkOnLine || hasUnnamedLine ? MapIndex.SidesUnknown : CodeOf(reachM);
        cell.Leaf = [reach | sides | (runs.Length << MapIndex.RunsShift) | (nudges << MapIndex.NudgesShift), .. runs];
        Judge(cell, mark, sides != 0, reachM);
        return cell;
    }

    /// <summary>Of the places near the centre that a leaf can name, the one furthest from every line, so that its side is beyond doubt.</summary>
    private (int Nudges, Point Mark) ChooseMark(Cell cell) => Enumerable.Range(0, 4)
        .Where(nudges => nudges * MapIndex.NudgeX <= cell.Width / 2)
        .Select(nudges => (nudges, At(cell.X + (cell.Width / 2) + (nudges * MapIndex.NudgeX), cell.Y + (cell.Height / 2) + (nudges * MapIndex.NudgeY))))
        .MaxBy(choice => cell.Near.Take(MapIndex.MostNamed).Select(segment => segment.DistanceTo(choice.Item2)).DefaultIfEmpty().Min());

    private int SidesOf(Point point)
    {
        int sides = (_hasFence ? MapIndex.OutsideFence : 0) | (isOutsideKeptOut ? MapIndex.InsideOutline : 0);
        foreach (Obstacle segment in segments)
        {
            if (segment.CrossesRayFrom(point))
            {
                sides ^= IsFence(segment) ? MapIndex.OutsideFence : MapIndex.InsideOutline;
            }
        }

        return sides;
    }

    /// <summary>The loss is the time that the short reach costs to cross the cell, as if speed went with reach.</summary>
    private void Judge(Cell cell, Point mark, bool isBuried, double reachM)
    {
        if (reachM >= Math.Min(wantedReachM, _enoughM))
        {
            return;
        }

        double sizeM = double.Hypot(cell.Width, cell.Height) * map.Unit;
        double[] clearances = [.. cell.Near.Select(segment => segment.DistanceTo(mark) - segment.KeepOut).Order()];
        double roomM = isBuried ? -cell.Near.Min(segment => segment.DistanceTo(mark) + (segment.Number < Arena.Capacity ? 0 : segment.KeepOut)) : clearances[0];
        cell.Blind = reachM < LeastReachM && roomM > PassableM ? mark : null;

        // However small the cell, its reach stays short of the first obstacle that it cannot name.
        double usefulM = Math.Min(wantedReachM, (0.85 * Math.Max(0, clearances[Math.Min(MapIndex.MostNamed, clearances.Length - 1)])) + (sizeM / 8));
        double smallestM = reachM < LeastReachM ? SmallestTightCellM : SmallestCellM;
        bool canBeHalved = cell.Depth < MapIndex.MostDepth && sizeM > smallestM, hasFreePart = roomM + (0.6 * sizeM) > 0;
        cell.Loss = canBeHalved && hasFreePart ? sizeM * ((1 / (reachM + LeastReachM)) - (1 / (usefulM + LeastReachM))) : 0;
    }

    /// <summary>A rectangle of the grid, from its lowest corner.</summary>
    private sealed record Cell(int X, int Y, int Depth)
    {
        public int Width => MapIndex.Side >> ((Depth + 1) / 2);
        public int Height => MapIndex.Side >> (Depth / 2);

        /// <summary>The obstacles that matter to it, nearest first.</summary>
        public Obstacle[] Near { get; set; } = [];
        public int[] Leaf { get; set; } = [];
        public Cell[] Halves { get; set; } = [];
        public double Loss { get; set; }

        /// <summary>A place in it that has room for the robot, where the leaf would not let it move.</summary>
        public Point? Blind { get; set; }
    }
}
