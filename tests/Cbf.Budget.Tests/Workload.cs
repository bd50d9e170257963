using Cbf.Robots;

namespace Cbf.Budget.Tests;

/// <summary>A run to count.</summary>
/// <param name="Arena">The path of a scenario file, or a name from <see cref="Arenas"/>.</param>
internal sealed record Workload(string Arena)
{
    /// <summary>The path of a robot file, in place of the scenario's robot.</summary>
    public string? Robot { get; init; }

    /// <summary>In place of the scenario's.</summary>
    public DriverKind? Driver { get; init; }

    /// <summary>The waypoints come over the link, in place of the planned route, so the board must find its own way.</summary>
    public bool IsUnplanned { get; init; }

    /// <summary>The link is as busy and as damaged as it can be.</summary>
    public bool IsBusy { get; init; }

    /// <summary>Fixes come every period, as late as is allowed, and now and then contradict the pose.</summary>
    public bool HasLies { get; init; }

    /// <summary>Each instruction takes its estimated time on the board's clock, in place of the scenario's latency and faults.</summary>
    public bool IsCharged { get; init; }

    /// <summary>The robot declares an ordinary floor.</summary>
    public bool IsRough { get; init; }

    /// <summary>The host is on Wi-Fi, which loses 5 % of the datagrams and delays each by 5 to 60 ms.</summary>
    public bool HasRadio { get; init; }

    /// <summary>In a charged run, everything takes this many times its estimate.</summary>
    public double Slowness { get; init; } = 1;

    /// <summary>Seeds the scenario and the traffic.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>In place of the scenario's.</summary>
    public double? DurationS { get; init; }

    public double LongestS { get; init; } = 3600;

    public Scenario Scenario()
    {
        Scenario scenario = Arenas.Load(Arena) with { Board = BoardKind.Virtual };
        scenario = Robot is null ? scenario : scenario with { Robot = RobotFile.Load(Robot), Plant = null };
        scenario = IsRough ? scenario with { Robot = scenario.Robot with { Floor = FloorSpec.Ordinary } } : scenario;
        scenario = scenario with { Driver = Driver ?? scenario.Driver, PoseFixes = IsBusy || HasLies ? null : scenario.PoseFixes };
        if (scenario is { Driver: DriverKind.Waypoints, WaypointsM: [] })
        {
            // An arena that was made for a hostile driver gets a goal beyond whatever that rams.
            scenario = scenario with { WaypointsM = [new(scenario.Start.XM + 1.5, scenario.Start.YM + 1)] };
        }

        scenario = HasRadio ? scenario with { Radio = new() { DelayS = new(0.005, 0.06), Loss = 0.05 } } : scenario;
        scenario = scenario with { DurationS = Math.Min(DurationS ?? scenario.DurationS, LongestS), Seed = Seed };
        PlantSpec plant = scenario.Plant ?? PlantSpec.Nominal(scenario.Robot);
        PlantSpec charged = plant with { LatencyS = new(0, 0), StallShare = 0, ChipSlowness = Slowness };
        return IsCharged ? scenario with { Faults = [], Plant = charged } : scenario;
    }
}
