using Cbf.Core;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Tests.Firmware;

/// <summary>The drivers' use of each chip's FIFO and accelerometer. Times count from power-on.</summary>
public class ImuDriverTests
{
    private const double TwistRad = 0.07;

    private static readonly Scenario Parked = Rig.Ram with { Driver = DriverKind.Parked, PoseFixes = null };

    public static TheoryData<GyroKind, byte> ChipsWithFifo { get; } = new()
    {
        { GyroKind.Mpu6050, 0x68 },
        { GyroKind.Mpu6050, 0x70 },
        { GyroKind.Lsm6ds, 0x69 },
        { GyroKind.Lsm6ds, 0x6A },
        { GyroKind.Lsm6ds, 0x6B },
        { GyroKind.Lsm6ds, 0x6C },
    };

    [Theory]
    [MemberData(nameof(ChipsWithFifo))]
    public void A_twist_is_counted_whole_wherever_it_falls_in_a_period(GyroKind gyro, byte identity)
    {
        for (double startS = 2.5; startS < 2.55; startS += 0.007)
        {
            (Rig rig, List<Felt> felt) = Watched(gyro, identity, Parked);
            rig.Board.Gyro.Recording = seconds => Twist(seconds - startS);
            rig.RunUntil(3);
            Felt[] around = [.. felt.Where(period => period.TimeS > 2.3)];
            Assert.All(around, period => Assert.True(period.IsMean));
            Assert.Equal(TwistRad, around.Zip(around[1..], (last, now) => now.Rate * (now.TimeS - last.TimeS)).Sum(),
                0.04 * TwistRad);
        }
    }

    [Theory]
    [MemberData(nameof(ChipsWithFifo))]
    public void Hard_weaving_is_summed_to_the_true_turn_and_feels_like_a_flat_floor(GyroKind gyro, byte identity)
    {
        PlantSpec plant = PlantSpec.Nominal(KitTests.WithGyro(gyro)) with { GyroBiasRadS = 0, GyroScale = 1 };
        (Rig rig, List<Felt> felt) = Watched(gyro, identity, Rig.Ram with { Driver = DriverKind.Charge, Plant = plant });
        Assert.Equal(Fault.None, rig.RunUntil(12).Fault);

        double sum = 0;
        foreach ((Felt last, Felt now) in felt.Zip(felt.Skip(1)))
        {
            sum += now.Rate * (now.TimeS - last.TimeS);
            Assert.Equal(now.HeadingRad - felt[0].HeadingRad, sum, 0.025);
            Assert.Equal((true, false, false), (now.IsMean, now.IsJolted, now.IsTilted));
        }

        Assert.True(felt.Max(period => Math.Abs(period.Rate)) > 2);
    }

    [Theory]
    [InlineData(GyroKind.Mpu6050, 0x68, 0.3)]
    [InlineData(GyroKind.Mpu6050, 0x68, 0.73)]
    [InlineData(GyroKind.Lsm6ds, 0x69, 0.3)]
    [InlineData(GyroKind.Lsm6ds, 0x69, 4)]
    [InlineData(GyroKind.Lsm6ds, 0x6C, 0.3)]
    [InlineData(GyroKind.Lsm6ds, 0x6C, 4)]
    public void A_fifo_that_is_too_full_or_has_overrun_costs_two_single_readings(GyroKind gyro, byte identity,
        double pauseS)
    {
        (Rig rig, List<Felt> felt) = Watched(gyro, identity, Parked);
        rig.Board.Gyro.Recording = _ => -0.4;
        rig.At(2, _ => rig.Board.Pass((long)(pauseS * 1e6))).RunUntil(3 + pauseS);
        Felt[] after = [.. felt.Where(period => period.TimeS > 2.1)];
        Assert.Equal([false, false, .. after[2..].Select(_ => true)], after.Select(period => period.IsMean));
        Assert.All(after, period => Assert.Equal(-0.4, period.Rate, 0.001));
    }

    [Theory]
    [MemberData(nameof(ChipsWithFifo))]
    public void A_fifo_that_slips_by_a_word_is_started_again(GyroKind gyro, byte identity)
    {
        (Rig rig, List<Felt> felt) = Watched(gyro, identity, Parked);
        rig.Board.Gyro.Recording = _ => -0.4;
        rig.At(2.5, _ => rig.Board.Gyro.Fifo.Add([0, 0], int.MaxValue));
        Assert.Equal(Fault.None, rig.RunUntil(3.5).Fault);
        Assert.All(felt, period => Assert.Equal((-0.4, false), (Math.Round(period.Rate, 2), period.IsJolted)));
        Assert.Equal(2, felt.Count(period => period.TimeS > 2.4 && !period.IsMean));
    }

    [Theory]
    [MemberData(nameof(ChipsWithFifo))]
    public void A_robot_whose_fifo_is_useless_arrives_on_single_readings(GyroKind gyro, byte identity)
    {
        Func<byte[], byte[]>[] defects = [_ => [], bytes => new byte[bytes.Length], bytes => [.. bytes, .. bytes]];
        foreach (Func<byte[], byte[]> defect in defects)
        {
            (Rig rig, List<Felt> felt) = Watched(gyro, identity, ScenarioFile.Default);
            rig.Board.Gyro.Fifo.Spoil = defect;
            RunResult result = rig.Run();
            Assert.Equal((true, Fault.None), (result.ReachedGoal, result.Fault));
            Assert.DoesNotContain(felt, period => period.IsMean);
        }
    }

    [Fact]
    public void A_qmi8658_gives_single_readings()
    {
        (Rig rig, List<Felt> felt) = Watched(GyroKind.Qmi8658, 0x05, Parked);
        rig.RunUntil(3);
        Assert.Equal([false], felt.Select(period => period.IsMean).Distinct());
    }

    [Theory]
    [InlineData(GyroKind.Mpu6050, 0x68, 1)]
    [InlineData(GyroKind.Mpu6050, 0x68, -1)]
    [InlineData(GyroKind.Qmi8658, 0x05, 1)]
    [InlineData(GyroKind.Qmi8658, 0x05, -1)]
    [InlineData(GyroKind.Lsm6ds, 0x69, 1)]
    [InlineData(GyroKind.Lsm6ds, 0x6C, -1)]
    public void Each_chip_feels_a_lift_and_then_the_hands_tilt_either_side_up(GyroKind gyro, byte identity, int sign)
    {
        RobotSpec robot = KitTests.WithGyro(gyro);
        Scenario lifted = Parked with { Faults = [new InjectedFault { Kind = FaultKind.Lift, AtS = 1 }] };
        (Rig rig, List<Felt> felt) = Watched(robot with { Signs = robot.Signs with { Gyro = sign } }, identity, lifted);
        Assert.Equal(Fault.Lifted, rig.RunUntil(5).Fault);

        double liftedS = (rig.Steps.First(step => step.State == State.Running).Micros / 1e6) + 1;
        Assert.InRange(felt.First(period => period.IsJolted).TimeS - liftedS, 0, 0.15);
        Assert.InRange((rig.Steps.First(step => step.Fault == Fault.Lifted).Micros / 1e6) - liftedS, 0.14, 0.6);
        Assert.InRange(felt.First(period => period.IsTilted).TimeS - liftedS, 0.1, 1.5);
    }

    /// <summary>The values are those of the makers' drivers for 10 Hz, or about a tenth of the data rate.</summary>
    [Theory]
    [InlineData(GyroKind.Mpu6050, 0x68, 0x1D, 0x00)]
    [InlineData(GyroKind.Mpu6050, 0x70, 0x1D, 0x05)]
    [InlineData(GyroKind.Qmi8658, 0x05, 0x06, 0x11)]
    [InlineData(GyroKind.Lsm6ds, 0x6A, 0x17, 0xC0)]
    [InlineData(GyroKind.Lsm6ds, 0x6B, 0x17, 0x20)]
    [InlineData(GyroKind.Lsm6ds, 0x6C, 0x10, 0x42)]
    public void Each_accelerometer_gets_its_own_kind_of_filter(GyroKind gyro, byte identity, int register, byte value)
    {
        Rig rig = Watched(gyro, identity, Parked).Rig;
        rig.RunUntil(1);
        Assert.Equal(value, rig.Board.Gyro.Registers[register]);
    }

    [Theory]
    [MemberData(nameof(ChipsWithFifo))]
    public void A_period_takes_three_transfers(GyroKind gyro, byte identity)
    {
        (Rig rig, List<Felt> felt) = Watched(gyro, identity, Parked);
        List<int> periods = [];
        rig.Board.BeforeCall = call => periods.AddRange(call == DeviceCall.I2cTransfer ? [felt.Count] : []);
        rig.RunUntil(3);
        Assert.Equal([3], periods.CountBy(period => period).Skip(1).Select(transfers => transfers.Value).Distinct());
    }

    /// <summary>A brief twist as it comes out of the chip's filter. It fits between two single readings.</summary>
    private static double Twist(double seconds)
    {
        const double LengthS = 0.045;
        return seconds is > 0 and < LengthS ? TwistRad / LengthS * (1 - Math.Cos(Math.Tau * seconds / LengthS)) : 0;
    }

    private static (Rig Rig, List<Felt> Felt) Watched(GyroKind gyro, byte identity, Scenario scenario) =>
        Watched(KitTests.WithGyro(gyro), identity, scenario);

    private static (Rig Rig, List<Felt> Felt) Watched(RobotSpec robot, byte identity, Scenario scenario)
    {
        Rig rig = Rig.Of(robot, scenario);
        List<Felt> felt = [];
        rig.Board.Gyro.Identity = identity;
        rig.Bench.AfterStep += (Inputs inputs, ControlLoop _) => felt.Add(new Felt(
            rig.Steps[^1].Micros / 1e6, rig.Plant.Pose.HeadingRad, inputs.GyroRate, inputs.IsGyroMean, inputs.IsJolted,
                inputs.IsTilted));
        return (rig, felt);
    }

    private sealed record Felt(double TimeS, double HeadingRad, double Rate, bool IsMean, bool IsJolted, bool IsTilted);
}
