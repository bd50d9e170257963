using System.Globalization;
using Cbf.Margins;

namespace Cbf.Cli;

/// <summary>Numbers as text. A bound is rounded away from what it bounds, so that the printed figure holds too.</summary>
internal static class Figures
{
    private const int Digits = 4;

    public static string Near(double? value) =>
        value is { } x && double.IsFinite(x) ? x.ToString($"G{Digits}", CultureInfo.InvariantCulture).Replace('E', 'e') : "-";

    public static string Upper(Bound bound) => bound.IsFinite ? Outward(bound.Upper, 1) : "none";

    public static string Lower(Bound bound) => bound.IsFinite ? Outward(bound.Lower, -1) : "-";

    /// <summary>A proved lower bound that is above zero.</summary>
    public static string AtLeast(double value) => Outward(value, -1);

    public static string Range(Bound bound) => bound.IsFinite ? $"{Lower(bound)} to {Upper(bound)}" : "no bound";

    public static BoundFields Fields(Bound bound) => new(bound.IsFinite ? bound.Lower : null, bound.Upper, bound.Reason);

    private static string Outward(double value, int direction)
    {
        double rounded = double.Parse(Near(value), CultureInfo.InvariantCulture);

        // A bound was rounded outward by more than the half unit by which a decimal may differ from its double.
        bool holds = direction * (rounded - value) >= 0;
        return Near(holds ? rounded : rounded + (direction * Math.Pow(10, Math.Floor(Math.Log10(value)) - Digits + 1)));
    }
}

/// <summary>A bound in JSON. Where none holds, both ends are null and there is a reason.</summary>
internal sealed record BoundFields(double? Lower, double Upper, string? Reason);
