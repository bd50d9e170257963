using System.Text.RegularExpressions;
using Cbf.Files;
using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>The names of a model file, and the reading of formulas that use them. Every fault is reported at its line.</summary>
internal sealed partial class FormulaScope
{
    public const string StatesAndTime = "states and the time t";

    private readonly Dictionary<string, Expr> names = [];

    public IReadOnlyDictionary<string, Expr> Names => names;

    public Expr Declare(TomlValue entry, Expr meaning)
    {
        if (!Expr.IsName(entry.Key))
        {
            throw entry.Error($"{PlainText.Quote(entry.Key)} cannot be a name. "
                + "Use letters, digits and _, start with a letter, and avoid pi and the functions' names.");
        }

        return names.TryAdd(entry.Key, meaning)
            ? meaning
            : throw entry.Error($"the name {PlainText.Quote(entry.Key)} is used twice. "
                + "Parameters, definitions, states, inputs and disturbances share their names.");
    }

    /// <summary>Lets t stand for the time, unless the file has another use for it.</summary>
    public void DeclareTime() => names.TryAdd("t", Model.Time);

    /// <summary>A number, or a formula in quotes, that depends on no variable outside <paramref name="allowed"/>.</summary>
    public Expr Formula(TomlValue value, IEnumerable<Expr>? allowed = null, string allowedText = "") =>
        value.IsNumber ? Expr.Rounded(value.AsNumber()) : Parse(value, value.AsString(), 0, allowed, allowedText);

    public (Expr Formula, Interval Value) Constant(TomlValue value)
    {
        Expr formula = Formula(value, [], "parameters");
        return formula.AsConstant() is { IsFinite: true } constant
            ? (formula, constant)
            : throw value.Error($"{value.Name} has no finite value.");
    }

    /// <summary>Two constants: the range that holds their exact values, the nearest doubles, and each end's rounding.</summary>
    public (Interval Enclosure, Interval Nearest, (double Low, double High) Rounding) Range(TomlValue value)
    {
        if (!value.IsArray || value.AsArray() is not [var first, var second])
        {
            throw value.Error($"{value.Name} must be two numbers in brackets, [lowest, highest], with decimal points.");
        }

        (Interval low, Interval high) = (Constant(first).Value, Constant(second).Value);
        if (low.Mid > high.Mid)
        {
            throw value.Error($"in {value.Name} the lower end must come first.");
        }

        return Math.Max(low.Magnitude, high.Magnitude) > 1e100
            ? throw value.Error($"{value.Name} goes past 1e100.")
            : (Interval.Hull(low, high), new(low.Mid, high.Mid), (2 * low.Width, 2 * high.Width));
    }

    public Constraint Constraint(TomlValue value, IEnumerable<Expr> states)
    {
        string text = value.AsString();
        if (Relation().Matches(text) is not [var relation])
        {
            throw value.Error($"the constraint {PlainText.Quote(text)} needs exactly one of =, <= and >=.");
        }

        int after = relation.Index + relation.Length;
        Expr left = Parse(value, text[..relation.Index], 0, states, StatesAndTime);
        Expr right = Parse(value, text[after..], after, states, StatesAndTime);
        return relation.Value[0] switch
        {
            '<' => Margins.Constraint.AtMost(left, right),
            '>' => Margins.Constraint.AtLeast(left, right),
            _ => Margins.Constraint.Equal(left, right),
        };
    }

    [GeneratedRegex("[<>=]=?")]
    private static partial Regex Relation();

    private Expr Parse(TomlValue value, string text, int offset, IEnumerable<Expr>? allowed, string allowedText)
    {
        Expr formula;
        try
        {
            formula = Expr.Parse(text, names);
        }
        catch (ExpressionException fault)
        {
            string advice = fault.UnknownName is { } name && names.Count > 0 ? " " + Spelling.Suggest(name, names.Keys) : "";
            throw value.Error($"{value.Name}, at character {offset + fault.Position + 1}: {fault.Message}.{advice}");
        }

        if (allowed is not null && formula.VariableNames().Select(Expr.Variable).Except(allowed).FirstOrDefault() is { } stray)
        {
            string name = stray.Equals(Model.Time) ? "the time t" : stray.VariableNames()[0];
            throw value.Error($"{value.Name} depends on {name}, but it may depend only on {allowedText}.");
        }

        return formula;
    }
}
