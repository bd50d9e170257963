using static System.FormattableString;

namespace Cbf.Files;

/// <summary>The values that a number may take. The unit is read off the key's ending, to recognise a value given in another.</summary>
public sealed record Allowed
{
    private double min = double.MinValue;
    private double max = double.MaxValue;
    private bool minIsExcluded;
    private double usualSize = double.MaxValue;
    private string reason = "";

    private Allowed()
    {
    }

    /// <summary>Any finite number.</summary>
    public static Allowed Any { get; } = new();

    public static Allowed Positive { get; } = Above(0);

    public static Allowed NotNegative { get; } = new() { min = 0 };

    /// <summary>Both ends are allowed.</summary>
    public static Allowed Between(double min, double max) => new() { min = min, max = max };

    /// <summary><paramref name="min"/> itself is refused.</summary>
    public static Allowed Above(double min, double max = double.MaxValue) => new() { min = min, max = max, minIsExcluded = true };

    /// <summary>A value of larger magnitude is accepted with a warning.</summary>
    public Allowed UsuallyWithin(double size) => this with { usualSize = size };

    /// <summary>Says in messages where the limits come from.</summary>
    public Allowed Because(string reason) => this with { reason = $" ({reason})" };

    public bool Contains(double value) => (minIsExcluded ? value > min : value >= min) && value <= max;

    /// <summary>Completes "it must be ...".</summary>
    public override string ToString() => (minIsExcluded, max < double.MaxValue) switch
    {
        (true, true) => Invariant($"above {min:G9} and at most {max:G9}"),
        (true, false) => Invariant($"above {min:G9}"),
        (false, true) => Invariant($"from {min:G9} to {max:G9}"),
        (false, false) => min > double.MinValue ? Invariant($"at least {min:G9}") : "finite",
    } + reason;

    internal bool IsUsual(double value) => Math.Abs(value) <= usualSize;

    /// <summary>A sentence, with a space before it, where the value would fit if it were in the unit that people mistake this key's for.</summary>
    internal string UnitHint(string key, double value)
    {
        bool Ends(string ending) => key.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
        if (Ends("_m_s"))
        {
            return LengthHint(value, " per second");
        }

        if (Ends("_m") && !Ends("_per_m"))
        {
            return LengthHint(value, "");
        }

        (string mistaken, string unit, double factor) = key switch
        {
            _ when Ends("_rad_per_m") => ("degrees per metre", "radians per metre", Math.PI / 180),
            _ when Ends("_rad_s") => ("degrees per second", "radians per second", Math.PI / 180),
            _ when Ends("_per_m") || Ends("_per_rad") => ("per cent", "a fraction", 0.01),
            _ when Ends("_rad") => ("degrees", "radians", Math.PI / 180),
            _ when Ends("_s") => ("milliseconds", "seconds", 0.001),
            _ => ("per cent", "a fraction", max <= 1 ? 0.01 : double.NaN),
        };
        return Math.Abs(value) >= 1 && Contains(value * factor) ? Invariant($" Is it in {mistaken}? This key takes {unit}: {value * factor:G6}.") : "";
    }

    /// <summary>It offers no value: several units would fit, and the wrong one makes a zone or a body too small.</summary>
    private string LengthHint(double value, string per)
    {
        double[] unitsM = [0.001, 0.01, 0.0254];
        return Math.Abs(value) >= 1 && unitsM.Any(unitM => Contains(value * unitM))
            ? $" Is it in millimetres{per}, centimetres{per} or inches{per}? This key takes metres{per}."
            : "";
    }
}
