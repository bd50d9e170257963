using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Cbf.Maps;

/// <summary>
/// Reads PNG of every colour type and depth. StbImageSharp does not serve here: it looks at no checksum, unpacks
/// data without limit, and fails on an empty chunk of pixels, which the format allows.
/// </summary>
internal sealed class PngReader
{
    private const int SignatureBytes = 8, HeaderBytes = 13;

    /// <summary>An interlaced picture comes in seven passes, each a grid with a first pixel and steps from it.</summary>
    private static readonly (int X, int Y, int StepX, int StepY)[] InterlacedPasses =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    private readonly BinaryReader _file;
    private readonly Picture _picture;
    private readonly int _bits, _channels;
    private readonly bool _hasPalette, _isInterlaced;
    private byte[] _palette = [];

    /// <summary>With a palette, the opacity of each entry. Otherwise the one colour that stands for transparent.</summary>
    private byte[] _transparency = [];

    /// <summary>Reads the header.</summary>
    public PngReader(string path, BinaryReader file)
    {
        _file = file;
        file.BaseStream.Position = SignatureBytes;
        if (NextChunk() is not ("IHDR", { Length: HeaderBytes } header) || header[10..] is not [0, 0, 0 or 1])
        {
            throw new InvalidDataException("it does not begin with a PNG's header");
        }

        _picture = Picture.Blank(path, ReadUInt32BigEndian(header), ReadUInt32BigEndian(header.AsSpan(4)));
        _bits = header[8];
        Colours colours = (Colours)header[9];
        _hasPalette = colours == Colours.Palette;
        _isInterlaced = header[12] == 1;
        _channels = (colours, _bits) switch
        {
            (Colours.Grey or Colours.Palette, 1 or 2 or 4 or 8) or (Colours.Grey, 16) => 1,
            (Colours.GreyAndOpacity, 8 or 16) => 2,
            (Colours.Rgb, 8 or 16) => 3,
            (Colours.RgbAndOpacity, 8 or 16) => 4,
            _ => throw new InvalidDataException($"no PNG has colour type {(int)colours} with {_bits} bits"),
        };
    }

    private enum Colours { Grey = 0, Rgb = 2, Palette = 3, GreyAndOpacity = 4, RgbAndOpacity = 6 }

    public Picture Read()
    {
        using MemoryStream packed = new();
        while (NextChunk() is (not "IEND" and string name, byte[] data))
        {
            packed.Write(name == "IDAT" ? data : []);
            _palette = name == "PLTE" ? data : _palette;
            _transparency = name == "tRNS" ? data : _transparency;
        }

        packed.Position = 0;
        using ZLibStream rows = new(packed, CompressionMode.Decompress);
        foreach ((int x, int y, int stepX, int stepY) in _isInterlaced ? InterlacedPasses : [(0, 0, 1, 1)])
        {
            ReadPass(rows, x, y, stepX, stepY);
        }

        return _picture;
    }

    private static void Unpack(Stream rows, byte[] row)
    {
        try
        {
            rows.ReadExactly(row);
        }
        catch (Exception problem) when (problem is InvalidDataException or (IOException and not EndOfStreamException))
        {
            throw new InvalidDataException("its pixels cannot be unpacked", problem);
        }
    }

    /// <summary>A row's bytes are stored as differences from a guess, and its first byte names the way of guessing.</summary>
    private static void AddGuesses(byte[] row, byte[] rowAbove, int pixelBytes)
    {
        for (int i = 1; i < row.Length; i++)
        {
            int left = i > pixelBytes ? row[i - pixelBytes] : 0;
            int aboveLeft = i > pixelBytes ? rowAbove[i - pixelBytes] : 0;
            row[i] += (byte)(row[0] switch
            {
                0 => 0,
                1 => left,
                2 => rowAbove[i],
                3 => (left + rowAbove[i]) / 2,
                4 => Paeth(left, rowAbove[i], aboveLeft),
                _ => throw new InvalidDataException($"a row has the unknown filter {row[0]}"),
            });
        }
    }

    /// <summary>The neighbour that is nearest to what a plane through all three would give. The earlier wins a tie.</summary>
    private static int Paeth(int left, int above, int aboveLeft)
    {
        int plane = left + above - aboveLeft;
        int Nearer(int first, int second) => Math.Abs(first - plane) <= Math.Abs(second - plane) ? first : second;
        return Nearer(Nearer(left, above), aboveLeft);
    }

    /// <summary>A chunk is its data's length, a name of four letters, the data, and a checksum of name and data.</summary>
    private (string Name, byte[] Data) NextChunk()
    {
        long at = _file.BaseStream.Position;
        long length = ReverseEndianness(_file.ReadUInt32());
        if (4 + length > _file.BaseStream.Length - _file.BaseStream.Position)
        {
            throw new EndOfStreamException();
        }

        byte[] chunk = _file.ReadBytes(4 + (int)length);
        string name = Encoding.Latin1.GetString(chunk, 0, 4);

        // Some programs get the checksum of a comment or a colour profile wrong. Any other may decide what is free.
        bool isSound = name == "IEND" || ReverseEndianness(_file.ReadUInt32()) == Crc32.HashToUInt32(chunk);
        return isSound || name is "tEXt" or "zTXt" or "iTXt" or "iCCP"
            ? (name, chunk[4..])
            : throw new InvalidDataException($"the checksum of its chunk at byte {at} is wrong");
    }

    private void ReadPass(Stream rows, int firstX, int firstY, int stepX, int stepY)
    {
        int columns = (_picture.Width - firstX + stepX - 1) / stepX;
        int pixelBits = _channels * _bits;
        byte[] row = new byte[1 + (((columns * pixelBits) + 7) / 8)];
        byte[] rowAbove = new byte[row.Length];
        for (int y = firstY; y < _picture.Height && columns > 0; y += stepY)
        {
            Unpack(rows, row);
            AddGuesses(row, rowAbove, pixelBytes: (pixelBits + 7) / 8);
            for (int column = 0; column < columns; column++)
            {
                _picture.Shades[(y * _picture.Width) + firstX + (column * stepX)] = ShadeAt(row.AsSpan(1), column);
            }

            (row, rowAbove) = (rowAbove, row);
        }
    }

    private ushort ShadeAt(ReadOnlySpan<byte> row, int column)
    {
        if (_hasPalette)
        {
            return PaletteShade(Picture.SampleAt(row, column, _bits));
        }

        int colours = _channels < 3 ? 1 : 3, first = column * _channels, sum = 0;
        bool isTransparentColour = _channels == colours && _transparency.Length >= 2 * colours;
        for (int i = 0; i < colours; i++)
        {
            int sample = Picture.SampleAt(row, first + i, _bits);
            isTransparentColour = isTransparentColour && sample == Picture.SampleAt(_transparency, i, 16);
            sum += ToByte(sample);
        }

        bool isOpaque = _channels == colours || ToByte(Picture.SampleAt(row, first + colours, _bits)) == byte.MaxValue;
        return isOpaque && !isTransparentColour ? (ushort)(sum * 3 / colours) : Picture.Transparent;
    }

    private ushort PaletteShade(int entry)
    {
        if (3 * (entry + 1) > _palette.Length)
        {
            throw new InvalidDataException("its palette lacks a colour");
        }

        return entry < _transparency.Length && _transparency[entry] < byte.MaxValue
            ? Picture.Transparent
            : (ushort)(_palette[3 * entry] + _palette[(3 * entry) + 1] + _palette[(3 * entry) + 2]);
    }

    /// <summary>Scaled to 0 to 255, and rounded.</summary>
    private int ToByte(int sample)
    {
        int white = (1 << _bits) - 1;
        return ((sample * byte.MaxValue) + (white / 2)) / white;
    }
}
