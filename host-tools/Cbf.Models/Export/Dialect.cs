using System.Globalization;
using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>How one language spells the part of an exported filter that depends on the model.</summary>
internal abstract class Dialect
{
    public static Dialect C { get; } = new C99();

    public static Dialect Python { get; } = new Python3();

    public abstract string Extension { get; }

    /// <summary>What starts each line of the comment at the file's head.</summary>
    public abstract string CommentLead { get; }

    /// <summary>A literal that reads back as the same double, and never as a whole number.</summary>
    public static string Number(double value)
    {
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        return text.Contains('.') || text.Contains('E') ? text : text + ".0";
    }

    /// <summary>A step of a tape. Its operands are names or literals, so it needs no thought of precedence.</summary>
    public string Operation(Step step, Func<int, string> slot)
    {
        string a = slot(step.A), b = step.Op == Op.Power ? Number(step.B) : slot(step.B);
        return step.Op switch
        {
            Op.Add => $"{a} + {b}",
            Op.Subtract => $"{a} - {b}",
            Op.Multiply => $"{a} * {b}",
            Op.Divide => $"{a} / {b}",
            Op.Negate => $"-{a}",
            Op.Square => $"{a} * {a}",
            Op.Power => $"pow({a}, {b})",
            Op.Direction => $"atan2({a}, {b})",
            Op.Abs => $"fabs({a})",
            Op.Wrap => $"remainder({a}, {Number(Math.Tau)})",

            // The libraries' own min and max may drop an operand that has no value.
            Op.Min => Choice(Either($"{a} < {b}", $"{a} != {a}"), a, b),
            Op.Max => Choice(Either($"{a} > {b}", $"{a} != {a}"), a, b),
            Op.Select => Choice($"{a} < 0", b, slot(step.C)),
            Op.Sqrt or Op.Exp or Op.Log or Op.Sin or Op.Cos or Op.Tan or Op.Tanh or Op.Atan =>
                $"{step.Op.ToString().ToLowerInvariant()}({a})",
            _ => throw new InvalidOperationException($"{step.Op} is no operation."),
        };
    }

    public abstract string Define(string name, string value);

    /// <summary>The lines that hand back the rows, and whether all of <paramref name="checks"/> hold.</summary>
    public abstract IEnumerable<string> Results(IReadOnlyList<(string[] Normal, string Bound)> rows, IReadOnlyList<string> checks);

    protected abstract string Choice(string condition, string whereTrue, string whereFalse);

    protected abstract string Either(string first, string second);

    private sealed class C99 : Dialect
    {
        public override string Extension => "c";

        public override string CommentLead => " * ";

        public override string Define(string name, string value) => $"const double {name} = {value};";

        public override IEnumerable<string> Results(IReadOnlyList<(string[] Normal, string Bound)> rows, IReadOnlyList<string> checks) =>
        [
            .. rows.Select((row, i) => $"rows[{i}] = (half_space){{ {{ {string.Join(", ", row.Normal)} }}, {row.Bound} }};"),
            "(void)t;",
            "return 1",
            .. checks.Select((check, i) => $"    && {check}{(i == checks.Count - 1 ? ";" : "")}"),
        ];

        protected override string Choice(string condition, string whereTrue, string whereFalse) =>
            $"{condition} ? {whereTrue} : {whereFalse}";

        protected override string Either(string first, string second) => $"{first} || {second}";
    }

    private sealed class Python3 : Dialect
    {
        public override string Extension => "py";

        public override string CommentLead => "# ";

        public override string Define(string name, string value) => $"{name} = {value}";

        public override IEnumerable<string> Results(IReadOnlyList<(string[] Normal, string Bound)> rows, IReadOnlyList<string> checks) =>
        [
            "rows = [",
            .. rows.Select(row => $"    ([{string.Join(", ", row.Normal)}], {row.Bound}),"),
            "]",
            "return rows, all([",
            .. checks.Select(check => $"    {check},"),
            "])",
        ];

        protected override string Choice(string condition, string whereTrue, string whereFalse) =>
            $"{whereTrue} if {condition} else {whereFalse}";

        protected override string Either(string first, string second) => $"{first} or {second}";
    }
}
