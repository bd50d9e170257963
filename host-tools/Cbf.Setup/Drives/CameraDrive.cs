using Cbf.Calibration.Odometry;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Setup;

/// <summary>
/// Measures the wheels, and how the marker sits on the robot, in short legs with a picture after each. It drives from the
/// middle of the clear floor, and back to it.
/// </summary>
/// <param name="reachM">How far the middle of the axle may go from there.</param>
internal sealed class CameraDrive(IDialogue user, Mover mover, IPictureSource pictures, RobotSpec robot, double reachM)
{
    /// <summary>
    /// The legs' share of the reach. The rest is for a scale that rests on one short leg, and for rolling out.
    /// </summary>
    private const double LegShare = 0.7;

    /// <summary>Longer legs would add little, and might leave the picture.</summary>
    private const double LongestLegM = 0.6;

    /// <summary>A shorter first leg is lost in the camera's noise.</summary>
    private const double ShortestProbeM = 0.015;

    /// <summary>The marker's fit needs its poses less than a radian apart, even if a step overshoots.</summary>
    private const int StepsOfATurn = 12;

    private const int ArcsOfACircle = 4, StepsOfARun = 2;

    private readonly double legM = Math.Min(LegShare * reachM, LongestLegM);
    private readonly List<(SightedStop Stop, SeenPose Seen, PerWheel Counts)> stops = [];
    private WheelGeometry wheels = WheelGeometry.Of(robot.Body);
    private Vec middle;

    /// <summary>Gives the marker as it truly sits. Call this first.</summary>
    public RobotMarkerSpec FindMarker(TrackerSpec spec)
    {
        Lookout lookout = new(pictures, spec);
        FindRoughWheels(lookout);
        List<Range> legs = [];

        // A run that began by making up for the turn before it would have a kink, which passes for a marker that is askew.
        mover.ForgetMisses();
        foreach (int sense in (int[])[1, -1, -1, 1])
        {
            legs.Add(Leg(lookout, sense * legM, turnRad: 0, StepsOfARun));
        }

        wheels = Sighted().Geometry(wheels);
        foreach (int sense in (int[])[1, -1])
        {
            legs.Add(Leg(lookout, aheadM: 0, sense * Math.Tau, StepsOfATurn));
            wheels = Sighted().Geometry(wheels);
        }

        MountResult mount = MarkerMount.Fit(spec.Robot, [.. legs.Select(ForMount)]);
        return mount.Robot ?? throw new InputException(mount.Trouble!.Message);
    }

    /// <param name="spec">With the marker as it truly sits.</param>
    public WheelSurvey MeasureWheels(TrackerSpec spec)
    {
        Lookout lookout = new(pictures, spec);
        stops.Clear();
        Sight(lookout);
        foreach (int sense in (int[])[1, -1])
        {
            // A circle through the middle, with the leg for its diameter.
            Leg(lookout, Math.PI * legM, sense * Math.Tau, ArcsOfACircle);
            Leg(lookout, sense * legM, turnRad: 0, steps: 1);
            Leg(lookout, -sense * legM, turnRad: 0, steps: 1);
            Leg(lookout, aheadM: 0, sense * Math.PI / 2, steps: 1);
        }

        mover.GoTo(wheels, stops[^1].Stop.Pose, middle);
        return Sighted().Survey(wheels, robot);
    }

    /// <summary>The file's wheels may be far off, so these first moves need no room that depends on them.</summary>
    private void FindRoughWheels(Lookout lookout)
    {
        mover.FindStartingDuty();
        SightedStop start = Sight(lookout);
        middle = start.Pose.Place();
        PerWheel probe = mover.Probe(reachM);
        SightedStop end = Sight(lookout);
        double probeM = start.Pose.Place().DistanceTo(end.Pose.Place());
        if (probeM < ShortestProbeM)
        {
            throw new InputException("the wheels turned, but the camera saw the robot stand. Put it on the floor, "
                + $"and use a camera whose pictures are less than {Lookout.LongestDelayS} s late.");
        }

        wheels = mover.Trail.Scaled(wheels, start.Place, end.Place, probeM);
        mover.Roll(new PerWheel(-probe.Left, -probe.Right));
        Sight(lookout);
        Leg(lookout, aheadM: 0, Math.Tau / StepsOfATurn, steps: 1);

        // So short a way shows the track, but not yet how the two wheels differ.
        WheelGeometry fitted = Sighted().Geometry(wheels);
        wheels = wheels with { TrackWidthM = fitted.TrackWidthM };
    }

    /// <summary>Gives the leg's stops, with the one that it began at.</summary>
    private Range Leg(Lookout lookout, double aheadM, double turnRad, int steps)
    {
        int first = stops.Count - 1;
        for (int step = 0; step < steps; step++)
        {
            RequireRoom(aheadM / steps, turnRad / steps);
            mover.Go(wheels, aheadM / steps, turnRad / steps);
            Sight(lookout);
        }

        return first..stops.Count;
    }

    private MountLeg ForMount(Range leg)
    {
        (PerWheel before, PerWheel after) = (stops[leg][0].Counts, stops[leg][^1].Counts);
        return new MountLeg(
            [.. stops[leg].Select(stop => stop.Seen)],
            (after.Left - before.Left) * wheels.LeftMPerCount,
            (after.Right - before.Right) * wheels.RightMPerCount);
    }

    /// <summary>
    /// The legs are planned well within the reach, but a robot that slips may have strayed from the plan.
    /// </summary>
    private void RequireRoom(double aheadM, double turnRad)
    {
        Pose now = stops[^1].Stop.Pose;
        Vec end = now.Place() + (aheadM * Vec.Toward(now.HeadingRad + (turnRad / 2)));
        if (end.DistanceTo(middle) > reachM)
        {
            throw new InputException("the robot has strayed, and its next leg would leave the clear floor. "
                + "See that no tyre slips, and that no cable pulls at it.");
        }
    }

    private SightedStop Sight(Lookout lookout)
    {
        user.Status($"picture {stops.Count + 1}");
        mover.Wait(Lookout.LongestDelayS);
        SeenPose seen = lookout.Look();
        stops.Add((new SightedStop(mover.Trail.End, seen.Pose), seen, mover.Trail.Counts));
        return stops[^1].Stop;
    }

    private SightedStops Sighted() => new(mover.Trail, [.. stops.Select(stop => stop.Stop)]);
}
