using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Driving.Tests;

public sealed class AdviceTests : IDisposable
{
    private readonly Bench bench = new(ScenarioFile.Default with { Obstacles = [] });
    private readonly HashSet<string> kinds = [];

    public AdviceTests() =>
        bench.Connection.Recorded += _ => kinds.UnionWith(bench.Connection.Advice.Select(advice => advice.Kind));

    private FixWatch Fixes => bench.Connection.Recording.Fixes;

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Honest_fixes_raise_nothing()
    {
        DriveWith(() => bench.Wire.TruePose);
        Assert.Empty(kinds);
        Assert.Equal((0, 0), (Fixes.Refused, Fixes.Contradictions));
    }

    [Fact]
    public void A_tracker_that_repeats_itself_is_named_as_frozen()
    {
        DriveWith(() => ScenarioFile.Default.Start);
        Assert.Contains("fixes_frozen", kinds);
        Assert.InRange(Fixes.Frozen, 20, Fixes.Refused);
    }

    [Fact]
    public void A_carried_robot_is_in_doubt_once_and_then_no_more()
    {
        DriveWith(() => bench.Wire.TruePose with { YM = bench.Wire.TruePose.YM + 0.3 });
        Assert.Equal(["pose_in_doubt"], kinds);
        Assert.Equal(1, Fixes.Contradictions);
        Assert.Empty(bench.Connection.Advice);
    }

    [Fact]
    public void A_goto_does_not_vouch_for_a_tracker_that_contradicts_itself()
    {
        bench.Give(new Order.Arm(), new Order.Velocity(0.4, 2, 30));
        bench.Run(30);
        Assert.Contains("needs_fix", kinds);
        bench.Connection.Link.Halt();
        bench.Run(1);
        bench.Connection.Restart(RestartOptions.None, ScenarioFile.Default, FirmwareConfiguration.Of(ScenarioFile.Default));
        bench.Give(new Order.Arm());
        bench.Run(2);
        foreach (double y in new[] { 0.5, -0.5 })
        {
            bench.Give(bench.FixAt(new Pose(-1, y, 0)));
            bench.Run(0.3);
        }

        Assert.Contains("needs_arming", kinds);
        bench.Give(new Order.Visit([1, 0]));
        Assert.Contains("which pose", Assert.Throws<Files.InputException>(() => bench.Run(0.1)).Message);
    }

    [Fact]
    public void Every_fault_has_a_remedy_of_its_own() => Assert.All(
        Enum.GetValues<Fault>().Except([Fault.None]),
        fault =>
            Assert.DoesNotContain("docs/faults.md", Advice.For(new() { Fault = fault }, new FixWatch()).Single().Remedy));

    [Fact]
    public void Every_warning_has_advice_under_its_own_name() => Assert.All(
        Enum.GetValues<Warnings>().Except([Warnings.None]),
        warning => Assert.Equal(
            Files.SnakeCase.Of(warning.ToString()), Advice.For(new() { Warnings = warning }, new FixWatch()).Single().Kind));

    private void DriveWith(Func<Pose> tracker)
    {
        bench.Give(new Order.Arm(), new Order.Velocity(0.2, 0, 4));
        bench.Run(4, () => bench.Give(bench.FixAt(tracker())));
    }
}
