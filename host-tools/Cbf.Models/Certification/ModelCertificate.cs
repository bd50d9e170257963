using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>The margins of all of a model's barriers. Each is computed when first asked for.</summary>
/// <param name="Guards">One for each barrier that the filter enforces.</param>
internal sealed record ModelCertificate(Model Model, IReadOnlyList<Guard> Guards)
{
    public IReadOnlyList<GlobalMargins> Margins => [.. Guards.Select(guard => guard.Certified)];

    public static ModelCertificate Of(Model model, SearchOptions options, CancellationToken cancellation) =>
        new(model, [.. model.BarrierSystems.Select(system => new Guard(system, options, null, cancellation))]);

    /// <summary>Encloses the largest of a quantity over the barriers. Where one of several has no bound, the reason names it.</summary>
    public Bound Largest(Func<GlobalMargins, Bound> quantity)
    {
        Bound[] bounds = [.. Margins.Select(quantity)];
        int missing = Array.FindIndex(bounds, bound => !bound.IsFinite);
        return bounds.Length == 1 ? bounds[0]
            : missing >= 0 ? Bound.None($"for barrier {Model.Barriers[missing].Number}, {bounds[missing].Reason}")
            : bounds.MaxBy(bound => bound.Lower)! with { Upper = bounds.Max(bound => bound.Upper) };
    }

    /// <summary>The shortest of the barriers' longest periods. A shorter period reaches less, so it serves the others too.</summary>
    public LongestPeriod LongestPeriod(Margin margin, double physicalLimit, SearchOptions options, CancellationToken cancellation)
    {
        LongestPeriod[] each = [.. Guards.Select(guard => Cbf.Margins.LongestPeriod.Find(guard.System, margin, physicalLimit, options, cancellation))];
        LongestPeriod shortest = each.MinBy(one => one.Seconds ?? 0)!;
        return shortest.Seconds is null ? shortest : shortest with { Physical = shortest.Physical with { Upper = each.Max(one => one.Physical.Upper) } };
    }
}
