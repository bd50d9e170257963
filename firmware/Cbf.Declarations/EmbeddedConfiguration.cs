namespace Cbf.Esp32;

public static class EmbeddedConfiguration
{
    public static extern byte[] Blob();

    public static extern string Stamp();
}
