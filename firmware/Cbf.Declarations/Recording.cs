namespace Cbf.SelfTest;

public static class Recording
{
    public static extern int Count();

    public static extern byte[] Run(int index);
}
