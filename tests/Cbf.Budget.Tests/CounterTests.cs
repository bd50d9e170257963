using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Cbf.Budget.Tests;

/// <summary>That the counter counts the image's instructions, and counts them right.</summary>
public class CounterTests
{
    private static readonly Workload Example = new(Repository.PathOf("examples/scenario.toml"));

    [Fact]
    public void The_virtual_boards_drivers_have_the_instructions_of_the_image()
    {
        ILookup<string, MethodDefinition> onDesktop = CountedFirmware.Methods(CountedFirmware.ReadDesktop("Cbf.VirtualBoard"))
            .ToLookup(CountedFirmware.Key);
        MethodDefinition[] inImage = [.. CountedFirmware.Methods(CountedFirmware.ReadNano("Cbf.Esp32", "Cbf.Esp32.exe"))
            .Where(method => method.DeclaringType.Namespace == "Cbf.Esp32")];

        Assert.Contains(inImage, method => method.Name == "RunPeriod");
        Assert.All(inImage, method => Assert.Equal(Shape(method), Shape(onDesktop[CountedFirmware.Key(method)].First())));
    }

    [Fact]
    public void A_method_without_branches_counts_its_length_at_each_call()
    {
        MethodDefinition seal = CountedFirmware.Methods(CountedFirmware.ReadNano("Cbf.Core.Nano", "Cbf.Core.dll"))
            .Single(method => method.Name == "SealBytes");
        int calls = seal.Body.Instructions.Count(each => each.OpCode.FlowControl == FlowControl.Call);

        Measurement run = CountedFirmware.Measure(Example);

        // It seals the period's one telemetry frame, after the duties.
        Cost expected = new(run.ArmedPeriods * seal.Body.Instructions.Count, run.ArmedPeriods * calls);
        Assert.Equal(new MethodCost(expected, default), run.Sum.Methods["FrameWriter.SealBytes"]);
        Assert.Equal(run.Sum.Methods["ControlLoop.Step"].Whole, run.Sum.Methods["ControlLoop.Step"].ToDuty);
    }

    [Fact]
    public void The_count_repeats_exactly() =>
        Assert.Equal(CountedFirmware.Measure(Example).ToString(), CountedFirmware.Measure(Example).ToString());

    [Fact]
    public void A_charged_step_takes_at_least_its_estimated_time()
    {
        Measurement run = CountedFirmware.Measure(Example with { IsCharged = true });
        Assert.True(run.LongestLatencyMicros >= run.WorstToDuty.ToDuty.Micros, run.Summary());
    }

    /// <summary>The kinds of a method's instructions, less the virtual board's hook and its arguments, which the image lacks.</summary>
    private static string Shape(MethodDefinition method)
    {
        List<Instruction> all = [.. method.Body.Instructions];
        int hook = all.FindIndex(each => each.Operand is MethodReference { Name: "Stepped" });
        if (hook >= 0)
        {
            // One more for `this`.
            int arguments = ((MethodReference)all[hook].Operand).Parameters.Count + 1;
            all.RemoveRange(hook - arguments, arguments + 1);
        }

        return $"{CountedFirmware.Key(method)}: {string.Join(' ', all.Select(each => each.OpCode.FlowControl))}";
    }
}
