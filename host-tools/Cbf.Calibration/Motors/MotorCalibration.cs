using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>From step tests to the <c>[motors]</c> and <c>[signs]</c> tables of a robot file, and its grip.</summary>
public sealed class MotorCalibration
{
    /// <summary>A fit that leaves more of the travel unexplained does not describe the motor.</summary>
    public const double LargestResidualShare = 0.05;

    /// <summary>The least that a robot file takes.</summary>
    private const double ShortestLagS = 0.005;

    /// <param name="steps">From <see cref="StepTests"/>.</param>
    /// <param name="robot">The robot file that the board ran.</param>
    /// <param name="allowance">The share by which charge and load may move both wheels, which one test cannot show.</param>
    /// <param name="leftSeen">How the left wheel rolled in the first step, if anyone looked.</param>
    /// <param name="rightSeen">How the right wheel rolled in the second.</param>
    public MotorCalibration(IReadOnlyList<MotorStep> steps, RobotSpec robot, double allowance, Rolled? leftSeen = null, Rolled? rightSeen = null)
        : this(steps, robot, allowance, MotorSigns.IsOnTheFloor(steps, robot.Body), leftSeen, rightSeen)
    {
    }

    /// <summary>With what only the user may know: whether the robot stood on the floor, and how full its pack was.</summary>
    internal MotorCalibration(
        IReadOnlyList<MotorStep> steps, RobotSpec robot, double allowance, bool wasOnTheFloor, Rolled? leftSeen,
            Rolled? rightSeen, PackCharge? pack = null)
    {
        (Steps, Pack) = (steps, pack);
        (Left, Right) = (new WheelFit(steps, Wheel.Left, robot), new WheelFit(steps, Wheel.Right, robot));
        WasOnTheFloor = wasOnTheFloor;
        Signs = MotorSigns.Find(steps, robot, Left, Right, leftSeen, rightSeen);
        Grip = WasOnTheFloor ? new GripFit(steps, Left, Right, robot, allowance) : null;
        GripMS2 = Grip?.GripMS2 ?? robot.Body.GripMS2;

        // The lags do not depend on the voltage.
        PackCharge charge = pack ?? PackCharge.Full;
        Measured speed = Both(fit => charge.SpeedWhenFull(fit.DeliveredSpeedMS, fit.Driving.DeadBand));
        Measured deadBand = Both(fit => charge.DeadBandWhenFull(fit.DeadBand));
        double mismatch = Up(Math.Max(speed.Tolerance / speed.Value, LagMismatch()));
        Bounds lags = Lags(mismatch, allowance);
        MotorsSpec file = robot.Motors;

        // Lifted wheels carry none of the robot's mass, so they stop sooner and run faster than they will on the floor.
        Motors = new MotorsSpec
        {
            FullDutySpeedMS = speed.Value,
            SpeedTolerance = Math.Max(Math.Max(allowance, Up(WheelFit.WriteLoss(robot.Loop))), WasOnTheFloor ? 0 : file.SpeedTolerance),
            Mismatch = mismatch,
            TimeConstantS = WasOnTheFloor ? lags : lags with { Max = Math.Max(lags.Max, file.TimeConstantS.Max) },
            DeadBand = deadBand.Value,
            DeadBandTolerance = Math.Max(Up(deadBand.Tolerance + (allowance * deadBand.Value)), WasOnTheFloor ? 0 : file.DeadBandTolerance),
            PackDrop = file.PackDrop,
        };

        // With one motor wired backwards, the turns' duties have the wrong sense for this.
        MotorStep[] turns = [.. StepPlan.Sort(steps).Turning.Where(step => step.Duty.Left * step.Duty.Right < 0)];
        double? offsetM = WasOnTheFloor
            ? Imbalance.OffsetM(turns, Left, Right, robot.Body, Motors.TimeConstantS.Max / (1 + allowance))
            : null;
        MassOffsetM = offsetM is { } measured
            ? Math.Min(robot.Body.RadiusM, Math.Ceiling(measured * 1e4) / 1e4)
            : robot.Body.MassOffsetM;
    }

    public IReadOnlyList<MotorStep> Steps { get; }
    public WheelFit Left { get; }
    public WheelFit Right { get; }
    public bool WasOnTheFloor { get; }
    public MotorSigns Signs { get; }

    /// <summary>Covers both wheels, each with its tolerance, and the allowance on top.</summary>
    public MotorsSpec Motors { get; }

    /// <summary>For the robot file's <c>[body]</c>. With the wheels off the ground it is the file's own.</summary>
    public double GripMS2 { get; }

    /// <summary>Likewise.</summary>
    public double? MassOffsetM { get; }

    public bool FitsTheModel => ResidualShare <= LargestResidualShare;

    internal BodySpec Update(BodySpec body) => body with { GripMS2 = GripMS2, MassOffsetM = MassOffsetM };

    internal GripFit? Grip { get; }

    /// <summary><see cref="Motors"/> is scaled from this to a full pack. If null, it is as measured.</summary>
    internal PackCharge? Pack { get; }

    internal double ResidualShare =>
        new[] { Left.ResidualShare, Right.ResidualShare, Grip?.ResidualShare ?? 0, TurnsApart() }.Max();

    private static double Up(double value) => Math.Ceiling(value * 1000) / 1000;

    /// <summary>How far the turns on the spot lie from their mean. They are mirror images, so they should not.</summary>
    private double TurnsApart()
    {
        double Length(MotorStep step) =>
            step.Samples.Zip(step.Samples.Skip(1), (a, b) => Math.Abs(a.Duty.Left) * (b.TimeS - a.TimeS)).Sum();
        double[] turns = [.. StepPlan.Sort(Steps).Turning.Select(step =>
            (Math.Abs(Left.TravelM(step)) + Math.Abs(Right.TravelM(step))) / Length(step))];
        return turns.Sum() > 0 ? (turns.Max() - turns.Min()) / turns.Sum() : 0;
    }

    /// <summary>How far each wheel's lag lies from the mean of the two, in the same motions.</summary>
    private double LagMismatch()
    {
        static double Sum(WheelFit fit) =>
            fit.Driving.RisingS + fit.Driving.FallingS + fit.Turning.RisingS + fit.Turning.FallingS;
        return Math.Abs(Sum(Left) - Sum(Right)) / (Sum(Left) + Sum(Right));
    }

    /// <summary>
    /// The range which, widened by the mismatch, holds every lag of both wheels. The allowance comes on top.
    /// </summary>
    private Bounds Lags(double mismatch, double allowance)
    {
        Measured all = Measured.Spanning(Left.TimeConstantS, Right.TimeConstantS);
        double shortest = Math.Min(all.Value, all.Least / (1 - Math.Min(mismatch, 0.5)));
        double longest = Math.Max(all.Value, all.Most / (1 + mismatch));
        return new Bounds(Math.Max(ShortestLagS, -Up(-shortest * (1 - allowance))),
            Math.Max(ShortestLagS, Up(longest * (1 + allowance))));
    }

    /// <summary>A value of three decimals, and the tolerance about it that holds both wheels' ranges.</summary>
    private Measured Both(Func<WheelFit, Measured> of)
    {
        (double least, double most) = (Math.Max(0, Math.Min(of(Left).Least, of(Right).Least)), Math.Max(of(Left).Most, of(Right).Most));
        double middle = Math.Max(0.001, Math.Round((least + most) / 2, 3));
        return new Measured(middle, Math.Max(most - middle, middle - least));
    }
}
