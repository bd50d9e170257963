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
        : this(model, [.. model.BarrierSystems.Select(system => new Guard(system, options, null, cancellation))], () => new ModelFilter(model))
    {
    }

    internal ClosedLoop(Model model, IReadOnlyList<Guard> guards, Func<ISafetyFilter> newFilter)
    {
        (Model, Guards, this.newFilter) = (model, guards, newFilter);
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
    public string? StartFault =>
        !(flow.BarrierAt([.. Model.Start]) <= 0) ? "is not safe"
        : Model.UnsafeStart() is not null ? "is outside a lifted set"
        : !IsInDomain([.. Model.Start]) ? "breaks a constraint"
        : null;

    /// <summary>Runs every condition, on all cores. <paramref name="onSample"/> is called from any of them.</summary>
    public IReadOnlyList<Run> Simulate(IReadOnlyList<Condition> conditions, Action? onSample = null, CancellationToken cancellation = default)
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
        double[] state = [.. Model.Start], barriers = new double[Guards.Count];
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

            double[] nominal = Nominal(state, time, rammer), input = new double[nominal.Length];
            double[] margins = [.. Guards.Select(guard => guard.MarginAt(condition, state))];
            filter.Measure(state, barriers);
            bool met = filter.Apply([.. Guards.Select((guard, i) => guard.RightHandSide(condition, barriers[i], margins[i]))], nominal, input);
            double barrier = flow.BarrierAt(state);
            double[] disturbance = disturber.Choose(state, time, input);
            (double[] next, double peak) = k < Model.Periods ? flow.Advance(state, [.. input, .. disturbance]) : (state, barrier);
            leftDomainAt ??= IsInDomain(state) ? null : time;
            if (!double.IsFinite(next.Sum() + input.Sum() + peak))
            {
                return new(condition, samples, leftDomainAt, time) { IsCertified = certified };
            }

            samples.Add(new(time, state, input, nominal, barrier, Math.Max(barrier, peak), margins.Max(), met) { Disturbance = disturbance });
            state = [.. next.Select((x, i) => isAngle[i] ? Math.IEEERemainder(x, Math.Tau) : x)];
            onSample?.Invoke();
        }

        return new(condition, samples, leftDomainAt, null) { IsCertified = certified };
    }

    private double[] Nominal(double[] state, double time, ModelFilter? rammer)
    {
        double[] nominal = new double[Model.System.Inputs.Count];
        nominalLaw?.Evaluate([.. state, time], nominal);
        rammer?.Measure(state, stackalloc double[Model.Barriers.Count]);
        for (int i = 0; rammer is not null && i < nominal.Length; i++)
        {
            nominal[i] = rammer.Gains[i] < 0 ? Model.Limits[i].Lo : Model.Limits[i].Hi;
        }

        return nominal;
    }

    private bool IsInDomain(double[] state)
    {
        double[] values = new double[Model.System.Constraints.Count];
        constraints.Evaluate(state, values);
        return Model.System.States.Index().All(x => x.Item.Range.Contains(state[x.Index]))
            && Model.System.Constraints.Index().All(c => (c.Item.Allowed + new Interval(-ConstraintSlack, ConstraintSlack)).Contains(values[c.Index]));
    }
}
