using Cbf.Core.Supervision;
using Cbf.Robots;
using Xunit.Abstractions;

namespace Cbf.Budget.Tests;

/// <summary>The firmware's budget, in executed IL instructions. A failure prints the profile.</summary>
public class BudgetTests(ITestOutputHelper output)
{
    private const int MostToDuty = PeriodWork.InstructionsToDuty, MostInPeriod = PeriodWork.InstructionsInPeriod;

    /// <summary>About the most that any of these runs takes from sample to duty.</summary>
    private const int CostliestToDuty = 6950;

    /// <summary>The link's share.</summary>
    private const int MostForLink = 4000, MostForLinkToDuty = 200;

    public static TheoryData<string> ShippedExamples { get; } =
    [
        .. Directory.GetFiles(Repository.PathOf("examples"), "*.toml", SearchOption.AllDirectories)
            .Where(path => File.ReadLines(path).Any(line => line.StartsWith("start", StringComparison.Ordinal)))
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Where(path => !path.Contains("models", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal),
    ];

    public static TheoryData<string> Kits { get; } =
        [.. Directory.GetFiles(Repository.PathOf("examples/kits")).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public static TheoryData<string, string, DriverKind, bool> KitsRoomsAndDrivers
    {
        get
        {
            string[] rooms = [.. ShippedExamples.Cast<string>().Where(path => !path.Contains("faults", StringComparison.Ordinal))];
            bool runsAll = Environment.GetEnvironmentVariable("CBF_BUDGET_ALL") is not null;
            TheoryData<string, string, DriverKind, bool> runs = [];
            int turn = 0;
            foreach (string kit in Kits)
            {
                foreach (DriverKind driver in Enum.GetValues<DriverKind>().Where(driver => driver != DriverKind.Parked))
                {
                    foreach (string room in runsAll ? rooms : [rooms[turn % rooms.Length]])
                    {
                        runs.Add(kit, room, driver, turn++ % 3 == 0);
                    }
                }
            }

            return runs;
        }
    }

    public static TheoryData<string, DriverKind, bool> CrowdedRuns
    {
        get
        {
            TheoryData<string, DriverKind, bool> runs = [];
            foreach (string arena in Arenas.Names)
            {
                foreach (DriverKind driver in new[] { DriverKind.Waypoints, DriverKind.Charge })
                {
                    runs.Add(arena, driver, false);
                    runs.Add(arena, driver, true);
                }
            }

            return runs;
        }
    }

    [Theory]
    [MemberData(nameof(ShippedExamples))]
    public void A_shipped_example_keeps_to_the_budget_and_is_never_late(string path) =>
        AssertKeepsToBudget(new Workload(Repository.PathOf(path)));

    [Theory]
    [MemberData(nameof(Kits))]
    public void So_does_each_kit_on_the_example(string kit) => AssertKeepsToBudget(
        new Workload(Repository.PathOf("examples/scenario.toml")) { Robot = Repository.PathOf($"examples/kits/{kit}") });

    /// <summary>CBF_BUDGET_ALL=1 runs them all. Otherwise each kit meets each driver once, in rooms that take turns.</summary>
    [Theory]
    [MemberData(nameof(KitsRoomsAndDrivers))]
    public void So_does_each_kit_in_each_room_under_each_driver(string kit, string room, DriverKind driver, bool isRough) =>
        AssertKeepsToBudget(new Workload(Repository.PathOf(room))
        {
            Robot = Repository.PathOf($"examples/kits/{kit}"),
            Driver = driver,
            IsRough = isRough,
        });

    [Theory]
    [MemberData(nameof(CrowdedRuns))]
    public void So_does_a_crowded_arena_with_late_fixes_true_or_false(string arena, DriverKind driver, bool hasLies) =>
        AssertKeepsToBudget(new Workload(arena) { IsUnplanned = true, Driver = driver, HasLies = hasLies });

    [Theory]
    [InlineData(Arenas.Crowded, false)]
    [InlineData(Arenas.Saw, true)]
    [InlineData(Arenas.Pillars, true)]
    public void So_does_a_crowded_arena_on_a_busy_and_damaged_link(string arena, bool hasLies)
    {
        Measurement run = AssertKeepsToBudget(new Workload(arena) { IsUnplanned = true, IsBusy = true, HasLies = hasLies });
        Assert.True(run.MeanLink > 2200 && run.FixesUsed > 20, $"The link was not busy, or no fixes came through.\n{run}");
    }

    /// <summary>Each of these once went over the budget, in a period that the shorter runs do not reach.</summary>
    [Theory]
    [InlineData(Arenas.Crowded, 1, true, null)]
    [InlineData(Arenas.Crowded, 2, true, null)]
    [InlineData(Arenas.Saw, 1, false, "n20")]
    public void So_does_a_long_run_in_a_crowd(string arena, int seed, bool isBusy, string? roughKit)
    {
        Workload workload = new(arena) { IsUnplanned = true, HasLies = true, IsBusy = isBusy, Seed = seed, DurationS = 90 };
        AssertKeepsToBudget(workload with { Robot = roughKit is null ? null : KitPath(roughKit), IsRough = roughKit is not null });
    }

    [Theory]
    [InlineData("n20", null)]
    [InlineData(null, DriverKind.Ram)]
    [InlineData("n20", DriverKind.Ram)]
    public void So_does_the_flat_with_a_kit_or_a_driver_that_rams(string? kit, DriverKind? driver) => AssertKeepsToBudget(
        new Workload(Repository.PathOf("examples/rooms/flat.toml")) { Robot = kit is null ? null : KitPath(kit), Driver = driver });

    [Theory]
    [InlineData(Arenas.Crowded, null, DriverKind.Waypoints)]
    [InlineData(Arenas.Saw, null, DriverKind.Waypoints)]
    [InlineData(Arenas.Saw, "linorobot2", DriverKind.Charge)]
    [InlineData(Arenas.Pillars, "n20", DriverKind.Waypoints)]
    [InlineData(Arenas.Pillars, "n20", DriverKind.Charge)]
    public void So_does_a_crowded_arena_on_a_poor_radio_which_has_time_to_listen(string arena, string? kit, DriverKind driver)
    {
        Measurement run = AssertKeepsToBudget(
            new Workload(arena) { Robot = kit is null ? null : KitPath(kit), Driver = driver, IsUnplanned = true, HasRadio = true });
        Assert.True(run.MostDeafInARow <= 1 && run.FixesUsed > 20, run.Summary());
    }

    [Fact]
    public void The_self_test_has_a_step_within_a_tenth_of_the_costliest()
    {
        const int DriversAndLinkToDuty = 300;
        Measurement run = CountedFirmware.Measure(new Workload(Arenas.SelfTest));
        Assert.True(run.WorstToDuty.ToDuty.Instructions + DriversAndLinkToDuty >= 0.9 * CostliestToDuty, run.ToString());
    }

    private static string KitPath(string kit) => Repository.PathOf($"examples/kits/{kit}.toml");

    private Measurement AssertKeepsToBudget(Workload workload)
    {
        Measurement run = CountedFirmware.Measure(workload with { IsCharged = true, LongestS = workload.DurationS ?? 20 });
        if (run.ArmedPeriods == 0 && !workload.IsUnplanned)
        {
            // The planner found no way, so the robot did not set out. Plain waypoints make it try.
            return AssertKeepsToBudget(workload with { IsUnplanned = true });
        }

        void Require(bool holds, string claim) => Assert.True(holds, $"Not so: {claim}.\n{run}");
        output.WriteLine(run.Summary());
        Require(run.ArmedPeriods > 20, "the robot ran");
        Require(run.WorstToDuty.ToDuty.Instructions <= MostToDuty, "sample to duty is within its budget");
        Require(run.WorstLink.Link.Instructions <= MostForLink, "the link is within its share");
        Require(run.MostLinkToDuty <= MostForLinkToDuty, "frames are parsed before the sample");
        Require(run.WorstWhole.Whole.Instructions <= MostInPeriod, "each period is within its budget");
        Require(run.LatePeriods == 0 && run.Fault != Fault.Overrun, "no period is late");
        return run;
    }
}
