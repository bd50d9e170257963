using System.Text.RegularExpressions;
using Cbf.Margins;
using static Cbf.Paper.Dialect;

namespace Cbf.Paper;

/// <summary>
/// Writes a model's phi3g filter as source code. The code knows states and inputs only by their places. Text from the
/// model goes nowhere but into the comment at the head, and there only as harmless characters.
/// </summary>
internal static partial class FilterSource
{
    private const int LongestCommentLine = 400;

    /// <summary>Whether this can begin the names of a file, a function and a macro in both languages.</summary>
    public static bool IsPrefix(string prefix) => Prefix().IsMatch(prefix);

    /// <param name="model">The model.</param>
    /// <param name="margins">A finite nu3g for each of its barriers.</param>
    /// <param name="dialect">The language.</param>
    /// <param name="prefix">A name for which <see cref="IsPrefix"/> holds.</param>
    /// <param name="about">Lines for the comment at the head.</param>
    public static string Write(Model model, IReadOnlyList<double> margins, Dialect dialect, string prefix, IEnumerable<string> about)
    {
        Dictionary<string, string> fields = new()
        {
            ["ABOUT"] = string.Join('\n', about.Select(line => (dialect.CommentLead + Harmless(line)).TrimEnd())),
            ["prefix"] = prefix,
            ["PREFIX"] = prefix.ToUpperInvariant(),
            ["PERIOD"] = Number(model.System.Period),
            ["STATES"] = $"{model.OwnStates.Count}",
            ["INPUTS"] = $"{model.Limits.Count}",
            ["ROWS"] = $"{ModelFilter.RowsOf(model).Length}",
            ["LOWEST"] = string.Join(", ", model.Limits.Select(limit => Number(limit.Lo))),
            ["HIGHEST"] = string.Join(", ", model.Limits.Select(limit => Number(limit.Hi))),
            ["FURTHEST"] = Number(PolytopeProjection.Furthest),
            ["CONDITION"] = string.Join('\n', Condition(model, margins, dialect).Select(line => "    " + line)),
        };
        using StreamReader template = new(typeof(FilterSource).Assembly.GetManifestResourceStream($"filter.{dialect.Extension}.in")!);
        return Field().Replace(template.ReadToEnd().ReplaceLineEndings("\n"), match => fields[match.Groups[1].Value]);
    }

    /// <summary>Leaves nothing that could end or continue a comment: no line break, star, backslash or trigraph.</summary>
    private static string Harmless(string text) => Unsafe().Replace(text[..Math.Min(text.Length, LongestCommentLine)], "_");

    /// <summary>What a sample must meet for the margins to hold there.</summary>
    private static Constraint[] Covered(Model model) =>
    [
        // An angle that only sin, cos and wrap see is within its range after some number of turns.
        .. model.System.States.Where(state => !model.IsAngle(state)).Select(state => new Constraint(state.Variable, state.Range)),
        .. model.System.Constraints,
        .. model.SafeSet.Select(h => Constraint.AtMost(h, 0)),
    ];

    /// <summary>The lines that compute the rows of the quadratic program, and whether the sample is covered.</summary>
    private static IEnumerable<string> Condition(Model model, IReadOnlyList<double> margins, Dialect dialect)
    {
        SampledSystem system = model.System;
        Expr RateLimit(int i) => (-system.Gamma / system.Period * (model.Barriers[i].Enforced + Guard.RoundingRoom)) - margins[i];
        (IReadOnlyList<Expr> Normal, Expr Bound)[] rows =
            [.. ModelFilter.RowsOf(model).Select(one => (one.Row.Gains, RateLimit(one.Barrier) - one.Row.Drift))];

        Constraint[] covered = Covered(model);
        Expr[] outputs = [.. rows.SelectMany(row => row.Normal.Append(row.Bound)).Concat(covered.Select(one => one.Function)).Distinct()];
        Tape tape = new(outputs, system.StateVariables);

        string Slot(int slot) => tape.Steps[slot].Op switch
        {
            Op.Variable => slot < model.OwnStates.Count ? $"state[{slot}]" : "t",
            Op.Constant => Literal(tape.Constants[slot].Mid),
            _ => $"v{slot}",
        };
        string NameOf(Expr output) => Slot(tape.Outputs[Array.IndexOf(outputs, output)]);
        IEnumerable<string> Checks(Constraint one) => new[] { (Sign: ">=", End: one.Allowed.Lo), (Sign: "<=", End: one.Allowed.Hi) }
            .Where(side => double.IsFinite(side.End))
            .Select(side => $"{NameOf(one.Function)} {side.Sign} {Number(side.End)}");

        IEnumerable<string> definitions = tape.Steps.Index()
            .Where(step => step.Item.Op is not (Op.Variable or Op.Constant))
            .Select(step => dialect.Define(Slot(step.Index), dialect.Operation(step.Item, Slot)));
        (string[], string)[] namedRows = [.. rows.Select(row => (row.Normal.Select(NameOf).ToArray(), NameOf(row.Bound)))];
        return [.. definitions, .. dialect.Results(namedRows, [.. covered.SelectMany(Checks)])];
    }

    private static string Literal(double value) => value switch
    {
        // Neither language has a literal for what is not a number, but both compute it from one that overflows.
        _ when !double.IsFinite(value) => "(1e308 * 10 * 0)",
        _ when double.IsNegative(value) => $"({Number(value)})",
        _ => Number(value),
    };

    [GeneratedRegex(@"\A[a-z][a-z0-9_]{0,23}\z")]
    private static partial Regex Prefix();

    [GeneratedRegex("@([A-Za-z]+)@")]
    private static partial Regex Field();

    [GeneratedRegex(@"[^A-Za-z0-9_ .,:;=<>+'/()\[\]-]")]
    private static partial Regex Unsafe();
}
