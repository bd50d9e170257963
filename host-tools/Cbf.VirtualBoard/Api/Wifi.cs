using Cbf.VirtualBoard;

namespace System.Device.Wifi;

internal enum WifiReconnectionKind { Automatic }

internal sealed class WifiConnectionResult;

internal sealed class WifiAdapter
{
    private readonly Board _board = Board.Current;

    public static WifiAdapter[] FindAllAdapters() => [new WifiAdapter()];

    /// <summary>Holds the thread until the first try has ended. The runtime ignores the kind, and always joins again.</summary>
    public WifiConnectionResult Connect(string ssid, WifiReconnectionKind reconnectionKind, string passwordCredential)
    {
        _board.Enter(DeviceCall.Setup);
        _board.Radio!.Join(ssid, passwordCredential);
        _board.WaitUntil(_board.NowMicros + WifiRadio.JoinMicros);
        return new WifiConnectionResult();
    }
}
