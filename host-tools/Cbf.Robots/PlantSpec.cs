namespace Cbf.Robots;

public enum PlantKind
{
    /// <summary>The controller's own model: motors that lag behind a dead band, on wheels that never slip.</summary>
    Ideal,

    /// <summary>A rigid body with DC motors, gears and tyres.</summary>
    Physical,
}

/// <summary>One simulated robot. It may lie outside the robot file's tolerances, to see what happens then.</summary>
public sealed record PlantSpec
{
    public PlantKind Kind { get; init; }

    /// <summary>Of the physical plant. Left out, one that suits the robot file.</summary>
    public ChassisSpec? Chassis { get; init; }

    /// <summary>
    /// Of the physical plant. Left out, motors that give the chassis the speed, time constant and dead band below.
    /// </summary>
    public GearmotorSpec? Motors { get; init; }

    /// <summary>Of the physical plant. Left out, the floor is bare and level.</summary>
    internal TerrainSpec? Terrain { get; init; }

    /// <summary>Of the physical plant. Left out, the supply is steady.</summary>
    internal PackSpec? Pack { get; init; }

    public required PerWheel FullDutySpeedMS { get; init; }
    public required PerWheel TimeConstantS { get; init; }
    public required PerWheel DeadBand { get; init; }
    public required PerWheel WheelDiameterM { get; init; }
    public required double TrackWidthM { get; init; }

    /// <summary>When the heartbeat circuit brakes.</summary>
    public required double HoldS { get; init; }

    /// <summary>The range that each period's latency is drawn from.</summary>
    public required Bounds LatencyS { get; init; }

    /// <summary>Each sample comes up to this late.</summary>
    public required double JitterS { get; init; }

    /// <summary>The right encoder is read up to this long after the left.</summary>
    public required double ReadSkewS { get; init; }

    /// <summary>The share of periods in which the firmware stalls until the heartbeat circuit has braked; 0 to 1.</summary>
    public required double StallShare { get; init; }

    /// <summary>
    /// Of the virtual board: how many times as long its chip takes as an ESP32 is estimated to, whatever the robot file
    /// promises. It replaces <see cref="LatencyS"/>.
    /// </summary>
    public double? ChipSlowness { get; init; }
    public required double GyroBiasRadS { get; init; }

    /// <summary>Standard deviation of one reading.</summary>
    public required double GyroNoiseRadS { get; init; }
    public required double GyroScale { get; init; }

    /// <summary>The true start pose less the scenario's.</summary>
    public required Pose StartError { get; init; }

    /// <summary>The middle of the tolerances, with an ordinary gyro. A <c>[plant]</c> table changes the keys that it names.</summary>
    public static PlantSpec Nominal(RobotSpec robot)
    {
        static PerWheel Both(double value) => new(value, value);
        MotorsSpec motors = robot.Motors;
        LoopSpec loop = robot.Loop;
        return new PlantSpec
        {
            FullDutySpeedMS = Both(motors.FullDutySpeedMS),
            TimeConstantS = Both((motors.TimeConstantS.Min + motors.TimeConstantS.Max) / 2),
            DeadBand = Both(motors.DeadBand),
            WheelDiameterM = robot.Body.WheelDiameterM,
            TrackWidthM = robot.Body.TrackWidthM,
            HoldS = loop.LongestHoldS,
            LatencyS = new(loop.LongestLatencyS / 2, loop.LongestLatencyS * 3 / 4),
            JitterS = 0,
            ReadSkewS = 0,
            StallShare = 0,
            GyroBiasRadS = 0.02,
            GyroNoiseRadS = 0.001,
            GyroScale = 1,
            StartError = default,
        };
    }

    /// <summary>A scenario on the given kind of plant, with all else as it was.</summary>
    internal static Scenario Choose(Scenario scenario, PlantKind kind) => kind == (scenario.Plant?.Kind ?? PlantKind.Ideal)
        ? scenario
        : scenario with { Plant = (scenario.Plant ?? Nominal(scenario.Robot)) with { Kind = kind } };
}
