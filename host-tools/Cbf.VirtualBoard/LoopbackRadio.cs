using System.Net;
using System.Net.Sockets;
using Cbf.Files;

namespace Cbf.VirtualBoard;

/// <summary>Puts a virtual board's radio on a real UDP port, which only this computer can reach.</summary>
internal sealed class LoopbackRadio : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly byte[] _buffer = new byte[ushort.MaxValue];

    /// <param name="address">As <c>127.0.0.1:PORT</c>. Port 0 takes any that is free.</param>
    public LoopbackRadio(string address)
    {
        try
        {
            _socket.Bind(Parse(address));
        }
        catch (Exception problem) when (problem is SocketException or InputException)
        {
            _socket.Dispose();
            throw problem as InputException ?? new InputException(
                $"cannot listen on {address}: {problem.Message.TrimEnd('.')}. Port 0 takes any that is free.", problem);
        }

        Address = (IPEndPoint)_socket.LocalEndPoint!;
    }

    public IPEndPoint Address { get; }

    /// <summary>Waits for a datagram. Null once this has been disposed.</summary>
    public (byte[] Bytes, EndPoint From)? Receive()
    {
        while (true)
        {
            try
            {
                EndPoint from = new IPEndPoint(IPAddress.Any, 0);
                int count = _socket.ReceiveFrom(_buffer, ref from);
                return (_buffer[..count], from);
            }
            catch (SocketException problem) when (problem.SocketErrorCode == SocketError.ConnectionReset)
            {
                // Windows reports here that an earlier datagram found nobody.
            }
            catch (Exception problem) when (problem is SocketException or ObjectDisposedException)
            {
                return null;
            }
        }
    }

    /// <summary>A failure is one lost datagram.</summary>
    public async Task SendAfter(TimeSpan delay, byte[] datagram, EndPoint to)
    {
        await Task.Delay(delay).ConfigureAwait(false);
        Task sending = _socket.SendToAsync(datagram, to);
        await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _socket.Dispose();

    private static IPEndPoint Parse(string address) =>
        IPEndPoint.TryParse(address, out IPEndPoint? given) && address.Contains(':')
            && given.AddressFamily == AddressFamily.InterNetwork && IPAddress.IsLoopback(given.Address)
            ? given
            : throw new InputException(
                $"--wifi is {PlainText.Quote(address)}, but a virtual board listens only on this computer: write 127.0.0.1:PORT.");
}
