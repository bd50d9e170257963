namespace Cbf.Paper;

/// <summary>A controller's view of its barriers, and the paper's quadratic program on them.</summary>
internal interface ISafetyFilter
{
    /// <summary>Takes a sample, and gives each barrier's value there.</summary>
    void Measure(ReadOnlySpan<double> state, Span<double> barriers);

    /// <summary>
    /// The input nearest to the nominal one that keeps each barrier's rate within its limit. Where there is none it is
    /// the least violating input, and the result is false.
    /// </summary>
    bool Apply(ReadOnlySpan<double> rateLimits, ReadOnlySpan<double> nominal, Span<double> input);
}
