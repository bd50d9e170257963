using Cbf.Calibration.Fleets;
using Cbf.Calibration.Motors;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;
using Xunit.Abstractions;

namespace Cbf.Calibration.Tests;

/// <summary>Calibration against what statics says of each physical robot, which shares no code with the fits.</summary>
public class FleetTests(ITestOutputHelper output)
{
    [Fact]
    public void Calibration_finds_each_robots_gain_friction_lags_and_grip()
    {
        int[] robots = int.TryParse(Environment.GetEnvironmentVariable("CBF_FLEET_ROBOTS"), out int count)
            ? [.. Enumerable.Range(0, count)]
            : [0, 3, 6, 9, 13, 15];
        Dictionary<string, List<double>> errors = [];
        void Note(string name, double error) => errors[name] = [.. errors.GetValueOrDefault(name, []), error];
        foreach (FleetRobot robot in robots.Select(index => Fleet.Build(RobotFile.Reference, index, seed: 1)))
        {
            (PhysicalRobot truth, MotorsSpec file, GripFit grip) =
                (PhysicalFit.Of(robot.Truth, robot.File), robot.File.Motors, robot.Fit.Grip);
            Assert.True(robot.Fit.FitsTheModel);
            Note("mismatch", file.Mismatch);
            foreach ((Wheel wheel, WheelFit fit) in new[] { (Wheel.Left, robot.Fit.Left), (Wheel.Right, robot.Fit.Right) })
            {
                Note("speed", (fit.FullDutySpeedMS.Value / truth.FullDutySpeedMS(wheel)) - 1);
                Note("friction", fit.Driving.DeadBand - truth.DeadBand(wheel));
                Note("shortest lag", file.TimeConstantS.Min * (1 - file.Mismatch) / truth.TimeConstantS(wheel).Min);
                Note("longest lag", file.TimeConstantS.Max * (1 + file.Mismatch) / truth.TimeConstantS(wheel).Max);
                Note("diameter", (robot.File.Body.WheelDiameterM.Of(wheel) / truth.WheelDiameterM.Of(wheel)) - 1);
                Assert.Equal(truth.DeadBand(wheel), file.DeadBand, file.DeadBandTolerance);
            }

            double oversteer =
                truth.Chassis.MassKg * Math.Abs(truth.Chassis.CenterOfMassM.X) / 2 / truth.Drive(Wheel.Left).DampingKgS;
            Note("oversteer", file.TimeConstantS.Max * robot.File.Body.MassOffsetM.Value / oversteer);
            Note(grip.Slipped ? "measured grip" : "default grip",
                robot.File.Body.GripMS2 / truth.GripMS2(PhysicalFit.CorneringMS2(robot.File)));
            Assert.True(grip.Slipped || robot.File.Body.GripMS2 >= GripFit.DefaultMS2);
        }

        Array.ForEach([.. errors], each =>
            output.WriteLine($"{each.Key}: {each.Value.Min():G3} to {each.Value.Max():G3} ({each.Value.Count})"));
        Assert.All(errors["speed"].Concat(errors["diameter"]), error => Assert.InRange(error, -0.02, 0.02));
        Assert.All(errors["friction"], error => Assert.InRange(error, -0.02, 0.02));
        Assert.All(errors["shortest lag"], ratio => Assert.InRange(ratio, 0.5, 1));
        Assert.All(errors["longest lag"], ratio => Assert.InRange(ratio, 1, 1.6));
        Assert.All(errors["oversteer"], ratio => Assert.InRange(ratio, 1, 2.5));
        Assert.All(errors["measured grip"], ratio => Assert.InRange(ratio, 0.6, 1));
    }

    [Fact]
    public void Motors_two_percent_apart_with_much_friction_come_out_about_that_far_apart()
    {
        Scenario example = ScenarioFile.Load(Repository.PathOf("examples/physical.toml"));
        GearmotorSpec motors =
            example.Plant.Motors with { NoLoadSpeedRadS = new(28, 28 * 1.02), NoLoadCurrentA = new(0.04, 0.04) };
        MotorCalibration fit = new Workshop(example.Robot, example.Plant with { Motors = motors }, seed: 1)
            .Calibrate().Motors;

        Assert.Equal(1.02, fit.Right.FullDutySpeedMS.Value / fit.Left.FullDutySpeedMS.Value, 0.005);
        Assert.InRange(fit.Motors.Mismatch, 0.01, 0.025);
        Assert.InRange(fit.Motors.DeadBand, 0.11, 0.125);
    }

    [Fact]
    public void Launches_start_clear_and_next_to_something()
    {
        Scenario[] launches = [.. Launches.Of(ScenarioFile.Default, new Random(1))];
        Ground ground = new(ScenarioFile.Default);

        Assert.Equal(8, launches.Length);
        Assert.All(launches, launch => Assert.InRange(
            ground.ClearanceM(launch.Start.XM, launch.Start.YM) - launch.Robot.Pose.InitialErrorM, 0.0029, 0.061));
        Assert.Empty(Launches.Of(ScenarioFile.Default with { FenceM = [], Obstacles = [] }, new Random(1)));
    }
}
