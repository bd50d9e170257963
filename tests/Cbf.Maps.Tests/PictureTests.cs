using Cbf.Files;
using StbImageSharp;
using static Cbf.Maps.Tests.Images;

namespace Cbf.Maps.Tests;

public sealed class PictureTests : IDisposable
{
    private const ushort Clear = Picture.Transparent;

    /// <summary>Shades 6, 60 and 600.</summary>
    private static readonly byte[] BmpPalette = [1, 2, 3, 0, 10, 20, 30, 0, 200, 200, 200, 0];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 1, new byte[] { 1, 2, 4, 8 })]
    [InlineData(2, 3, new byte[] { 8 })]
    [InlineData(3, 1, new byte[] { 1, 2, 4, 8 })]
    [InlineData(4, 2, new byte[] { 8 })]
    [InlineData(6, 4, new byte[] { 8 })]
    public void A_PNG_of_any_filter_and_interlacing_gives_what_another_decoder_gives(byte colourType, int channels, byte[] depths)
    {
        Random random = new(colourType);
        for (int round = 0; round < 200; round++)
        {
            (int width, int height) = (random.Next(1, 20), random.Next(1, 20));
            byte bits = depths[random.Next(depths.Length)];

            // Any of these bytes is a filter's number, so they make rows wherever the rows begin.
            byte[] rows = random.GetItems<byte>([0, 1, 2, 3, 4], 2 * height * ((width * channels) + 4));
            byte[] colours = [.. Enumerable.Range(0, 768).Select(_ => (byte)random.Next(256))];
            byte[] extras = colourType == 3 ? [.. Chunk("PLTE", colours), .. Chunk("tRNS", [255, 254])] : [];
            rows = channels % 2 == 0 && round % 4 < 2 ? OpaqueRows(random, width, height, channels) : rows;
            byte[] png = Png(width, height, colourType, bits, rows, extras, interlace: (byte)(round % 4 == 3 ? 1 : 0));

            IEnumerable<ushort> expected = ImageResult.FromMemory(png, ColorComponents.RedGreenBlueAlpha).Data.Chunk(4)
                .Select(pixel => pixel[3] == 255 ? (ushort)(pixel[0] + pixel[1] + pixel[2]) : Clear);
            Assert.Equal(expected, Shades(png));
        }
    }

    [Fact]
    public void Sixteen_bits_are_rounded_to_eight() =>
        Assert.Equal([0, 3, 762, 765], Shades(Png(4, 1, 0, 16, [0, 0, 128, 0, 129, 255, 126, 255, 127])));

    [Fact]
    public void A_PNG_may_name_a_colour_as_transparent_and_have_empty_chunks()
    {
        Assert.Equal([Clear, 6], Shades(Png(2, 1, 0, 16, [0, 1, 2, 2, 1], [.. Chunk("tRNS", [1, 2]), .. Chunk("IDAT", [])])));
        Assert.Equal([Clear, 7], Shades(Png(2, 1, 2, 8, [0, 1, 2, 3, 1, 2, 4], Chunk("tRNS", [0, 1, 0, 2, 0, 3]))));
    }

    [Fact]
    public void Damage_to_any_byte_of_a_PNGs_header_palette_or_pixels_is_noticed()
    {
        byte[] whole = Png(2, 1, 3, 8, [0, 0, 1], [.. Chunk("PLTE", [0, 0, 0, 255, 255, 255]), .. Chunk("tRNS", [255, 0])]);
        Assert.Equal([0, Clear], Shades(whole));
        for (int at = 8; at < whole.Length - 12; at++)
        {
            Assert.Throws<InputException>(() => Shades([.. whole[..at], (byte)(whole[at] ^ 1), .. whole[(at + 1)..]]));
            Assert.Throws<InputException>(() => Shades([.. whole[..at], (byte)(whole[at] ^ 32), .. whole[(at + 1)..]]));
        }
    }

    [Theory]
    [InlineData(-2, 1, 0, "A0000000 40000000", new ushort[] { 60, 6, 60, 6, 60, 6 })]
    [InlineData(2, 4, 0, "01200000 22100000", new ushort[] { 600, 600, 60, 6, 60, 600 })]
    [InlineData(2, 4, 2, "0312 0000 00030120 0001", new ushort[] { 6, 60, 600, 60, 600, 60 })]
    [InlineData(2, 8, 1, "0101 00020101 0102", new ushort[] { Clear, Clear, 600, 60, Clear, Clear })]
    [InlineData(1, 16, 0, "FF7F 1F00 6000 0000", new ushort[] { 765, 255, 24 })]
    [InlineData(1, 24, 0, "010203 FFFFFF 000010 000000", new ushort[] { 6, 765, 16 })]
    [InlineData(1, 32, 0, "01020300 FFFFFF00 00000000", new ushort[] { 6, 765, 0 })]
    [InlineData(1, 32, 0, "010203FF FFFFFF00 000000FE", new ushort[] { 6, Clear, Clear })]
    public void A_BMP_of_three_columns_gives_its_shades(int height, int bits, int compression, string pixels, ushort[] shades) =>
        Assert.Equal(shades, Shades(Bmp(3, height, bits, compression, BmpPalette, Hex(pixels))));

    [Fact]
    public void A_BMP_of_16_bits_may_be_transparent() => Assert.Equal(
        [765, Clear], Shades(Bmp(2, 1, 16, 6, Hex("007C0000 E0030000 1F000000 00800000"), Hex("FFFF FF7F"))));

    [Fact]
    public void A_BMP_may_give_its_own_masks() =>
        Assert.Equal([255, 4], Shades(Bmp(2, 1, 16, 3, Hex("00F80000 E0070000 1F000000"), Hex("00F8 2000"))));

    [Theory]
    [InlineData(0, "00010300", "its palette lacks a colour")]
    [InlineData(1, "0002FF00 0001", "a row is longer than its header says")]
    [InlineData(1, "FF01", "a row is longer than its header says")]
    [InlineData(1, "0201", "cut off")]
    [InlineData(5, "00000000", "8 bits a pixel with compression 5")]
    public void A_bad_BMP_is_refused_with_its_cause(int compression, string pixels, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Shades(Bmp(3, 1, 8, compression, BmpPalette, Hex(pixels)))).Message);

    [Fact]
    public void Random_contents_under_a_sound_wrapping_give_a_picture_or_a_message()
    {
        Random random = new(1);
        byte[] Noise(int most) => random.GetItems<byte>([0, 0, 0, 1, 1, 2, 3, 4, 255], random.Next(most));
        int opened = 0;
        for (int round = 0; round < 6000; round++)
        {
            (int width, int height) = (random.Next(6), random.Next(-1, 4));
            byte bits = random.GetItems<byte>([0, 1, 2, 4, 8, 8, 16, 24, 32], 1)[0];
            byte[] extras = [.. Chunk("PLTE", Noise(20)), .. Chunk("tRNS", Noise(8)), .. Chunk("IDAT", Noise(round % 5 == 0 ? 9 : 0))];
            byte[] file = round % 2 == 0
                ? Png(width, height, (byte)random.Next(7), bits, Noise(200), extras, (byte)random.Next(2))
                : Bmp(width, height, bits, random.Next(7), Noise(40), Noise(100));
            Exception problem = Record.Exception(() => Shades(file));
            Assert.True(problem is null or InputException, $"round {round}: {problem}");
            opened += problem is null ? 1 : 0;
        }

        Assert.InRange(opened, 100, 3000);
    }

    private static byte[] Hex(string digits) => Convert.FromHexString(digits.Replace(" ", ""));

    /// <summary>Unfiltered, with most pixels opaque.</summary>
    private static byte[] OpaqueRows(Random random, int width, int height, int channels) =>
        [.. Enumerable.Range(0, height).SelectMany(_ => random.GetItems<byte>([7, 254, 255, 255], width * channels).Prepend((byte)0))];

    private ushort[] Shades(byte[] file)
    {
        File.WriteAllBytes(_folder.PathOf("map.img"), file);
        return Picture.Load(_folder.PathOf("map.img")).Shades;
    }
}
