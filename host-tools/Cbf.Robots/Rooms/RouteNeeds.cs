using Cbf.Core.Setup;
using Cbf.Maps;

namespace Cbf.Robots;

/// <summary>
/// How much room a robot needs along a route. Safety depends on none of it. The factors were chosen by trial: larger
/// ones lengthen the way, and smaller ones have the filter slow the robot more often.
/// </summary>
internal sealed class RouteNeeds
{
    /// <summary>
    /// The stand-off budget is for a robot that runs dead parallel to a wall, which one that steers never does. So top
    /// speed takes this many times the budget's gap, and at least this many times the barrier's.
    /// </summary>
    private const double SteeringBudgets = 1.8, SteeringBarriers = 2;

    /// <summary>Room to stray is this many times top speed's gap, or this share of the longest braking path.</summary>
    private const double StrayingFactor = 1.3, StrayingPathShare = 0.6;

    /// <summary>
    /// A robot whose top speed needs at most so many times the barrier's gap passes a disc at the barrier. What it
    /// needs beyond that counts by the second figure, since the filter keeps some of a gap in hand.
    /// </summary>
    private const double NimbleBarriers = 1.5, Headroom = 2.75;

    /// <summary>The widest gaps worth a detour, in body radii. A robot that would want more goes slower instead.</summary>
    private const double MostWallRadii = 1.5, MostDiscRadii = 2.2, MostBumpyRadii = 4;

    /// <summary>Among bumps it wants this many times the room to stray, since each knock widens its pose's error.</summary>
    private const double BumpyFactor = 2;

    /// <summary>Each room is at least this many times the least one, since the planner divides by their differences.</summary>
    private const double DiscOverLeast = 1.01, FullSpeedOverLeast = 1.05, WantedOverLeast = 1.06;

    /// <summary>The filter leaves room for a fix's error, and for the next fix to be as wrong the other way.</summary>
    private const double FixErrors = 3;

    private readonly RobotSpec _robot;
    private readonly PoseFixSpec? _fixes;
    private readonly MotionConstants _motion;

    /// <summary>Gaps from the body's rim. <see cref="Rooms"/> says what each is for.</summary>
    private readonly double _leastM, _fullSpeedM, _wallM, _discM;

    public RouteNeeds(Scenario scenario, StandOffBudget budget, MotionConstants motion)
    {
        _robot = scenario.Robot;
        _fixes = scenario.PoseFixes;
        _motion = motion;
        double barrierM = budget.BarrierAlongsideM;
        _leastM = barrierM + (_fixes?.ErrorM ?? _robot.Pose.InitialErrorM);
        _fullSpeedM = Math.Max(SteeringBudgets * budget.Lines().Sum(line => line.AlongsideM), SteeringBarriers * barrierM);
        (_wallM, _discM) = _robot.Guidance.StandOffM is { } givenM ? (givenM, givenM) : WantedGaps(budget);
    }

    /// <summary>For the robot's centre, about this far from the start.</summary>
    public Rooms RoomsAfter(double travelM)
    {
        double bodyM = _robot.Body.RadiusM;
        double errorM = PoseAllowanceM(travelM);
        double least = bodyM + _leastM;
        double wanted = Math.Max(bodyM + _wallM + errorM, WantedOverLeast * least);
        double fullSpeed = Math.Clamp(bodyM + _fullSpeedM + errorM, FullSpeedOverLeast * least, wanted);
        double fromDiscs = Math.Clamp(bodyM + _discM + errorM, DiscOverLeast * least, wanted);
        return new Rooms(least, fullSpeed, wanted, fromDiscs);
    }

    private (double WallM, double DiscM) WantedGaps(StandOffBudget budget)
    {
        double bodyM = _robot.Body.RadiusM;
        double barrierM = budget.BarrierAlongsideM;
        double briskM = barrierM + (Headroom * (budget.GuidanceM - (NimbleBarriers * barrierM)));
        double discM = Math.Max(Math.Min(briskM, MostDiscRadii * bodyM), barrierM);
        double strayingM = Math.Max(StrayingFactor * _fullSpeedM, StrayingPathShare * budget.LongestPathM);
        double wallM = Math.Max(Math.Min(strayingM, MostWallRadii * bodyM), discM);
        if (_robot.Floor.BumpM == 0)
        {
            return (wallM, discM);
        }

        // A robot that has been slowed gets stuck at a cable, so among bumps it keeps the room for its top speed.
        double bumpyM = Math.Max(wallM, Math.Min(BumpyFactor * strayingM, MostBumpyRadii * bodyM));
        return (bumpyM, bumpyM);
    }

    /// <summary>The room that the filter leaves for the error of the pose.</summary>
    private double PoseAllowanceM(double travelM)
    {
        PoseSpec pose = _robot.Pose;
        double topMS = _robot.Limits.SpeedMS.Max;
        if (_fixes is { } fixes)
        {
            double betweenFixesM = Math.Min(travelM, topMS * (fixes.PeriodS + fixes.DelayS));
            return ErrorAfterM(betweenFixesM, FixErrors * fixes.ErrorM, fixes.ErrorRad, playRad: 0);
        }

        // Without fixes nothing takes back the play of the gears, at the start and now, or the skid of a missed period.
        BodySpec body = _robot.Body;
        double fastestMS = _motion.Gain * topMS;
        double skidM = fastestMS * ((fastestMS / (2 * body.GripMS2)) + _motion.HoldTime);
        double playRad = 2 * body.BacklashM / body.TrackWidthM;
        return ErrorAfterM(travelM, pose.InitialErrorM + skidM, pose.InitialErrorRad, playRad);
    }

    /// <summary>What an error of the pose has grown to after travel by the wheels alone.</summary>
    private double ErrorAfterM(double travelM, double firstM, double firstRad, double playRad)
    {
        PoseSpec pose = _robot.Pose;
        double meanHeadingErrorRad = firstRad + (pose.HeadingDriftPerM * travelM / 2) + playRad;
        return Math.Min(pose.LargestErrorM, firstM + ((pose.DriftPerM + meanHeadingErrorRad) * travelM));
    }
}
