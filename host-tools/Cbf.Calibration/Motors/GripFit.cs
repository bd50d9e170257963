using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>From the launches, forward and backward, to the grip that a robot file can declare.</summary>
internal sealed class GripFit
{
    /// <summary>The range that a robot file takes.</summary>
    private const double LeastMS2 = 0.2, MostMS2 = 15;

    /// <summary>
    /// What a sideways acceleration costs of the grip along, by its own friction and by unloading the inner wheel.
    /// </summary>
    private const double CorneringCost = 0.7;

    public GripFit(IReadOnlyList<MotorStep> steps, WheelFit left, WheelFit right, RobotSpec robot, double allowance)
    {
        Launch[] launches = [.. StepPlan.Sort(steps).Launches.Select(step => Launch.Of(step, left, right, robot.Body))];
        Slipped = launches.Any(launch => launch.Slipped);
        HeldMS2 = launches.Select(launch => launch.HeldMS2).DefaultIfEmpty().Min();
        ResidualShare = launches.Select(launch => launch.ResidualShare).DefaultIfEmpty().Max();

        // A robot that is slower to turn than to set off asks that much more of its tyres in a turn.
        double turning =
            Math.Max(1, (left.Turning.RisingS + right.Turning.RisingS) / (left.Driving.RisingS + right.Driving.RisingS));
        double? GripAt(double speedMS)
        {
            double corneringMS2 = speedMS * robot.Limits.TurnRateRadS;
            double sure = (1 - allowance) * ((HeldMS2 / turning) - (CorneringCost * corneringMS2));
            double shown = Math.Min(Math.Floor(100 * sure) / 100, MostMS2);
            if (Slipped)
            {
                return shown < LeastMS2 ? null : shown;
            }

            return Math.Max(shown, Math.Min(robot.Body.GripMS2, DefaultMS2));
        }

        double limitMS = Math.Max(robot.Limits.SpeedMS.Max, -robot.Limits.SpeedMS.Min);
        IsTooSlippery = GripAt(limitMS) is null;
        GripMS2 = GripAt(limitMS) ?? LeastMS2;
        Suited = SuitedSpeed.Find(limitMS, GripAt);
    }

    /// <summary>Of a robot file that declares none.</summary>
    public static double DefaultMS2 { get; } =
        new BodySpec { RadiusM = 0, TrackWidthM = 0, WheelDiameterM = default, EncoderCountsPerTurn = 0 }.GripMS2;

    /// <summary>The tyres let go in a launch. If not, the motors were too weak to find their limit.</summary>
    public bool Slipped { get; }

    /// <summary>In a straight line, the worse way.</summary>
    public double HeldMS2 { get; }
    public double ResidualShare { get; }

    /// <summary>The tightest turn at top speed would leave no grip to brake with.</summary>
    public bool IsTooSlippery { get; }

    /// <summary>
    /// What is left in a turn, less the allowance. Unless the tyres slipped, the default stands where that is more.
    /// </summary>
    public double GripMS2 { get; }

    /// <summary>Null if the robot file's speed limit suits the floor, or if none does.</summary>
    public SuitedSpeed? Suited { get; }
}
