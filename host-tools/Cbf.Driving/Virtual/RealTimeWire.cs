using System.IO.Pipelines;
using Cbf.Link;
using Cbf.VirtualBoard;

namespace Cbf.Driving;

/// <summary>
/// The board keeps to the wall clock, whatever the host does. On a busy computer it falls behind, as no real one does,
/// and holds, waits and the stamps of fixes would all be wrong by that much. So the host's clock waits for the board.
/// </summary>
internal sealed class RealTimeWire : IVirtualWire
{
    /// <summary>A board that is silent for longer has hung, and time-outs must run.</summary>
    private const long PatienceMicros = 1_000_000;

    /// <summary>Inline, so that no byte waits for the thread pool.</summary>
    private static readonly PipeOptions Inline = new(
        readerScheduler: PipeScheduler.Inline, writerScheduler: PipeScheduler.Inline, useSynchronizationContext: false);

    private readonly Lock gate = new();
    private readonly Pipe toBoard = new(Inline), toHost = new(Inline);
    private readonly Board board;
    private readonly StreamWire wire;
    private readonly int periodMicros;

    /// <summary>When the board took its last sample: on the host's clock, and on the wall's.</summary>
    private long sampledAt, sampledAtWall;

    /// <summary>How far the host's clock has got ahead of the board's, by running on through hangs.</summary>
    private long leadMicros;
    private long lastReading;

    public RealTimeWire(Board board, int periodMicros)
    {
        (this.board, this.periodMicros) = (board, periodMicros);
        Stream output = toBoard.Writer.AsStream();
        wire = new StreamWire("the virtual board", toHost.Reader.AsStream(), output, output);
        board.AfterStep += (_, _) => OnSample(board.World.NowMicros);
    }

    public string Name => wire.Name;

    public long NowMicros
    {
        get
        {
            lock (gate)
            {
                long silence = wire.NowMicros - sampledAtWall;
                long counted = Math.Min(silence, periodMicros) + Math.Max(0, silence - PatienceMicros);
                lastReading = Math.Max(lastReading, sampledAt + counted);
                return lastReading;
            }
        }
    }

    public void RunBoard()
    {
        using Stream output = toHost.Writer.AsStream();
        StreamBench.Run(board, toBoard.Reader.AsStream(), output, Pace.RealTime, CancellationToken.None);
    }

    public ReadOnlyMemory<byte> Read(int waitMicros) => wire.Read(waitMicros);

    public void Write(byte[] bytes, int count) => wire.Write(bytes, count);

    public void Dispose() => wire.Dispose();

    private void OnSample(long boardMicros)
    {
        lock (gate)
        {
            if (lastReading > boardMicros + leadMicros + periodMicros)
            {
                leadMicros = lastReading - boardMicros;
            }

            sampledAt = boardMicros + leadMicros;
            sampledAtWall = wire.NowMicros;
        }
    }
}
