using System.Net;
using System.Net.Sockets;
using Cbf.Files;

namespace Cbf.Link;

/// <summary>Where a bridge between a network and the link's serial line is: <c>udp://HOST:PORT</c> or <c>tcp://HOST:PORT</c>.</summary>
internal sealed record NetworkAddress(bool IsUdp, string Host, int Port)
{
    private const int LongestText = 300;

    public bool IsLoopback => Host == "localhost" || (IPAddress.TryParse(Host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>No serial port's name looks like this.</summary>
    public static bool IsMeant(string port) => port.Contains("://", StringComparison.Ordinal);

    public static NetworkAddress Parse(string text)
    {
        if (text.Length <= LongestText
            && Uri.TryCreate(text, UriKind.Absolute, out Uri? uri)
            && uri is { Scheme: "udp" or "tcp", Host: not "", Port: >= 0, UserInfo: "", PathAndQuery: "/", Fragment: "" })
        {
            return new NetworkAddress(uri.Scheme == "udp", uri.DnsSafeHost, uri.Port);
        }

        throw new InputException($"{PlainText.Quote(text)} is not a network port. Write wifi://NAME, udp://HOST:PORT or tcp://HOST:PORT, with a port up to 65535.");
    }

    public Socket NewSocket(AddressFamily family) => IsUdp
        ? new Socket(family, SocketType.Dgram, ProtocolType.Udp)

        // A frame that waited to be joined with the next would be stale.
        : new Socket(family, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

    public override string ToString() => $"{(IsUdp ? "udp" : "tcp")}://{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";
}
