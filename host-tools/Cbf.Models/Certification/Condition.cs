using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>A right-hand side phi for the paper's condition Lf h + Lg h u &lt;= phi.</summary>
/// <param name="Name">As on the command line and in file names.</param>
/// <param name="Margin">Null for the continuous-time condition, which takes none and promises nothing when sampled.</param>
/// <param name="IsLocal">Whether the margin is certified anew at each sample.</param>
public sealed record Condition(string Name, Margin? Margin, bool IsLocal = false)
{
    public static Condition Phi3Global { get; } = new("phi3g", Margins.Margin.Nu3);

    public static Condition Phi3Local { get; } = new("phi3l", Margins.Margin.Nu3, IsLocal: true);

    public static Condition Continuous { get; } = new("continuous", null);

    /// <summary>The paper's seven, and phi3g on the band.</summary>
    public static IReadOnlyList<Condition> Sampled { get; } =
    [
        new("phi0g", Margins.Margin.Nu0),
        new("phi1g", Margins.Margin.Nu1),
        new("phi1l", Margins.Margin.Nu1, IsLocal: true),
        new("phi2g", Margins.Margin.Nu2),
        new("phi2l", Margins.Margin.Nu2, IsLocal: true),
        Phi3Global,
        Phi3Local,
        new("phi3g_band", Margins.Margin.Nu3OnBand),
    ];

    public static IReadOnlyList<Condition> All { get; } = [.. Sampled, Continuous];

    /// <summary>The name of its margin: nu3g for phi3g.</summary>
    public string MarginName => Name.Replace("phi", "nu", StringComparison.Ordinal);

    public static Condition Global(Margin margin) => Sampled.First(condition => condition.Margin == margin);
}
