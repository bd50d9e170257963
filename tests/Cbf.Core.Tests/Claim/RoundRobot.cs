using Cbf.Core.Setup;

namespace Cbf.Core.Tests.Claim;

/// <summary>
/// A robot of round numbers, under their names in docs/safety.md. It is put together by hand and not certified, so that
/// a test takes microseconds and its expected values can be worked out on paper. No two numbers are alike, nor is any 1.
/// </summary>
internal static class RoundRobot
{
    public const float Grip = 2, Gain = 1.2f, Mismatch = 0.05f, Coupling = 0.225f, Oversteer = 0.5f;
    public const float SpeedError = 0.01f, Friction = 0.03f, ShortestLag = 0.04f, LongestLag = 0.1f;

    /// <summary>L + H.</summary>
    public const float HoldTime = 0.06f;

    public const float Period = 0.02f, Track = 0.16f, RadiansPerMetre = 2 / Track, BodyRadius = 0.1f;
    public const float TopSpeed = 0.4f, TopSpin = 0.2f, LookAhead = 2, RestTime = 0.99f;
    public const float DriftPerMetre = 0.02f, HeadingDriftPerMetre = 0.03f, HeadingDriftPerRadian = 0.04f;

    /// <summary>Half of the longer count, and half of the backlash.</summary>
    public const float Slack = (0.0004f + 0.001f) / 2;

    /// <summary>On an open, flat floor, with no barrier to steer it.</summary>
    public static Configuration Configure()
    {
        Configuration configuration = new();
        (configuration.Arena.BodyRadius, configuration.Arena.LargestCoordinate) = (BodyRadius, 20);
        configuration.Mission.LookAhead = LookAhead;
        (configuration.Filter.GammaOverT, configuration.Filter.WallRadius) = (5, 0.5f);
        BrakingConstants braking = configuration.Braking;
        (braking.RadiansPerMetre, braking.RestTime) = (RadiansPerMetre, RestTime);
        braking.PositionErrorShare = braking.HeadingErrorShare = 1;
        Fill(configuration.Motion);
        Fill(configuration.Timing);
        Fill(configuration.Drive);
        Fill(configuration.Odometry);
        return configuration;
    }

    /// <summary>S of assumption A1.</summary>
    public static double Swing(double speed) => 1 / (1 - Math.Min(Oversteer * speed, 0.75));

    private static void Fill(MotionConstants motion)
    {
        motion.Gain = motion.BrakingGain = Gain;
        motion.Mismatch = motion.BrakingMismatch = Mismatch;
        motion.SpeedError = motion.BrakingSpeedError = SpeedError;
        motion.LongestLag = motion.BrakingLag = LongestLag;
        (motion.Grip, motion.Coupling, motion.Oversteer) = (Grip, Coupling, Oversteer);
        (motion.Friction, motion.ShortestLag, motion.HoldTime) = (Friction, ShortestLag, HoldTime);
    }

    private static void Fill(TimingConstants timing)
    {
        (timing.PeriodMicros, timing.JitterMicros, timing.LongestLatencyMicros) = (20_000, 2_000, 10_000);
        (timing.ShortestHoldMicros, timing.LongestHoldMicros) = (35_000, 50_000);
    }

    private static void Fill(DriveConstants drive)
    {
        (drive.MinSpeed, drive.MaxSpeed, drive.MaxSpin) = (-0.3f, TopSpeed, TopSpin);
        (drive.HalfTrack, drive.FullDutySpeed) = (Track / 2, 0.8f);
        (drive.LowGain, drive.HighGain, drive.ShortestTimeConstant) = (0.8f, Gain, ShortestLag);
    }

    private static void Fill(OdometryConstants odometry)
    {
        (odometry.LeftMetresPerCount, odometry.RightMetresPerCount, odometry.Backlash) = (0.0003f, 0.0004f, 0.001f);
        (odometry.TrackWidth, odometry.GyroWeight, odometry.LargestError) = (Track, 0.25f, 0.5f);
        (odometry.DriftPerMetre, odometry.HeadingDriftPerMetre) = (DriftPerMetre, HeadingDriftPerMetre);
        odometry.HeadingDriftPerRadian = HeadingDriftPerRadian;
    }
}
