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

    /// <summary>Filters one sample under a condition. It gives whether that was met, and the largest margin in use.</summary>
    (bool Met, double Margin) Enforce(Condition condition, IReadOnlyList<Guard> guards, double[] state, double[] nominal, double[] input)
    {
        double[] margins = [.. guards.Select(guard => guard.MarginAt(condition, state))];
        double[] barriers = new double[guards.Count];
        Measure(state, barriers);
        double[] rateLimits = [.. guards.Select((guard, i) => guard.RightHandSide(condition, barriers[i], margins[i]))];
        return (Apply(rateLimits, nominal, input), margins.Max());
    }
}
