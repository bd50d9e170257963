using Cbf.Files;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>Whether some runs kept the guarantee and what it assumes, in words.</summary>
internal sealed class CampaignVerdict(RunSet all)
{
    public bool Holds => all.Failures == 0;

    public Dictionary<string, int> FalseFaultsByKind =>
        all.Results.Where(run => run.HasFalseFault).CountBy(run => SnakeCase.Of($"{run.Fault}")).ToDictionary();

    public string Headline
    {
        get
        {
            if (all.Results[0].WasOnSlope)
            {
                string touched = $"{all.Intrusions:N0} of {all.Runs:N0} runs on the slope touched";
                return Holds
                    ? $"No contact without a warning first: {touched}."
                    : $"CONTACT WITH NO WARNING in {all.UnwarnedContacts:N0} runs: {touched}.";
            }

            if (all.Intrusions > 0)
            {
                return $"INTRUSION in {all.Intrusions:N0} of {all.Runs:N0} runs. "
                    + $"The deepest was {Words.Millimetres(-all.MinClearanceM, 2)} mm.";
            }

            string closest = double.IsFinite(all.MinClearanceM)
                ? $" The closest call was {Words.Millimetres(all.MinClearanceM, 2)} mm."
                : "";
            return Holds
                ? $"No intrusion in {all.Runs:N0} runs.{closest}"
                : $"FAILED in {all.Failures:N0} of {all.Runs:N0} runs, though none intruded.{closest}";
        }
    }

    /// <summary>For the top of a saved run.</summary>
    public static string Comment(RunResult worst)
    {
        string what = worst switch
        {
            { Intruded: false, BrokePoseBound: true } =>
                $"A run in which cbf verify found the pose error at {worst.PoseBoundUse:F2} times its bound",
            { Intruded: false, HasFalseFault: true } =>
                $"A run in which cbf verify found a false fault: {Words.Of(worst.Fault)}",
            _ => $"The closest call that cbf verify found: {Words.Millimetres(worst.MinClearanceM, 3)} mm",
        };
        return $"{what}. cbf simulate repeats it.";
    }

    /// <summary>How many of the waypoint driver's runs arrived, and why the others did not.</summary>
    public static string Goals(RunSet own)
    {
        string times = double.IsFinite(own.GoalTimeS(0.99)) ? $": half within {own.GoalTimeS(0.5):F2} s, 99 % within {own.GoalTimeS(0.99):F2} s" : "";
        IEnumerable<string> reasons = Shortfall.Tally(own.Results).Select(each => $" {each.Runs:N0} {each.Reason}.");
        return $"The goal was reached in {own.GoalsReached:N0} of {own.Runs:N0} runs{times}.{string.Concat(reasons)}"
            + $" {100.0 * own.CleanArrivals / own.Runs:0.##} % arrived with no fault.";
    }

    public IEnumerable<string> Details()
    {
        if (all.PoseBoundBreaches > 0)
        {
            yield return $"In {all.PoseBoundBreaches:N0} runs the true pose left the firmware's bound on it, which the proof assumes it never does.";
        }

        if (all.FalseFaults > 0)
        {
            IEnumerable<string> kinds = all.Results.Where(run => run.HasFalseFault).CountBy(run => run.Fault)
                .Select(kind => $"{Words.Of(kind.Key)} ({kind.Value:N0})");
            yield return $"In {all.FalseFaults:N0} runs a healthy robot latched a fault: {string.Join(", ", kinds)}.";
        }
    }
}
