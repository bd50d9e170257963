using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace Cbf.Maps.Tests;

/// <summary>Wraps pixels, which a test spells out as the format has them, in a file.</summary>
internal static class Images
{
    /// <param name="rows">Each begins with the number of its filter.</param>
    /// <param name="extras">Chunks that go before the pixels.</param>
    public static byte[] Png(int width, int height, byte colourType, byte bits, byte[] rows, byte[] extras = null, byte interlace = 0)
    {
        using MemoryStream packed = new();
        using (ZLibStream packer = new(packed, CompressionLevel.Optimal))
        {
            packer.Write(rows);
        }

        byte[] header = Chunk("IHDR", [.. BigEndian(width), .. BigEndian(height), bits, colourType, 0, 0, interlace]);
        return [0x89, .. "PNG\r\n\x1a\n"u8, .. header, .. extras ?? [], .. Chunk("IDAT", packed.ToArray()), .. Chunk("IEND", [])];
    }

    public static byte[] Chunk(string name, byte[] data)
    {
        byte[] body = [.. Encoding.ASCII.GetBytes(name), .. data];
        return [.. BigEndian(data.Length), .. body, .. BigEndian((int)Crc32.HashToUInt32(body))];
    }

    /// <param name="colours">The palette or the masks.</param>
    public static byte[] Bmp(int width, int height, int bits, int compression, byte[] colours, byte[] pixels)
    {
        int pixelsAt = 54 + colours.Length;
        int[] header = [pixelsAt + pixels.Length, 0, pixelsAt, 40, width, height, 1 | (bits << 16), compression, 0, 0, 0, 0, 0];
        return [.. "BM"u8, .. header.SelectMany(BitConverter.GetBytes), .. colours, .. pixels];
    }

    private static byte[] BigEndian(int number) => [(byte)(number >> 24), (byte)(number >> 16), (byte)(number >> 8), (byte)number];
}
