using Cbf.Files;
using static Cbf.Files.Allowed;

namespace Cbf.Robots;

/// <summary>Reads a robot file. docs/files.md lists its keys.</summary>
public static class RobotFile
{
    public const int Format = 1;

    private const int MostCountsPerPeriod = 16_000;

    internal static readonly string[] Keys =
        ["name", "body", "limits", "motors", "loop", "pose", "pins", "signs", "filter", "guidance", "floor"];

    internal const double TickS = 0.01, LongestPeriodS = 0.5;

    private const int LongestName = 100;

    /// <summary>A size of 1 or 2 is allowed, but on a small robot it is more likely in inches or centimetres.</summary>
    private const double UsualSizeM = 0.99;

    /// <summary>The robot of <c>examples/robot.toml</c>.</summary>
    public static RobotSpec Reference { get; } = Read(TomlFile.Parse(Examples.RobotText, Examples.RobotFileName));

    public static RobotSpec Load(string path, Action<InputWarning>? warn = null) => Read(TomlFile.Load(path, warn));

    public static RobotSpec Read(TomlFile file) => !file.Has("body") && (file.Has("start") || file.Has("barrier"))
        ? throw new InputException(file.Name, null, $"this is a {(file.Has("start") ? "scenario" : "model")}, but a robot file is needed here.")
        : Read(file.Root(Format, Keys));

    /// <summary>Writes fitted values into a robot file, unless it would then be refused.</summary>
    public static void Update(string path, IEnumerable<TomlChange> changes) => TomlUpdate.Save(path, changes, updated =>
    {
        try
        {
            Read(updated);
        }
        catch (InputException refusal)
        {
            throw new InputException(path, null, $"not updated, because with the fitted values {refusal.Cause}", refusal);
        }
    });

    internal static RobotSpec Read(TomlTable robot)
    {
        BodySpec body = ReadBody(robot["body"]);
        PinsSpec pins = PinsReader.Read(robot["pins"]);
        RobotSpec spec = new()
        {
            Name = robot.Optional("name") is { } name ? ReadName(name) : "robot",
            Body = body,
            Limits = ReadLimits(robot["limits"]),
            Motors = ReadMotors(robot["motors"]),
            Loop = ReadLoop(robot["loop"], pins.HasHeartbeat),
            Pose = ReadPose(robot["pose"]),
            Pins = pins,
            Signs = ReadSigns(robot),
            Filter = ReadFilter(robot, body),
            Guidance = ReadGuidance(robot),
            Floor = ReadFloor(robot, body),
        };

        // The firmware takes differences of counts modulo the counter's overflow, so it cannot tell a step of half that from its opposite.
        double fastestMS = spec.Motors.FullDutySpeedMS * (1 + spec.Motors.SpeedTolerance) * (1 + spec.Motors.Mismatch);
        double turns = fastestMS * (spec.Loop.PeriodS + spec.Loop.JitterOrDefaultS) / (Math.PI * Math.Min(body.WheelDiameterM.Left, body.WheelDiameterM.Right));
        BodyTable(robot["body"])["encoder_counts_per_turn"]
            .AsNumber(Between(0, Math.Floor(MostCountsPerPeriod / turns)).Because($"at full duty a wheel may make at most {MostCountsPerPeriod} counts in a period"));
        WarnOfOversteer(spec, robot["limits"].AsTable("speed_m_s", "turn_rate_rad_s")["speed_m_s"]);
        KitErrata.Warn(spec, robot);
        if (robot.Optional("floor") is { } floor && FloorTerms.WarningFor(spec) is { } warning)
        {
            floor.Warn(warning);
        }

        return spec;
    }

    private static void WarnOfOversteer(RobotSpec spec, TomlValue speed)
    {
        double steadyMS = MotionTerms.SteadyUpToMS(spec);
        if (steadyMS < Math.Max(spec.Limits.SpeedMS.Max, -spec.Limits.SpeedMS.Min))
        {
            speed.Warn(FormattableString.Invariant($"above {Math.Floor(100 * steadyMS) / 100} m/s this robot may swing out further than the guarantee allows for. ")
                + "Lower the speed limit, or measure motors.time_constant_s and body.mass_offset_m with cbf setup.");
        }
    }

    private static string ReadName(TomlValue value) =>
        value.AsString() is { Length: <= LongestName } name ? name : throw value.Error($"{value.Name} is longer than the limit of {LongestName} characters.");

    private static TomlTable BodyTable(TomlValue value) =>
        value.AsTable("radius_m", "track_width_m", "wheel_diameter_m", "encoder_counts_per_turn", "grip_m_s2", "backlash_m", "mass_offset_m");

    private static BodySpec ReadBody(TomlValue value)
    {
        TomlTable body = BodyTable(value);
        double trackWidthM = body["track_width_m"].AsNumber(Between(0.01, 2).UsuallyWithin(UsualSizeM));
        BodySpec spec = new()
        {
            RadiusM = body["radius_m"].AsNumber(Between(0.005, 2).UsuallyWithin(UsualSizeM)),
            TrackWidthM = trackWidthM,
            WheelDiameterM = body["wheel_diameter_m"].AsPerWheel(Between(0.005, 1).UsuallyWithin(UsualSizeM)),
            EncoderCountsPerTurn = body["encoder_counts_per_turn"].AsNumber(Between(4, 1e6)),
        };
        body["radius_m"].AsNumber(Between(trackWidthM / 2, 2).Because("the circle holds the wheels, so its radius is half the track width or more"));
        return spec with
        {
            GripMS2 = body.OptionalNumber("grip_m_s2", Between(0.2, 15)) ?? spec.GripMS2,
            BacklashM = body.OptionalNumber("backlash_m", Between(0, 0.02)) ?? spec.BacklashM,
            MassOffsetM = body.OptionalNumber("mass_offset_m", Between(0, spec.RadiusM).Because("a distance, ahead or behind, within radius_m")),
        };
    }

    private static LimitsSpec ReadLimits(TomlValue value)
    {
        TomlTable limits = value.AsTable("speed_m_s", "turn_rate_rad_s");
        Bounds speed = limits["speed_m_s"].AsBounds(Between(-5, 5));
        return new LimitsSpec
        {
            SpeedMS = speed is { Min: <= 0, Max: > 0 }
                ? speed
                : throw limits["speed_m_s"].Error($"{limits["speed_m_s"].Name} must run from 0 or less to more than 0, so that the robot can both stop and drive."),
            TurnRateRadS = limits["turn_rate_rad_s"].AsNumber(Above(0, 7).Because("the gyro reads up to 500 degrees a second")),
        };
    }

    private static MotorsSpec ReadMotors(TomlValue value)
    {
        TomlTable motors = value.AsTable(
            "full_duty_speed_m_s", "speed_tolerance", "mismatch", "time_constant_s", "dead_band", "dead_band_tolerance",
            "pack_drop");
        MotorsSpec spec = new()
        {
            FullDutySpeedMS = motors["full_duty_speed_m_s"].AsNumber(Between(0.01, 10)),
            SpeedTolerance = motors["speed_tolerance"].AsNumber(Between(0, 0.5)),
            Mismatch = motors["mismatch"].AsNumber(Between(0, 0.3)),
            TimeConstantS = motors["time_constant_s"].AsBounds(Between(0.005, 2)),
            DeadBand = motors["dead_band"].AsNumber(Between(0, 0.5)),
        };
        return spec with
        {
            DeadBandTolerance = motors.OptionalNumber("dead_band_tolerance", Between(0, 0.2)) ?? spec.DeadBandTolerance,
            PackDrop = motors.OptionalNumber("pack_drop", Between(0, 0.5)) ?? spec.PackDrop,
        };
    }

    private static LoopSpec ReadLoop(TomlValue value, bool hasHeartbeat)
    {
        TomlTable loop = value.AsTable("period_s", "longest_hold_s", "longest_latency_s", "shortest_hold_s", "jitter_s", "read_skew_s", "command_timeout_s");
        double periodS = loop["period_s"].AsNumber(Above(0, LongestPeriodS));
        if (Math.Round(periodS / TickS, 7) is var ticks && (ticks < 1 || !double.IsInteger(ticks)))
        {
            throw loop["period_s"].Error(FormattableString.Invariant($"{loop["period_s"].Name} is {periodS}, but it must be a multiple of 10 ms (0.01), the board's clock tick."));
        }

        double latencyS = loop["longest_latency_s"].AsNumber(Above(0, periodS).Because("period_s"));
        (double? shortestHoldS, double holdS) = hasHeartbeat ? ReadCircuitHolds(loop, periodS, latencyS) : ReadBurstHolds(loop, periodS);
        return new LoopSpec
        {
            PeriodS = periodS,
            LongestHoldS = holdS,
            LongestLatencyS = latencyS,
            ShortestHoldS = shortestHoldS,
            JitterS = loop.OptionalNumber("jitter_s", Above(0, periodS / 2).Because("half of period_s")),
            ReadSkewS = loop.OptionalNumber("read_skew_s", Between(0, latencyS).Because("longest_latency_s")),
            CommandTimeoutS = loop.OptionalNumber("command_timeout_s", Between(periodS, 2).Because("a command lasts for at least period_s")),
        };
    }

    private static (double? ShortestS, double LongestS) ReadCircuitHolds(TomlTable loop, double periodS, double latencyS)
    {
        // Rounded, because 0.05 + 0.02 is a little more than 0.07 in binary.
        Allowed longEnough = Between(Math.Round(periodS + latencyS, 12), 1).Because("a command is held for period_s plus longest_latency_s");
        double longestS = loop["longest_hold_s"].AsNumber(longEnough);
        return (loop.OptionalNumber("shortest_hold_s", Between(periodS, longestS).Because("period_s to longest_hold_s")), longestS);
    }

    private static (double? ShortestS, double LongestS) ReadBurstHolds(TomlTable loop, double periodS)
    {
        const string Reason = "with no heartbeat circuit each command is one burst";
        loop["period_s"].AsNumber(Between(BurstHold.ShortestPeriodS, BurstHold.LongestPeriodS).Because(Reason));
        loop["longest_latency_s"].AsNumber(Between(BurstHold.ShortestLatencyS, periodS).Because(Reason));
        double holdS = BurstHold.HoldS(periodS);
        string advice = $"{Reason}, whose length follows from period_s: leave this key out";
        loop.OptionalNumber("shortest_hold_s", Between(holdS, holdS).Because(advice));
        return (holdS, loop.OptionalNumber("longest_hold_s", Between(holdS, 1).Because(advice)) ?? holdS);
    }

    private static PoseSpec ReadPose(TomlValue value)
    {
        TomlTable pose = value.AsTable("initial_error_m", "drift_per_m", "largest_error_m", "initial_error_rad", "heading_drift_per_m", "heading_drift_per_rad", "gyro_weight");
        double largestErrorM = pose["largest_error_m"].AsNumber(Above(0, 2));
        PoseSpec spec = new()
        {
            InitialErrorM = pose["initial_error_m"].AsNumber(Between(0, largestErrorM).Because("largest_error_m")),
            DriftPerM = pose["drift_per_m"].AsNumber(Between(0, 0.3)),
            LargestErrorM = largestErrorM,
        };
        if (spec.InitialErrorM == largestErrorM)
        {
            throw pose["initial_error_m"].Error($"{pose["initial_error_m"].Name} must be less than largest_error_m, or the robot could never move.");
        }

        return spec with
        {
            InitialErrorRad = pose.OptionalNumber("initial_error_rad", Between(0, 0.5)) ?? spec.InitialErrorRad,
            HeadingDriftPerM = pose.OptionalNumber("heading_drift_per_m", Between(0, 0.5)) ?? spec.HeadingDriftPerM,
            HeadingDriftPerRad = pose.OptionalNumber("heading_drift_per_rad", Between(0, 0.3)) ?? spec.HeadingDriftPerRad,
            GyroWeight = pose.OptionalNumber("gyro_weight", Between(0, 1)) ?? spec.GyroWeight,
        };
    }

    private static SignsSpec ReadSigns(TomlTable robot)
    {
        TomlTable signs = robot.OptionalTable("signs", "left_motor", "right_motor", "left_encoder", "right_encoder", "gyro");
        int Sign(string key) => signs.Optional(key) is not { } sign ? 1 : sign.AsNumber() is 1 or -1 ? sign.AsInteger(-1, 1) : throw sign.Error($"{sign.Name} must be 1 or -1.");
        return new SignsSpec
        {
            LeftMotor = Sign("left_motor"),
            RightMotor = Sign("right_motor"),
            LeftEncoder = Sign("left_encoder"),
            RightEncoder = Sign("right_encoder"),
            Gyro = Sign("gyro"),
        };
    }

    private static FilterSpec ReadFilter(TomlTable robot, BodySpec body)
    {
        TomlTable filter = robot.OptionalTable("filter", "gamma", "steering_m", "obstacle_radius_m", "largest_coordinate_m");
        FilterSpec usual = new();
        return new FilterSpec
        {
            Gamma = filter.OptionalNumber("gamma", Between(0.05, 1)) ?? usual.Gamma,
            SteeringM = filter.OptionalNumber("steering_m", Between(0, body.RadiusM / 3).Because("a third of the body's radius")),
            ObstacleRadiusM = filter.Optional("obstacle_radius_m")?.AsBounds(Between(0, 20)) ?? usual.ObstacleRadiusM,
            LargestCoordinateM = filter.OptionalNumber("largest_coordinate_m", Between(1, 1000)) ?? usual.LargestCoordinateM,
        };
    }

    private static FloorSpec ReadFloor(TomlTable robot, BodySpec body)
    {
        TomlTable floor = robot.OptionalTable("floor", "bump_m", "rug_share");
        Allowed bump = Between(0, FloorSpec.HighestBumpM(body)).Because("a third of the wheel's radius");
        return new FloorSpec
        {
            BumpM = floor.OptionalNumber("bump_m", bump) ?? 0,
            RugShare = floor.OptionalNumber("rug_share", Between(0, 0.1)) ?? 0,
        };
    }

    private static GuidanceSpec ReadGuidance(TomlTable robot)
    {
        TomlTable guidance = robot.OptionalTable("guidance", "stand_off_m", "patience_s");
        return new GuidanceSpec { StandOffM = guidance.OptionalNumber("stand_off_m", Between(0, 1)), PatienceS = guidance.OptionalNumber("patience_s", Between(1, 3600)) };
    }
}
