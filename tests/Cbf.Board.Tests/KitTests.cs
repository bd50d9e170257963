using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Tests.Firmware;

/// <summary>Each kit's file, on the whole firmware and the physical plant.</summary>
public class KitTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, Action<Board>> Mishaps = new()
    {
        ["hang"] = board => board.WaitUntil(long.MaxValue),
        ["exception"] = _ => throw new InvalidOperationException(),
        ["soft reboot"] = board => board.Reboot(restartsChip: false),
        ["restart"] = board => board.Reboot(restartsChip: true),
    };

    public static TheoryData<string> Kits { get; } = [.. Kit.All.Select(kit => kit.Name)];

    [Theory]
    [MemberData(nameof(Kits))]
    public void The_mission_arrives_from_the_worst_placing_that_the_file_allows(string kit)
    {
        RobotSpec robot = Kit.Named(kit).Robot;
        Rig rig = Physical(robot, ScenarioFile.Default, new Pose(0, -0.99 * robot.Pose.InitialErrorM, -0.99 * robot.Pose.InitialErrorRad));
        RunResult result = rig.Run();
        output.WriteLine(FormattableString.Invariant($"{kit}: {result.GoalTimeS:F1} s, {1000 * result.MinClearanceM:F0} mm"));
        Assert.Equal((true, false, Fault.None, 0), (result.ReachedGoal, result.Intruded, result.Fault, result.LatePeriods));
        Assert.InRange(result.PoseBoundUse, 0, 1);
        Assert.False(rig.Board.Circuit.HasCoasted);
    }

    [Theory]
    [MemberData(nameof(Kits))]
    public void A_hang_an_exception_or_a_reboot_at_any_call_of_a_period_ends_clear(string kit)
    {
        RobotSpec robot = Kit.Named(kit).Robot;
        Rig calm = Physical(robot, Rig.Ram);
        List<int> stepOfEachCall = [];
        calm.Board.BeforeCall = _ => stepOfEachCall.Add(calm.Steps.Count);
        Assert.Equal(Fault.None, calm.Run().Fault);

        // The last period at nearly full speed, when the filter starts to brake for the disc, and one when it has
        // nearly stopped.
        double fastest = calm.Steps.Max(step => step.TrueSpeedMS);
        int[] steps = [.. new[] { 0.95, 0.3 }.Select(share => calm.Steps.FindLastIndex(step => step.TrueSpeedMS > share * fastest))];
        int[] calls = [.. Enumerable.Range(0, stepOfEachCall.Count).Where(call => steps.Contains(stepOfEachCall[call]))];
        Assert.InRange(calls.Length, 30, 80);

        double closestM = Mishaps.Min(mishap => calls.Min(call =>
        {
            RunResult result = Disturb(robot, call, mishap.Value, out Rig rig);
            Assert.True(rig.IsBraked && !rig.Board.Circuit.HasCoasted && result.FinalSpeedMS < 0.001, $"{mishap.Key} at call {call}");
            return result.MinClearanceM;
        }));
        output.WriteLine(FormattableString.Invariant($"{kit}: {Mishaps.Count * calls.Length} runs, closest {1000 * closestM:F0} mm"));
        Assert.InRange(closestM, 1e-6, 0.15);
    }

    [Theory]
    [InlineData("n20", true)]
    [InlineData("linorobot2", true)]
    [InlineData("romi", false)]
    public void A_reset_of_the_chip_coasts_unless_low_inputs_brake(string kit, bool coasts)
    {
        Rig rig = Physical(Kit.Named(kit).Robot, Rig.Ram);
        (double fromM, double fastMS) = (double.NaN, 0.75 * rig.Board.Robot.Limits.SpeedMS.Max);
        rig.Board.BeforeCall = _ =>
        {
            if (rig.Plant.SpeedMS > fastMS && !rig.IsBraked)
            {
                fromM = rig.Plant.Pose.XM;
                rig.Board.Reset();
            }
        };
        rig.RunUntil(5);
        output.WriteLine(FormattableString.Invariant($"{kit}: rolls {1000 * (rig.Plant.Pose.XM - fromM):F0} mm from {fastMS:F2} m/s"));
        Assert.True(rig.Plant.Pose.XM > fromM);
        Assert.Equal(coasts, rig.Board.Circuit.HasCoasted);
    }

    [Theory]
    [InlineData("n20")]
    [InlineData("makerspet-120")]
    [InlineData("romi")]
    [InlineData("reference")]
    public void Each_miswiring_shows_in_what_the_robot_does(string kit)
    {
        RobotSpec robot = kit == "reference" ? RobotFile.Reference : Kit.Named(kit).Robot;

        // A loose direction line shows only when its wheel reverses, so one run backs up.
        Scenario[] scenarios = [Rig.Ram with { Driver = DriverKind.Reverse }, Rig.Ram];
        object[] sound = [.. scenarios.Select(scenario => Behaviour(scenario, robot))];
        Assert.All(Miswiring.Of(robot), slip =>
            Assert.False(sound.SequenceEqual(scenarios.Select(scenario => Behaviour(scenario, slip.Robot))), slip.Name));

        object Behaviour(Scenario scenario, RobotSpec wired)
        {
            Rig rig = Rig.Of(robot, scenario with { Faults = [new InjectedFault { Kind = FaultKind.Hang, AtS = 1.5 }] }, wired);
            bool isHeard = false;
            rig.Board.Uart.OnWrite = _ => isHeard = true;
            return (rig.Run().Fault, rig.Plant.Pose, isHeard);
        }
    }

    [Theory]
    [InlineData(GyroKind.Mpu6050, 0x69, 0x68)]
    [InlineData(GyroKind.Qmi8658, 0x6B, 0x05)]
    [InlineData(GyroKind.Qmi8658, 0x6A, 0x05)]
    [InlineData(GyroKind.Lsm6ds, 0x6B, 0x69)]
    [InlineData(GyroKind.Lsm6ds, 0x6A, 0x6C)]
    public void Each_gyro_is_found_at_either_address_and_reads_true(GyroKind gyro, int address, byte identity)
    {
        RobotSpec robot = WithGyro(gyro);
        Rig rig = Rig.Of(robot, Rig.Ram with { Driver = DriverKind.Parked, Plant = PlantSpec.Nominal(robot) with { GyroBiasRadS = -0.6 } });
        (rig.Board.Gyro.Address, rig.Board.Gyro.Identity) = (address, identity);
        Assert.Equal(Fault.None, rig.RunUntil(3).Fault);
        Assert.Equal(-0.6, rig.Steps.Average(step => step.GyroRate), 0.001);
    }

    [Theory]
    [InlineData(FaultKind.GyroReset, Fault.GyroReset)]
    [InlineData(FaultKind.GyroFrozen, Fault.GyroFrozen)]
    [InlineData(FaultKind.I2cNack, Fault.GyroNoAnswer)]
    [InlineData(FaultKind.I2cStall, Fault.GyroNoAnswer)]
    public void The_faults_of_every_gyro_are_noticed_and_a_robot_with_none_has_none(FaultKind kind, Fault fault)
    {
        Scenario scenario = Rig.Ram with { Faults = [new InjectedFault { Kind = kind, AtS = 1 }] };
        Assert.All(Enum.GetValues<GyroKind>(), gyro =>
            Assert.Equal(gyro == GyroKind.None ? Fault.None : fault, Rig.Of(WithGyro(gyro), scenario).Run().Fault));
    }

    [Fact]
    public void Enable_lines_are_held_high()
    {
        RobotSpec robot = Kit.Named("l298n").Robot;
        Assert.True(Rig.Of(robot with { Pins = robot.Pins with { Enable = 25, SecondEnable = 23 } }, ScenarioFile.Default).Run().ReachedGoal);
    }

    internal static RobotSpec WithGyro(GyroKind gyro)
    {
        RobotSpec robot = Kit.Named("n20").Robot;
        return robot with { Pins = robot.Pins with { Gyro = gyro } };
    }

    private static Rig Physical(RobotSpec robot, Scenario scenario, Pose startError = default) =>
        Rig.Of(robot, scenario with { Plant = PlantSpec.Nominal(robot) with { Kind = PlantKind.Physical, StartError = startError } });

    private static RunResult Disturb(RobotSpec robot, int call, Action<Board> mishap, out Rig rig)
    {
        rig = Physical(robot, Rig.Ram);
        (Board board, int calls, long endMicros) = (rig.Board, 0, long.MaxValue);
        rig.Bench.IsOver = () => board.NowMicros >= endMicros;
        board.BeforeCall = _ =>
        {
            if (calls++ == call)
            {
                endMicros = board.NowMicros + 1_200_000;
                mishap(board);
            }
        };
        return rig.Run();
    }
}
