using Cbf.Files;

namespace Cbf.Maps;

/// <summary>A map's image, as shades of grey.</summary>
/// <param name="Shades">Row by row from the top: the sum of red, green and blue, or <see cref="Transparent"/>.</param>
internal sealed record Picture(int Width, int Height, ushort[] Shades)
{
    public const int White = 3 * 255;

    /// <summary>Stands for a pixel that is not wholly opaque.</summary>
    public const ushort Transparent = White + 1;

    private const int LargestMegabytes = 256;

    /// <summary>
    /// The format is told from the content, whatever the file is called. A file that is cut off is refused, since
    /// missing pixels must never pass for free floor.
    /// </summary>
    public static Picture Load(string path)
    {
        InputException Refusal(string cause) => new(path, null, cause);

        using FileStream stream = InputFile.Open(path);
        if (!stream.CanSeek || stream.Length > (long)LargestMegabytes << 20)
        {
            throw Refusal($"a map's image must be a plain file of at most {LargestMegabytes} MB.");
        }

        int[] start = [stream.ReadByte(), stream.ReadByte(), stream.ReadByte(), stream.ReadByte()];
        stream.Position = 0;
        try
        {
            return start switch
            {
                ['P', '2' or '3' or '5' or '6', ..] => NetpbmReader.Read(path, stream),
                [0x89, 'P', 'N', 'G'] => new PngReader(path, new BinaryReader(stream)).Read(),
                ['B', 'M', ..] => new BmpReader(path, new BinaryReader(stream)).Read(),
                ['P', '1' or '4', ..] =>
                    throw Refusal("this is a PBM image, which has no grey for unknown cells. Save it as PGM or PNG."),
                [-1, ..] => throw Refusal("the image is empty."),
                _ => throw Refusal("this is not a PGM, PNG or BMP image. Save the map as one of those."),
            };
        }
        catch (EndOfStreamException)
        {
            throw Refusal("the image is cut off: the file ends before its last pixel. Copy or save it again.");
        }
        catch (InvalidDataException problem)
        {
            throw Refusal($"the image is damaged: {PlainText.Visible(problem.Message)}.");
        }
    }

    /// <summary>One of a row of numbers of 1, 2, 4, 8 or 16 bits, which are packed with their high bits first.</summary>
    public static int SampleAt(ReadOnlySpan<byte> row, int index, int bits)
    {
        int bit = index * bits;
        return bits == 16
            ? (row[bit / 8] << 8) | row[(bit / 8) + 1]
            : (row[bit / 8] >> (8 - bits - (bit % 8))) & ((1 << bits) - 1);
    }

    /// <summary>A black picture for a reader to fill. A size is refused before any memory is taken for it.</summary>
    public static Picture Blank(string path, long width, long height)
    {
        if (width < 1 || height < 1)
        {
            throw new InputException(path, null, $"the image is {width} by {height} pixels, so it holds nothing.");
        }

        if (Math.Max(width, height) > CellGrid.LongestSide || width * height > CellGrid.MostCells)
        {
            throw new InputException(path, null, $"the image is too large: {width} by {height} pixels, and the limit is "
                + $"{CellGrid.MostCells / 1_000_000} million pixels, and {CellGrid.LongestSide} a side. "
                + "Crop it, or save it at a coarser resolution.");
        }

        return new Picture((int)width, (int)height, new ushort[width * height]);
    }
}
