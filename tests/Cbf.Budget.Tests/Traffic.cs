using System.Runtime.CompilerServices;
using Cbf.Core;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Budget.Tests;

/// <summary>A host that sends the costliest things that it can. It takes the camera's place.</summary>
internal sealed class Traffic(Workload workload, Scenario scenario, VirtualBench bench)
{
    /// <summary>One more period passes before a fix is seen, and the oldest that the board takes is 0.6 s old.</summary>
    private readonly int _latePeriods = (int)(0.55 / scenario.Robot.Loop.PeriodS) - 1;
    private readonly Queue<(int TimeMicros, Pose Pose)> _history = [];
    private readonly Board _board = bench.Board;

    /// <summary>The bench's own, which numbers its driver's commands too.</summary>
    private readonly MessageWriter _writer = WriterOf(bench);
    private readonly Random _random = new(workload.Seed);
    private int _period, _nextWaypoint;

    public void Send(Inputs inputs)
    {
        _period++;
        _writer.Stamp = inputs.TimeMicros;
        if (workload.IsUnplanned && _period == 1)
        {
            _board.Uart.Send(Frame(_writer.Waypoints([.. scenario.WaypointsM.SelectMany(FirmwareConfiguration.Coordinates)], 0)));
        }

        if (!workload.IsBusy && !workload.HasLies)
        {
            return;
        }

        _history.Enqueue((inputs.TimeMicros, _board.World.Plant.Pose));
        List<byte> bytes = _history.Count > _latePeriods ? [.. Fix()] : [];

        // Every other stretch has no fixes, so that the whole line carries something worse.
        (int stretch, int room) = (_period / 6, LinkEndpoint.BytesPerPeriod);
        if (workload.IsBusy && stretch % 2 == 1)
        {
            bytes.Clear();
            room += _random.Next(LinkEndpoint.BytesPerPeriod);
        }

        while (workload.IsBusy && bytes.Count + _board.Uart.Waiting < room)
        {
            bytes.AddRange(Filler(stretch / 2));
        }

        _board.Uart.Send([.. bytes]);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_writer")]
    private static extern ref MessageWriter WriterOf(VirtualBench bench);

    private byte[] Fix()
    {
        (int time, (double x, double y, double heading)) = _history.Dequeue();
        bool lies = workload.HasLies && _period % 60 >= 50;
        (x, heading) = (lies, _period / 60 % 2) switch
        {
            (true, 0) => (x + 0.08, heading),
            (true, _) => (x, heading + Math.PI),
            _ => (x, heading),
        };
        return Frame(_writer.Fix(time, (float)x, (float)y, (float)Math.IEEERemainder(heading, Math.Tau), 0.003f, 0.01f));
    }

    private byte[] Filler(int kind) => (kind % 11) switch
    {
        0 => Frame(_writer.Ping()),
        1 => Waypoints(),
        2 => [(byte)_random.Next(256)],
        3 => [0xCB],
        4 => [0xCB, 0xF5],
        5 => [0xCB, 0xF5, 0x11, (byte)(4 * _random.Next(4, 33))],

        // A false header hides whole frames until its length has come, and then they are all there at once.
        6 => _random.Next(8) == 0 ? [0xCB, 0xF5, 0x11, 128] : Frame(_writer.Ping()),
        7 => Frame(_writer.Velocity(0.1f, 0.1f)),
        8 => Frame(_writer.Fix(_writer.Stamp + 1_000_000, 1e-40f, 1e-40f, 1e-40f, 1e-40f, 1e-40f)),
        9 => Frame(_writer.Route([.. Enumerable.Repeat(0.1f, 3 * MessageWriter.MostRoutePoints)], 0)),
        _ => Filler(_random.Next(10)),
    };

    /// <summary>The next piece of the longest list that the board takes, which goes round and round the scenario's own.</summary>
    private byte[] Waypoints()
    {
        List<Point> points = [.. scenario.WaypointsM.DefaultIfEmpty()];
        float[] list = [.. Enumerable.Range(0, Mission.Capacity).Select(i => points[i % points.Count]).SelectMany(FirmwareConfiguration.Coordinates)];
        byte[] frame = Frame(_writer.Waypoints(list, _nextWaypoint));
        _nextWaypoint = _nextWaypoint + MessageWriter.WaypointsAtOnce < Mission.Capacity ? _nextWaypoint + MessageWriter.WaypointsAtOnce : 0;
        return frame;
    }

    private byte[] Frame(int length) => _writer.Bytes[..length];
}
