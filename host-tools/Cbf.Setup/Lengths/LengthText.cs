using System.Globalization;
using System.Text.RegularExpressions;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>Reads a length as a person types it: <c>85 mm</c>, <c>2,73 m</c>, <c>3 1/4 in</c> or <c>8' 11"</c>.</summary>
internal static partial class LengthText
{
    public const int LongestText = 60;

    private const double InchM = 0.0254, FootM = 12 * InchM;
    private const string Examples = "Give a number and a unit, such as 85 mm, 2.73 m, 3 1/4 in or 8 ft 11 in.";

    private static readonly Unit[] Units =
    [
        new(0.001, ["mm", "millimetre", "millimetres", "millimeter", "millimeters"]),
        new(0.01, ["cm", "centimetre", "centimetres", "centimeter", "centimeters"]),
        new(1, ["m", "metre", "metres", "meter", "meters"]),
        new(InchM, ["in", "inch", "inches", "\"", "''", "″", "”"]),
        new(FootM, ["ft", "foot", "feet", "'", "′", "’"]),
    ];

    private static readonly Dictionary<string, string> Fractions = new()
    {
        ["¼"] = "1/4",
        ["½"] = "1/2",
        ["¾"] = "3/4",
        ["⅛"] = "1/8",
        ["⅜"] = "3/8",
        ["⅝"] = "5/8",
        ["⅞"] = "7/8",
    };

    /// <summary>
    /// The length in metres. Text that can be read in several ways, such as a number with no unit, is taken only if
    /// just one of them is <paramref name="plausibleM"/>. Anything else gets an <see cref="InputException"/>.
    /// </summary>
    public static double Read(string text, Bounds plausibleM)
    {
        if (text.Length > LongestText)
        {
            throw new InputException($"that is over {LongestText} characters. {Examples}");
        }

        string quoted = PlainText.Quote(text.Trim());
        double[] readingsM = [.. Readings(text)];
        if (readingsM.Length == 0)
        {
            throw new InputException($"{quoted} is no length. {Examples}");
        }

        return readingsM.Where(metres => metres >= plausibleM.Min && metres <= plausibleM.Max).ToArray() switch
        {
            [double only] => only,
            [] => throw new InputException($"{quoted} is not between {Show(plausibleM.Min)} and {Show(plausibleM.Max)}, "
                + "as this length must be. Check the number and its unit."),
            var several => throw new InputException(
                $"{quoted} could be {string.Join(" or ", several.Select(Show))}. {Examples}"),
        };
    }

    public static bool HasUnit(string text) => text.Length <= LongestText && Match(text).Groups["unit"].Success;

    public static string Show(double metres) => FormattableString.Invariant($"{1000 * metres:0.#} mm");

    private static Match Match(string text)
    {
        string plain = Fractions.Aggregate(text.ToLowerInvariant(), (sum, pair) => sum.Replace(pair.Key, $" {pair.Value}"));
        return Terms().Match(plain.Trim());
    }

    private static IEnumerable<double> Readings(string text)
    {
        Match match = Match(text);
        if (!match.Success)
        {
            return [];
        }

        double[] numbers = Numbers(match.Groups["number"].Value);
        if (!match.Groups["unit"].Success)
        {
            return from number in numbers from any in Units select number * any.Metres;
        }

        if (UnitNamed(match.Groups["unit"].Value) is not { } unit)
        {
            return [];
        }

        if (!match.Groups["rest"].Success)
        {
            return numbers.Select(number => number * unit.Metres);
        }

        // Inches after feet often go without their unit. The second part is always less than one of the first.
        string restName = match.Groups["restUnit"].Value;
        double? restUnitM = restName == "" && unit.Metres == FootM ? InchM : UnitNamed(restName)?.Metres;
        return from number in numbers
               from rest in Numbers(match.Groups["rest"].Value)
               where double.IsInteger(number) && rest * restUnitM < unit.Metres
               select (number * unit.Metres) + (rest * restUnitM.GetValueOrDefault());
    }

    private static Unit? UnitNamed(string name) => Array.Find(Units, unit => unit.Names.Contains(name));

    /// <summary>There are two where the point or comma may also part the thousands, as in 2,730.</summary>
    private static double[] Numbers(string text)
    {
        static double Parse(string digits) => double.Parse(digits.Replace(',', '.'), CultureInfo.InvariantCulture);
        if (!text.Contains('/'))
        {
            return Thousands().IsMatch(text) ? [Parse(text), 1000 * Parse(text)] : [Parse(text)];
        }

        double[] parts = [.. text.Split([' ', '-', '/'], StringSplitOptions.RemoveEmptyEntries).Select(Parse)];
        double whole = parts.Length == 3 ? parts[0] : 0;
        double fraction = parts[^2] / parts[^1];

        // 31/4 is more likely 3 1/4 with its space missed than a fraction.
        return fraction < 1 ? [whole + fraction] : [];
    }

    private const string Number = @"(?:[0-9]+[ -]+)?[0-9]+/[0-9]+|[0-9]*[.,]?[0-9]+";
    private const string UnitName = "[a-z'\"′″’”]+";

    [GeneratedRegex($@"\A(?<number>{Number}) *(?:(?<unit>{UnitName})\.?[ -]*(?:(?<rest>{Number}) *(?<restUnit>{UnitName})?)?)?\z")]
    private static partial Regex Terms();

    [GeneratedRegex(@"\A[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Thousands();

    private sealed record Unit(double Metres, string[] Names);
}
