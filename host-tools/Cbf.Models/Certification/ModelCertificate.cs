using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>The margins of all of a model's barriers. Each is computed when first asked for.</summary>
/// <param name="Guards">One for each barrier that the filter enforces.</param>
internal sealed record ModelCertificate(Model Model, IReadOnlyList<Guard> Guards)
{
    // The verdict is what was asked for, and the hunt for a remedy should not hold it up for long.
    private const int RemedyShareOfTime = 3;

    public IReadOnlyList<GlobalMargins> Margins => [.. Guards.Select(guard => guard.Certified)];

    public static ModelCertificate Of(Model model, SearchOptions options, CancellationToken cancellation) =>
        new(model, [.. model.BarrierSystems.Select(system => new Guard(system, options, null, cancellation))]);

    /// <summary>Encloses the largest of a quantity over the barriers. Where one of several has no bound, the reason names it.</summary>
    public Bound Largest(Func<GlobalMargins, Bound> quantity)
    {
        Bound[] bounds = [.. Margins.Select(quantity)];
        if (bounds.Length == 1)
        {
            return bounds[0];
        }

        int missing = Array.FindIndex(bounds, bound => !bound.IsFinite);
        return missing >= 0
            ? Bound.None($"for barrier {Model.Barriers[missing].Number}, {bounds[missing].Reason}")
            : bounds.MaxBy(bound => bound.Lower)! with { Upper = bounds.Max(bound => bound.Upper) };
    }

    /// <summary>The shortest of the barriers' longest periods. A shorter period reaches less, so it serves the others too.</summary>
    public LongestPeriod LongestPeriod(Margin margin, double physicalLimit, SearchOptions options, CancellationToken cancellation)
    {
        LongestPeriod Find(Guard guard) => Cbf.Margins.LongestPeriod.Find(guard.System, margin, physicalLimit, options, cancellation);
        LongestPeriod[] each = [.. Guards.Select(Find)];
        LongestPeriod shortest = each.MinBy(one => one.Seconds ?? 0)!;
        return shortest.Seconds is null
            ? shortest
            : shortest with { Physical = shortest.Physical with { Upper = each.Max(one => one.Physical.Upper) } };
    }

    /// <summary>Whether phi3g can always be met; and if a state is found where it cannot, what change would mend that.</summary>
    public (Feasibility Found, Remedy? Remedy) CheckFeasibility(SearchOptions options, CancellationToken cancellation)
    {
        Feasibility found = Feasibility.Check(Margins, options, cancellation);
        SearchOptions brief = options with { TimeLimit = options.TimeLimit / RemedyShareOfTime };
        return (found, found.Verdict == FeasibilityVerdict.Counterexample ? Remedy.Find(Margins, brief, cancellation) : null);
    }
}
