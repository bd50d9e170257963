using Cbf.Deployment.Tests.Il;
using Mono.Cecil;

namespace Cbf.Deployment.Tests;

[Trait("Tier", "quick")]
public class FirmwareIlTests
{
    private static readonly ModuleDefinition Core = NanoAssemblies.Read("Cbf.Core.Nano", "Cbf.Core.dll");

    [Theory]
    [InlineData("Cbf.Esp32.exe")]
    [InlineData("Cbf.SelfTest.exe")]
    public void The_firmware_uses_only_what_nanoCLR_runs_correctly(string application)
    {
        CompiledCode code = new([.. Core.GetTypes(), .. NanoAssemblies.Read(Path.GetFileNameWithoutExtension(application), application).GetTypes()]);
        AssertNone(LanguageRules.Check(code).Concat(SignednessRule.Check(code)));
    }

    [Theory]
    [InlineData("ControlLoop.Step", "Projection.Solve")]
    [InlineData("ControlLoop.LookAhead", "Surroundings.Pick")]
    [InlineData("LinkEndpoint.StepLoop", "ControlLoop.Step")]
    public void Nothing_that_the_control_loop_does_allocates(string root, string knownCallee) =>
        AssertNone(Allocations(root, knownCallee));

    [Theory]
    [InlineData("LinkEndpoint.Receive", "FrameReader.Next")]
    [InlineData("LinkEndpoint.Report", "FrameWriter.SealBytes")]
    public void The_link_allocates_only_the_span_for_a_CRC_and_room_for_an_upload_or_a_route(string root, string knownCallee)
    {
        string[] allowed = ["Crc32.Compute", "Upload.TryGrow", "Staging.TryMakeRoom"];
        AssertNone(Allocations(root, knownCallee).Where(refusal => !allowed.Any(refusal.Place.Contains)));
    }

    private static IEnumerable<Refusal> Allocations(string root, string knownCallee)
    {
        CompiledCode code = new([.. Core.GetTypes()]);
        MethodDefinition step = code.Methods.Single(method => CompiledCode.NameOf(method) == root);

        Assert.Contains(code.ReachableFrom(step), reached => CompiledCode.NameOf(reached.Method) == knownCallee);
        return AllocationRules.Check(code, step);
    }

    private static void AssertNone(IEnumerable<Refusal> refusals)
    {
        string list = string.Join(Environment.NewLine, refusals);
        Assert.True(list == "", list);
    }
}
