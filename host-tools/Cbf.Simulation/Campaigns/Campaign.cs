using System.Collections.Concurrent;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>
/// Tries to break the guarantee: many robots with the scenario's own driver, half as many with hostile ones, and then
/// a climb from the closest calls. The same seed gives the same result on any number of cores.
/// </summary>
public sealed class Campaign(Scenario scenario, int runs, int seed, IProgress<double>? progress = null, CancellationToken cancellation = default)
{
    public const int MostRuns = 1_000_000;

    /// <summary>The other filters are run on this many of each kind of run.</summary>
    private const int ComparedRuns = 500;

    /// <summary>
    /// On the physical plant a few climbers go after the pose bound, which slipping tyres break before they touch.
    /// </summary>
    private const int Climbers = 8, BoundClimbers = 2, LaunchClimbers = 3, FewestClimbSteps = 40;

    private readonly PlantKind _kind = scenario.Plant?.Kind ?? PlantKind.Ideal;
    private readonly ConcurrentDictionary<(Pose Start, double DurationS, DriverKind Driver), Lazy<Trail>> _trails = new();
    private long _done, _total;

    /// <summary>Whether to run the other filters too.</summary>
    public bool Compares { get; init; } = true;

    internal int HostileRuns { get; init; } = (runs + 1) / 2;
    internal int ClimbSteps { get; init; } = Math.Max(FewestClimbSteps, runs / (5 * Climbers));
    internal double HostileDurationS { get; init; } = scenario.DurationS;

    /// <summary>
    /// Every run has the scenario's own physical robot, and only its battery, load, floor and timing are drawn.
    /// </summary>
    internal bool KeepsRobot { get; init; }

    /// <summary>What the physical plant meets, besides what the robot's file declares of its floor.</summary>
    internal Hardships Hardships { get; init; } = Hardships.For(scenario.Robot);

    private bool DrawsFloors =>
        _kind == PlantKind.Physical && !(scenario.Robot.Floor.IsFlat && Hardships == Hardships.None);

    private ParallelOptions Options => new() { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };

    public CampaignResult Run()
    {
        Random seeds = new(seed);
        int[] ownSeeds = Draw(seeds, runs), hostileSeeds = Draw(seeds, HostileRuns), climbSeeds = Draw(seeds, Climbers);
        int ownCompared = Math.Min(ComparedRuns, ownSeeds.Length), hostileCompared = Math.Min(ComparedRuns, hostileSeeds.Length);
        FilterMode[] others = Compares ? [.. Enum.GetValues<FilterMode>().Where(mode => mode != scenario.Filter)] : [];
        _total = ownSeeds.Length + hostileSeeds.Length + ((long)Climbers * ClimbSteps)
            + (others.Length * (ownCompared + hostileCompared));

        Trial[] own = RunOwn(scenario, ownSeeds), hostile = RunHostile(scenario, hostileSeeds);
        Climb[] climbs = StartClimbs([.. own, .. hostile]);
        Parallel.For(0, climbs.Length, Options, i => Ascend(climbs[i], new Random(climbSeeds[i])));
        Trial[] searched = [.. climbs.SelectMany(climb => climb.Tried)];
        Trial worst = climbs.Select(climb => climb.Best).Concat([.. searched, .. own, .. hostile])
            .MinBy(trial => trial.Result.Standing)!;

        List<FilterScore> scores = [new(scenario.Filter, SetOf(own[..ownCompared]), SetOf(hostile[..hostileCompared]))];
        foreach (FilterMode mode in others)
        {
            Scenario other = scenario with { Filter = mode, Without = [] };
            scores.Add(new(mode, SetOf(RunOwn(other, ownSeeds[..ownCompared])),
                SetOf(RunHostile(other, hostileSeeds[..hostileCompared]))));
        }

        return new CampaignResult(
            SetOf(own), SetOf(hostile), SetOf(searched), ScenarioOf(worst.Stage, worst.Genes, worst.Floor), worst.Result,
            [.. scores.OrderByDescending(score => score.Filter)])
        {
            Setbacks = SetbacksOf([.. own, .. hostile, .. searched]),
        };
    }

    private static int[] Draw(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next())];

    private static RunSet SetOf(Trial[] trials) => new(Array.ConvertAll(trials, trial => trial.Result));

    private Stage StageOf(Scenario start) => new(start, FirmwareConfiguration.Of(start, cancellation).Configuration);

    private Scenario ScenarioOf(Stage stage, Genes genes, FloorGenes? floor)
    {
        Scenario run = KeepsRobot ? genes.Vary(stage.Scenario) : genes.Apply(stage.Scenario);
        return floor?.Apply(run, TrailOf(stage, genes.Driver), Hardships, KeepsRobot ? genes.SupplyShare : 1) ?? run;
    }

    /// <summary>Where a driver goes from a start, as found by one run on a bare floor.</summary>
    private Trail TrailOf(Stage stage, DriverKind driver)
    {
        Trail Scout()
        {
            Scenario run = ScenarioOf(stage, Genes.Draw(new Random(seed), driver, _kind), floor: null);
            return Trail.Of(run, stage.Configuration, cancellation);
        }

        return _trails.GetOrAdd((stage.Scenario.Start, stage.Scenario.DurationS, driver), _ => new(Scout)).Value;
    }

    private Setback[] SetbacksOf(Trial[] trials) =>
    [
        .. from trial in trials
           let kind = trial.Result.SetbackIn(trial.Stage.Scenario with { Driver = trial.Genes.Driver })
           where kind is not null
           group trial by kind.Value into alike
           from trial in alike.Take(Setback.MostOfAKind)
           select new Setback(alike.Key, ScenarioOf(trial.Stage, trial.Genes, trial.Floor), trial.Result),
    ];

    private Trial[] RunOwn(Scenario task, int[] seeds) => RunAll([StageOf(task)], seeds, scenario.Driver);

    /// <summary>On the physical plant, every other hostile run sets off next to something.</summary>
    private Trial[] RunHostile(Scenario task, int[] seeds)
    {
        task = task with { DurationS = HostileDurationS };
        Stage usual = StageOf(task);
        Scenario[] launches = _kind == PlantKind.Physical
            ? [.. Launches.Of(task with { Driver = DriverKind.Ram }, new Random(seed))]
            : [];
        Stage[] stages = [.. launches.SelectMany(launch => new[] { usual, StageOf(launch) }).DefaultIfEmpty(usual)];
        return RunAll(stages, seeds, null);
    }

    private Trial[] RunAll(Stage[] stages, int[] seeds, DriverKind? driver)
    {
        Trial[] trials = new Trial[seeds.Length];
        Parallel.For(0, seeds.Length, Options, i =>
        {
            Random random = new(seeds[i]);
            Genes genes = Genes.Draw(random, driver, _kind);
            trials[i] = RunOne(stages[i % stages.Length], genes, DrawsFloors ? FloorGenes.Draw(random) : null);
        });
        return trials;
    }

    private Trial RunOne(Stage stage, Genes genes, FloorGenes? floor)
    {
        RunResult result = DirectBench.Run(ScenarioOf(stage, genes, floor), stage.Configuration, null, cancellation);
        progress?.Report((double)Interlocked.Increment(ref _done) / _total);
        return new Trial(stage, genes, floor, result);
    }

    private Climb[] StartClimbs(Trial[] trials)
    {
        static IEnumerable<Climb> Best(IEnumerable<Trial> among, int count, Func<RunResult, double> room) =>
            among.OrderBy(trial => room(trial.Result)).Take(count).Select(trial => new Climb(trial, room));

        // A launch that is nearest where it was put down has shown nothing. Launches would crowd out the rest, so they
        // have a quota.
        ILookup<bool, Trial> byLaunch = trials.ToLookup(trial => trial.Stage.Scenario.Start != scenario.Start);
        Climb[] special =
        [
            .. Best(byLaunch[true], LaunchClimbers, result => result.MinClearanceAtS > 0
                ? result.MinClearanceM
                : double.PositiveInfinity),
            .. Best(trials, _kind == PlantKind.Physical ? BoundClimbers : 0, result => -result.PoseBoundUse),
        ];
        return [.. Best(byLaunch[false], Climbers - special.Length, result => result.MinClearanceM), .. special];
    }

    private void Ascend(Climb climb, Random random)
    {
        for (int step = 0; step < ClimbSteps; step++)
        {
            Trial trial = RunOne(climb.Best.Stage, climb.Best.Genes.Mutate(random), climb.Best.Floor?.Mutate(random));
            climb.Tried.Add(trial);
            if (climb.Room(trial.Result) <= climb.Room(climb.Best.Result))
            {
                climb.Best = trial;
            }
        }
    }

    /// <summary>An arena and a start, which the firmware's configuration holds.</summary>
    private sealed record Stage(Scenario Scenario, Configuration Configuration);

    private sealed record Trial(Stage Stage, Genes Genes, FloorGenes? Floor, RunResult Result);

    /// <param name="start">Where it begins.</param>
    /// <param name="room">What it tries to make small.</param>
    private sealed class Climb(Trial start, Func<RunResult, double> room)
    {
        public Trial Best { get; set; } = start;
        public Func<RunResult, double> Room { get; } = room;
        public List<Trial> Tried { get; } = [];
    }
}
