using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Radio;

namespace Cbf.Link;

/// <summary>Where a board on Wi-Fi is: <c>wifi://NAME</c>, by its robot's name, or <c>wifi://HOST:PORT</c>.</summary>
internal sealed record WifiAddress(string? Robot, string? Host, int Port)
{
    private const string Scheme = "wifi://";
    private const int LongestText = 300;

    public static bool IsMeant(string port) => port.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    public static WifiAddress Of(string robotName) => new(RobotName.ForAddress(robotName), null, Datagram.Port);

    public static WifiAddress Parse(string text)
    {
        string rest = text[Scheme.Length..].TrimEnd('/');
        if (text.Length <= LongestText && !rest.Contains(':') && rest.Any(char.IsLetterOrDigit))
        {
            // Four numbers are an address whose port was left out, and no robot's name.
            bool isAddress = rest.Count('.') == 3 && IPAddress.TryParse(rest, out _);
            return isAddress ? new WifiAddress(null, rest, Datagram.Port) : Of(rest);
        }

        if (text.Length <= LongestText
            && Uri.TryCreate(text, UriKind.Absolute, out Uri? uri)
            && uri is { Host: not "", Port: > 0, UserInfo: "", PathAndQuery: "/", Fragment: "" })
        {
            return new WifiAddress(null, uri.DnsSafeHost, uri.Port);
        }

        throw new InputException(
            $"{PlainText.Quote(text)} is no board on Wi-Fi. Write wifi://NAME, with the robot file's name, or wifi://HOST:PORT.");
    }

    /// <summary>Where to ask for the board. For a name that is every network of this computer's, unless a virtual board runs on it.</summary>
    public IReadOnlyList<IPEndPoint> Places(CancellationToken cancellation)
    {
        if (Host is not null)
        {
            return [new IPEndPoint(Resolve(Host, cancellation), Port)];
        }

        IPEndPoint here = new(IPAddress.Loopback, Port);
        if (IPGlobalProperties.GetIPGlobalProperties().GetActiveUdpListeners().Contains(here))
        {
            return [here];
        }

        return
        [
            .. NetworkInterface.GetAllNetworkInterfaces()
                .Where(network => network.OperationalStatus == OperationalStatus.Up)
                .SelectMany(network => network.GetIPProperties().UnicastAddresses)
                .Where(own => own.Address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(own.Address))
                .Select(own => new IPEndPoint(BroadcastOf(own.Address, own.IPv4Mask), Port))
                .Distinct(),
        ];
    }

    public override string ToString() => Robot is null ? $"{Scheme}{Host}:{Port}" : Scheme + Robot;

    internal static IPAddress BroadcastOf(IPAddress own, IPAddress mask) =>
        new([.. own.GetAddressBytes().Zip(mask.GetAddressBytes(), (part, kept) => (byte)(part | ~kept))]);

    private IPAddress Resolve(string host, CancellationToken cancellation)
    {
        try
        {
            IPAddress[] found = Dns.GetHostAddressesAsync(host, AddressFamily.InterNetwork, cancellation).GetAwaiter().GetResult();
            return found.FirstOrDefault() ?? throw new InputException($"{this} has no IPv4 address, and the board has no other.");
        }
        catch (Exception problem) when (problem is SocketException or ArgumentException)
        {
            throw new InputException($"{this} cannot be reached: {problem.Message.TrimEnd('.')}.", problem);
        }
    }
}
