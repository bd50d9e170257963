using Cbf.Core.Guidance;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Tests.Firmware;

/// <summary>The whole firmware in a home: pauses, packs that run down, cables and slopes. The robot is a calibrated kit.</summary>
public class FloorTests
{
    private static readonly RobotSpec Kit = RobotFile.Load(Repository.PathOf("tests/Cbf.Board.Tests/Cases/calibrated-n20.toml"));
    private static readonly RobotSpec AmongBumps = Kit with { Floor = FloorSpec.Ordinary };

    private static readonly Scenario Example = PlantSpec.Choose(ScenarioFile.Default with { Robot = Kit, Plant = null }, PlantKind.Physical);
    private static readonly Scenario Straight = Example with { Obstacles = [], FenceM = [], Start = default, WaypointsM = [new(1.2, 0)] };

    [Fact]
    public void One_missed_period_does_not_strand_a_robot_that_has_no_fixes() =>
        AssertArrivesAfterPause(Straight with { PoseFixes = null }, 1.2);

    [Theory]
    [InlineData(0.8)]
    [InlineData(1.525)]
    [InlineData(2.21)]
    [InlineData(4.5)]
    public void Put_down_within_a_fiftieth_of_a_radian_it_crosses_the_example_in_spite_of_one(double atS)
    {
        RobotSpec jigged = Kit with { Pose = Kit.Pose with { InitialErrorRad = 0.02 } };
        AssertArrivesAfterPause(Example with { Robot = jigged, PoseFixes = null }, atS);
    }

    [Theory]
    [InlineData(1.0, Warnings.None)]
    [InlineData(0.78, Warnings.PackLow)]
    [InlineData(0.72, Warnings.PackLow)]
    public void A_pack_that_has_run_down_is_told_of_and_the_robot_arrives(double share, Warnings expected)
    {
        RunResult result = Run(Example with { Plant = Example.Plant with { Pack = new(share, share, 1) } });
        Assert.Equal((true, Fault.None, expected, 0), (result.ReachedGoal, result.Fault, result.Warnings, result.DoubtPeriods));
    }

    [Theory]
    [InlineData(0.45, 0.45)]
    [InlineData(0.8, 0.3)]
    public void A_pack_that_is_empty_is_named_and_the_fixes_are_not_blamed(double first, double last)
    {
        Scenario far = Straight with { WaypointsM = [new(9, 0)] };
        RunResult result = Run(far with { Plant = far.Plant with { Pack = new(first, last, 20) } });
        Assert.Equal((Fault.PackEmpty, 0), (result.Fault, result.DoubtPeriods));
    }

    [Fact]
    public void Among_bumps_an_empty_pack_cannot_be_told_from_being_stuck_but_the_user_is_warned()
    {
        Scenario far = Straight with { Robot = AmongBumps, WaypointsM = [new(9, 0)] };
        RunResult result = Run(far with { Plant = far.Plant with { Pack = new(0.8, 0.3, 20) } });
        Assert.Equal((Fault.Stalled, Warnings.PackLow), (result.Fault, result.Warnings));
    }

    [Theory]
    [InlineData(0.35)]
    [InlineData(0.45)]
    public void Motors_that_are_far_slower_than_declared_are_not_taken_for_a_weak_pack(double lagS)
    {
        Scenario ram = Rig.Ram with { Weave = new() { AmplitudeRad = 0 } };
        RunResult result = Run(ram with { Plant = PlantSpec.Nominal(ram.Robot) with { TimeConstantS = new(lagS, lagS) } });
        Assert.True(result is { Fault: Fault.LeftWheel or Fault.RightWheel, MinClearanceM: > 0.1 }, $"{result}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_pose_bound_covers_a_cable_under_one_wheel_whether_or_not_it_was_declared(bool isDeclared)
    {
        CableSpec[] cables = [.. new[] { 0.3, 0.5 }.Select(x => new CableSpec(new(x, 0.03), new(x, 0.6), 0.005))];
        Scenario blind = Straight with { Robot = isDeclared ? AmongBumps : Kit, PoseFixes = null, WaypointsM = [new(0.8, 0)] };
        RunResult result = Run(blind with
        {
            Robot = blind.Robot with { Pose = Kit.Pose with { InitialErrorM = 0, InitialErrorRad = 0 } },
            Plant = blind.Plant with { Terrain = new() { Cables = cables } },
        });
        Assert.Equal((2, true, Fault.None), (result.BumpsCrossed, result.ReachedGoal, result.Fault));
        Assert.InRange(result.PoseBoundUse, 0, 1);
    }

    [Fact]
    public void A_mission_that_sets_off_against_a_cable_takes_a_run_up()
    {
        PlantSpec heavy = Straight.Plant with
        {
            Pack = new(0.75, 0.75, 1),
            Terrain = new() { Cables = [new(new(0.017, -1), new(0.017, 1), 0.005)] },
        };
        Assert.Equal(Fault.Stalled, Run(Straight with { Plant = heavy }).Fault);

        RunResult declared = Run(Straight with { Robot = AmongBumps, Plant = heavy });
        Assert.Equal((Activity.Arrived, Fault.None), (declared.Activity, declared.Fault));
        Assert.InRange(declared.PoseBoundUse, 0, 1);
    }

    [Theory]
    [InlineData(FaultKind.EncoderDead, 0.005)]
    [InlineData(FaultKind.GyroWild, 0.005)]
    [InlineData(FaultKind.EncoderDead, 0)]
    [InlineData(FaultKind.GyroWild, 0)]
    [InlineData(FaultKind.GyroReversed, 0)]
    public void On_a_rough_floor_a_sensor_that_has_failed_is_still_noticed(FaultKind kind, double bumpM)
    {
        RobotSpec robot = Kit with { Floor = new() { BumpM = bumpM, RugShare = 0.02 } };
        RunResult result = Run(Example with { Robot = robot, Driver = DriverKind.Random, Faults = [new() { Kind = kind, AtS = 1 }] });
        Assert.True(result is { Fault: not Fault.None, Intruded: false }, $"{result}");
    }

    [Fact]
    public void Wheels_that_turn_while_braked_are_told_of()
    {
        Scenario parked = Straight with { Driver = DriverKind.Parked, DurationS = 2 };
        Assert.Equal(Warnings.None, Run(parked).Warnings);
        RunResult result = Run(parked with { Plant = parked.Plant with { Terrain = new() { Slope = new(0.25, 0) } } });
        Assert.True(result.Warnings.HasFlag(Warnings.Creeping));
    }

    private static RunResult Run(Scenario scenario) => VirtualBench.Run(scenario, FirmwareConfiguration.Of(scenario));

    private static void AssertArrivesAfterPause(Scenario scenario, double atS)
    {
        RunResult result = Run(scenario with { Faults = [new() { Kind = FaultKind.Hang, AtS = atS, DurationS = 0.05 }] });
        Assert.True(result is { LatePeriods: > 0, Activity: Activity.Arrived, ReachedGoal: true, PoseBoundUse: <= 1 }, $"{result}");
    }
}
