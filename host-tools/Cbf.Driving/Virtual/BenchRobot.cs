using System.Buffers;
using Cbf.Calibration.Setup;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Driving;

/// <summary>
/// A virtual board in this process, so that it can be wired otherwise than its firmware believes, and its wheels can be
/// watched. Host and board take turns, a sleep of the firmware's at a time, so a run repeats exactly.
/// </summary>
internal sealed class BenchRobot : IWire
{
    /// <summary>A wheel that has moved by fewer counts has not been seen to turn.</summary>
    private const double VisibleCounts = 20;

    private readonly SemaphoreSlim boardsTurn = new(0), hostsTurn = new(0);
    private readonly ArrayBufferWriter<byte> sent = new();
    private readonly Board board;
    private readonly Task running;
    private volatile bool isOver;

    /// <param name="truth">The robot as it is really wired.</param>
    /// <param name="firmware">What the board was flashed with.</param>
    public BenchRobot(Scenario truth, FirmwareConfiguration firmware)
    {
        board = new Board(truth with { PoseFixes = null }, firmware.Blob) { BeforeWaiting = _ => YieldToHost() };
        board.Uart.OnWrite = bytes => sent.Write(bytes);
        running =
            Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        hostsTurn.Wait();
    }

    public string Name => "the virtual board's port";

    public long NowMicros => board.NowMicros;

    /// <summary>Looks at the true wheels, as a builder would.</summary>
    public Sighting Watch(Wheel wheel, Action pulse)
    {
        Plant plant = board.World.Plant;
        (PlantWheel own, PlantWheel other) = wheel == Wheel.Left ? (plant.Left, plant.Right) : (plant.Right, plant.Left);
        (double ownBefore, double otherBefore) = (own.Counts, other.Counts);
        pulse();
        double turned = own.Counts - ownBefore, otherTurned = Math.Abs(other.Counts - otherBefore);
        if (Math.Abs(turned) > Math.Max(VisibleCounts, otherTurned / 10))
        {
            return turned > 0 ? Sighting.Forward : Sighting.Backward;
        }

        return otherTurned > VisibleCounts ? Sighting.Other : Sighting.None;
    }

    public ReadOnlyMemory<byte> Read(int waitMicros)
    {
        if (waitMicros > 0 && !isOver)
        {
            boardsTurn.Release();
            hostsTurn.Wait();
        }

        if (isOver)
        {
            running.GetAwaiter().GetResult();
            throw new LinkLostException("the virtual board has stopped.");
        }

        byte[] bytes = sent.WrittenSpan.ToArray();
        sent.Clear();
        return bytes;
    }

    public void Write(byte[] bytes, int count) => board.Uart.Send(bytes.AsSpan(0, count));

    public void Dispose()
    {
        isOver = true;
        boardsTurn.Release();
        Task.WaitAny(running);
        boardsTurn.Dispose();
        hostsTurn.Dispose();
    }

    private void Run()
    {
        try
        {
            board.StartScenario();
            board.Run();
        }
        finally
        {
            isOver = true;
            hostsTurn.Release();
        }
    }

    private void YieldToHost()
    {
        hostsTurn.Release();
        boardsTurn.Wait();
        if (isOver)
        {
            board.PowerOff();
        }
    }
}
