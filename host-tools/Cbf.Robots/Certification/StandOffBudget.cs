using Cbf.Core.Safety;
using Cbf.Core.Setup;

namespace Cbf.Robots;

/// <summary>One term's share of the stand-off, in metres.</summary>
/// <param name="Term">The term.</param>
/// <param name="HeadOnM">Of the distance at which a robot that drives straight at a wall at top speed must slow down.</param>
/// <param name="AlongsideM">Of the clearance that it needs to drive along a wall at top speed.</param>
/// <param name="AtRestM">Of the clearance at which a robot that faces a wall can just still move.</param>
public sealed record BudgetLine(MarginTerm Term, double HeadOnM, double AlongsideM, double AtRestM);

/// <summary>
/// Where each millimetre of the hold-and-brake check goes. Terms multiply one another, so they are added one at a time,
/// and each is charged with what it adds to those before it. The pose error is that of an exact fix 0.2 s ago.
/// </summary>
public sealed class StandOffBudget(RobotSpec robot, RobotCertificate certificate)
{
    public const double FixAgeS = 0.2;

    /// <summary>Guidance leaves room to pass at this share of the top speed, and the barrier to turn at this share of the top rate.</summary>
    private const double PassingShare = 1, TurningShare = 0.3;

    private static readonly MarginTerm[] Order =
    [
        MarginTerm.Hold, MarginTerm.Lag, MarginTerm.Latency, MarginTerm.Jitter, MarginTerm.Gain, MarginTerm.TimeConstant,
        MarginTerm.Skid, MarginTerm.Mismatch, MarginTerm.DeadBand, MarginTerm.EncoderStep,
        MarginTerm.Rounding, MarginTerm.Floor, MarginTerm.Position, MarginTerm.Heading,
    ];

    /// <summary>The longest way that one hold and the braking after it can take the robot.</summary>
    public double LongestPathM => Need([], Math.Max(robot.Limits.SpeedMS.Max, -robot.Limits.SpeedMS.Min)).HeadOnM;

    /// <summary>Where the barrier condition stops a robot that faces an obstacle: its physical margin, the room to turn, and its shape.</summary>
    public double BarrierHeadOnM => certificate.PhysicalMarginM + TurningRoomM(robot, []) + ShapeHeadOnM;

    /// <summary>The same for a robot that drives alongside, where d is half as large.</summary>
    public double BarrierAlongsideM => BarrierHeadOnM - (0.75 * ShapeHeadOnM);

    /// <summary>What the polar barrier's sigma adds for a robot that faces a large obstacle.</summary>
    public double ShapeHeadOnM => certificate.Barrier.SigmaPerRadius * Math.PI * Math.PI / 2;

    /// <summary>The acceleration that the tyres must hold, in m/s². Commands are ramped to ask no more, and a hard stop may skid at that.</summary>
    public double GripMS2 => robot.Body.GripMS2;

    /// <summary>How fast the ramp lets a wheel's command change, in m/s², if it goes on changing.</summary>
    public double RampMS2
    {
        get
        {
            Configuration configuration = Constants(robot, []);
            return Core.Drive.Ramp.Rate(configuration.Motion, configuration.Timing);
        }
    }

    /// <summary>The clearance that guidance aims for by default, on top of the pose error. A slippery floor is to cost speed, and not room.</summary>
    public double GuidanceM => Math.Max(Need([MarginTerm.Position, MarginTerm.Skid], PassingShare * robot.Limits.SpeedMS.Max).AlongsideM, 1.1 * BarrierAlongsideM);

    /// <summary>How far a slow turn on the spot can carry the centre, by the check's reckoning.</summary>
    public static double TurningRoomM(RobotSpec robot, IReadOnlyCollection<MarginTerm> without)
    {
        Configuration configuration = Constants(robot, without);
        double spin = TurningShare * robot.Limits.TurnRateRadS * robot.Body.TrackWidthM / 2;
        return SteadyPath(configuration, 0, spin).Forward + configuration.Braking.Rounding + configuration.Floor.RollOff;
    }

    public IReadOnlyList<BudgetLine> Lines()
    {
        List<BudgetLine> lines = [];
        (double HeadOnM, double AlongsideM, double AtRestM) before = default;
        for (int count = 1; count <= Order.Length; count++)
        {
            (double headOn, double alongside) = Need(Order[count..], robot.Limits.SpeedMS.Max);
            double atRest = Need(Order[count..], 0).HeadOnM;
            lines.Add(new BudgetLine(Order[count - 1], headOn - before.HeadOnM, alongside - before.AlongsideM, atRest - before.AtRestM));
            before = (headOn, alongside, atRest);
        }

        return lines;
    }

    private static Configuration Constants(RobotSpec robot, IReadOnlyCollection<MarginTerm> without)
    {
        Configuration configuration = new();
        BoardTerms.FillTiming(configuration.Timing, robot.Loop);
        BrakingTerms.Fill(configuration.Braking, robot, without);
        MotionTerms.Fill(configuration.Motion, robot, without);
        FloorTerms.Fill(configuration.Floor, robot, without);
        return configuration;
    }

    private static BrakingPath SteadyPath(Configuration configuration, double speed, double spin)
    {
        BrakingPath path = new(configuration.Braking, configuration.Motion, configuration.Timing);
        path.Cover((float)speed, (float)speed, (float)spin, (float)spin, 0);
        return path;
    }

    /// <summary>What the check asks of a robot that holds a straight command, by the firmware's own bounds.</summary>
    private (double HeadOnM, double AlongsideM) Need(MarginTerm[] without, double speed)
    {
        Configuration configuration = Constants(robot, without);
        BrakingConstants c = configuration.Braking;
        BrakingPath path = SteadyPath(configuration, speed, 0);
        Tolerances t = new(robot, without);
        double actual = speed * t.HighGain.Hi, travel = actual * FixAgeS;
        double slack = t.CountLength.Hi + (t.Skew.Hi * actual) + robot.Body.BacklashM;
        FloorConstants floor = configuration.Floor;
        double heading = (2 * slack / robot.Body.TrackWidthM) + floor.UnseenTwist + (robot.Pose.HeadingDriftPerM * travel);
        double position = slack + (2 * floor.Slack) + ((robot.Pose.DriftPerM + robot.Floor.RugShare) * travel);
        heading *= c.HeadingErrorShare;
        double error = c.Rounding + floor.RollOff + (c.PositionErrorShare * position);
        return (path.Forward + error, ((path.Forward + path.Backward) * (path.MeanLeft + heading)) + error);
    }
}
