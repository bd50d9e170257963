using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>What a campaign found.</summary>
/// <param name="Own">The runs with the scenario's own driver.</param>
/// <param name="Hostile">The runs with hostile drivers.</param>
/// <param name="Searched">The runs of the local search.</param>
/// <param name="Worst">The run that failed worst, or else the closest call, as a scenario that repeats it.</param>
/// <param name="WorstResult">How that went.</param>
/// <param name="Comparison">Each filter on the same robots and drivers.</param>
public sealed record CampaignResult(RunSet Own, RunSet Hostile, RunSet Searched, Scenario Worst, RunResult WorstResult, IReadOnlyList<FilterScore> Comparison)
{
    public RunSet All => new([.. Own.Results, .. Hostile.Results, .. Searched.Results]);

    /// <summary>The first few runs of each kind that went wrong.</summary>
    internal IReadOnlyList<Setback> Setbacks { get; init; } = [];
}

public sealed record FilterScore(FilterMode Filter, RunSet Own, RunSet Hostile);

/// <summary>Statistics of some runs; there is at least one.</summary>
public sealed record RunSet(IReadOnlyList<RunResult> Results)
{
    public int Runs => Results.Count;
    public int Intrusions => Results.Count(run => run.Intruded);
    public int GoalsReached => Results.Count(run => run.ReachedGoal);
    public int Blocked => Results.Count(run => run.Activity == Activity.Blocked);
    public int Faulted => Results.Count(run => run.Fault != Fault.None);

    /// <summary>Runs in which the true pose left the firmware's bound on it.</summary>
    public int PoseBoundBreaches => Results.Count(run => run.BrokePoseBound);

    /// <summary>Runs in which the firmware latched a fault that the robot did not have.</summary>
    public int FalseFaults => Results.Count(run => run.HasFalseFault);

    /// <summary>
    /// Runs with an intrusion, a broken pose bound or a false fault. On a slope, an intrusion with no warning.
    /// </summary>
    public int Failures => Results.Count(run => run.Failed);
    internal int UnwarnedContacts => Results.Count(run => run.TouchedUnwarned);
    internal int CleanArrivals => Results.Count(run => run.ArrivedCleanly);
    internal long BumpsCrossed => Results.Sum(run => (long)run.BumpsCrossed);
    internal int RunsOverBumps => Results.Count(run => run.BumpsCrossed > 0);
    public double MinClearanceM => Results.Min(run => run.MinClearanceM);

    /// <summary>Of each run's closest approach.</summary>
    public double MedianClearanceM => Quantile(run => run.MinClearanceM, 0.5);

    /// <summary>The time within which this share of the runs reached the goal; infinite if fewer did.</summary>
    public double GoalTimeS(double share) => Quantile(run => run.GoalTimeS ?? double.PositiveInfinity, share);

    private double Quantile(Func<RunResult, double> value, double share) =>
        Results.Select(value).Order().ElementAt(Math.Max(0, (int)Math.Ceiling(share * Runs) - 1));
}
