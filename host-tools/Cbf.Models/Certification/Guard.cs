using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>One barrier with its margins, which gives each condition's right-hand side.</summary>
/// <param name="system">The system with that barrier.</param>
/// <param name="options">For the global margins.</param>
/// <param name="given">Global margins to use in place of certified ones.</param>
/// <param name="cancellation">Ends any search.</param>
public sealed class Guard(
    SampledSystem system, SearchOptions options, IReadOnlyDictionary<Margin, double>? given, CancellationToken cancellation)
{
    // Where eta is attained, phi3 at gamma = 1 lands exactly on the boundary, and rounding would decide the side.
    internal const double RoundingRoom = 1e-12;

    private readonly Lazy<LocalMargins> local = new(() => new(system));

    public SampledSystem System => system;

    public GlobalMargins Certified { get; } = new(system, options, cancellation);

    /// <summary>The condition's margin at a sample; infinite where it has none.</summary>
    public double MarginAt(Condition condition, IReadOnlyList<double> state) => condition switch
    {
        { Margin: { } margin, IsLocal: true } => local.Value.At(margin, state, cancellation).Upper,
        { Margin: { } margin } => Given(margin) ?? Certified.Controller(margin).Upper,
        _ => 0,
    };

    /// <summary>False if the condition runs on a margin that was given.</summary>
    internal bool Certifies(Condition condition) => condition.IsLocal || condition.Margin is not { } margin || Given(margin) is null;

    /// <summary>The global margin that is used in place of the certified one, or null.</summary>
    internal double? Given(Margin margin) => given is not null && given.TryGetValue(margin, out double value) ? value : null;

    /// <summary>Phi at a sample where the barrier is <paramref name="h"/>. Outside the band nothing is asked.</summary>
    internal double RightHandSide(Condition condition, double h, double margin) => condition.Margin switch
    {
        Margin.Nu3OnBand when h <= -Certified.BandDepth.Upper => double.PositiveInfinity,
        Margin.Nu3 or Margin.Nu3OnBand => (-system.Gamma / system.Period * (h + RoundingRoom)) - margin,
        _ => (-system.AlphaSlope * h) - margin,
    };
}
