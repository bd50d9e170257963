using Cbf.Calibration.Motors;
using Cbf.Files;
using Cbf.Robots;
using Xunit.Abstractions;

namespace Cbf.Calibration.Tests;

public class MotorCalibrationTests(ITestOutputHelper output)
{
    private static readonly RobotSpec Robot = Scenes.Default.Robot;

    [Fact]
    public void Hidden_motors_are_recovered_within_five_percent_and_within_the_tolerances()
    {
        int robots = int.TryParse(Environment.GetEnvironmentVariable("CBF_MOTOR_ROBOTS"), out int count) ? count : 5;
        Random random = new(1);
        double[] worst = new double[3];
        for (int seed = 0; seed < robots; seed++)
        {
            PerWheel Draw(double least, double most)
            {
                double common = least * Math.Pow(most / least, random.NextDouble());
                return new(common * (0.9 + (0.2 * random.NextDouble())), common * (0.9 + (0.2 * random.NextDouble())));
            }

            PlantSpec plant = PlantSpec.Nominal(Robot) with { FullDutySpeedMS = Draw(0.35, 0.9), TimeConstantS = Draw(0.035, 0.3), DeadBand = Draw(0.03, 0.25), JitterS = 0.003 };
            using BenchWire wire = new(Scenes.OpenFloor with { Plant = plant, Seed = seed }, Scenes.Firmware);
            MotorCalibration fit = new(new StepTests(wire.Connect(), Robot).Run(), Robot, allowance: 0);

            Assert.True(fit.FitsTheModel && fit.WasOnTheFloor && fit.Signs.Signs == Robot.Signs);
            MotorsSpec file = fit.Motors;
            foreach ((WheelFit wheel, Func<PerWheel, double> of) in new (WheelFit, Func<PerWheel, double>)[] { (fit.Left, pair => pair.Left), (fit.Right, pair => pair.Right) })
            {
                (double speed, double lag, double deadBand) = (of(plant.FullDutySpeedMS), of(plant.TimeConstantS), of(plant.DeadBand));
                foreach ((int i, (Measured measured, double truth)) in new[] { (wheel.FullDutySpeedMS, speed), (wheel.TimeConstantS, lag), (wheel.DeadBand, deadBand) }.Index())
                {
                    Assert.InRange(truth, measured.Value - measured.Tolerance, measured.Value + measured.Tolerance);
                    worst[i] = Math.Max(worst[i], Math.Abs((measured.Value / truth) - 1));
                }

                Assert.InRange(speed / file.FullDutySpeedMS, (1 - file.SpeedTolerance) * (1 - file.Mismatch), (1 + file.SpeedTolerance) * (1 + file.Mismatch));
                Assert.InRange(lag, file.TimeConstantS.Min * (1 - file.Mismatch), file.TimeConstantS.Max * (1 + file.Mismatch));
                Assert.InRange(deadBand, file.DeadBand - file.DeadBandTolerance, file.DeadBand + file.DeadBandTolerance);
            }
        }

        output.WriteLine($"{robots} robots; worst errors of speed, time constant and dead band: {string.Join(", ", worst.Select(error => $"{error:P2}"))}");
        Assert.All(worst, error => Assert.InRange(error, 0, 0.05));
    }

    [Theory]
    [InlineData(-1, 1, 1, 1, 1)]
    [InlineData(1, -1, -1, -1, 1)]
    [InlineData(1, 1, 1, -1, -1)]
    [InlineData(-1, -1, -1, -1, -1)]
    public void One_observed_wheel_settles_all_five_signs(int leftMotor, int rightMotor, int leftEncoder, int rightEncoder, int gyro)
    {
        SignsSpec truth = new() { LeftMotor = leftMotor, RightMotor = rightMotor, LeftEncoder = leftEncoder, RightEncoder = rightEncoder, Gyro = gyro };
        using BenchWire wire = new(Scenes.OpenFloor with { Robot = Robot with { Signs = truth } }, Scenes.Firmware);
        IReadOnlyList<MotorStep> steps = new StepTests(wire.Connect(), Robot).Run();

        Assert.Equal(new MotorSigns(truth, AreSettled: true, Contradict: false), new MotorCalibration(steps, Robot, 0.1, (Rolled)leftMotor).Signs);
        Assert.True(new MotorCalibration(steps, Robot, 0.1, (Rolled)leftMotor, (Rolled)(-rightMotor)).Signs.Contradict);
        Assert.False(new MotorCalibration(steps, Robot, 0.1).Signs.AreSettled);
        Assert.InRange(Math.Abs(wire.TruePose.XM + 1) + Math.Abs(wire.TruePose.YM - 0.05), 0, 0.1);
    }

    [Fact]
    public void Lifted_wheels_do_not_shorten_the_time_constant_that_the_margins_use()
    {
        PlantSpec lifted = PlantSpec.Nominal(Robot) with { GyroScale = 0, TimeConstantS = new(0.04, 0.04) };
        using BenchWire wire = new(Scenes.OpenFloor with { Plant = lifted }, Scenes.Firmware) { Downlink = Scenes.BadLine(1, 0.01), Uplink = Scenes.BadLine(2, 0.01) };
        MotorCalibration fit = new(new StepTests(wire.Connect(), Robot).Run(), Robot, 0.1, Rolled.Forward);

        Assert.False(fit.WasOnTheFloor || fit.Signs.AreSettled);
        Assert.InRange(fit.Left.TimeConstantS.Value, 0.038, 0.042);
        Assert.Equal(Robot.Motors.TimeConstantS.Max, fit.Motors.TimeConstantS.Max);
    }

    [Fact]
    public void A_step_whose_command_lapsed_is_run_again()
    {
        int sent = 0;
        using BenchWire wire = new(Scenes.OpenFloor, Scenes.Firmware);
        IReadOnlyList<MotorStep> steps = new StepTests(wire.Connect(), Robot).Run(
            step => wire.Uplink = step == 8 ? bytes => ++sent is > 20 and < 29 ? [] : bytes : bytes => bytes);

        Assert.DoesNotContain(steps[8].Samples.SkipWhile(sample => sample.Duty == default).Take(30), sample =>
            sample.Duty == default);
        Assert.InRange(new MotorCalibration(steps, Robot, 0.1).Motors.Mismatch, 0, 0.02);
    }

    [Fact]
    public void A_turn_that_lasts_a_period_longer_than_its_mirror_image_gives_the_same_lags()
    {
        const int FirstTurn = 8, MessagesToItsSecondHold = 22;
        static MotorCalibration Calibrate(bool isDelayed)
        {
            PlantSpec plant = PlantSpec.Nominal(Robot) with { Kind = PlantKind.Physical };
            using BenchWire wire = new(Scenes.OpenFloor with { Plant = plant }, Scenes.Firmware);
            (int sent, byte[] waiting) = (0, []);
            byte[] Delay(byte[] frame)
            {
                (byte[] due, waiting) = (waiting, frame);
                return due;
            }

            IReadOnlyList<MotorStep> steps = new StepTests(wire.Connect(), Robot).Run(step => wire.Uplink = frame =>
                isDelayed && step == FirstTurn && ++sent > MessagesToItsSecondHold ? Delay(frame) : frame);
            int Driven(int step) => steps[step].Samples.Count(sample => sample.Duty != default);
            Assert.Equal(isDelayed ? 1 : 0, Driven(FirstTurn) - Driven(FirstTurn + 1));
            return new MotorCalibration(steps, Robot, 0.1);
        }

        (MotorsSpec even, MotorsSpec uneven) = (Calibrate(isDelayed: false).Motors, Calibrate(isDelayed: true).Motors);

        Assert.InRange(uneven.TimeConstantS.Min / even.TimeConstantS.Min, 0.95, 1.05);
        Assert.InRange(uneven.TimeConstantS.Max / even.TimeConstantS.Max, 0.95, 1.05);
        Assert.InRange(uneven.Mismatch, 0, 0.02);
    }

    [Fact]
    public void A_dead_encoder_is_named_and_one_that_fails_later_spoils_the_fit()
    {
        static IReadOnlyList<MotorStep> Run(double atS, double? forS)
        {
            using BenchWire wire = new(Scenes.OpenFloor with { Faults = [new() { Kind = FaultKind.EncoderDead, Wheel = Wheel.Right, AtS = atS, DurationS = forS }] }, Scenes.Firmware);
            return new StepTests(wire.Connect(), Robot).Run();
        }

        Assert.Contains("right motor was driven, but its encoder did not count", Assert.Throws<InputException>(() => Run(0, null)).Message);
        IReadOnlyList<MotorStep> steps = [.. Run(1000, null).Select((step, i) => i != 8 ? step : step with { Samples = [.. step.Samples.Select(s => s with { Counts = new(s.Counts.Left, s.Counts.Right / 2) })] })];
        Assert.False(new MotorCalibration(steps, Robot, 0.1).FitsTheModel);
    }
}
