using System.Device.Gpio;
using System.Globalization;
using Cbf.Core.Supervision;
using Cbf.Esp32;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;
using Xunit.Abstractions;

namespace Cbf.Tests.Firmware;

public class DriverTests(ITestOutputHelper output)
{
    private static readonly Scenario Mission = ScenarioFile.Default, Parked = Mission with { Driver = DriverKind.Parked };

    [Fact]
    public void Other_pins_and_signs_in_the_robot_file_give_the_same_run()
    {
        PinsSpec pins = Mission.Robot.Pins;
        RobotSpec rewired = Mission.Robot with
        {
            Signs = new SignsSpec { LeftMotor = -1, RightMotor = -1, LeftEncoder = -1, RightEncoder = -1, Gyro = -1 },
            Pins = pins with { LeftMotor = pins.RightMotor, RightMotor = pins.LeftMotor, I2c = new(32, 33), Link = new(21, 22, 230_400), Button = 13, Led = 5 },
        };
        Scenario scenario = Mission with { Robot = rewired };
        RunResult result = new Rig(scenario, FirmwareConfiguration.Of(scenario)).Run();
        Assert.True(result.ReachedGoal);
        Assert.Equal(new Rig(Mission).Run().MinClearanceM, result.MinClearanceM, 0.001);
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(1.01f)]
    [InlineData(float.NegativeInfinity)]
    public void A_duty_that_is_out_of_range_brakes_that_wheel(float duty)
    {
        Board board = new(Mission, []);
        (double Left, double Right) duties = default;
        board.Run(() =>
        {
            MotorOutputs motors = MotorOutputs.Open(new GpioController(), Rig.Firmware.Configuration.Wiring);
            motors.Drive(0.5f, 0.5f, Rig.Firmware.Configuration.Timing, Clock.Micros(), Clock.Micros() + 50_000);
            motors.Drive(duty, -0.25f, Rig.Firmware.Configuration.Timing, Clock.Micros(), Clock.Micros() + 50_000);
            duties = (board.World.Plant.Left.Duty, board.World.Plant.Right.Duty);
            board.PowerOff();
        });
        Assert.Equal((0, -0.25), duties);
    }

    [Fact]
    public void The_chips_are_set_up_as_the_margins_assume()
    {
        Rig rig = new(Parked with { Plant = PlantSpec.Nominal(Parked.Robot) with { GyroBiasRadS = -0.3 } });
        rig.RunUntil(2);
        Assert.Equal(20_000, rig.Board.Pwm.FrequencyHz);
        Assert.Equal((5, 0x08, 0x01), (rig.Board.Gyro.Registers[0x1A], rig.Board.Gyro.Registers[0x1B], rig.Board.Gyro.Registers[0x6B]));
        Assert.Equal(-0.3, rig.Steps.Average(step => step.GyroRate), 0.001);
    }

    [Theory]
    [InlineData(0x68, Fault.None)]
    [InlineData(0x70, Fault.None)]
    [InlineData(0x72, Fault.None)]
    [InlineData(0x98, Fault.None)]
    [InlineData(0x00, Fault.GyroUnknown)]
    [InlineData(0x12, Fault.GyroUnknown)]
    public void The_known_clones_are_accepted_and_other_chips_are_not(byte identity, Fault expected)
    {
        Rig rig = new(Mission);
        rig.Board.Gyro.Identity = identity;
        RunResult result = rig.Run();
        Assert.Equal((expected, expected == Fault.None), (result.Fault, result.ReachedGoal));
    }

    [Fact]
    public void A_hung_bus_is_tried_once()
    {
        Rig rig = Rig.With(FaultKind.I2cStall, 1, durationS: 100);
        rig.RunUntil(10);
        Assert.Single(rig.Steps.Zip(rig.Steps.Skip(1)), pair => pair.Second.Micros - pair.First.Micros > 100_000);
    }

    [Fact]
    public void A_gyro_with_no_noise_on_its_z_axis_is_not_taken_for_frozen() =>
        Assert.Equal(Fault.None, new Rig(Parked with { Plant = PlantSpec.Nominal(Parked.Robot) with { GyroNoiseRadS = 0 } }).Run().Fault);

    [SkippableFact]
    public void With_a_real_gyro_a_parked_robots_heading_moves_less_than_half_a_degree_in_ten_minutes()
    {
        double[][] rows = [.. System.IO.File.ReadLines(Repository.Shared("data/mpu6050-at-rest/gyro_z.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Rig rig = new(Parked with { DurationS = 600, PoseFixes = null });
        (int row, double largest) = (0, 0);
        rig.Board.Gyro.Recording = seconds =>
        {
            while (rows[row][0] < seconds)
            {
                row++;
            }

            largest = Math.Max(largest, Math.Abs(rig.Loop?.Pose.Heading ?? 0));
            return double.DegreesToRadians(rows[row][1]);
        };
        RunResult result = rig.Run();
        output.WriteLine(FormattableString.Invariant($"{double.RadiansToDegrees(largest)} degrees"));
        Assert.Equal((Fault.None, State.Running, true), (result.Fault, rig.Loop.State, result.DurationS >= 600));
        Assert.InRange(double.RadiansToDegrees(largest), 0, 0.5);
        Assert.Equal(rows[(row - 1000)..row].Average(cells => cells[1]), double.RadiansToDegrees(rig.Loop.Estimator.Gyro.Bias), 0.05);
    }

    [Fact]
    public void A_pause_between_the_two_encoder_reads_does_not_look_like_a_turn()
    {
        Scenario straight = Rig.Ram with { Weave = new WeaveSpec { AmplitudeRad = 0 }, PoseFixes = null };
        Rig rig = new(straight);
        (int reads, double worst) = (0, 0);
        rig.At(2.4, _ => rig.Board.BeforeCall = call =>
        {
            rig.Board.Pass(call == DeviceCall.CounterRead && ++reads == 2 ? 6000 : 0);
            worst = Math.Max(worst, call == DeviceCall.Step ? Math.Abs(rig.Loop.Estimator.Spin) : 0);
        });
        rig.RunUntil(2.8);

        // Six milliseconds of one wheel's travel would show as a spin of 0.024 m/s. One count is 0.002.
        Assert.InRange(worst, 0, 0.008);
    }

    [Theory]
    [InlineData(1500, Fault.None)]
    [InlineData(1900, Fault.Overrun)]
    public void Encoder_reads_that_stay_further_apart_than_the_robot_file_allows_stop_the_robot(int pauseMicros, Fault fault)
    {
        // A read takes 0.3 ms, and the limit is 2 ms.
        Rig rig = new(Rig.Ram);
        rig.At(2.4, _ => rig.Board.BeforeCall = call => rig.Board.Pass(call == DeviceCall.CounterRead ? pauseMicros : 0));
        Assert.Equal(fault, rig.RunUntil(2.8).Fault);
    }

    [Fact]
    public void Deploying_again_and_again_does_not_run_out_of_pulse_counters()
    {
        Rig rig = new(Parked with { Faults = [.. Enumerable.Range(1, 9).Select(i => new InjectedFault { Kind = FaultKind.SoftReboot, AtS = 3 * i })] });
        rig.RunUntil(32);
        Assert.Equal(10, rig.States.Count(state => state == State.Disarmed));
    }

    [Fact]
    public void The_period_does_not_drift_and_the_heap_never_fills()
    {
        Rig rig = new(Rig.Ram with { Driver = DriverKind.Charge, DurationS = 120 });
        rig.Run();
        Assert.All(rig.Steps.Select((step, i) => step.Micros - rig.Steps[0].Micros - (i * 50_000L)), offset => Assert.InRange(offset, -500, 500));
        Assert.Equal((0, false), (rig.Board.ForcedCollections, rig.Board.PrintsCollections));
    }

    [Fact]
    public void Work_that_ends_just_before_a_tick_does_not_delay_the_next_period()
    {
        // The end of the work sweeps over a whole tick.
        Rig rig = new(Parked);
        rig.Board.BeforeCall = call => rig.Board.Pass(call == DeviceCall.Collect ? 25 * rig.Steps.Count : 0);
        rig.RunUntil(21);
        Assert.All(rig.Steps.Zip(rig.Steps.Skip(1)), pair => Assert.InRange(pair.Second.Micros - pair.First.Micros, 49_000, 51_000));
    }

    [Theory]
    [InlineData(9600)]
    [InlineData(921_600)]
    public void The_serial_port_never_holds_the_loop_up(int baud)
    {
        Scenario scenario = Mission with { Robot = Mission.Robot with { Pins = Mission.Robot.Pins with { Link = new(32, 33, baud) } }, PoseFixes = null };
        Rig rig = new(scenario, FirmwareConfiguration.Of(scenario));
        byte[] noise = new byte[20_000];
        new Random(1).NextBytes(noise);
        int sent = 0;
        rig.Board.Uart.OnWrite = bytes => sent += bytes.Length;
        RunResult result = rig.At(2, _ => rig.Board.Uart.Send(noise)).Run();
        Assert.Equal((true, 0, 0), (result.ReachedGoal, result.LatePeriods, rig.Board.Uart.BlockedWrites));
        Assert.False(rig.Board.Uart.PostsEvents);
        Assert.True(sent > 2000);
    }

    [Theory]
    [InlineData(0.01, 0.005)]
    [InlineData(0.02, 0.02)]
    [InlineData(0.1, 0.03)]
    public void The_loop_keeps_other_periods(double periodS, double latencyS)
    {
        LoopSpec loop = new() { PeriodS = periodS, LongestLatencyS = latencyS, LongestHoldS = (1.3 * periodS) + latencyS };
        Scenario scenario = Mission with { Robot = Mission.Robot with { Loop = loop } };
        RunResult result = new Rig(scenario, FirmwareConfiguration.Of(scenario)).Run();
        Assert.Equal((true, false, 0, Fault.None), (result.ReachedGoal, result.Intruded, result.LatePeriods, result.Fault));
        Assert.Equal(result.DurationS / periodS, result.Periods, 1.5);
    }
}
