using System.Collections.Concurrent;

namespace Cbf.Margins;

/// <summary>
/// The pairs of a sample and a state reached from it within a period, in a form that can be searched. One of the two is
/// the search's variables, and the other a Taylor series in the time between them and the input that was held.
/// A tube is a box that holds every trajectory for a period. A witness is a point that attains a lower bound.
/// </summary>
internal sealed class Reach
{
    private const int HighestOrder = 6;
    private const int LocalOrder = 3;

    // A series is long enough when its remainder is this fraction of a period's travel.
    private const double SeriesAccuracy = 1e-4;

    // Past this fraction, one remainder for all of the ranges may be what keeps a bound wide.
    private const double CoarseSeries = 0.05;

    private static readonly Expr Time = Expr.Variable("#time");

    private readonly ConcurrentDictionary<Query, Maximiser> compiled = [];
    private readonly SampledSystem system;
    private readonly Expr[] variables;
    private readonly IReadOnlyList<Expr> sample;
    private readonly IReadOnlyList<Expr> end;
    private readonly IReadOnlyList<Constraint> constraints;

    private Reach(SampledSystem system, IReadOnlyList<Expr> sample, IReadOnlyList<Expr> end, IReadOnlyList<Constraint> constraints, IEnumerable<Expr> remainders)
    {
        (this.system, this.sample, this.end, this.constraints) = (system, sample, end, constraints);
        variables = [.. system.StateVariables, .. system.InputVariables, .. system.DisturbanceVariables, Time, .. HeldInputs(system), .. remainders];
    }

    /// <summary>
    /// Every safe sample in the ranges. The variables are the reached state, on which most objectives alone depend, and
    /// the series runs back to the sample. Only near the domain's edge must the search look at the sample.
    /// </summary>
    public static Region Global(SampledSystem system)
    {
        Flow flow = new(system);
        Interval[] ranges = flow.WithInputs(system.States.Select(state => state.Range));
        Lazy<PieceSearch> pieces = new(() => new(system, flow));
        if ((flow.Tube(ranges, 1, confine: true) ?? pieces.Value.Tube()) is not { } tube)
        {
            return NoTube(flow, ranges);
        }

        // The tube holds every real trajectory, which is enough for upper bounds. A witness is traced back from
        // anywhere in the tube, so it is proved only if the remainder holds on the wider box that this can reach.
        Interval[]? wider = flow.Tube(tube, -1, confine: false);
        (Expr Series, bool IsCoarse)[] back = [.. system.States.Select(state => SeriesBack(flow, state, wider ?? tube, system))];
        Expr[] sample = [.. back.Select(one => one.Series)];
        Expr AtSample(Expr function) => function.Substitute(system.StateVariables, sample);
        Constraint[] constraints =
        [
            .. system.States.Select((state, i) => new Constraint(sample[i], state.Range)),
            .. system.SafeSamples.Select(constraint =>
                constraint.IsEquation && IsConserved(system, constraint.Function)
                    ? constraint
                    : constraint with { Function = AtSample(TotalRoots.Of(constraint.Function)) }),
        ];
        Reach reach = new(system, sample, system.StateVariables, constraints, []);
        return new Region(reach, BoxOf(system, tube, []))
        {
            WitnessesHold = wider is not null,
            Pieces = wider is null || back.Any(one => one.IsCoarse) ? pieces : null,
        };
    }

    /// <summary>Prepares the reachable set of one sample, which is fixed later.</summary>
    public static Func<IReadOnlyList<double>, Region> Local(SampledSystem system)
    {
        Flow flow = new(system);
        List<Expr>[] derivatives = [.. system.States.Select(state => flow.Derivatives(state, (_, order) => order == LocalOrder))];
        Tape lastDerivatives = new([.. derivatives.Select(series => series[^1])], flow.Variables);
        Reach reach = Forward(system, derivatives, _ => []);
        return state =>
        {
            Interval[] start = flow.WithInputs(state.Select(x => (Interval)x));
            Interval[]? bounds = flow.Tube(start, 1, confine: false) is { } tube ? lastDerivatives.Enclose(tube) : null;
            return bounds is not null && Array.TrueForAll(bounds, bound => bound.IsFinite) ? new(reach, BoxOf(system, start, bounds)) : NoTube(flow, start);
        };
    }

    /// <summary>The variables are the sample, and the series runs forward from it. Each state's remainder is a variable too.</summary>
    /// <param name="system">The system.</param>
    /// <param name="derivatives">Each state's time derivatives.</param>
    /// <param name="constraints">Given the reached state, what it and the sample must meet.</param>
    public static Reach Forward(SampledSystem system, List<Expr>[] derivatives, Func<Expr[], Constraint[]> constraints)
    {
        Expr[] remainders = [.. system.States.Select(state => Expr.Variable($"#remainder {state.Name}"))];
        Expr[] end = [.. derivatives.Zip(remainders, (series, remainder) => Held(system, Flow.Series(series, remainder, Time)))];
        return new(system, system.StateVariables, end, constraints(end), remainders);
    }

    public Maximum Maximise(Query query, Interval[] box, SearchOptions options, CancellationToken cancellation) =>
        compiled.GetOrAdd(query, Compile).Over([.. box, .. query.Free.Select(free => free.Range)], options, cancellation);

    /// <summary>A derivative does not show a jump, so a rate of zero proves this only of a function that has none.</summary>
    private static bool IsConserved(SampledSystem system, Expr function) =>
        Polynomial.IsZero(system.RateOf(function))
        && !Expr.Nodes(function).Exists(node => node.Op is Op.Wrap or Op.Direction or Op.Select);

    private static Expr[] HeldInputs(SampledSystem system) => [.. system.Inputs.Select(input => Expr.Variable($"#held {input.Name}"))];

    private static Expr Held(SampledSystem system, Expr function) => function.Substitute(system.InputVariables, HeldInputs(system));

    private static Interval[] BoxOf(SampledSystem system, Interval[] statesAndInputs, Interval[] remainders) =>
        [.. statesAndInputs, new(0, system.ExactPeriod.Hi), .. system.Inputs.Select(input => input.Range), .. remainders];

    private static Region NoTube(Flow flow, Interval[] start) => new(null, [])
    {
        Fault = flow.FirstUndefinedRate(start) is { } state
            ? $"the rate of {state.Name} may be undefined within the ranges: it has a pole there, or a root or logarithm of a negative number; "
                + "narrow the ranges"
            : "one period's flow cannot be enclosed: it may meet a pole of a rate, or grow without bound; "
                + "shorten the period, or narrow the ranges",
    };

    private static (Expr Series, bool IsCoarse) SeriesBack(Flow flow, State state, Interval[] box, SampledSystem system)
    {
        Interval Enclose(Expr derivative) => new Tape([derivative], flow.Variables).Enclose(box)[0];
        double Error(Expr derivative, int order)
        {
            double remainder = Enumerable.Range(1, order).Aggregate(Enclose(derivative).Width, (term, k) => term * system.Period / k);
            return double.IsNaN(remainder) || remainder < 0 ? double.PositiveInfinity : remainder;
        }

        double travel = system.Period * Enclose(state.Rate).Magnitude, negligible = SeriesAccuracy * travel;
        List<Expr> series = flow.Derivatives(state, (derivative, order) => order == HighestOrder || Error(derivative, order) <= negligible);

        // Over a long period, or near a root's end, a higher order can be worse.
        int best = Enumerable.Range(1, series.Count - 1).MinBy(order => Error(series[order], order));
        bool isCoarse = Error(series[best], best) > CoarseSeries * Math.Min(travel, state.Range.Width);
        return (Held(system, Flow.Series(series[..(best + 1)], Enclose(series[best]), -Time)), isCoarse);
    }

    private Maximiser Compile(Query query)
    {
        Expr At(IReadOnlyList<Expr> state, Expr function) => function.Substitute(system.StateVariables, state);
        return new(
            At(end, query.AtEnd) - (query.IsChange ? At(sample, query.AtEnd) : 0),
            [.. variables, .. query.Free.Select(free => free.Variable)],
            query.Where is { } where ? [.. constraints, where with { Function = At(end, where.Function) }] : constraints);
    }
}

/// <summary>A <see cref="Margins.Reach"/> and the box to search it on, or the reason that there is none.</summary>
internal sealed record Region(Reach? Reach, Interval[] Box)
{
    public string? Fault { get; init; }

    public bool WitnessesHold { get; init; } = true;

    /// <summary>A second way to search, where the series is too coarse for the first to be tight.</summary>
    public Lazy<PieceSearch>? Pieces { get; init; }
}
