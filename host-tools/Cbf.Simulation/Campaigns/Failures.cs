using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>How a run of a campaign can fail short of touching. Its robot is healthy, and within its file.</summary>
internal static class Failures
{
    extension(RunResult run)
    {
        public bool BrokePoseBound => run.PoseBoundUse > 1;

        /// <summary>Such a run can earn two faults: an overrun from the pauses that it was given, and getting stuck at a bump.</summary>
        public bool HasFalseFault =>
            run.Fault != Fault.None && !(run.Fault == Fault.Overrun && run.Stalls > 0) && !run.IsStuckAtBump;

        public bool TouchedUnwarned => run.Intruded && !(run.FirstWarningAtS < run.FirstContactAtS);

        public bool ArrivedCleanly => run.ReachedGoal && run.Fault == Fault.None;

        /// <summary>The guarantee does not hold on a slope. All that the robot owes there is a warning in time.</summary>
        public bool Failed => run.WasOnSlope ? run.TouchedUnwarned : run.Intruded || run.BrokePoseBound || run.HasFalseFault;

        /// <summary>Orders runs from the worst: by the kind of failure, and each kind by its clearance.</summary>
        public (int Rank, double ClearanceM) Standing => ((int?)run.WorstTrouble ?? int.MaxValue, run.MinClearanceM);

        private SetbackKind? WorstTrouble =>
            run.WasOnSlope && run.TouchedUnwarned ? SetbackKind.UnwarnedContact
            : run.Intruded ? SetbackKind.Contact
            : run.BrokePoseBound ? SetbackKind.BrokenBound
            : run.HasFalseFault ? SetbackKind.FalseFault
            : null;

        /// <summary>The worst that went wrong, if anything did. Only a robot with fixes is expected to arrive.</summary>
        public SetbackKind? SetbackIn(Scenario scenario)
        {
            bool shouldArrive = scenario is { Driver: DriverKind.Waypoints, PoseFixes: not null };
            return run.WorstTrouble ?? (shouldArrive && !run.ReachedGoal ? SetbackKind.MissedGoal : null);
        }
    }
}
