namespace System.Net;

public abstract class EndPoint;

public class IPEndPoint : EndPoint
{
    public extern IPEndPoint(long address, int port);
}
