using Cbf.Files;

namespace Cbf.Maps;

/// <summary>Reads PGM and its colour twin PPM, in binary or as text.</summary>
internal static class NetpbmReader
{
    public static Picture Read(string path, Stream stream)
    {
        NetpbmScanner text = new(stream);
        (char kind, long width, long height, long white) = text.ReadHeader();
        Picture picture = Picture.Blank(path, width, height);
        if (white is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"its header gives white as {white}");
        }

        bool isText = kind is '2' or '3';
        int channels = kind is '3' or '6' ? 3 : 1;
        int sampleBytes = white > byte.MaxValue ? 2 : 1;
        if (!isText)
        {
            FindPixels(stream, separator: text.Last, width * height * channels * sampleBytes);
        }

        long brightest = channels * white;
        for (int i = 0; i < picture.Shades.Length; i++)
        {
            long sum = 0;
            for (int channel = 0; channel < channels; channel++)
            {
                sum += isText ? text.ReadNumber(white) : ReadSample(stream, sampleBytes);
            }

            picture.Shades[i] = sum <= brightest
                ? (ushort)Math.Round((double)sum * Picture.White / brightest)
                : throw new InvalidDataException($"a pixel is brighter than its white of {white}");
        }

        return picture;
    }

    private static int ReadSample(Stream stream, int bytes) =>
        bytes == 1 ? stream.ReadByte() : (stream.ReadByte() << 8) | stream.ReadByte();

    /// <summary>One byte ends the header, or two if a Windows program wrote it. More would shift the pixels.</summary>
    private static void FindPixels(Stream stream, int separator, long pixelBytes)
    {
        long Surplus() => stream.Length - stream.Position - pixelBytes;
        if (Surplus() < 0)
        {
            throw new EndOfStreamException();
        }

        if (Surplus() > 0 && separator == '\r' && stream.ReadByte() != '\n')
        {
            stream.Position--;
        }

        // An editor may have ended the file with a line break.
        if (Surplus() > 2)
        {
            throw new InvalidDataException(
                $"it has {Surplus()} bytes more than its header says. It may have been copied as text");
        }
    }
}
