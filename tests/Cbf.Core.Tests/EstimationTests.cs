using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Core.Tests;

public class EstimationTests
{
    [Fact]
    public void The_gyro_corrects_the_heading_of_a_robot_with_unequal_wheels()
    {
        Scenario scenario = Scenes.Open with { PoseFixes = null, DurationS = 3 };
        scenario = scenario with { Plant = PlantSpec.Nominal(scenario.Robot) with { WheelDiameterM = new(0.043, 0.0434) } };
        double HeadingError(double weight)
        {
            Recording run = (scenario with { Robot = scenario.Robot with { Pose = scenario.Robot.Pose with { GyroWeight = weight } } }).Drive(0.3, 0);
            return Math.Abs(run.At(run.Timed[^1].TimeS).HeadingRad - run.Loop.Pose.Heading);
        }

        // 0.93 % of 0.85 m, over a track of 0.1 m.
        Assert.Equal(0.079, HeadingError(0), 0.008);
        Assert.Equal(0.079 / 4, HeadingError(0.75), 0.008);
    }

    [Fact]
    public void A_small_twist_in_a_skid_stays_within_the_heading_s_bound()
    {
        Recording run = ScenarioFile.Load(Repository.PathOf("tests/Cbf.Core.Tests/Cases/small-twist-in-skid.toml")).Run();
        Assert.True(run.Result is { LatePeriods: > 0, PoseBoundUse: <= 1 }, $"{run.Result}");
    }

    [Fact]
    public void The_error_bound_grows_with_travel_and_at_its_limit_the_robot_waits_for_a_fix()
    {
        Scenario scenario = Scenes.Open with { PoseFixes = new() { PeriodS = 0.2 }, DurationS = 24 };
        Recording run = scenario.Run((inputs, time) => (inputs.Speed, inputs.HasFix) = (0.4f, inputs.HasFix && time > 22));
        (double stopped, _) = run.Timed.First(entry => entry.Period.Activity == Activity.NeedsFix);
        Assert.InRange(run.At(stopped).XM, 3, 0.15 / 0.02);
        Assert.All(run.Timed.Where(entry => entry.TimeS < stopped), entry => Assert.InRange(entry.Period.PoseErrorM, 0.02 * entry.Period.Estimate.XM, 0.15));
        Assert.InRange(run.At(22).XM - run.At(stopped).XM, 0, 0.06);
        Assert.InRange(run.At(24).XM - run.At(22).XM, 0.5, 0.8);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.3)]
    [InlineData(0.55)]
    public void A_late_fix_is_carried_forward_to_the_present(double delayS)
    {
        // The robot is put down 5 cm from where it believes, so only the fixes can bring the estimate to the truth.
        Scenario scenario = Scenes.Open with { PoseFixes = new() { PeriodS = 0.2, DelayS = delayS }, DurationS = 3 };
        Recording run = (scenario with { Plant = PlantSpec.Nominal(scenario.Robot) with { StartError = new(0.05, 0, 0.1) } }).Drive(0.4, 1.5);
        Assert.InRange(Scenes.Distance(run.At(run.Timed[^1].TimeS), run.Timed[^1].Period.Estimate), 0, 0.002);
        Assert.Single(run.Periods, period => period.Limit == Limit.PoseJump);
    }

    [Theory]
    [InlineData(-2_000_000, 0f, 0f)]
    [InlineData(500_000, 0f, 0f)]
    [InlineData(0, float.NaN, 0f)]
    [InlineData(0, 1e30f, 0f)]
    [InlineData(0, 0f, -1f)]
    [InlineData(0, 0f, float.NaN)]
    public void A_fix_that_is_stale_or_early_or_no_number_is_refused(int shiftMicros, float shiftM, float error)
    {
        Recording run = (Scenes.Open with { DurationS = 1 }).Run((inputs, _) =>
            (inputs.FixTimeMicros, inputs.FixX, inputs.FixError) = (inputs.FixTimeMicros + shiftMicros, 1 + shiftM, error));
        Assert.Equal(0, run.Loop.Estimator.Localizer.FixesUsed);
        Assert.InRange(run.Loop.Estimator.Localizer.FixesRefused, 4, 5);
        Assert.Equal(0, run.Loop.Pose.X);
    }

    [Theory]
    [InlineData(0.85, 0.65, 0.12, Fault.LeftWheel)]
    [InlineData(0.65, 0.45, 0.12, Fault.RightWheel)]
    [InlineData(0.65, 0.65, 0.45, Fault.LeftWheel)]
    public void A_wheel_outside_its_envelope_brakes_the_robot_and_is_named(double left, double right, double timeConstant, Fault fault)
    {
        PlantSpec plant = PlantSpec.Nominal(RobotFile.Reference) with { FullDutySpeedMS = new(left, right), TimeConstantS = new(timeConstant, timeConstant) };
        Recording run = (Scenes.Open with { Plant = plant }).Drive(0.4, 0);
        Assert.Equal(fault, run.Result.Fault);

        // The launch is ramped, so the time counts from the first full command.
        double launchedS = run.Timed.First(entry => entry.Period.SpeedMS > 0.399).TimeS;
        Assert.InRange(run.Timed.First(entry => entry.Period.Fault == fault).TimeS - launchedS, 0, 0.6);
        Assert.All(run.Periods.SkipWhile(period => period.Fault == Fault.None), period => Assert.Equal((0, 0), (period.LeftDuty, period.RightDuty)));
    }

    [Theory]
    [InlineData(1f, Fault.GyroDisagrees)]
    [InlineData(float.NaN, Fault.BadNumber)]
    public void A_gyro_outside_its_envelope_brakes_the_robot(float offset, Fault fault)
    {
        Recording run = Scenes.Default.Run((inputs, time) => inputs.GyroRate += time < 1 ? 0 : offset);
        Assert.Equal(fault, run.Result.Fault);
        Assert.InRange(run.Timed.First(entry => entry.Period.Fault == fault).TimeS, 1, 1.4);
    }

    [Fact]
    public void A_count_that_is_off_by_the_overflow_or_wraps_changes_nothing()
    {
        Scenario scenario = Scenes.Default;
        Recording clean = scenario.Run();
        Recording glitched = scenario.Run((inputs, time) => inputs.LeftCount += time is > 1 and < 1.06 ? 32767 : 0);
        Assert.Equal(clean.Motion, glitched.Motion);

        Simulation.DirectBench wrapped = new(scenario, scenario.Configure()) { BeforeStep = inputs => inputs.RightCount += int.MaxValue - 2000 };
        Assert.Equal(clean.Result, wrapped.Run());
    }
}
