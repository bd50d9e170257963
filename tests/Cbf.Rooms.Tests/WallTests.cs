using Cbf.Core;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Xunit.Abstractions;
using static Cbf.Rooms.Tests.Campaigns;

namespace Cbf.Rooms.Tests;

/// <summary>Close to a wall of many edges the robot neither touches nor is trapped. docs/verification.md has the long runs.</summary>
public class WallTests(ITestOutputHelper output)
{
    private const double RamS = 6, LeavingS = 30, AwayM = 0.1;

    [SkippableFact]
    public void After_a_ram_the_robot_can_leave_the_way_it_came()
    {
        (Scenario Run, double ClosestM, string Failure)[] runs = [.. Seeds("CBF_RAMS", 80).Select(seed =>
        {
            DirectBench bench = Walls.Bench(seed, 1.5 * AwayM, 0.35, out Scenario run);
            bool hasLeft = RamAndLeave(bench, new Ground(run));
            RunResult result = bench.World.Result();
            string failure = result.Intruded ? "contact" : hasLeft ? null : $"trapped, {result.Activity}, {result.Fault}";
            return (run, result.MinClearanceM, failure);
        })];

        foreach (var kind in runs.Index().GroupBy(run => Walls.KindOf(run.Index), run => run.Item))
        {
            double[] closest = [.. kind.Select(run => 1000 * run.ClosestM).Order()];
            output.WriteLine($"{kind.Key}: {kind.Count(run => run.Failure is null)} of {closest.Length} leave; "
                + $"closest approach {closest[0]:F1} mm, median {closest[closest.Length / 2]:F1} mm");
            Assert.InRange(closest[closest.Length / 2], 0, 1000 * AwayM);
        }

        AssertNone("ram", runs.Select(run => (run.Run, run.Failure)));
    }

    [SkippableFact]
    public void A_start_that_is_clear_is_never_waived_and_never_ends_in_contact()
    {
        (Scenario Run, bool HasMoved, string Failure)[] runs = [.. Seeds("CBF_STARTS", 120).Select(seed =>
        {
            // The play of the gears is part of the pose's error.
            DirectBench bench = Walls.Bench(seed, 0.0015, 0.03, out Scenario run);
            bool wasWaived = false;
            while (!bench.World.HasStarted || bench.World.TimeS < RamS)
            {
                bench.RunPeriod();
                wasWaived |= bench.Loop.Filter.Limit == Limit.Waived;
            }

            bool hasMoved = Distance(bench.World.Plant.Pose, run.Start) > 0.005;
            return (run, hasMoved, bench.World.Result().Intruded ? "contact" : wasWaived ? "waived" : null);
        })];

        output.WriteLine($"{runs.Length} starts, {runs.Count(run => run.Failure is not null)} failures, {runs.Count(run => run.HasMoved)} moved");
        AssertNone("start", runs.Select(run => (run.Run, run.Failure)));
        Assert.True(runs.Count(run => run.HasMoved) > runs.Length / 4);
    }

    [SkippableFact]
    public void A_start_within_the_growth_of_a_map_s_outline_does_not_drive_itself_into_the_wall()
    {
        RunResult result = Run(Scenes.OnRealMap("lab-slam/lab.yaml") with { Start = new(2.382, 2.95, 3.09), DurationS = 6 });
        Assert.InRange(result.MinClearanceM, 0.011, 0.013);
    }

    [Fact]
    public void A_former_pose_inside_a_polygon_still_sees_its_edges()
    {
        RunResult result = Run(Scenes.Case("former-in-polygon"), (inputs, world) =>
        {
            inputs.Speed = world.TimeS is > 1 and < 8 or > 9.5 and < 12.5 ? 0.1f : 0;
            if (world.TimeS is >= 9 and < 9.05)
            {
                (inputs.HasFix, inputs.FixTimeMicros) = (true, inputs.TimeMicros);
                (inputs.FixX, inputs.FixY, inputs.FixHeading, inputs.FixError, inputs.FixHeadingError) = (0.3f, 0, 3.14f, 0.01f, 0.02f);
            }
        });
        Assert.True(result.DoubtPeriods > 0);
        Assert.InRange(result.MinClearanceM, 0, 0.1);
    }

    [Fact]
    public void It_backs_out_of_a_rounded_corner_and_sets_off_from_one()
    {
        Scenario corner = Scenes.Case("rounded-corner") with { DurationS = 8.5 };
        DirectBench bench = new(corner, FirmwareConfiguration.Of(corner).Configuration);
        bench.BeforeStep = inputs => inputs.Speed = bench.World.TimeS < 6 ? 0.4f : -0.15f;
        Pose rammed = default;
        while (!bench.World.IsOver)
        {
            bench.RunPeriod();
            rammed = bench.World.TimeS < 6 ? bench.World.Plant.Pose : rammed;
        }

        Assert.InRange(Distance(rammed, bench.World.Plant.Pose), 0.05, 0.4);
        Assert.True(Run(Scenes.Case("rounded-corner-mission")).ReachedGoal);
    }

    [Fact]
    public void A_robot_that_looks_further_ahead_than_the_index_can_say_still_runs()
    {
        RunResult result = Run(Scenes.Case("fast-polygon"));
        Assert.InRange(result.MinClearanceM, 0, 0.2);
    }

    private static double Distance(Pose a, Pose b) => double.Hypot(a.XM - b.XM, a.YM - b.YM);

    private static RunResult Run(Scenario scenario, Action<Inputs, World> meddle = null)
    {
        DirectBench bench = new(scenario, FirmwareConfiguration.Of(scenario).Configuration);
        bench.BeforeStep = inputs =>
        {
            if (bench.World.HasStarted)
            {
                meddle?.Invoke(inputs, bench.World);
            }
        };
        return bench.Run();
    }

    /// <summary>After the ram, a driver turns round and follows the robot's own track back until it has room.</summary>
    private static bool RamAndLeave(DirectBench bench, Ground ground)
    {
        World world = bench.World;
        Stack<Pose> track = new();
        while (!world.HasStarted || world.TimeS < RamS)
        {
            bench.RunPeriod();
            track.Push(world.Plant.Pose);
        }

        Pose rammed = world.Plant.Pose;
        bench.BeforeStep = inputs =>
        {
            Pose now = world.Plant.Pose;
            bool hasOverrun = bench.Loop.Fault == Fault.Overrun;
            inputs.Request = hasOverrun ? Request.ClearFault : bench.Loop.State == State.Disarmed ? Request.Drive : Request.None;
            while (track.Count > 1 && Distance(track.Peek(), now) < AwayM)
            {
                track.Pop();
            }

            double turn = Math.IEEERemainder(Math.Atan2(track.Peek().YM - now.YM, track.Peek().XM - now.XM) - now.HeadingRad, Math.Tau);
            (inputs.Speed, inputs.TurnRate) = (Math.Abs(turn) < 0.5 ? 0.15f : 0, (float)Math.Clamp(3 * turn, -1.5, 1.5));
        };
        while (world.TimeS < RamS + LeavingS)
        {
            bench.RunPeriod();
            Pose now = world.Plant.Pose;
            if (Distance(now, rammed) > AwayM || ground.ClearanceM(now.XM, now.YM) > AwayM)
            {
                return true;
            }
        }

        return false;
    }
}
