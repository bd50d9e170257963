using System.Net;
using System.Net.Sockets;
using Cbf.Radio;
using Cbf.VirtualBoard;

// In the firmware's own namespace, these hide the desktop's types of the same names.
namespace Cbf.Esp32;

internal static class EmbeddedNetwork
{
    private static WifiSettings Settings => Board.Current.Radio!.Settings;

    public static byte[]? Key() => Board.Current.Radio?.Settings.Key.Bytes;

    public static byte[] Robot() => RobotName.Number(Settings.RobotName);

    public static string Name() => Settings.Network;

    public static string Password() => Settings.Password;
}

internal static class HMACSHA256
{
    public static byte[] HashData(byte[] key, byte[] source)
    {
        Board.Current.Enter(DeviceCall.Hash);
        return System.Security.Cryptography.HMACSHA256.HashData(key, source);
    }
}

internal sealed class Socket
{
    private readonly Board _board = Board.Current;

    public Socket(AddressFamily addressFamily, SocketType socketType, ProtocolType protocolType)
    {
        if ((addressFamily, socketType, protocolType) != (AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp))
        {
            throw new NotSupportedException();
        }
    }

    public int SendTimeout { get; set; }

    public int ReceiveTimeout { get; set; }

    private WifiRadio Radio => _board.Radio!;

    public void Bind(EndPoint localEP)
    {
        _board.Enter(DeviceCall.Setup);
        Radio.Open(((IPEndPoint)localEP).Port);
    }

    public bool Poll(int microSeconds, SelectMode mode)
    {
        _board.Enter(DeviceCall.SocketPoll);
        if (!Radio.IsJoined)
        {
            throw Failure(SocketError.NetworkDown);
        }

        return microSeconds == 0 && mode == SelectMode.SelectRead ? Radio.HasMail : throw new NotSupportedException();
    }

    /// <summary>What does not fit the buffer is lost. With nothing to receive, it waits for its time-out.</summary>
    public int ReceiveFrom(byte[] buffer, int offset, int size, SocketFlags socketFlags, ref EndPoint remoteEP)
    {
        _board.Enter(DeviceCall.SocketReceive);
        if (!Radio.HasMail)
        {
            _board.Sleep(ReceiveTimeout == 0 ? -1 : ReceiveTimeout);
            throw Failure(SocketError.TimedOut);
        }

        (byte[] bytes, remoteEP) = Radio.Receive();
        int count = Math.Min(size, bytes.Length);
        Array.Copy(bytes, 0, buffer, offset, count);
        return count;
    }

    public int SendTo(byte[] buffer, int offset, int size, SocketFlags socketFlags, EndPoint remoteEP)
    {
        _board.Enter(DeviceCall.SocketSend);
        if (!Radio.IsJoined)
        {
            throw Failure(SocketError.HostUnreachable);
        }

        Radio.Transmit(buffer[offset..(offset + size)], remoteEP);
        return size;
    }

    private SocketException Failure(SocketError error)
    {
        _board.Enter(DeviceCall.Throw);
        return new SocketException((int)error);
    }
}
