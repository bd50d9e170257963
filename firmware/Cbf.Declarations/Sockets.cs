namespace System.Net.Sockets;

public enum AddressFamily { InterNetwork = 2 }

public enum SocketType { Dgram = 2 }

public enum ProtocolType { Udp = 17 }

public enum SocketFlags { None }

public enum SelectMode { SelectRead }

public class SocketException : Exception;

public class Socket
{
    public extern Socket(AddressFamily addressFamily, SocketType socketType, ProtocolType protocolType);

    public extern int SendTimeout { get; set; }

    public extern int ReceiveTimeout { get; set; }

    public extern void Bind(EndPoint localEP);

    public extern bool Poll(int microSeconds, SelectMode mode);

    public extern int ReceiveFrom(byte[] buffer, int offset, int size, SocketFlags socketFlags, ref EndPoint remoteEP);

    public extern int SendTo(byte[] buffer, int offset, int size, SocketFlags socketFlags, EndPoint remoteEP);
}
