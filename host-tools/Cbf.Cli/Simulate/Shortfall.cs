using Cbf.Core.Guidance;
using Cbf.Core.Supervision;
using Cbf.Simulation;

namespace Cbf.Cli;

/// <summary>Why a run did not reach its goal.</summary>
internal static class Shortfall
{
    /// <summary>Completes "the robot ..." and "12 runs ...".</summary>
    public static string Of(RunResult run) => run.Fault != Fault.None ? "braked for a fault" : run.Activity switch
    {
        Activity.NeedsFix => "stopped to wait for a pose fix",
        Activity.Blocked => "ended blocked",
        Activity.Arrived =>
            $"stopped at the goal by dead reckoning, but over {100 * World.WaypointRadiusM:F0} cm from it in truth",
        Activity.Inside => "could not get clear of a keep-out, given the pose error",
        Activity.Driving => "ran out of time (duration_s)",
        _ => "stood disarmed",
    };

    /// <summary>The reasons of many runs, the commonest first.</summary>
    public static IEnumerable<(string Reason, int Runs)> Tally(IEnumerable<RunResult> runs) =>
        runs.Where(run => !run.ReachedGoal).CountBy(Of).OrderByDescending(reason => reason.Value)
            .Select(reason => (reason.Key, reason.Value));
}
