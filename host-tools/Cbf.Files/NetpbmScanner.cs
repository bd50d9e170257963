namespace Cbf.Files;

/// <summary>
/// Reads the text in a PGM or PPM picture: its header, and its pixels if those are text too. It takes nothing from
/// the stream beyond the byte that ends a number, so binary pixels can be read next.
/// </summary>
/// <exception cref="EndOfStreamException">The stream ends early.</exception>
/// <exception cref="InvalidDataException">It holds something else.</exception>
internal sealed class NetpbmScanner(Stream stream)
{
    /// <summary>The last byte that was taken, or -1 at the stream's end.</summary>
    public int Last { get; private set; } = ' ';

    /// <summary>The kind is the character after the P that begins the picture.</summary>
    public (char Kind, long Width, long Height, long White) ReadHeader() => stream.ReadByte() == 'P'
        ? ((char)stream.ReadByte(), ReadNumber(), ReadNumber(), ReadNumber())
        : throw new InvalidDataException("it does not begin with P");

    /// <param name="largest">The stream may end on a number that would exceed this with one more digit.</param>
    public long ReadNumber(long largest = long.MaxValue)
    {
        SkipSpacesAndComments();
        long number = 0;
        for (; char.IsAsciiDigit((char)Last) && number < int.MaxValue; Last = stream.ReadByte())
        {
            number = (10 * number) + (Last - '0');
        }

        if (Last < 0)
        {
            bool mayLackDigits = number > 0 && 10 * number <= largest;
            return mayLackDigits ? throw new EndOfStreamException() : number;
        }

        return Last == '#' || IsSpace(Last)
            ? number
            : throw new InvalidDataException("it has something else where a whole number belongs");
    }

    private static bool IsSpace(int letter) => letter is ' ' or (>= '\t' and <= '\r');

    private void SkipSpacesAndComments()
    {
        for (bool isComment = false; Last >= 0; Last = stream.ReadByte())
        {
            isComment = Last == '#' || (isComment && Last is not ('\n' or '\r'));
            if (!isComment && !IsSpace(Last))
            {
                return;
            }
        }

        throw new EndOfStreamException();
    }
}
