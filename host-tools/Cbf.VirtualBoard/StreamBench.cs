using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using Cbf.Radio;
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

    private readonly BlockingCollection<Chunk> _chunks;
    private readonly Board _board;
    private readonly Stream _fromHost;
    private readonly Pace _pace;
    private readonly CancellationToken _cancellation;
    private readonly Stopwatch _wall = Stopwatch.StartNew();

    /// <summary>Virtual time less wall time.</summary>
    private long _leadMicros;

    private StreamBench(Board board, Stream fromHost, BlockingCollection<Chunk> chunks, Pace pace, CancellationToken cancellation) =>
        (_board, _fromHost, _chunks, _pace, _cancellation) = (board, fromHost, chunks, pace, cancellation);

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
    internal static Board BoardForAHost(
        Scenario scenario, FirmwareConfiguration firmware, IRunObserver? observer, WifiSettings? wifi = null)
    {
        Scenario endless = scenario with { DurationS = TimeSpan.FromDays(365).TotalSeconds, PoseFixes = null };
        Board board = new(endless, firmware.Blob, observer, wifi);
        board.AfterStep = (_, loop) => board.World.Record(PeriodRecord.Of(loop));
        return board;
    }

    /// <summary>With <paramref name="port"/>, the board's radio is on that, beside its serial line.</summary>
    internal static RunResult Run(
        Board board, Stream fromHost, Stream toHost, Pace pace, CancellationToken cancellation, LoopbackRadio? port = null)
    {
        // Never disposed, since a pump that is blocked in a read can outlive the run.
        BlockingCollection<Chunk> chunks = new(MostChunks);
        StreamBench bench = new(board, fromHost, chunks, pace, cancellation);
        MemoryStream sent = new();
        board.Line.OnWrite = sent.Write;
        board.BeforeWaiting = wakeMicros =>
        {
            sent.WriteTo(toHost);
            toHost.Flush();
            sent.SetLength(0);
            bench.Wait(wakeMicros);
        };

        using CancellationTokenSource finished = new();
        if (pace != Pace.Unpaced)
        {
            CancellationToken token = finished.Token;
            new Thread(() => bench.Pump(token)) { IsBackground = true, Name = "virtual UART" }.Start();
        }

        if (port is not null)
        {
            bench.Connect(port, finished.Token);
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
    private void Pump(CancellationToken finished)
    {
        try
        {
            byte[] buffer = new byte[ChunkBytes];
            for (int count; (count = _fromHost.Read(buffer)) > 0;)
            {
                _chunks.Add(new Chunk(buffer[..count], null), finished);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // A pseudo-terminal whose other end has closed reports an error, where a pipe reports the end.
        }

        _chunks.CompleteAdding();
    }

    private void Connect(LoopbackRadio port, CancellationToken finished)
    {
        // The board's work takes no time here, so its clock is ahead of the wall's until it sleeps.
        _board.Radio!.OnTransmit += (datagram, to, micros) =>
            _ = port.SendAfter(TimeSpan.FromMicroseconds(Math.Max(0, micros - _leadMicros - WallMicros())), datagram, to);
        new Thread(() => PumpDatagrams(port, finished)) { IsBackground = true, Name = "virtual radio" }.Start();
    }

    private void PumpDatagrams(LoopbackRadio port, CancellationToken finished)
    {
        try
        {
            while (port.Receive() is ({ } bytes, { } from))
            {
                _chunks.Add(new Chunk(bytes, from), finished);
            }
        }
        catch (Exception ended) when (ended is InvalidOperationException or OperationCanceledException)
        {
            // The board has been switched off.
        }
    }

    private void Wait(long wakeMicros)
    {
        if (_cancellation.IsCancellationRequested || _chunks.IsCompleted)
        {
            _board.Sync();
            _board.PowerOff();
        }

        Uart uart = _board.Uart;
        if (_pace == Pace.Unpaced)
        {
            Span<byte> buffer = stackalloc byte[ChunkBytes * MostChunks];
            _board.Line.Send(buffer[.._fromHost.Read(buffer)]);
            return;
        }

        for (int lateDatagrams = 0; !_chunks.IsCompleted;)
        {
            int millis = _pace == Pace.LockStep && uart.BytesOnWire > 0 ? 0 : (int)Math.Max(0, (wakeMicros - _leadMicros - WallMicros()) / 1000);
            if (uart.BytesOnWire > ChunkBytes * MostChunks)
            {
                Thread.Sleep(millis);
                break;
            }

            if (!_chunks.TryTake(out Chunk? chunk, millis))
            {
                break;
            }

            if (_pace == Pace.RealTime)
            {
                _board.Pass(Math.Max(0, Math.Min(wakeMicros, WallMicros() + _leadMicros) - _board.NowMicros));
            }

            if (chunk.From is null)
            {
                _board.Line.Send(chunk.Bytes);
                continue;
            }

            _board.Radio!.Send(chunk.Bytes, chunk.From);
            if (millis == 0 && ++lateDatagrams > MostChunks)
            {
                // A flood must not keep the board asleep.
                break;
            }
        }

        // A host machine that fell behind does not make the board hurry afterwards.
        long lead = wakeMicros - WallMicros();
        _leadMicros = _pace == Pace.LockStep || lead < _leadMicros - Board.TickMicros ? lead : _leadMicros;
    }

    private long WallMicros() => (long)_wall.Elapsed.TotalMicroseconds;

    /// <summary>Bytes for the serial line, or a datagram if it is <paramref name="From"/> somewhere.</summary>
    private sealed record Chunk(byte[] Bytes, EndPoint? From);
}
