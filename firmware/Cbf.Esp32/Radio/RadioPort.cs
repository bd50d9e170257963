using System;
using System.Device.Wifi;
using System.Net;
using System.Net.Sockets;
using Cbf.Core.Link;

namespace Cbf.Esp32;

/// <summary>
/// The link over Wi-Fi. It listens only in a period's slack, and stops in time for the next. So whatever is sent to it,
/// datagrams are lost before a period is late.
/// </summary>
internal sealed class RadioPort
{
    /// <summary>As on the serial port: two periods' worth, and the newest are dropped.</summary>
    private const int RingBytes = 256;

    /// <summary>The estimated time for the costliest datagram, which is a hello and its answer, with a third in hand.</summary>
    private const int UsualDatagramMicros = 4000;

    /// <summary>A host that has been silent for this many periods gets no more telemetry.</summary>
    private const int MostUnansweredPeriods = 100;

    /// <summary>With no network every poll throws, and an exception is slow. So it is tried this seldom, and with this in hand.</summary>
    private const int RestingPeriods = 10, ExceptionMicros = 12_000;

    /// <summary>After so many periods with no time to listen, it listens all the same, since a Stop may be waiting.</summary>
    private const int MostDeafPeriods = 5;

    /// <summary>A bare Stop has come. The caller sets this back.</summary>
    public bool IsStopAsked;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly Envelopes _envelopes;
    private readonly byte[] _ring = new byte[RingBytes];
    private EndPoint _sender = new IPEndPoint(0L, 0);

    /// <summary>Where the last genuine datagram came from.</summary>
    private EndPoint? _host;
    private int _waiting, _unansweredPeriods, _periodsSincePoll;
    private bool _hasPollFailed;

    /// <summary>What is kept in hand for a datagram. It grows on a chip that proves slower than the estimate.</summary>
    private int _datagramMicros = UsualDatagramMicros;

    private RadioPort(byte[] key)
    {
        _envelopes = new Envelopes(key, EmbeddedNetwork.Robot());

        // The shortest that there is: 0 means for ever.
        _socket.SendTimeout = 1;
        _socket.ReceiveTimeout = 1;
        _socket.Bind(new IPEndPoint(0L, Datagram.Port));
    }

    /// <summary>
    /// Null if the image names no network. Otherwise it waits, for up to 20 s, until the first try to join has ended.
    /// If that failed, or the access point is lost later, the runtime tries again by itself.
    /// </summary>
    public static RadioPort? Open()
    {
        byte[]? key = EmbeddedNetwork.Key();
        if (key == null)
        {
            return null;
        }

        WifiAdapter adapter = WifiAdapter.FindAllAdapters()[0];
        adapter.Connect(EmbeddedNetwork.Name(), WifiReconnectionKind.Automatic, EmbeddedNetwork.Password());
        return new RadioPort(key);
    }

    /// <summary>Takes in datagrams until none is left, or another would not be done by <paramref name="dueMicros"/>.</summary>
    /// <param name="mayBeLate">Take one in any case, so that a board with no slack can still be reached.</param>
    public void Listen(int dueMicros, bool mayBeLate)
    {
        int now = Clock.Micros();
        if (_hasPollFailed && !IsTimeToTryAgain(dueMicros - now, mayBeLate))
        {
            return;
        }

        mayBeLate |= MostDeafPeriods <= _periodsSincePoll;
        while ((mayBeLate || _datagramMicros < dueMicros - now) && TryReceive())
        {
            mayBeLate = false;
            int began = now;
            now = Clock.Micros();
            if (_datagramMicros < now - began)
            {
                _datagramMicros = now - began;
            }
        }

        // One slow datagram must not keep the radio deaf.
        _datagramMicros = (3 * _datagramMicros + UsualDatagramMicros) / 4;
    }

    /// <summary>Takes the frames that have come, and returns their length.</summary>
    public int Read(byte[] buffer)
    {
        int count = _waiting < buffer.Length ? _waiting : buffer.Length;
        if (0 < count)
        {
            _waiting -= count;
            Array.Copy(_ring, 0, buffer, 0, count);
            Array.Copy(_ring, count, _ring, 0, _waiting);
        }

        return count;
    }

    /// <summary>Call it once a period.</summary>
    public void Write(byte[] frames, int count)
    {
        _envelopes.CountPeriod();
        _periodsSincePoll++;
        if (_host == null || count == 0)
        {
            return;
        }

        // An exception is slow, so after one nothing more is sent until the host is heard again.
        _envelopes.Wrap(frames, count);
        _unansweredPeriods++;
        if (!TrySend(_host) || MostUnansweredPeriods < _unansweredPeriods)
        {
            _host = null;
        }
    }

    private bool IsTimeToTryAgain(int slackMicros, bool mayBeLate) =>
        RestingPeriods <= _periodsSincePoll && (mayBeLate || ExceptionMicros < slackMicros);

    /// <summary>It polls, since <c>Available</c> counts bytes, and so would leave empty datagrams to clog the queue.</summary>
    private bool TryReceive()
    {
        int count;
        _periodsSincePoll = 0;
        _hasPollFailed = false;
        try
        {
            if (!_socket.Poll(0, SelectMode.SelectRead))
            {
                return false;
            }

            byte[] buffer = _envelopes.Received;
            count = _socket.ReceiveFrom(buffer, 0, buffer.Length, SocketFlags.None, ref _sender);
        }
        catch (SocketException)
        {
            _hasPollFailed = true;
            return false;
        }

        Take(count);
        return true;
    }

    private void Take(int count)
    {
        if (count != Datagram.Bytes)
        {
            // It goes round the link, whose sequence number and watch for silence are not a stranger's to move.
            IsStopAsked |= Datagram.IsBareStop(_envelopes.Received, count);
            return;
        }

        int length = _envelopes.Open();
        if (0 <= length)
        {
            _host = _sender;
            _unansweredPeriods = 0;
            Keep(length);
        }
        else if (_envelopes.TryWelcome())
        {
            TrySend(_sender);
        }
    }

    private void Keep(int length)
    {
        if (_waiting + length <= RingBytes)
        {
            Array.Copy(_envelopes.Received, Datagram.Frames, _ring, _waiting, length);
            _waiting += length;
        }
    }

    private bool TrySend(EndPoint to)
    {
        try
        {
            _socket.SendTo(_envelopes.ToSend, 0, Datagram.Bytes, SocketFlags.None, to);
            return true;
        }
        catch (SocketException)
        {
            // The access point is lost, or the radio's buffers are full.
            return false;
        }
    }
}
