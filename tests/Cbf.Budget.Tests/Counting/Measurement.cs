using System.Text;
using Cbf.Core;
using Cbf.Core.Supervision;
using Cbf.Simulation;

namespace Cbf.Budget.Tests;

/// <summary>What one period cost, or the sum of several.</summary>
internal sealed class PeriodCost
{
    public Cost ToDuty { get; set; }
    public Cost Whole { get; set; }
    public Cost Link { get; set; }
    public Cost LinkToDuty { get; set; }
    public Cost Drivers { get; set; }
    public int LatencyMicros { get; set; }
    public Dictionary<string, MethodCost> Methods { get; set; } = [];

    public void Add(Block block, bool isBeforeDuty)
    {
        Cost cost = block.Cost, toDuty = isBeforeDuty ? cost : default;
        Whole += cost;
        ToDuty += toDuty;
        Link += block.Part == Part.Link ? cost : default;
        LinkToDuty += block.Part == Part.Link ? toDuty : default;
        Drivers += block.Part == Part.Drivers ? cost : default;
        Add(block.Method, new MethodCost(cost, toDuty));
    }

    public void Add(PeriodCost other)
    {
        (ToDuty, Whole, Drivers) = (ToDuty + other.ToDuty, Whole + other.Whole, Drivers + other.Drivers);
        (Link, LinkToDuty) = (Link + other.Link, LinkToDuty + other.LinkToDuty);
        foreach ((string method, MethodCost cost) in other.Methods)
        {
            Add(method, cost);
        }
    }

    /// <summary>A table of the methods that took ten instructions or more, each without its callees.</summary>
    public string Profile(int periods = 1)
    {
        StringBuilder text = new("   to duty    period   calls made\n");
        foreach ((string method, (Cost whole, Cost toDuty)) in Methods.OrderByDescending(each => each.Value.Whole.Instructions).Where(each => each.Value.Whole.Instructions >= 10 * periods))
        {
            text.Append(null, $"{toDuty.Instructions / periods,10}{whole.Instructions / periods,10}");
            text.Append(null, $"{(double)whole.Calls / periods,13:0.#}  {method}\n");
        }

        return text.ToString();
    }

    private void Add(string method, MethodCost cost)
    {
        MethodCost before = Methods.GetValueOrDefault(method);
        Methods[method] = new MethodCost(before.Whole + cost.Whole, before.ToDuty + cost.ToDuty);
    }
}

internal readonly record struct MethodCost(Cost Whole, Cost ToDuty);

/// <summary>What a run cost. The means are of the periods in which the robot was armed, and the worst of all periods.</summary>
internal sealed class Measurement
{
    private int _deafInARow;

    public PeriodCost Sum { get; set; } = new();
    public PeriodCost WorstToDuty { get; set; } = new();
    public PeriodCost WorstWhole { get; set; } = new();
    public PeriodCost WorstLink { get; set; } = new();
    public int MostLinkToDuty { get; set; }
    public int LongestLatencyMicros { get; set; }
    public int ArmedPeriods { get; set; }
    public int LatePeriods { get; set; }
    public int FixesUsed { get; set; }
    public Fault Fault { get; set; }
    public double MinClearanceM { get; set; }

    /// <summary>All that the radio's listening took, in the slack of the armed periods.</summary>
    public Cost Listening { get; set; }

    /// <summary>Periods that left the radio no time to listen.</summary>
    public int DeafPeriods { get; set; }
    public int MostDeafInARow { get; set; }

    public int MeanWhole => Sum.Whole.Instructions / Math.Max(1, ArmedPeriods);

    public int MeanLink => Sum.Link.Instructions / Math.Max(1, ArmedPeriods);

    public void Add(PeriodCost period, bool isArmed, bool isLate)
    {
        WorstToDuty = period.ToDuty.Instructions > WorstToDuty.ToDuty.Instructions ? period : WorstToDuty;
        WorstWhole = period.Whole.Instructions > WorstWhole.Whole.Instructions ? period : WorstWhole;
        WorstLink = period.Link.Instructions > WorstLink.Link.Instructions ? period : WorstLink;
        MostLinkToDuty = Math.Max(MostLinkToDuty, period.LinkToDuty.Instructions);
        LongestLatencyMicros = Math.Max(LongestLatencyMicros, period.LatencyMicros);
        if (isArmed)
        {
            Sum.Add(period);
            ArmedPeriods++;
            LatePeriods += isLate ? 1 : 0;
        }
    }

    public void AddSlack(bool isDeaf)
    {
        DeafPeriods += isDeaf ? 1 : 0;
        _deafInARow = isDeaf ? _deafInARow + 1 : 0;
        MostDeafInARow = Math.Max(MostDeafInARow, _deafInARow);
    }

    public void Finish(RunResult result, ControlLoop loop) =>
        (Fault, MinClearanceM, FixesUsed) = (result.Fault, Math.Min(result.MinClearanceM, double.MaxValue), loop.Estimator.Localizer.FixesUsed);

    public string Summary()
    {
        string Row(string name, Cost sum, Cost worst) =>
            $"{name,-16}{sum.Instructions / Math.Max(1, ArmedPeriods),7} ({sum.Calls / Math.Max(1, ArmedPeriods),3})"
            + $"{worst.Instructions,9} ({worst.Calls,3}){worst.Micros / 1000,8:0.0} ms\n";

        return $"{ArmedPeriods} armed periods, {LatePeriods} late; fault: {Fault}; longest latency {LongestLatencyMicros} us\n"
            + "instructions (calls)     mean          worst\n"
            + Row("sample to duty", Sum.ToDuty, WorstToDuty.ToDuty)
            + Row("whole period", Sum.Whole, WorstWhole.Whole)
            + Row("  the link", Sum.Link, WorstLink.Link)
            + Row("  the drivers", Sum.Drivers, WorstWhole.Drivers)
            + (Listening == default ? "" : RadioLine());
    }

    private string RadioLine() =>
        $"the radio listened for a mean of {Listening.Instructions / ArmedPeriods} ({Listening.Calls / ArmedPeriods}); "
        + $"it had no time in {DeafPeriods} periods, at most {MostDeafInARow} in a row; {FixesUsed} fixes were used\n";

    public override string ToString() =>
        $"{Summary()}\nThe mean period\n{Sum.Profile(Math.Max(1, ArmedPeriods))}"
        + $"\nThe worst from sample to duty\n{WorstToDuty.Profile()}\nThe worst period\n{WorstWhole.Profile()}";
}
