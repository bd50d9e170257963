using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>The worst first.</summary>
internal enum SetbackKind
{
    /// <summary>On a slope.</summary>
    UnwarnedContact,
    Contact,
    BrokenBound,
    FalseFault,
    MissedGoal,
}

/// <summary>A run of a campaign that went wrong, as a scenario that repeats it.</summary>
internal sealed record Setback(SetbackKind Kind, Scenario Run, RunResult Result)
{
    public const int MostOfAKind = 20;

    /// <summary>
    /// A few of each kind from many campaigns, which take turns so that no one robot crowds out the rest.
    /// </summary>
    public static Setback[] Choose(IEnumerable<IReadOnlyList<Setback>> campaigns) =>
    [
        .. Enum.GetValues<SetbackKind>().SelectMany(kind => campaigns
            .SelectMany(campaign => campaign.Where(setback => setback.Kind == kind).Index())
            .OrderBy(turn => turn.Index).Select(turn => turn.Item).Take(MostOfAKind)),
    ];
}
