using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>Plays the disturbances of a simulation, and holds each for a period.</summary>
internal sealed class Disturber(Model model, HeldFlow flow)
{
    private readonly IReadOnlyList<Input> disturbances = model.System.Disturbances;

    private readonly Tape laws = new(
        [.. model.System.Disturbances.Select(one => model.DisturbanceLaws.GetValueOrDefault(one.Name) ?? one.Range.Lo)],
        [.. model.System.StateVariables, Model.Time]);

    /// <summary>Each follows its law within its limits. Without one it takes the limit that leaves the largest barrier higher.</summary>
    public double[] Choose(double[] state, double time, double[] input)
    {
        double[] chosen = new double[disturbances.Count];
        laws.Evaluate([.. state, time], chosen);
        chosen = [.. chosen.Zip(disturbances, (value, one) => Math.Clamp(value, one.Range.Lo, one.Range.Hi))];
        foreach ((int i, Input lawless) in disturbances.Index().Where(one => !model.DisturbanceLaws.ContainsKey(one.Item.Name)))
        {
            double[] other = [.. chosen];
            other[i] = lawless.Range.Hi;
            bool isWorse = flow.BarrierAfter(state, [.. input, .. other]) > flow.BarrierAfter(state, [.. input, .. chosen]);
            chosen = isWorse ? other : chosen;
        }

        return chosen;
    }
}
