using System.Numerics;

namespace Cbf.Maps;

/// <summary>Reads BMP: with a palette or colour masks, plain or packed in runs.</summary>
internal sealed class BmpReader
{
    /// <summary>The header begins with its own size, which tells its version.</summary>
    private const int HeaderAt = 14, OldestHeader = 12, UsualHeader = 40, HeaderWithOpacity = 56;

    private readonly BinaryReader _file;
    private readonly Picture _picture;
    private readonly long _header, _pixelsAt;
    private readonly bool _isTopRowFirst;
    private readonly int _bits;
    private readonly Storage _storage;
    private ushort[] _palette = [];
    private (uint Red, uint Green, uint Blue, uint Opacity) _masks = (0xFF0000, 0xFF00, 0xFF, 0);

    /// <summary>Reads the header.</summary>
    public BmpReader(string path, BinaryReader file)
    {
        _file = file;
        _ = file.ReadUInt16(); // "BM"
        if (file.ReadUInt32() > file.BaseStream.Length)
        {
            throw new EndOfStreamException();
        }

        _ = file.ReadUInt32(); // Reserved
        _pixelsAt = file.ReadUInt32();
        _header = file.ReadUInt32();
        long width = _header == OldestHeader ? file.ReadUInt16() : file.ReadInt32();
        long height = _header == OldestHeader ? file.ReadUInt16() : file.ReadInt32();
        _isTopRowFirst = height < 0;
        _picture = Picture.Blank(path, width, Math.Abs(height));
        _ = file.ReadUInt16(); // Planes, always 1
        _bits = file.ReadUInt16();
        _storage = _header >= UsualHeader ? (Storage)file.ReadInt32() : Storage.Plain;
    }

    private enum Storage { Plain = 0, Runs8 = 1, Runs4 = 2, Masks = 3, Runs24 = 4, MasksWithOpacity = 6 }

    public Picture Read()
    {
        Action readPixels = (_storage, _bits) switch
        {
            _ when _header < OldestHeader || _pixelsAt < HeaderAt + _header =>
                throw new InvalidDataException("its header has an impossible size"),
            (Storage.Plain, 1 or 2 or 4 or 8 or 16 or 24 or 32) => ReadRows,
            (Storage.Masks or Storage.MasksWithOpacity, 16 or 32) => ReadRows,
            (Storage.Runs4, 4) or (Storage.Runs8, 8) or (Storage.Runs24, 24) => ReadRuns,
            _ => throw new InvalidDataException($"no map has {_bits} bits a pixel with compression {(int)_storage}"),
        };
        ReadColours();
        _file.BaseStream.Position = _pixelsAt;
        readPixels();
        return _picture;
    }

    /// <summary>The bits under a mask, scaled to 0 to 255. A few are repeated until they fill the byte.</summary>
    private static int Channel(uint pixel, uint mask)
    {
        long value = (pixel & mask) >> BitOperations.TrailingZeroCount(mask);
        int bits = BitOperations.PopCount(mask);
        if (bits > 8)
        {
            return (byte)Math.Round(255.0 * value / ((1L << bits) - 1));
        }

        for (; bits is > 0 and < 8; bits *= 2)
        {
            value |= value << bits;
        }

        return (byte)(value >> (bits - 8));
    }

    private void ReadColours()
    {
        if (_bits <= 8)
        {
            int entryBytes = _header == OldestHeader ? 3 : 4;
            _file.BaseStream.Position = HeaderAt + _header;
            long entries = Math.Min(1 << _bits, (_pixelsAt - HeaderAt - _header) / entryBytes);
            _palette = [.. Take(entries * entryBytes).Chunk(entryBytes).Select(rgb => (ushort)(rgb[0] + rgb[1] + rgb[2]))];
        }
        else if (_storage is Storage.Masks or Storage.MasksWithOpacity)
        {
            _file.BaseStream.Position = HeaderAt + UsualHeader;
            _masks = (_file.ReadUInt32(), _file.ReadUInt32(), _file.ReadUInt32(), 0);
            if ((_masks.Red | _masks.Green | _masks.Blue) == 0)
            {
                throw new InvalidDataException("its pixels have no colour");
            }

            bool hasOpacity = _header >= HeaderWithOpacity || _storage == Storage.MasksWithOpacity;
            _masks.Opacity = hasOpacity ? _file.ReadUInt32() : 0;
        }
        else if (_bits == 16)
        {
            _masks = (0x7C00, 0x3E0, 0x1F, 0);
        }
        else if (_bits == 32)
        {
            // The fourth byte is opacity, unless it is zero throughout.
            _file.BaseStream.Position = _pixelsAt;
            bool hasOpacity = _picture.Shades.Any(_ => _file.ReadUInt32() >> 24 != 0);
            _masks.Opacity = hasOpacity ? 0xFF000000 : 0;
        }
    }

    /// <summary>Each row is padded to a multiple of four bytes.</summary>
    private void ReadRows()
    {
        for (int y = 0; y < _picture.Height; y++)
        {
            byte[] bytes = Take(BytesFor(_picture.Width));
            _file.BaseStream.Position += -bytes.Length & 3;
            Paint(0, y, _picture.Width, bytes);
        }
    }

    /// <summary>Pairs of a count and a pixel, where a count of zero begins a command. Skipped pixels are transparent.</summary>
    private void ReadRuns()
    {
        const int EndOfRow = 0, EndOfPicture = 1, Skip = 2;
        Array.Fill(_picture.Shades, Picture.Transparent);
        for (int x = 0, y = 0; y < _picture.Height - 1 || (y < _picture.Height && x < _picture.Width);)
        {
            if (_file.ReadByte() is > 0 and byte count)
            {
                x = Paint(x, y, count, Take(BytesFor(1)));
                continue;
            }

            switch (_file.ReadByte())
            {
                case EndOfRow:
                    (x, y) = (0, y + 1);
                    break;
                case EndOfPicture:
                    return;
                case Skip:
                    (x, y) = (x + _file.ReadByte(), y + _file.ReadByte());
                    RequireWithinRow(x);
                    break;
                case byte listed:
                    x = Paint(x, y, listed, Take(BytesFor(listed)));
                    _file.BaseStream.Position += BytesFor(listed) % 2;
                    break;
            }
        }
    }

    /// <summary>Paints a stretch of a row, repeating the bytes if they run out, and gives the column after it.</summary>
    private int Paint(int x, int y, int count, byte[] bytes)
    {
        RequireWithinRow(x + count);
        int row = _isTopRowFirst ? y : _picture.Height - 1 - y;
        for (int i = 0; i < count && x + i < _picture.Width; i++)
        {
            _picture.Shades[(row * _picture.Width) + x + i] = ShadeAt(bytes, i % (8 * bytes.Length / _bits));
        }

        return x + count;
    }

    private void RequireWithinRow(int end)
    {
        // Some programs pack a row's padding too.
        const int MostPaddingPixels = 7;
        if (end > _picture.Width + MostPaddingPixels)
        {
            throw new InvalidDataException("a row is longer than its header says");
        }
    }

    private ushort ShadeAt(byte[] bytes, int index)
    {
        if (_bits <= 8)
        {
            int entry = Picture.SampleAt(bytes, index, _bits);
            return entry < _palette.Length ? _palette[entry] : throw new InvalidDataException("its palette lacks a colour");
        }

        uint pixel = 0;
        for (int i = 0; i < _bits / 8; i++)
        {
            pixel |= (uint)bytes[(index * _bits / 8) + i] << (8 * i);
        }

        return _masks.Opacity != 0 && Channel(pixel, _masks.Opacity) < byte.MaxValue
            ? Picture.Transparent
            : (ushort)(Channel(pixel, _masks.Red) + Channel(pixel, _masks.Green) + Channel(pixel, _masks.Blue));
    }

    private int BytesFor(int pixels) => ((pixels * _bits) + 7) / 8;

    private byte[] Take(long count)
    {
        byte[] bytes = new byte[count];
        _file.ReadExactly(bytes);
        return bytes;
    }
}
