using Cbf.Calibration.Odometry;
using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Ends the motors' tests before they can take the robot off the cleared floor. It needs wheels that have been measured, but
/// takes the speed from their counts.
/// </summary>
internal sealed class Leash
{
    /// <summary>The tests go ahead and come back, so they begin behind the middle by this share of the reach.</summary>
    private const double RunUpShare = 0.4;

    /// <summary>The rest of the reach is for the error of dead reckoning.</summary>
    private const double UsableShare = 0.9;

    /// <summary>The motors' lag is yet to be measured, so the longer of two estimates is multiplied by this.</summary>
    private const double LagAllowance = 1.5;

    private readonly RobotSpec robot;
    private readonly WheelGeometry wheels;
    private readonly Odometer odometer;
    private readonly double reachM, stoppingS;
    private Pose pose;

    /// <summary>Backs the robot up from the middle of the cleared floor, to where the tests begin.</summary>
    /// <param name="reachM">How far the middle of the axle may go from there.</param>
    public Leash(BoardLink link, RobotSpec robot, double reachM)
    {
        this.robot = robot;
        this.reachM = reachM;
        wheels = WheelGeometry.Of(robot.Body);
        Mover mover = new(link, robot);
        mover.Go(wheels, -RunUpShare * reachM, turnRad: 0);
        pose = mover.Trail.Reckon(wheels, default, 0, mover.Trail.End);
        odometer = new Odometer(link);

        // One period passes until the next look, and another until the board has the stop.
        stoppingS = (LagAllowance * Math.Max(robot.Motors.TimeConstantS.Max, mover.RollOutS)) + (2 * robot.Loop.PeriodS);
    }

    /// <summary>Call it with each frame. It throws while the robot can still stop in time.</summary>
    public void Hold(Telemetry frame)
    {
        odometer.Take(frame);
        (PerWheel counts, double seconds) = odometer.Step;
        pose = wheels.Advance(pose, counts.Left, counts.Right);
        double speedMS = seconds > 0 ? wheels.Advance(default, counts.Left, counts.Right).XM / seconds : 0;
        double skidM = speedMS * Math.Abs(speedMS) / (2 * robot.Body.GripMS2);
        Vec stop = pose.Place() + (((speedMS * stoppingS) + skidM) * Vec.Toward(pose.HeadingRad));
        if (stop.Length > UsableShare * reachM)
        {
            throw new InputException("the motors' tests were stopped before the edge of the clear floor. "
                + "These motors need more room: clear a wider circle.");
        }
    }
}
