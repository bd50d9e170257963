using Cbf.Files;

namespace Cbf.Vision;

/// <summary>Binary PGM pictures, one after another, as ffmpeg writes them.</summary>
internal static class PgmStream
{
    /// <summary>Null at the end of the stream, and for a picture that the end cuts short.</summary>
    public static Picture? Read(Stream stream, Picture? spare, string name)
    {
        try
        {
            if (new NetpbmScanner(stream).ReadHeader() is not ('5', long width, long height, byte.MaxValue))
            {
                return null;
            }

            if (Math.Min(width, height) < Picture.ShortestSide || Math.Max(width, height) > Picture.LongestSide)
            {
                throw new InputException(name, null, FormattableString.Invariant(
                    $"it is {width} x {height} pixels, but a side must be from {Picture.ShortestSide} to {Picture.LongestSide}."));
            }

            Picture picture = Picture.Reuse(spare, (int)width, (int)height);
            stream.ReadExactly(picture.Pixels);
            return picture;
        }
        catch (Exception problem) when (problem is EndOfStreamException or InvalidDataException)
        {
            return null;
        }
    }
}
