using System.CommandLine;
using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;

namespace Cbf.Cli;

/// <summary>What the commands on models share: how hard to search, and the names of the conditions.</summary>
internal static class ModelOptions
{
    public const double DefaultTolerance = 0.01;
    private const double DefaultTimeLimitS = 15;

    public static SearchOptions Search(double? tolerance, double? timeLimitS = null)
    {
        if (tolerance is not (null or (>= 1e-9 and <= 1)))
        {
            throw new InputException("--tolerance is a fraction from 1e-9 to 1, such as 0.01 for 1 %.");
        }

        if (timeLimitS is not (null or (>= 0 and <= 86_400)))
        {
            throw new InputException("--time-limit is from 0 to 86400 seconds.");
        }

        TimeSpan timeLimit = TimeSpan.FromSeconds(timeLimitS ?? DefaultTimeLimitS);
        return new() { RelativeTolerance = tolerance ?? DefaultTolerance, AbsoluteTolerance = 1e-12, TimeLimit = timeLimit };
    }

    /// <summary>
    /// For <c>simulate</c> and <c>export</c>, which must arrive at the same filter. A margin a few per cent wide changes no
    /// comparison, and the runs should not wait for more.
    /// </summary>
    public static SearchOptions ForFilter(double? timeLimitS) => Search(null, timeLimitS) with { MaxBoxes = 300_000 };

    /// <summary>Refuses any of these options, for a file that is no model.</summary>
    public static void Refuse(Invocation cli, params Option[] options)
    {
        if (Array.Find(options, cli.IsGiven) is { } given)
        {
            throw new InputException($"{given.Name} applies only to a model file.");
        }
    }

    public static Option<double?> TimeLimit() => new("--time-limit")
    {
        Description = "For a model: stop each search after this long. The bound is then wider, and still holds. [default: 15]",
        HelpName = "SECONDS",
    };

    public static Option<bool> RequireFeasible() => new("--require-feasible")
    {
        Description = "For a model: fail unless it is proved that some input meets the phi3g condition at every safe sample.",
    };

    public static Option<string?> Method(string description) => new("--method")
    {
        Description = $"{description} Any of {string.Join(", ", Condition.All.Select(one => one.Name))}, with commas between.",
        HelpName = "NAME",
    };

    public static IReadOnlyList<Condition>? Conditions(string? names) =>
        Choose("--method", names is null ? null : [names], Condition.All, condition => condition.Name);

    /// <summary>The choices that a list of names picks, in the choices' order. Null if the option was left out.</summary>
    public static IReadOnlyList<T>? Choose<T>(string option, IReadOnlyList<string>? given, IReadOnlyList<T> choices, Func<T, string> nameOf)
    {
        if (given is null or [])
        {
            return null;
        }

        string[] known = [.. choices.Select(nameOf)];
        string[] names = [.. given.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
        return names.FirstOrDefault(name => !known.Contains(name, StringComparer.OrdinalIgnoreCase)) is { } stray
            ? throw new InputException($"{option} cannot be {PlainText.Quote(stray)}. {Spelling.Suggest(stray, known)}")
            : [.. choices.Where(choice => names.Contains(nameOf(choice), StringComparer.OrdinalIgnoreCase))];
    }
}
