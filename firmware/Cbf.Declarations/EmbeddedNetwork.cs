namespace Cbf.Esp32;

public static class EmbeddedNetwork
{
    public static extern byte[]? Key();

    public static extern byte[] Robot();

    public static extern string Name();

    public static extern string Password();
}
