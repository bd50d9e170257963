using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Files;
using Cbf.Margins;
using static Cbf.Robots.Tolerances;

namespace Cbf.Robots;

/// <summary>A scenario as the firmware takes it: the certified blob, and what the firmware's own reader makes of that.</summary>
/// <param name="Blob">What is embedded or uploaded.</param>
/// <param name="Configuration">The blob, read back. Control loops may share it; none changes it.</param>
/// <param name="Certificate">The margin that went into it.</param>
public sealed record FirmwareConfiguration(byte[] Blob, Configuration Configuration, RobotCertificate Certificate)
{
    /// <summary>The blob's CRC, as `cbf` prints it.</summary>
    public string Hash => FormatHash(Configuration.Hash);

    /// <summary>Whether the guarantee holds: the guarded filter, with no term struck out. Nothing else belongs on a robot.</summary>
    public required bool IsGuaranteed { get; init; }

    public static string FormatHash(uint hash) => hash.ToString("x8", null);

    public static FirmwareConfiguration Of(Scenario scenario, CancellationToken cancellation = default)
    {
        RobotSpec robot = scenario.Robot;
        RobotCertificate certificate = RobotCertificate.Of(robot, cancellation);
        Configuration draft = new();
        BoardTerms.FillWiring(draft.Wiring, robot);
        BoardTerms.FillTiming(draft.Timing, robot.Loop);
        FillDrive(draft.Drive, robot);
        FillOdometry(draft.Odometry, robot);
        FillFilter(draft.Filter, scenario, certificate);
        BrakingTerms.Fill(draft.Braking, robot, scenario.Without);
        MotionTerms.Fill(draft.Motion, robot, scenario.Without);
        FloorTerms.Fill(draft.Floor, robot, scenario.Without);
        MissionTerms.Fill(draft.Mission, scenario, certificate);
        FillArena(draft.Arena, scenario);
        draft.Mission.LookAhead = Pace.LookAheadFor(draft);
        MapTerms.Fill(draft, scenario.Outline);

        byte[] blob = draft.ToBlob();
        Configuration configuration = Configuration.TryRead(blob, blob.Length, out ConfigurationError error)
            ?? throw new InputException($"the firmware refuses the configuration for the robot \"{robot.Name}\": {SnakeCase.Of(error.ToString()).Replace('_', ' ')}");
        return new FirmwareConfiguration(blob, configuration, certificate)
        {
            IsGuaranteed = scenario.Filter == FilterMode.Guarded && scenario.Without.Count == 0,
        };
    }

    private static void FillDrive(DriveConstants drive, RobotSpec robot)
    {
        Tolerances t = new(robot, []);
        drive.MinSpeed = (float)robot.Limits.SpeedMS.Min;
        drive.MaxSpeed = (float)robot.Limits.SpeedMS.Max;
        drive.HalfTrack = (float)(robot.Body.TrackWidthM / 2);
        drive.MaxSpin = (float)(robot.Limits.TurnRateRadS * robot.Body.TrackWidthM / 2);
        drive.FullDutySpeed = (float)robot.Motors.FullDutySpeedMS;
        drive.DeadBand = (float)robot.Motors.DeadBand;
        drive.LowGain = Below(t.LowGain);
        drive.HighGain = Above(t.HighGain);
        drive.SpeedError = Above(t.SpeedError);
        drive.LeastResponse = Below(1 - Interval.Exp(-t.ShortestInterval / t.LongestTimeConstant));
        drive.MostResponse = Math.Min(1, Above(1 - Interval.Exp(-t.LongestInterval / t.ShortestTimeConstant)));
        drive.ShortestTimeConstant = Below(t.ShortestTimeConstant);
        drive.PackDrop = Above(Exact(robot.Motors.PackDrop));
    }

    private static void FillOdometry(OdometryConstants odometry, RobotSpec robot)
    {
        (BodySpec body, PoseSpec pose) = (robot.Body, robot.Pose);
        odometry.LeftMetresPerCount = (float)(Math.PI * body.WheelDiameterM.Left / body.EncoderCountsPerTurn);
        odometry.RightMetresPerCount = (float)(Math.PI * body.WheelDiameterM.Right / body.EncoderCountsPerTurn);
        odometry.TrackWidth = (float)body.TrackWidthM;
        odometry.GyroWeight = (float)pose.GyroWeight;
        odometry.InitialError = Above(Exact(pose.InitialErrorM));
        odometry.InitialHeadingError = Above(Exact(pose.InitialErrorRad));
        odometry.DriftPerMetre = Above(Exact(pose.DriftPerM + robot.Floor.RugShare));
        odometry.HeadingDriftPerMetre = Above(Exact(pose.HeadingDriftPerM));
        odometry.HeadingDriftPerRadian = Above(Exact(pose.HeadingDriftPerRad));
        odometry.RoundingPerStep = Above(BrakingTerms.FloatSpacing * Exact(robot.Filter.LargestCoordinateM));
        odometry.HeadingRoundingPerStep = Above(2 * BrakingTerms.FloatSpacing * Interval.Pi);
        Tolerances t = new(robot, []);
        odometry.LargestMisread = Above(0.5 * t.Skew * t.HighGain * Exact(robot.Motors.FullDutySpeedMS));
        odometry.Backlash = Above(Exact(body.BacklashM));
        odometry.HasGyro = robot.Pins.HasGyro;
        odometry.LargestError = (float)pose.LargestErrorM;
    }

    private static void FillFilter(FilterConstants filter, Scenario scenario, RobotCertificate certificate)
    {
        RobotBarrier barrier = certificate.Barrier;
        filter.Mode = scenario.Filter;
        filter.GammaOverT = Below(Exact(barrier.System.Gamma) / Exact(barrier.System.Period));
        filter.Nu3g = scenario.Filter == FilterMode.Continuous ? 0 : (float)certificate.Nu3g;
        filter.SigmaPerRadius = (float)barrier.SigmaPerRadius;

        // The condition begins to bind where the fastest approach just meets it, which is further out than the band needs.
        filter.Band = scenario.Without.Contains(MarginTerm.Barrier) ? 0 : (float)((barrier.BandM / barrier.System.Gamma) + certificate.PhysicalMarginM);
        filter.TurningRoom = (float)RoundUp(StandOffBudget.TurningRoomM(scenario.Robot, scenario.Without), 3);
        filter.WallRadius = (float)(scenario.Robot.Body.RadiusM + scenario.Robot.Filter.ObstacleRadiusM.Max);
    }

    private static void FillArena(Arena arena, Scenario scenario)
    {
        RobotSpec robot = scenario.Robot;
        arena.BodyRadius = (float)robot.Body.RadiusM;
        arena.SmallestRadius = (float)robot.Filter.ObstacleRadiusM.Min;
        arena.LargestRadius = (float)robot.Filter.ObstacleRadiusM.Max;
        arena.LargestCoordinate = (float)robot.Filter.LargestCoordinateM;
        arena.Discs = [.. scenario.Obstacles.SelectMany(disc => Coordinates(disc.CenterM).Append((float)disc.RadiusM))];
        arena.Fence = KeepOuts.TakesIn(scenario.FenceM) ? [] : [.. scenario.FenceM.SelectMany(Coordinates)];
    }

    internal static float[] Coordinates(Point point) => [(float)point.X, (float)point.Y];
}
