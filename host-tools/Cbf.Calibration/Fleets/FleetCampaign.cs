using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Calibration.Fleets;

/// <summary>One robot's campaigns in the scenario's arena.</summary>
/// <param name="Robot">The robot and its file.</param>
/// <param name="WithFixes">The scenario's fixes, or exact ones if it has none.</param>
/// <param name="WithoutFixes">On dead reckoning.</param>
/// <param name="Ordinary">
/// One more run without fixes, as the robot was calibrated: with steady timing and a true gyro.
/// </param>
internal sealed record FleetResult(
    FleetRobot Robot, CampaignResult WithFixes, CampaignResult WithoutFixes, RunResult Ordinary);

/// <summary>
/// Calibrates a fleet, and tries to break the guarantee with each robot under its own file, with fixes and without.
/// </summary>
/// <param name="scenario">Gives the arena, the task, the fixes, and what each robot file starts from.</param>
/// <param name="robots">How many.</param>
/// <param name="hostileRuns">In all. A tenth as many with the scenario's own driver, and a search, come on top.</param>
internal sealed class FleetCampaign(Scenario scenario, int robots, int hostileRuns)
{
    /// <summary>A few attacks. More runs from new starts find more than longer ones do.</summary>
    private const double LongestHostileS = 12;

    private static readonly PoseFixSpec ExactFixes = new() { PeriodS = 0.2 };

    public Hardships Hardships { get; init; } = Hardships.For(scenario.Robot);

    public FleetResult[] Run(IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        FleetResult[] results = new FleetResult[robots];
        for (int index = 0; index < robots; index++)
        {
            FleetRobot robot = Fleet.Build(scenario.Robot, index, scenario.Seed, cancellation);
            Scenario own = scenario with { Robot = robot.File, Plant = robot.Truth };
            Scenario blind = own with { PoseFixes = null };
            int seed = unchecked(2 * ((scenario.Seed * Fleet.MostRobots) + index));
            results[index] = new FleetResult(
                robot,
                Attack(own with { PoseFixes = scenario.PoseFixes ?? ExactFixes }, seed, cancellation),
                Attack(blind, seed + 1, cancellation),
                DirectBench.Run(blind, FirmwareConfiguration.Of(blind, cancellation).Configuration, null, cancellation));
            progress?.Report((index + 1.0) / robots);
        }

        return results;
    }

    private CampaignResult Attack(Scenario own, int seed, CancellationToken cancellation)
    {
        int hostile = (hostileRuns + (2 * robots) - 1) / (2 * robots);
        return new Campaign(own, Math.Max(2, hostile / 10), seed, null, cancellation)
        {
            Compares = false,
            KeepsRobot = true,
            Hardships = Hardships,
            HostileRuns = hostile,
            HostileDurationS = Math.Min(own.DurationS, LongestHostileS),
            ClimbSteps = Math.Max(1, hostile / 80),
        }.Run();
    }
}
