using System.Text;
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
        for (int number = 1; ReadLine(input, name, number) is { } line; number++)
        {
            if (Parse(line, name, number) is not { } order)
            {
                continue;
            }

            if (onlyFixes && order is not (Order.Fix or Order.Wait))
            {
                throw new InputException(name, number, "a tracker may send only fix and wait lines.");
            }

            yield return order;
        }
    }

    /// <summary>Like <see cref="TextReader.ReadLine"/>, but it gives up on a line that never ends.</summary>
    private static string? ReadLine(TextReader input, string name, int number)
    {
        StringBuilder line = new();
        for (int letter = input.Read(); letter != '\n'; letter = input.Read())
        {
            if (letter < 0)
            {
                return line.Length > 0 ? line.ToString() : null;
            }

            if (line.Length == LongestLine)
            {
                throw new InputException(name, number, $"the line is longer than {LongestLine} characters.");
            }

            line.Append((char)letter);
        }

        return line.ToString();
    }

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
