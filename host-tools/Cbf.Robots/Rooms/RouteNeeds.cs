using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Geometry;
using Cbf.Maps;

namespace Cbf.Robots;

/// <summary>What a robot needs of a route: room, and time to turn and slow down. Safety depends on none of it.</summary>
internal sealed class RouteNeeds
{
    /// <summary>The robot aims ahead, which spreads a turn over this many times the shorter of its two legs.</summary>
    private const double Spread = 1.2;

    /// <summary>The share of the ramp that slowing for a corner counts on. Steering takes the rest.</summary>
    private const double SlowingShare = 0.7;

    /// <summary>However sharp a corner, the robot may come to it at this share of top speed.</summary>
    private const double SlowestShare = 0.2;

    /// <summary>
    /// The share of the gap in a bend that the swing may take; a robot that asked for more would be stopped hard.
    /// Between walls the filter has slowed it already, but it comes to a disc at full speed.
    /// </summary>
    private const double WallGapShare = 0.65, DiscGapShare = 0.42;

    /// <summary>
    /// A robot that needs little more room for its top speed than the barrier keeps anyway passes a disc at the barrier.
    /// What it needs beyond that counts this many times, since the filter keeps some of a gap in hand.
    /// </summary>
    private const double Headroom = 2.75;

    /// <summary>Among bumps it wants this many times the room, since each knock widens its pose's error; up to so many radii.</summary>
    private const double BumpyRoom = 2, MostBumpyRadii = 4;

    private readonly Configuration _constants = new();
    private readonly Scenario _scenario;
    private readonly RobotSpec _robot;
    private readonly double _leastM, _fullSpeedM, _wantedM, _passingM, _slowingMS2;

    public RouteNeeds(Scenario scenario, RobotCertificate certificate)
    {
        (_scenario, _robot) = (scenario, scenario.Robot);
        BoardTerms.FillTiming(_constants.Timing, _robot.Loop);
        BrakingTerms.Fill(_constants.Braking, _robot, []);
        MotionTerms.Fill(_constants.Motion, _robot, []);
        StandOffBudget budget = new(_robot, certificate);
        _slowingMS2 = SlowingShare * budget.RampMS2;
        _leastM = budget.BarrierAlongsideM + (scenario.PoseFixes is { } fixes ? fixes.ErrorM : _robot.Pose.InitialErrorM);

        // A robot that is slow to stop would want half the room. It goes slower instead, on a way that is not much longer.
        (double bodyM, double barrierM) = (_robot.Body.RadiusM, budget.BarrierAlongsideM);
        double briskM = barrierM + (Headroom * (budget.GuidanceM - (1.5 * barrierM)));
        _passingM = _robot.Guidance.StandOffM ?? Math.Max(Math.Min(briskM, 2.2 * bodyM), barrierM);

        // The budget is for a robot that runs dead parallel to the wall, which one that steers never does.
        _fullSpeedM = Math.Max(1.8 * budget.Lines().Sum(line => line.AlongsideM), 2 * budget.BarrierAlongsideM);
        double roomyM = Math.Max(1.3 * _fullSpeedM, 0.6 * budget.LongestPathM);
        _wantedM = _robot.Guidance.StandOffM ?? Math.Max(Math.Min(roomyM, 1.5 * bodyM), _passingM);

        // A robot that has been slowed gets stuck at a cable, so among bumps it keeps the room for its top speed.
        if (_robot.Floor.BumpM > 0 && _robot.Guidance.StandOffM is null)
        {
            _wantedM = _passingM = Math.Max(_wantedM, Math.Min(BumpyRoom * roomyM, MostBumpyRadii * bodyM));
        }
    }

    /// <summary>For the robot's centre, about this far from the start.</summary>
    public Rooms RoomsAfter(double travelM)
    {
        double bodyM = _robot.Body.RadiusM, errorM = PoseAllowanceM(travelM), least = bodyM + _leastM;
        double wanted = Math.Max(bodyM + _wantedM + errorM, 1.06 * least);
        double fromDiscs = Math.Clamp(bodyM + _passingM + errorM, 1.01 * least, wanted);
        return new Rooms(least, Math.Clamp(bodyM + _fullSpeedM + errorM, 1.05 * least, wanted), wanted, fromDiscs);
    }

    /// <summary>Gives each corner of a way the speed that its bend allows, and from which all that follows can be met.</summary>
    public RoutePoint[] Pace(IReadOnlyList<Vec> way, Floor floor)
    {
        BrakingPath path = new(_constants.Braking, _constants.Motion, _constants.Timing);
        (double top, double turnRate, double bodyM) = (_robot.Limits.SpeedMS.Max, _robot.Limits.TurnRateRadS, _robot.Body.RadiusM);
        RoutePoint[] points = [.. way.Select(corner => new RoutePoint(corner.ToPoint(), 0))];
        for (int i = way.Count - 2; i >= 0; i--)
        {
            Vec before = i == 0 ? default : way[i] - way[i - 1], after = way[i + 1] - way[i];

            // However long the legs, a turn takes no more way than a radian does at top speed.
            double spreadM = Math.Min(Spread * Math.Min(before.Length, after.Length), top / turnRate);
            double curvature = i == 0 ? 0 : Math.Abs(before.AngleTo(after)) / Math.Max(spreadM, 1e-6);
            double turning = Math.Min(top, turnRate / Math.Max(curvature, 1e-6));
            double allowedM = Math.Min(WallGapShare * (floor.RoomFromWalls(way[i]) - bodyM), DiscGapShare * (floor.RoomFromDiscs(way[i]) - bodyM));

            // Among bumps it slows only when the pace makes it, since it needs its speed to get over them.
            while (i > 0 && _robot.Floor.BumpM == 0 && turning > SlowestShare * top && SwingM(path, turning, curvature) > allowedM)
            {
                turning *= 0.95;
            }

            double braking = Math.Sqrt(Math.Pow(points[i + 1].SpeedMS, 2) + (2 * _slowingMS2 * after.Length));

            // The board takes up at most one leg a period.
            double keepingUp = after.Length / _robot.Loop.PeriodS;
            points[i] = points[i] with { SpeedMS = Math.Clamp(Math.Min(turning, Math.Min(braking, keepingUp)), SlowestShare * top, top) };
        }

        return points;
    }

    /// <summary>How far the check reckons that a robot in a bend may swing towards the corner that it rounds.</summary>
    private double SwingM(BrakingPath path, double speed, double curvature)
    {
        float spin = (float)(speed * curvature * _robot.Body.TrackWidthM / 2);
        path.Cover((float)speed, (float)speed, spin, spin, 0);
        return (path.Forward + path.Backward) * path.MeanLeft;
    }

    /// <summary>The filter leaves room for the pose's error bound, and for the jump that the next fix may bring.</summary>
    private double PoseAllowanceM(double travelM)
    {
        PoseSpec pose = _robot.Pose;
        double blindM = _scenario.PoseFixes is { } fixes ? Math.Min(travelM, _robot.Limits.SpeedMS.Max * (fixes.PeriodS + fixes.DelayS)) : travelM;
        double knownM = _scenario.PoseFixes is { } known ? 3 * known.ErrorM : pose.InitialErrorM;
        double headingRad = (_scenario.PoseFixes?.ErrorRad ?? pose.InitialErrorRad) + (pose.HeadingDriftPerM * blindM / 2);
        if (_scenario.PoseFixes is null)
        {
            // Nothing takes back the play of the gears, at the start and now, or the skid after one missed period.
            (BodySpec body, double top) = (_robot.Body, _constants.Motion.Gain * _robot.Limits.SpeedMS.Max);
            headingRad += 2 * body.BacklashM / body.TrackWidthM;
            knownM += top * ((top / (2 * body.GripMS2)) + _constants.Motion.HoldTime);
        }

        return Math.Min(pose.LargestErrorM, knownM + ((pose.DriftPerM + headingRad) * blindM));
    }
}
