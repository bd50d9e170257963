using System.Collections.Concurrent;
using System.Diagnostics;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.VirtualBoard;

/// <summary>How a virtual board's time keeps to the wall clock.</summary>
public enum Pace
{
    RealTime,

    /// <summary>Real time, but a sleep is cut short when the host has sent something, so the board runs as fast as it is answered.</summary>
    LockStep,

    /// <summary>Virtual time alone, and deterministic. The input is read once at each of the firmware's sleeps, and must not block.</summary>
    Unpaced,
}

/// <summary>
/// A virtual board with its serial line on a pair of streams. Whoever is at the other end is the operator, driver and camera.
/// The scenario gives the robot, the plant and the faults, whose times count from power-on. Its duration does not apply.
/// </summary>
public sealed class StreamBench
{
    /// <summary>Past this the host's writes wait, as they would on a serial port.</summary>
    private const int ChunkBytes = 256, MostChunks = 16;

    private readonly Board _board;
    private readonly Stream _fromHost;
    private readonly Pace _pace;
    private readonly CancellationToken _cancellation;
    private readonly Stopwatch _wall = Stopwatch.StartNew();

    /// <summary>Virtual time less wall time.</summary>
    private long _leadMicros;

    private StreamBench(Board board, Stream fromHost, Pace pace, CancellationToken cancellation) =>
        (_board, _fromHost, _pace, _cancellation) = (board, fromHost, pace, cancellation);

    /// <summary>Runs until the input ends or the token is cancelled. An unpaced board takes an empty read for silence, so only the token ends it.</summary>
    public static RunResult Run(
        Scenario scenario,
        FirmwareConfiguration firmware,
        Stream fromHost,
        Stream toHost,
        Pace pace,
        IRunObserver? observer = null,
        CancellationToken cancellation = default) =>
        Run(BoardForAHost(scenario, firmware, observer), fromHost, toHost, pace, cancellation);

    /// <summary>A board that runs for as long as its host wants, and gets pose fixes from nobody else.</summary>
    internal static Board BoardForAHost(Scenario scenario, FirmwareConfiguration firmware, IRunObserver? observer)
    {
        Scenario endless = scenario with { DurationS = TimeSpan.FromDays(365).TotalSeconds, PoseFixes = null };
        Board board = new(endless, firmware.Blob, observer);
        board.AfterStep = (_, loop) => board.World.Record(PeriodRecord.Of(loop));
        return board;
    }

    internal static RunResult Run(Board board, Stream fromHost, Stream toHost, Pace pace, CancellationToken cancellation)
    {
        StreamBench bench = new(board, fromHost, pace, cancellation);
        BlockingCollection<byte[]> chunks = new(MostChunks);
        MemoryStream sent = new();
        board.Uart.OnWrite = sent.Write;
        board.BeforeWaiting = wakeMicros =>
        {
            sent.WriteTo(toHost);
            toHost.Flush();
            sent.SetLength(0);
            bench.Wait(wakeMicros, chunks);
        };

        using CancellationTokenSource finished = new();
        if (pace != Pace.Unpaced)
        {
            CancellationToken token = finished.Token;
            new Thread(() => bench.Pump(chunks, token)) { IsBackground = true, Name = "virtual UART" }.Start();
        }

        try
        {
            board.StartScenario();
            board.Run();
            return board.World.Result();
        }
        finally
        {
            finished.Cancel();
        }
    }

    /// <summary>On a thread of its own, since a stream cannot be asked whether a read would block.</summary>
    private void Pump(BlockingCollection<byte[]> chunks, CancellationToken finished)
    {
        try
        {
            byte[] buffer = new byte[ChunkBytes];
            for (int count; (count = _fromHost.Read(buffer)) > 0;)
            {
                chunks.Add(buffer[..count], finished);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // A pseudo-terminal whose other end has closed reports an error, where a pipe reports the end.
        }

        chunks.CompleteAdding();
    }

    private void Wait(long wakeMicros, BlockingCollection<byte[]> chunks)
    {
        if (_cancellation.IsCancellationRequested || chunks.IsCompleted)
        {
            _board.Sync();
            _board.PowerOff();
        }

        Uart uart = _board.Uart;
        if (_pace == Pace.Unpaced)
        {
            Span<byte> buffer = stackalloc byte[ChunkBytes * MostChunks];
            uart.Send(buffer[.._fromHost.Read(buffer)]);
            return;
        }

        while (!chunks.IsCompleted)
        {
            int millis = _pace == Pace.LockStep && uart.BytesOnWire > 0 ? 0 : (int)Math.Max(0, (wakeMicros - _leadMicros - WallMicros()) / 1000);
            if (uart.BytesOnWire > ChunkBytes * MostChunks)
            {
                Thread.Sleep(millis);
                break;
            }

            if (!chunks.TryTake(out byte[]? chunk, millis))
            {
                break;
            }

            if (_pace == Pace.RealTime)
            {
                _board.Pass(Math.Max(0, Math.Min(wakeMicros, WallMicros() + _leadMicros) - _board.NowMicros));
            }

            uart.Send(chunk);
        }

        // A host machine that fell behind does not make the board hurry afterwards.
        long lead = wakeMicros - WallMicros();
        _leadMicros = _pace == Pace.LockStep || lead < _leadMicros - Board.TickMicros ? lead : _leadMicros;
    }

    private long WallMicros() => (long)_wall.Elapsed.TotalMicroseconds;
}
