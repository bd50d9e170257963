namespace Cbf.Maps;

/// <summary>
/// Shortest paths that keep a given room. Such a path is straight except where it rounds a bend, so the graph has a few
/// nodes round each bend, and joins two of them where the line between them is free and grazes both.
/// </summary>
internal sealed class TangentGraph
{
    /// <summary>Nodes are the corners of a polygon round each arc, and stand off by at most this share of the room more.</summary>
    public const double Excess = 0.03;

    private const double RoundingM = 1e-7;

    private readonly Floor _floor;
    private readonly Node[] _nodes;

    public TangentGraph(Floor floor, double room)
    {
        _floor = floor;
        Room = room;
        _nodes = [.. floor.Bends.SelectMany(NodesRound).Where(node => floor.RoomAt(node.At) >= room - RoundingM)];
    }

    public double Room { get; }

    /// <summary>By A*. Both ends must have the room. Null if there is no path.</summary>
    public List<Vec>? ShortestPath(Vec from, Vec to)
    {
        Node[] nodes = [.. _nodes, new(to, default, 1), new(from, default, 1)];
        (int goal, int start) = (nodes.Length - 2, nodes.Length - 1);
        int[] cameFrom = new int[nodes.Length];
        Array.Fill(cameFrom, -1);
        PriorityQueue<(int Node, int Previous, double Length), double> open = new([((start, start, 0), 0)]);
        while (open.TryDequeue(out (int Node, int Previous, double Length) step, out _))
        {
            // Most lines are never taken from the queue, so whether one is free is asked only now.
            Node node = nodes[step.Node];
            if (cameFrom[step.Node] >= 0 || !_floor.HasRoom(new Segment(nodes[step.Previous].At, node.At), Room - RoundingM))
            {
                continue;
            }

            cameFrom[step.Node] = step.Previous;
            if (step.Node == goal)
            {
                List<Vec> path = [to];
                for (int at = goal; at != start; at = cameFrom[at])
                {
                    path.Add(nodes[cameFrom[at]].At);
                }

                path.Reverse();
                return path;
            }

            for (int next = 0; next < nodes.Length; next++)
            {
                Vec line = nodes[next].At - node.At;
                if (cameFrom[next] < 0 && node.IsGrazedBy(line) && nodes[next].IsGrazedBy(line))
                {
                    double length = step.Length + line.Length;
                    open.Enqueue((next, step.Node, length), length + nodes[next].At.DistanceTo(to));
                }
            }
        }

        return null;
    }

    private IEnumerable<Node> NodesRound(Bend bend)
    {
        double radius = bend.Circle.Radius + Room, widestStep = 2 * Math.Acos(radius / (radius + Math.Max(Excess * Room, 1e-4)));
        int count = (int)Math.Ceiling(Math.Abs(bend.Sweep) / widestStep);
        double step = bend.Sweep / count;
        for (int i = 0; i < count; i++)
        {
            Vec outward = Vec.Toward(bend.FromAngle + ((i + 0.5) * step));
            double slack = Math.Sin(Math.Abs(step) / 2) + 0.01;
            yield return new Node(bend.Circle.Centre + (outward * (radius / Math.Cos(step / 2))), outward, slack * slack);
        }
    }

    /// <param name="SquaredSlack">Of the sine of the angle by which a grazing line may lean from the tangent.</param>
    private readonly record struct Node(Vec At, Vec Outward, double SquaredSlack)
    {
        public bool IsGrazedBy(Vec line) => line.Dot(Outward) * line.Dot(Outward) <= SquaredSlack * line.Dot(line);
    }
}
