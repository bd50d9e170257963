namespace Cbf.Robots;

/// <summary>
/// What lies on the physical plant's floor, and how it leans. Each member is a table under <c>[plant]</c>.
/// </summary>
internal sealed record TerrainSpec
{
    /// <summary>Of each kind.</summary>
    public const int MostItems = 32;

    public IReadOnlyList<CableSpec> Cables { get; init; } = [];
    public IReadOnlyList<SillSpec> Sills { get; init; } = [];

    /// <summary>Where two overlap, the later one lies on top.</summary>
    public IReadOnlyList<RugSpec> Rugs { get; init; } = [];
    public SlopeSpec? Slope { get; init; }

    internal bool IsBare => this is { Cables: [], Sills: [], Rugs: [], Slope: null };
}

/// <summary>A round cable that lies straight and does not move. With no friction given, it has the floor's.</summary>
internal sealed record CableSpec(Point FromM, Point ToM, double DiameterM, double? Friction = null);

/// <summary>A raised strip with square edges, given by its middle line.</summary>
internal sealed record SillSpec(Point FromM, Point ToM, double WidthM, double HeightM, double? Friction = null);

/// <summary>A soft rectangle, given by its middle line.</summary>
/// <param name="FromM">One end of that line.</param>
/// <param name="ToM">The other.</param>
/// <param name="WidthM">Across it.</param>
/// <param name="Share">By which a wheel's rolling radius is smaller on it.</param>
/// <param name="Drag">The rolling drag of a wheel or the caster, over its load.</param>
internal sealed record RugSpec(Point FromM, Point ToM, double WidthM, double Share, double Drag);

/// <param name="AngleRad">By which the whole floor leans.</param>
/// <param name="DownhillRad">The heading in which it falls.</param>
internal sealed record SlopeSpec(double AngleRad, double DownhillRad);
