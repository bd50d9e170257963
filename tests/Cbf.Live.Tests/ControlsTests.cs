using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Live.Tests;

[Trait("Tier", "quick")]
public sealed class ControlsTests : IDisposable
{
    private readonly Bench bench = new(ScenarioFile.Default with { Obstacles = [] });
    private readonly OpenPage first = new(), second = new();
    private readonly Controls controls;

    public ControlsTests() => controls = new Controls(bench.Connection, () => bench.NowMs);

    private PageMessage Fresh => new() { SeenMs = bench.NowMs, Speed = 0.5, XM = 1 };

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Only_the_page_that_armed_drives_and_a_stop_frees_the_controls()
    {
        Hold(first, 0.5);
        controls.Arm(first, Fresh);
        Assert.Contains("another page", Assert.Throws<InputException>(() => controls.Arm(second, Fresh)).Message);
        Assert.Throws<InputException>(() => controls.GoTo(second, Fresh));
        controls.Leave(second);
        Hold(second, 0.5);
        Assert.Equal(double.NaN, bench.Wire.LastDrivenS);

        Hold(first, 0.5);
        Assert.Equal(0.2, bench.Now.NominalSpeed, 0.002);
        controls.Stop();
        Hold(first, 0.2);
        Assert.Equal(State.Disarmed, bench.Now.State);

        controls.Arm(second, Fresh);
        Hold(second, 0.3);
        Assert.True(bench.Now.Speed > 0);
    }

    [Fact]
    public void A_page_that_goes_quiet_brakes_the_robot_and_then_loses_it()
    {
        controls.Arm(first, Fresh);
        Hold(first, 0.5);
        bench.Run(0.4, controls.Check);
        Assert.Equal((0, State.Running), (bench.Now.NominalSpeed, bench.Now.State));
        bench.Run(0.8, controls.Check);
        Assert.Equal((null, State.Disarmed), (controls.Driver, bench.Now.State));
    }

    [Theory]
    [InlineData(20.5, 0)]
    [InlineData(0, -1e300)]
    public void A_goal_beyond_the_certified_range_is_refused(double xM, double yM)
    {
        controls.Arm(first, Fresh);
        InputException refusal = Assert.Throws<InputException>(() => controls.GoTo(first, Fresh with { XM = xM, YM = yM }));
        bench.Run(0.5);

        Assert.Contains("within 20 m", refusal.Message);
        Assert.Equal(double.NaN, bench.Wire.LastDrivenS);
    }

    [Fact]
    public void A_goal_ends_when_its_page_goes_quiet()
    {
        controls.Arm(first, Fresh);
        controls.GoTo(first, Fresh);
        while (bench.Now.Speed == 0)
        {
            controls.Hear(first, Fresh);
            bench.Run(0.05);
            Thread.Sleep(1);
        }

        bench.Run(1.2, controls.Check);
        Assert.Equal(State.Disarmed, bench.Now.State);
        Assert.InRange(bench.Wire.TruePose.XM, -0.95, 0);
    }

    [Fact]
    public void A_command_that_was_held_up_on_the_way_is_not_followed()
    {
        controls.Arm(first, Fresh);
        bench.Run(0.5, () => controls.Drive(first, Fresh with { SeenMs = bench.NowMs - 600 }));
        Assert.Equal(double.NaN, bench.Wire.LastDrivenS);
    }

    [Fact]
    public void A_refusal_names_its_true_cause_and_goes_once_that_is_over()
    {
        string Refusal(OpenPage page, PageMessage goal) => Assert.Throws<InputException>(() => controls.GoTo(page, goal)).Message;
        Assert.Contains("Press Arm", Refusal(first, Fresh));
        first.Tell("Press Arm.", isRefusal: true);
        controls.Arm(first, Fresh);
        Assert.Empty(first.Notice.Text);

        PageMessage late = Fresh with { SeenMs = bench.NowMs - 600 };
        Assert.Contains("lagging", Refusal(first, late));
        Assert.Contains("another page", Refusal(second, Fresh));
        controls.Drive(first, late);
        Assert.Contains("lagging", first.Notice.Text);
        controls.Drive(first, Fresh);
        Assert.Empty(first.Notice.Text);
    }

    [Fact]
    public void A_new_fence_holds_the_robot_and_one_that_shuts_it_out_is_refused()
    {
        Room room = new(bench.Connection, ZoneFile.Open(null), CancellationToken.None);
        Apply(room, new PageMessage { Zones = [], FenceM = [[0, -1], [1, -1], [1, 1], [0, 1]] });
        Assert.Contains("shuts it out", first.Notice.Text);
        Apply(room, new PageMessage { Zones = [], FenceM = [[-1.5, -1], [-0.5, -1], [-0.5, 1], [-1.5, 1]] });

        bench.Run(1.5);
        controls.Arm(first, Fresh);
        Hold(first, 4);
        Assert.InRange(bench.Wire.TruePose.XM, -0.9, -0.5 - RobotFile.Reference.Body.RadiusM);
    }

    [Fact]
    public void A_held_key_does_not_undo_a_stop_at_the_robot()
    {
        controls.Arm(first, Fresh);
        Hold(first, 0.3);

        // To the host, this stop and the button's look the same.
        bench.Wire.Inject(Convert.FromHexString("CBF512100000000000000000FB62EC2D"));
        Hold(first, 0.5);
        Assert.Equal((null, State.Disarmed), (controls.Driver, bench.Now.State));
    }

    [Fact]
    public void New_zones_are_refused_while_armed_and_keep_the_pose_of_a_robot_that_stands()
    {
        Room room = new(bench.Connection, ZoneFile.Open(null), CancellationToken.None);
        PageMessage edit = new() { Zones = [new Zone { CenterM = [-0.4, 0.05], RadiusM = 0.15 }] };
        controls.Arm(first, Fresh);
        Hold(first, 0.5);
        Assert.Contains("disarmed", Assert.Throws<InputException>(() => room.SetZones(first, edit)).Message);
        Assert.Contains(
            "only a virtual robot", Assert.Throws<InputException>(() => room.SetFilter(first, isOn: false)).Message);

        controls.Stop();
        bench.Run(1.5);
        Apply(room, edit with { Zones = [new Zone { CenterM = [bench.Now.X, 0.1], RadiusM = 0.15 }] });
        Assert.Contains("covers the robot", first.Notice.Text);
        Apply(room, edit);
        Assert.Contains("another page", Assert.Throws<InputException>(() => room.SetZones(second, edit)).Message);

        bench.Run(1.5);
        controls.Arm(first, Fresh);
        bool hasMetIt = false;
        bench.Connection.Recorded += period => hasMetIt |= period.Obstacle == 0;
        Hold(first, 3);
        Assert.True(hasMetIt);
        Assert.Empty(bench.Connection.Advice);
        Assert.Equal(bench.Wire.TruePose.XM, bench.Now.X, 0.03);
    }

    private void Apply(Room room, PageMessage edit)
    {
        room.SetZones(first, edit);
        while (room.IsBusy)
        {
            Thread.Sleep(5);
            room.Finish();
        }
    }

    private void Hold(OpenPage page, double seconds) => bench.Run(seconds, () =>
    {
        controls.Hear(page, Fresh);
        controls.Drive(page, Fresh);
        controls.Check();
    });
}
