using Cbf.Files;
using Cbf.Link;

namespace Cbf.Driving;

/// <summary>Reads orders, one to a line, as they come.</summary>
internal static class OrderLines
{
    private const int LongestLine = 4096;

    /// <param name="name">Stands for the input in messages.</param>
    /// <param name="onlyFixes">Whether the input is a tracker, which may not drive.</param>
    public static IEnumerable<Order> Read(TextReader input, string name, bool onlyFixes = false)
    {
        char[] line = new char[LongestLine];
        for (int number = 1, letter = 0; letter >= 0; number++)
        {
            int length = 0;
            while ((letter = input.Read()) is >= 0 and not '\n')
            {
                line[length++ < LongestLine ? length - 1 : throw TooLong(name, number)] = (char)letter;
            }

            if (Parse(new string(line, 0, length), name, number) is { } order)
            {
                yield return order is Order.Fix or Order.Wait || !onlyFixes
                    ? order
                    : throw new InputException(name, number, "a tracker may send only fix and wait lines.");
            }
        }
    }

    private static InputException TooLong(string name, int number) =>
        new(name, number, $"the line is longer than {LongestLine} characters.");

    private static Order? Parse(string line, string name, int number)
    {
        try
        {
            return Order.Parse(line);
        }
        catch (FormatException wrong)
        {
            throw new InputException(name, number, wrong.Message);
        }
    }
}
