namespace Cbf.VirtualBoard;

/// <summary>The link's serial port. Bytes take their time on the wire, a full receive ring drops the newest, and there is no transmit buffer.</summary>
internal sealed class Uart(Board board) : IHostLine
{
    private const int FifoBytes = 128, EventBytes = 48;

    private readonly double _byteMicros = 10e6 / board.Robot.Pins.Link.Baud;
    private readonly Queue<(byte Value, double ArrivesMicros)> _wire = new();
    private readonly Queue<byte> _ring = new();
    private double _receivedUntilMicros, _sentUntilMicros;
    private int _ringBytes;

    /// <summary>Gets what the firmware writes.</summary>
    public Action<ReadOnlySpan<byte>>? OnWrite { get; set; }

    /// <summary>Which of the port's two pins reach the host.</summary>
    public (bool Sends, bool Receives) Wires { get; set; } = (true, true);

    /// <summary>Received bytes post an event, which takes heap, even when nothing listens.</summary>
    public bool PostsEvents { get; private set; }

    public int DroppedBytes { get; private set; }

    /// <summary>Writes that did not fit the FIFO, and so held the firmware up.</summary>
    public int BlockedWrites { get; private set; }

    /// <summary>What the host has sent that has yet to arrive.</summary>
    public int BytesOnWire
    {
        get
        {
            Deliver();
            return _wire.Count;
        }
    }

    public int Waiting
    {
        get
        {
            Deliver();
            return _ring.Count;
        }
    }

    public void Open(int ringBytes, bool postsEvents)
    {
        // What came while the port was closed is lost.
        Deliver();
        (_ringBytes, PostsEvents) = (ringBytes, postsEvents);
    }

    public void Close()
    {
        _ring.Clear();
        _ringBytes = 0;
    }

    /// <summary>The host starts to send, or goes on sending.</summary>
    public void Send(ReadOnlySpan<byte> bytes)
    {
        _receivedUntilMicros = Math.Max(_receivedUntilMicros, board.NowMicros);
        foreach (byte value in bytes)
        {
            _wire.Enqueue((value, _receivedUntilMicros += _byteMicros));
        }
    }

    public void Read(Span<byte> bytes)
    {
        board.Allocate(PostsEvents ? EventBytes : 0);
        foreach (ref byte value in bytes)
        {
            value = _ring.Dequeue();
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _sentUntilMicros = Math.Max(_sentUntilMicros, board.NowMicros) + (bytes.Length * _byteMicros);
        if (Wires.Sends)
        {
            OnWrite?.Invoke(bytes);
        }

        double blockedMicros = _sentUntilMicros - (FifoBytes * _byteMicros) - board.NowMicros;
        if (blockedMicros > 1)
        {
            BlockedWrites++;
            board.Pass((long)blockedMicros);
            board.Sleep(1);
        }
    }

    private void Deliver()
    {
        while (_wire.TryPeek(out (byte Value, double ArrivesMicros) next) && next.ArrivesMicros <= board.NowMicros)
        {
            _wire.Dequeue();
            if (Wires.Receives && _ring.Count < _ringBytes)
            {
                _ring.Enqueue(next.Value);
            }
            else
            {
                DroppedBytes++;
            }
        }
    }
}
