using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Cbf.Files;
using Cbf.Radio;

namespace Cbf.Link;

/// <summary>The link to a board on Wi-Fi. Only what carries the key's tag gets through, in either direction.</summary>
internal sealed class WifiWire : IWire
{
    /// <summary>Long enough for a board to boot, or for its access point to, and for the board to join again.</summary>
    public const int PatienceMicros = 20_000_000;

    /// <summary>How long a board is looked for at first.</summary>
    private const int SearchMicros = 8_000_000;

    /// <summary>How long a second robot of the name gets to answer too. One that saves power can take this long.</summary>
    private const int TwinMicros = 400_000;

    /// <summary>After this much silence the board may have another address.</summary>
    private const int MovedMicros = 2_000_000;

    /// <summary>The client's timers are served at least this often.</summary>
    private const int LongestPollMicros = 20_000;

    private readonly Socket socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly byte[] buffer = new byte[ushort.MaxValue];
    private readonly long opened = Stopwatch.GetTimestamp();
    private readonly IReadOnlyList<IPEndPoint> places;
    private readonly RadioClient client;
    private EndPoint? board;

    private WifiWire(WifiAddress address, IReadOnlyList<IPEndPoint> places, RadioKey key)
    {
        (Name, this.places) = (address.ToString(), places);
        client = new RadioClient(key, address.Robot, datagram => SendTo(board, datagram), Greet);
        socket.EnableBroadcast = address.Robot is not null;
        socket.Blocking = false;

        // A virtual board needs no port that other computers can reach.
        bool isLocal = places.All(place => IPAddress.IsLoopback(place.Address));
        socket.Bind(new IPEndPoint(isLocal ? IPAddress.Loopback : IPAddress.Any, 0));
    }

    public string Name { get; }

    public long NowMicros => (long)Stopwatch.GetElapsedTime(opened).TotalMicroseconds;

    /// <summary>Asks for the board at each of <paramref name="places"/>, until it answers.</summary>
    public static WifiWire Open(
        WifiAddress address, IReadOnlyList<IPEndPoint> places, RadioKey key, CancellationToken cancellation)
    {
        WifiWire wire = new(address, places, key);
        try
        {
            wire.Find(cancellation);
            if (address.Robot is not null)
            {
                wire.RefuseTwin();
            }

            return wire;
        }
        catch
        {
            wire.Dispose();
            throw;
        }
    }

    public ReadOnlyMemory<byte> Read(int waitMicros)
    {
        // However much else comes, this looks on only for a moment after the wait.
        for (long end = NowMicros + waitMicros; NowMicros < end + LongestPollMicros;)
        {
            int leftMicros = (int)Math.Clamp(end - NowMicros, 0, LongestPollMicros);
            Heard? heard = Listen(leftMicros, out byte[] frames);
            if (frames.Length > 0 || (heard is null && leftMicros == 0))
            {
                return frames;
            }
        }

        return default;
    }

    public void Write(byte[] bytes, int count) => client.Write(bytes.AsSpan(0, count), NowMicros);

    public void Dispose()
    {
        if (board is not null)
        {
            client.Flush(NowMicros);
            board = null;
        }

        socket.Dispose();
    }

    private void Find(CancellationToken cancellation)
    {
        // Anyone can claim to have another key, so the search goes on.
        bool hasMetOtherKey = false;
        while (board is null && NowMicros < SearchMicros)
        {
            cancellation.ThrowIfCancellationRequested();
            hasMetOtherKey |= Listen(LongestPollMicros, out _) == Heard.OtherKey;
        }

        if (board is null)
        {
            throw new InputException(hasMetOtherKey
                ? $"the board on {Name} has another key. Name the one that it was flashed with by --key, or run cbf flash --wifi."
                : $"no answer from {Name}. Check that the robot is on, that it was flashed with --wifi and the right password, "
                    + "and that this computer is on the same network, which must offer 2.4 GHz. "
                    + "Where a network passes on no broadcasts, give the robot's address: wifi://HOST:PORT.");
        }
    }

    private void RefuseTwin()
    {
        for (long end = NowMicros + TwinMicros; NowMicros < end;)
        {
            if (Listen(LongestPollMicros, out _) == Heard.Twin)
            {
                throw new InputException(
                    $"two robots answer to {Name}. Switch one off, or give it another name in its file and flash it again.");
            }
        }
    }

    /// <summary>Sends what is due, and takes one datagram. Null if none came.</summary>
    private Heard? Listen(int waitMicros, out byte[] frames)
    {
        frames = [];
        client.Flush(NowMicros);
        EndPoint sender = new IPEndPoint(IPAddress.Any, 0);
        try
        {
            if (!socket.Poll(waitMicros, SelectMode.SelectRead))
            {
                return null;
            }

            int count = socket.ReceiveFrom(buffer, ref sender);
            Heard heard = client.Receive(buffer.AsSpan(0, count), NowMicros, out ReadOnlySpan<byte> carried);
            board = heard == Heard.Welcome ? sender : board;
            frames = carried.ToArray();
            return heard;
        }
        catch (SocketException)
        {
            // Windows reports here that an earlier datagram found nobody.
            return Heard.Nothing;
        }
    }

    private void Greet(byte[] hello)
    {
        if (board is not null && client.SilentMicros(NowMicros) < MovedMicros)
        {
            SendTo(board, hello);
            return;
        }

        foreach (IPEndPoint place in places)
        {
            SendTo(place, hello);
        }
    }

    private void SendTo(EndPoint? place, byte[] datagram)
    {
        try
        {
            if (place is not null)
            {
                socket.SendTo(datagram, place);
            }
        }
        catch (SocketException)
        {
            // It is one lost datagram. If the network stays away, the silence ends the link.
        }
    }
}
