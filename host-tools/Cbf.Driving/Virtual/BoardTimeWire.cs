using Cbf.Link;

namespace Cbf.Driving;

/// <summary>
/// A wire to a virtual board, whose clock waits for that board. On a busy computer the board falls behind the wall clock,
/// as no real one does, and holds, waits and the stamps of fixes would all be wrong by that much.
/// </summary>
internal sealed class BoardTimeWire(IWire wire, int periodMicros) : IWire
{
    /// <summary>A board that is silent for longer has hung, and time-outs must run.</summary>
    private const long PatienceMicros = 1_000_000;

    private readonly Lock gate = new();
    private long sampledAt, sampledAtWall, leadMicros, latest;

    public string Name => wire.Name;

    public long NowMicros
    {
        get
        {
            lock (gate)
            {
                long since = wire.NowMicros - sampledAtWall;
                long counted = Math.Min(since, periodMicros) + Math.Max(0, since - PatienceMicros);
                return latest = Math.Max(latest, sampledAt + leadMicros + counted);
            }
        }
    }

    /// <summary>Call it as the board takes each sample, with its time since power-on.</summary>
    public void OnSample(long boardMicros)
    {
        lock (gate)
        {
            (sampledAt, sampledAtWall) = (boardMicros, wire.NowMicros);
            leadMicros = latest > boardMicros + leadMicros + periodMicros ? latest - boardMicros : leadMicros;
        }
    }

    public ReadOnlyMemory<byte> Read(int waitMicros) => wire.Read(waitMicros);

    public void Write(byte[] bytes, int count) => wire.Write(bytes, count);

    public void Dispose() => wire.Dispose();
}
