using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>A model under its nominal law and a safety filter, with the input held for each period.</summary>
public sealed class ClosedLoop
{
    // A simulated state drifts off an equation by the integration's error.
    internal const double ConstraintSlack = 1e-6;

    private readonly Func<ISafetyFilter> newFilter;
    private readonly HeldFlow flow;
    private readonly Disturber disturber;
    private readonly Tape constraints;
    private readonly Tape? nominalLaw;
    private readonly bool[] isAngle;

    public ClosedLoop(Model model, SearchOptions options, CancellationToken cancellation)
        : this(model, ModelCertificate.Of(model, options, cancellation).Guards, () => new ModelFilter(model))
    {
    }

    internal ClosedLoop(Model model, IReadOnlyList<Guard> guards, Func<ISafetyFilter> newFilter)
    {
        Model = model;
        Guards = guards;
        this.newFilter = newFilter;
        SampledSystem system = model.System;
        flow = new(system, [.. model.Parts?.Select(part => part.Written) ?? guards.Select(guard => guard.System.Barrier)]);
        disturber = new(model, flow);
        constraints = new([.. system.Constraints.Select(constraint => constraint.Function)], system.StateVariables);
        nominalLaw = model.Nominal is null ? null : new(model.Nominal, [.. system.StateVariables, Model.Time]);
        isAngle = [.. system.States.Select(model.IsAngle)];
    }

    public Model Model { get; }

    /// <summary>One for each barrier. The model's own come first.</summary>
    public IReadOnlyList<Guard> Guards { get; }

    /// <summary>Why the start is no state to run from, or null.</summary>
    public string? StartFault
    {
        get
        {
            if (!(flow.BarrierAt([.. Model.Start]) <= 0))
            {
                return "is not safe";
            }

            if (Model.UnsafeStart() is not null)
            {
                return "is outside a lifted set";
            }

            return IsInDomain([.. Model.Start]) ? null : "breaks a constraint";
        }
    }

    /// <summary>Runs every condition, on all cores. <paramref name="onSample"/> is called from any of them.</summary>
    public IReadOnlyList<Run> Simulate(
        IReadOnlyList<Condition> conditions, Action? onSample = null, CancellationToken cancellation = default)
    {
        Run[] runs = new Run[conditions.Count];
        ParallelOptions cores = new() { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, runs.Length, cores, i => runs[i] = Simulate(conditions[i], onSample, cancellation));
        return runs;
    }

    public Run Simulate(Condition condition, Action? onSample = null, CancellationToken cancellation = default)
    {
        ISafetyFilter filter = newFilter();
        ModelFilter? rammer = nominalLaw is null ? new(Model) : null;
        List<Sample> samples = [];
        double[] state = [.. Model.Start];
        double? leftDomainAt = null;
        bool certified = Guards.All(guard => guard.Certifies(condition));
        for (int k = 0; k <= Model.Periods; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            double time = (double)(k * (decimal)Model.System.Period);
            if (Model.HasClock)
            {
                // Integrated, the time would drift past the end of its range by rounding.
                state[^1] = time;
            }

            double[] nominal = rammer is null ? NominalByLaw(state, time) : Ram(rammer, state);
            double[] input = new double[nominal.Length];
            (bool met, double margin) = filter.Enforce(condition, Guards, state, nominal, input);
            double barrier = flow.BarrierAt(state);
            double[] disturbance = disturber.Choose(state, time, input);
            (double[] next, double peak) = k < Model.Periods ? flow.Advance(state, [.. input, .. disturbance]) : (state, barrier);
            leftDomainAt ??= IsInDomain(state) ? null : time;
            if (!double.IsFinite(next.Sum() + input.Sum() + peak))
            {
                return new(condition, samples, leftDomainAt, time) { IsCertified = certified };
            }

            samples.Add(new(time, state, input, nominal, barrier, Math.Max(barrier, peak), margin, met) { Disturbance = disturbance });
            state = [.. next.Select((x, i) => isAngle[i] ? Math.IEEERemainder(x, Math.Tau) : x)];
            onSample?.Invoke();
        }

        return new(condition, samples, leftDomainAt, null) { IsCertified = certified };
    }

    private double[] NominalByLaw(double[] state, double time)
    {
        double[] nominal = new double[Model.System.Inputs.Count];
        nominalLaw!.Evaluate([.. state, time], nominal);
        return nominal;
    }

    /// <summary>For a model with no nominal law: each input at the limit that raises the highest barrier fastest.</summary>
    private double[] Ram(ModelFilter rammer, double[] state)
    {
        rammer.Measure(state, stackalloc double[Model.Barriers.Count]);
        return [.. Model.Limits.Select((limit, i) => rammer.Gains[i] < 0 ? limit.Lo : limit.Hi)];
    }

    private bool IsInDomain(double[] state)
    {
        double[] values = new double[Model.System.Constraints.Count];
        constraints.Evaluate(state, values);
        Interval slack = new(-ConstraintSlack, ConstraintSlack);
        return Model.System.States.Index().All(x => x.Item.Range.Contains(state[x.Index]))
            && Model.System.Constraints.Index().All(c => (c.Item.Allowed + slack).Contains(values[c.Index]));
    }
}
