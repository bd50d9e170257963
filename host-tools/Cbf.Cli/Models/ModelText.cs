using Cbf.Files;
using Cbf.Paper;

namespace Cbf.Cli;

/// <summary>What every command says of a model: which side is safe, and what its certificate rests on.</summary>
internal static class ModelText
{
    public static string SafeWhere(Model model) => model.IsNegated ? "h >= 0" : "h <= 0";

    public static string[] Confined(Model model) => [.. model.System.States.Where(state => state.Confined).Select(state => state.Name)];

    public static string SafeSide(Model model)
    {
        int count = CountOfBarriers(model);
        return $"Safe where {SafeWhere(model)}{(count > 1 ? $", for each of {count} barriers" : "")}.";
    }

    /// <summary>What to know before reading a model's figures.</summary>
    public static List<string> Scope(Model model) =>
    [
        SafeSide(model) + (model.IsNegated ? " The figures have the paper's sign: their h is minus the file's." : ""),
        .. Assumptions(model),
    ];

    public static IEnumerable<string> Assumptions(Model model)
    {
        int[] lifted = [.. model.Barriers.Where(barrier => barrier.Lifts > 0).Select(barrier => barrier.Number).Distinct()];
        if (lifted.Length > 0)
        {
            string noun = lifted.Length > 1 ? "barriers" : "barrier";
            string which = CountOfBarriers(model) == 1 ? "the barrier" : $"{noun} {string.Join(", ", lifted)}";
            yield return $"Lifted to dh/dt + k h: {which}. The margins are for the lifted form, and a safe state is in each lifted set too.";
        }

        if (model.HasClock)
        {
            yield return $"The margins hold for samples from t = 0 to {model.System.States[^1].Range.Hi:G12} s, which duration_s sets.";
        }

        if (model.System.Disturbances is [_, ..] disturbances)
        {
            yield return $"The margins hold for any course of {string.Join(", ", disturbances.Select(one => one.Name))} within the limits.";
        }

        if (Confined(model) is [_, ..] confined)
        {
            yield return $"Assumed to stay within their ranges between samples: {string.Join(", ", confined)}.";
        }
    }

    /// <summary>A start that breaks every barrier is left out: the reader has warned of that, as a reversed sign.</summary>
    public static void WarnOfStart(Invocation cli, string file, Model model)
    {
        if (model.HasStart && !model.StartBreaksEveryBarrier && model.UnsafeStart() is { Level: var level })
        {
            cli.Warn(new InputWarning(file, null, StartFault(model, level > 0 ? "is outside a lifted set" : "is not safe")));
        }
    }

    /// <summary>Why no guarantee covers the start, and what to do about it.</summary>
    public static string StartFault(Model model, string fault)
    {
        string start = Near(model.OwnStates.Select(state => state.Name).Zip(model.Start, KeyValuePair.Create));
        if (model.UnsafeStart() is not (var barrier, > 0 and var level, var value))
        {
            return $"the start ({start}) {fault}. The model is safe where {SafeWhere(model)}; safe_where sets that. "
                + "Give each state a start, as in x = { rate = ..., range = ..., start = 1 }.";
        }

        return $"the start ({start}) {fault}: after lift {level} of barrier {barrier.Number}, "
            + $"dh/dt + k h is {Figures.Near(value)} on the unsafe side. "
            + $"Raise gain {level} in lift, or start more slowly or further from the boundary.";
    }

    public static string Near(IEnumerable<KeyValuePair<string, double>> point) =>
        string.Join(", ", point.Select(x => $"{x.Key} = {Figures.Near(x.Value)}"));

    private static int CountOfBarriers(Model model) => model.Barriers[^1].Number;
}
