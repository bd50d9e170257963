namespace Cbf.SelfTest;

public static class Recording
{
    public static extern int Count();

    public static extern string Name(int run);

    public static extern byte[] Blob(int run);

    public static extern byte[] Steps(int run);
}
