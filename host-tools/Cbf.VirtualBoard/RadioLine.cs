using System.Net;
using Cbf.Radio;

namespace Cbf.VirtualBoard;

/// <summary>A host that has the key, on the virtual radio and in the board's own time. It acts whenever the board sleeps.</summary>
internal sealed class RadioLine : IHostLine
{
    /// <summary>Only a label: nothing is sent to it.</summary>
    public static readonly IPEndPoint Host = new(IPAddress.Loopback, 1);

    private readonly PriorityQueue<byte[], (long Micros, long Number)> _inTheAir = new();
    private readonly Board _board;
    private readonly RadioClient _client;
    private long _transmitted;

    public RadioLine(Board board, WifiRadio radio)
    {
        void SendDatagram(byte[] datagram)
        {
            Overhear?.Invoke(datagram);
            radio.Send(datagram, Host);
        }

        _board = board;
        _client = new RadioClient(radio.Settings.Key, radio.Settings.RobotName, SendDatagram, SendDatagram);
        radio.OnTransmit += (datagram, to, micros) =>
        {
            if (Host.Equals(to))
            {
                _inTheAir.Enqueue(datagram, (micros, _transmitted++));
            }
        };
    }

    public Action<ReadOnlySpan<byte>>? OnWrite { get; set; }

    /// <summary>Gets each datagram that the host sends, as anyone on its network could.</summary>
    public Action<byte[]>? Overhear { get; set; }

    public void Send(ReadOnlySpan<byte> bytes) => _client.Write(bytes, _board.NowMicros);

    public void Flush() => _client.Flush(_board.NowMicros);

    /// <summary>Hands over what has reached the host by now.</summary>
    public void Deliver()
    {
        while (_inTheAir.TryPeek(out _, out (long Micros, long) arrival) && arrival.Micros <= _board.NowMicros)
        {
            if (_client.Receive(_inTheAir.Dequeue(), _board.NowMicros, out ReadOnlySpan<byte> frames) == Heard.Frames)
            {
                OnWrite?.Invoke(frames);
            }
        }
    }
}
