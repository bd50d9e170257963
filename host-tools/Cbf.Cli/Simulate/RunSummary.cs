using Cbf.Core.Estimation;
using Cbf.Core.Guidance;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>A run in a few words, and as the fields of <c>--json</c>.</summary>
internal sealed class RunSummary(Scenario scenario, FirmwareConfiguration firmware, RunResult result)
{
    private const double OldestFixS = Localizer.OldestFixMicros / 1e6;

    public Outcome Outcome
    {
        get
        {
            if (result.Intruded)
            {
                return Outcome.Fail;
            }

            bool brokeDown = result.Fault != Fault.None || HasHung || result.Activity == Activity.Idle;
            bool hadTrouble = HadBadFixes || result.BrokePoseBound || result.Warnings != Warnings.None;
            return brokeDown || MissedGoal || hadTrouble ? Outcome.Caution : Outcome.Pass;
        }
    }

    public string Headline => result.Intruded
        ? $"INTRUSION: the body went {Words.Millimetres(-result.MinClearanceM)} mm into an obstacle or wall at {result.MinClearanceAtS:F2} s."
        : double.IsFinite(result.MinClearanceM)
        ? $"No contact: the closest approach was {Words.Millimetres(result.MinClearanceM)} mm, at {result.MinClearanceAtS:F2} s."
        : "No contact: the arena is empty.";

    private string HoldEnded => scenario.Robot.Pins.HasHeartbeat ? "the heartbeat circuit braked" : "its last burst ran out";

    /// <summary>A fix waits for the next sample, so it is up to a period older than its delay.</summary>
    private bool AreFixesTooOld =>
        scenario.PoseFixes is { } fixes && fixes.DelayS + scenario.Robot.Loop.PeriodS > OldestFixS;

    private bool HadBadFixes => AreFixesTooOld || result.DoubtPeriods > 0 || result.FrozenPeriods > 0;

    private string? NoWay => RoutePlanner.MissionOf(scenario) is { Unreached: not null } route ? route.Problem : null;

    private bool MissedGoal => scenario.Driver == DriverKind.Waypoints && !result.ReachedGoal;

    private bool HasHung => result.DurationS - result.LastPeriodAtS > 4 * scenario.Robot.Loop.LongestHoldS;

    public IEnumerable<string> Details()
    {
        if (scenario.Driver == DriverKind.Waypoints)
        {
            yield return result.ReachedGoal ? $"Reached the goal in {result.GoalTimeS:F2} s." : "Did not reach the goal.";
        }

        if (scenario.Faults is [var first, ..])
        {
            yield return $"Injected: {Words.Of(first.Kind)} at {first.AtS} s{(scenario.Faults.Count > 1 ? $", and {scenario.Faults.Count - 1} more" : "")}.";
        }

        if (Ending() is { } ending)
        {
            yield return ending;
        }

        foreach (string line in Troubles.SentencesOn(result.Warnings).Concat(FixTroubles()))
        {
            yield return line;
        }

        if (result.BrokePoseBound)
        {
            yield return $"The true pose left the firmware's bound on it, by a factor of {result.PoseBoundUse:F2}. "
                + "The guarantee assumes that it never does.";
        }

        if (result.InsidePeriods > 0)
        {
            yield return $"For {result.InsidePeriods} periods the robot reported that it might be inside a keep-out. "
                + "It then moves only outward, and stands if no move is sure to be that.";
        }

        yield return $"The filter shaped {result.FilteredPeriods} of {result.Periods} commands.";
        if (!firmware.IsGuaranteed)
        {
            yield return "This run is an experiment: the guarantee needs the guarded filter with every term.";
        }
    }

    /// <summary>A command may add fields of its own.</summary>
    public Dictionary<string, object?> Fields() => new()
    {
        ["min_clearance_m"] = result.MinClearanceM,
        ["reached_goal"] = result.ReachedGoal,
        ["goal_time_s"] = result.GoalTimeS,
        ["duration_s"] = result.DurationS,
        ["state"] = result.State,
        ["activity"] = result.Activity,
        ["fault"] = result.Fault,
        ["fault_number"] = (int)result.Fault,
        ["robot_warnings"] = Troubles.NamesOf(result.Warnings),
        ["periods"] = result.Periods,
        ["filtered_periods"] = result.FilteredPeriods,
        ["inside_periods"] = result.InsidePeriods,
        ["late_periods"] = result.LatePeriods,
        ["doubt_periods"] = result.DoubtPeriods,
        ["frozen_periods"] = result.FrozenPeriods,
        ["fixes_too_old"] = AreFixesTooOld,
        ["pose_bound_use"] = result.PoseBoundUse,
        ["plant"] = scenario.Plant?.Kind ?? PlantKind.Ideal,
        ["nu3g"] = firmware.Certificate.Nu3g,
        ["configuration_hash"] = firmware.Hash,
        ["seed"] = scenario.Seed,
    };

    /// <summary>A report that starts with the verdict.</summary>
    public Report StartReport(string title) => new Report(title).Verdict(Outcome, Headline, string.Join(' ', Details()));

    /// <summary>Prints the verdict, and returns the status that goes with it.</summary>
    public ExitStatus Print(Invocation cli)
    {
        ExitStatus status = cli.Verdict(!result.Intruded, Headline);
        foreach (string line in Details())
        {
            cli.Line(line);
        }

        return status;
    }

    private IEnumerable<string> FixTroubles()
    {
        if (AreFixesTooOld)
        {
            double delayS = scenario.PoseFixes!.DelayS;
            yield return $"{(delayS > OldestFixS ? "Every fix is" : "Some fixes are")} too old: "
                + $"pose_fixes.delay_s is {delayS} s, a fix then waits up to "
                + $"a period, and the board takes none older than {OldestFixS} s.";
        }

        if (result.DoubtPeriods > 0)
        {
            yield return "A pose fix contradicted the wheels: the robot was moved, or the tracker is wrong. "
                + $"For {result.DoubtPeriods} periods "
                + $"it went slowly and only as was safe under both poses{(result.EndedInDoubt ? ", and it ended in that doubt" : "")}.";
        }

        if (result.FrozenPeriods > 0)
        {
            yield return $"For {result.FrozenPeriods} periods the pose fixes were frozen while the wheels moved, "
                + "and were set aside.";
        }
    }

    /// <summary>Why the robot stopped, unless all went well.</summary>
    private string? Ending() => result switch
    {
        { Fault: not Fault.None } => $"Braked for {Troubles.Tell(result.Fault)}",
        _ when HasHung => $"The firmware stopped running at {result.LastPeriodAtS:F2} s, and {HoldEnded}.",
        { Activity: Activity.Idle } =>
            $"The robot ended in the state \"{Words.Of(result.State)}\": it rebooted, was stopped, or never armed.",
        { Activity: Activity.Blocked, EndedInside: true } =>
            "The robot reported \"blocked\": it is too near to an obstacle to turn on the spot, and "
            + $"{(scenario.Robot.Limits.SpeedMS.Min == 0 ? "may not reverse" : "found no safe way out")}. Move it by hand.",
        { Activity: Activity.NeedsFix, EndedInDoubt: true } =>
            "The robot stopped because its pose fixes contradict its wheels, and it has no other pose to go by. "
                + "Check the tracker, and arm it again.",
        { Activity: Activity.Blocked } when NoWay is { } problem => $"The robot reported \"blocked\": {problem}",
        { Activity: Activity.Blocked } => "The robot reported \"blocked\": it found no way to get nearer to its waypoint.",
        { Activity: Activity.NeedsFix } =>
            "The robot stopped to wait for a pose fix: "
                + $"its error bound passed {Words.Millimetres(scenario.Robot.Pose.LargestErrorM, 0)} mm.",
        _ when MissedGoal => $"The robot {Shortfall.Of(result)}.",
        _ => null,
    };
}
