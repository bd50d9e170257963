namespace Cbf.Paper;

/// <summary>One sample of a run.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="State">The true state.</param>
/// <param name="Input">What is held until the next sample.</param>
/// <param name="Nominal">What the nominal law asked for.</param>
/// <param name="Barrier">The largest barrier at the sample.</param>
/// <param name="Peak">The largest from this sample to the next.</param>
/// <param name="Margin">The largest controller margin in use.</param>
/// <param name="Met">Whether an input met the condition. If none did, the least violating one was held.</param>
public sealed record Sample(
    double Time, IReadOnlyList<double> State, IReadOnlyList<double> Input, IReadOnlyList<double> Nominal,
    double Barrier, double Peak, double Margin, bool Met)
{
    /// <summary>What the disturbances are until the next sample.</summary>
    public IReadOnlyList<double> Disturbance { get; init; } = [];
}

/// <summary>A closed-loop run under one condition.</summary>
/// <param name="Condition">The condition.</param>
/// <param name="Samples">From time zero.</param>
/// <param name="LeftDomainAt">When a sample first fell outside the ranges or the constraints, for which the global margins hold.</param>
/// <param name="BrokeDownAt">When a formula first had no finite value, which ends the run.</param>
public sealed record Run(Condition Condition, IReadOnlyList<Sample> Samples, double? LeftDomainAt, double? BrokeDownAt)
{
    // With no margin to keep, a run settles on the boundary itself, and rounding puts it on either side.
    // So a peak counts only above this share of the barrier at the start, or of the least scale if that is larger.
    private const double Rounding = 1e-9, LeastScale = 1e-3;

    /// <summary>The largest barrier value, between samples too.</summary>
    public double Peak { get; } = Samples.Select(sample => sample.Peak).DefaultIfEmpty(double.NaN).Max();

    public int UnmetSamples { get; } = Samples.Count(sample => !sample.Met);

    public bool Intruded => Samples.Count > 0 && Peak > Rounding * Math.Max(LeastScale, Math.Abs(Samples[0].Barrier));

    /// <summary>False if it ran on a margin that was given and not certified.</summary>
    public bool IsCertified { get; init; } = true;

    /// <summary>Whether the run met all that its theorem asks, so that it must be safe if its margins hold.</summary>
    public bool IsCovered =>
        Condition.Margin is not null && UnmetSamples == 0 && BrokeDownAt is null && (Condition.IsLocal || LeftDomainAt is null);
}
