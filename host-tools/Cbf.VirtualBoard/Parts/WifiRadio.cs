using System.Net;
using Cbf.Core.Link;
using Cbf.Radio;
using Cbf.Robots;

namespace Cbf.VirtualBoard;

/// <summary>
/// The chip's radio, its one socket, and the air between it and whoever talks to it. Each datagram draws its own delay
/// and may be lost. Its times are estimates: none was measured on a board.
/// </summary>
internal sealed class WifiRadio(Board board, WifiSettings settings, RadioSpec air, int seed)
{
    /// <summary>From finding the access point to having an address.</summary>
    public const long JoinMicros = 1_500_000;

    /// <summary>What the radio's task takes from the interpreter, whose core it shares, for each datagram that comes.</summary>
    private const int ArrivalMicros = 200;

    /// <summary>ESP-IDF's default. A full queue drops the newest.</summary>
    private const int QueueLength = 6;

    private readonly Random _random = new(seed);
    private readonly PriorityQueue<(byte[] Bytes, EndPoint From), (long Micros, long Number)> _inTheAir = new();
    private readonly Queue<(byte[] Bytes, EndPoint From)> _queue = new();
    private long _joinsAt = long.MaxValue, _sent;
    private bool _isOpen;

    public WifiSettings Settings => settings;

    /// <summary>Gets each datagram of the board's that is not lost, where it goes, and when it arrives there.</summary>
    public Action<byte[], EndPoint, long>? OnTransmit { get; set; }

    public bool IsJoined
    {
        get
        {
            if (board.Faults.Take(FaultKind.AccessPointLost))
            {
                _joinsAt = Math.Max(_joinsAt, board.NowMicros + JoinMicros);
            }

            return _joinsAt <= board.NowMicros;
        }
    }

    public bool HasMail => _queue.Count > 0;

    public void Join(string network, string password)
    {
        bool isRight = network == settings.Network && password == settings.Password;
        _joinsAt = isRight ? board.NowMicros + JoinMicros : long.MaxValue;
    }

    public void Open(int port) => _isOpen = port == Datagram.Port;

    public void Close()
    {
        _queue.Clear();
        _isOpen = false;
        _joinsAt = long.MaxValue;
    }

    /// <summary>Someone sends the board a datagram, now or at a later time.</summary>
    public void Send(byte[] bytes, EndPoint from, long afterMicros = 0)
    {
        if (ArrivalTime() is { } micros)
        {
            _inTheAir.Enqueue((bytes, from), (micros + afterMicros, _sent++));
        }
    }

    public void Transmit(byte[] bytes, EndPoint to)
    {
        if (ArrivalTime() is { } micros)
        {
            OnTransmit?.Invoke(bytes, to, micros);
        }
    }

    public (byte[] Bytes, EndPoint From) Receive() => _queue.Dequeue();

    /// <summary>Queues what has arrived by now, and returns the time that this took from the processor.</summary>
    public int Deliver()
    {
        int micros = 0;
        bool isListening = IsJoined && _isOpen;
        while (_inTheAir.TryPeek(out _, out (long Micros, long) arrival) && arrival.Micros <= board.NowMicros)
        {
            (byte[] Bytes, EndPoint From) datagram = _inTheAir.Dequeue();
            micros += ArrivalMicros;
            if (isListening && _queue.Count < QueueLength)
            {
                _queue.Enqueue(datagram);
            }
        }

        return micros;
    }

    /// <summary>Null for a datagram that is lost.</summary>
    private long? ArrivalTime()
    {
        if (!IsJoined || board.Faults.Take(FaultKind.RadioGap) || _random.NextDouble() < air.Loss)
        {
            return null;
        }

        double delayS = air.DelayS.Min + ((air.DelayS.Max - air.DelayS.Min) * _random.NextDouble());
        return board.NowMicros + (long)(delayS * 1e6);
    }
}
