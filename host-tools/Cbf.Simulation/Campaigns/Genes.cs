using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>
/// One run of a campaign, as a point in the cube of everything that the robot file leaves open. Each coordinate runs from
/// -1 to 1, so the corners of the cube are the corners of the tolerances, and a local search has somewhere to walk.
/// </summary>
public sealed class Genes
{
    /// <summary>A stall is within the claim but no part of ordinary driving, so only hostile runs have them, this often at most.</summary>
    private const double MostStalls = 0.03;

    /// <summary>
    /// How far a calibrated robot's battery, load and floor may be from those of its calibration: within the default
    /// allowance.
    /// </summary>
    private const double DayToDay = 0.08;

    private static readonly DriverKind[] HostileDrivers = [DriverKind.Ram, DriverKind.Reverse, DriverKind.Charge, DriverKind.Swerve, DriverKind.Random];
    private static readonly int Count = Enum.GetValues<Gene>().Length;

    private readonly double[] _values;
    private readonly DriverKind _driver;
    private readonly int _seed;

    private Genes(double[] values, DriverKind driver, int seed) => (_values, _driver, _seed) = (values, driver, seed);

    private enum Gene
    {
        Gain, LeftGain, RightGain, Lag, LeftLag, RightLag, LeftDeadBand, RightDeadBand, WheelSize, WheelDifference, Track,
        Hold, Latency, LatencySpread, Jitter, Skew, Stalls, GyroBias, GyroScale, StartError, StartDirection, StartHeading, WeaveSize, WeavePeriod,

        // Only the physical plant has these.
        Caster, Balance, Height, Inertia, Floor, Drag,
    }

    internal DriverKind Driver => _driver;

    private double this[Gene gene] => (int)gene < _values.Length ? _values[(int)gene] : 0;

    /// <summary>Every other draw is a corner. With <paramref name="driver"/> null, a hostile driver is drawn too.</summary>
    public static Genes Draw(Random random, DriverKind? driver) => Draw(random, driver, PlantKind.Ideal);

    internal static Genes Draw(Random random, DriverKind? driver, PlantKind kind)
    {
        bool isCorner = random.Next(2) == 0;
        double[] values = new double[kind == PlantKind.Physical ? Count : (int)Gene.Caster];
        for (int i = 0; i < values.Length; i++)
        {
            double value = (2 * random.NextDouble()) - 1;
            bool hasCorners = (Gene)i is not (Gene.StartDirection or Gene.WeaveSize or Gene.WeavePeriod);
            values[i] = isCorner && hasCorners ? Math.CopySign(1, value) : value;
        }

        return new Genes(values, driver ?? HostileDrivers[random.Next(HostileDrivers.Length)], random.Next());
    }

    /// <summary>A neighbour: a few coordinates moved, and now and then other noise.</summary>
    public Genes Mutate(Random random) => new(Nudge(_values, random), _driver, random.Next(4) == 0 ? random.Next() : _seed);

    /// <summary>A point of the cube, with about a fifth of its coordinates moved.</summary>
    internal static double[] Nudge(double[] values, Random random)
    {
        double step = Math.Pow(10, -1.5 * random.NextDouble()) * 2;
        double Moved(double value) => Math.Clamp(value + (step * ((2 * random.NextDouble()) - 1)), -1, 1);
        return [.. values.Select(value => random.Next(5) == 0 ? Moved(value) : value)];
    }

    /// <summary>The scenario that this run is. Saved to a file, it repeats the run exactly.</summary>
    public Scenario Apply(Scenario scenario) =>
        With(scenario, scenario.Plant?.Kind == PlantKind.Physical
            ? PhysicalPlantOf(scenario.Robot)
            : PlantOf(scenario.Robot));

    /// <summary>The share of the calibrated supply that <see cref="Vary"/> gives the robot.</summary>
    internal double SupplyShare => Around(Gene.Gain, DayToDay);

    /// <summary>As <see cref="Apply"/>, but with the scenario's own physical robot on another day.</summary>
    internal Scenario Vary(Scenario scenario)
    {
        PhysicalRobot own = PhysicalFit.Of(scenario.Plant!, scenario.Robot);
        return With(scenario, PlantOf(scenario.Robot) with
        {
            Kind = PlantKind.Physical,
            WheelDiameterM = own.WheelDiameterM,
            TrackWidthM = own.TrackWidthM,
            Motors = own.Motors with { SupplyV = (own.Motors.SupplyV ?? own.Motors.RatedV) * SupplyShare },
            Chassis = own.Chassis with
            {
                MassKg = own.Chassis.MassKg * Around(Gene.Lag, DayToDay),
                FloorFriction = own.Chassis.FloorFriction * Around(Gene.Floor, DayToDay),
                CasterFriction = own.Chassis.CasterFriction * Around(Gene.Drag, DayToDay),
            },
        });
    }

    private Scenario With(Scenario scenario, PlantSpec plant) => scenario with
    {
        Board = BoardKind.Direct,
        Seed = _seed,
        Driver = _driver,
        Plant = plant,
        Weave = new WeaveSpec { AmplitudeRad = Between(Gene.WeaveSize, 0, 1.6), PeriodS = Between(Gene.WeavePeriod, 0.3, 4) },
    };

    /// <summary>
    /// The battery and the load move speed and lag as on the ideal plant, less the room that physics takes for itself.
    /// </summary>
    private PlantSpec PhysicalPlantOf(RobotSpec robot)
    {
        Build build = new(this[Gene.Caster], this[Gene.Balance], this[Gene.Height], this[Gene.Inertia], this[Gene.Floor],
            this[Gene.Drag]);
        ChassisSpec chassis = PhysicalFit.Chassis(robot, build);

        // The tyres' creep has the other half of each drift.
        PoseSpec pose = robot.Pose with
        {
            DriftPerM = robot.Pose.DriftPerM / 2,
            HeadingDriftPerM = robot.Pose.HeadingDriftPerM / 2,
            HeadingDriftPerRad = robot.Pose.HeadingDriftPerRad / 2,
        };
        MotorsSpec motors = robot.Motors with
        {
            TimeConstantS = PhysicalFit.MiddleTimeConstantS(robot, PlantOf(robot with { Pose = pose }), chassis),
            DeadBandTolerance = robot.Motors.DeadBandTolerance - PhysicalFit.DragDuty(robot.Motors),
        };
        PlantSpec plant = PlantOf(robot with { Pose = pose, Motors = motors });
        return plant with
        {
            Kind = PlantKind.Physical,
            Chassis = chassis,
            Motors = PhysicalFit.Motors(robot, plant, chassis),
        };
    }

    private PlantSpec PlantOf(RobotSpec robot)
    {
        (BodySpec body, MotorsSpec motors, LoopSpec loop, PoseSpec pose) = (robot.Body, robot.Motors, robot.Loop, robot.Pose);
        PerWheel Each(double common, Gene left, Gene right) => new(common * Around(left, motors.Mismatch), common * Around(right, motors.Mismatch));
        double DeadBand(Gene gene) => Math.Max(0, motors.DeadBand + (this[gene] * motors.DeadBandTolerance));

        // Unequal wheels turn the robot by their difference over the track for each metre. Neither may be off by more than the drift.
        double difference = Math.Min(pose.DriftPerM / 2, pose.HeadingDriftPerM * body.TrackWidthM / 2 / (1 + pose.HeadingDriftPerRad));
        double size = Around(Gene.WheelSize, (pose.DriftPerM - difference) / (1 + difference));
        double latency = Between(Gene.Latency, loop.ReadSkewOrDefaultS, loop.LongestLatencyS);
        double startError = Between(Gene.StartError, 0, pose.InitialErrorM);
        (double sin, double cos) = Math.SinCos(Math.PI * this[Gene.StartDirection]);
        return PlantSpec.Nominal(robot) with
        {
            FullDutySpeedMS = Each(motors.FullDutySpeedMS * Around(Gene.Gain, motors.SpeedTolerance), Gene.LeftGain, Gene.RightGain),
            TimeConstantS = Each(Between(Gene.Lag, motors.TimeConstantS.Min, motors.TimeConstantS.Max), Gene.LeftLag, Gene.RightLag),
            DeadBand = new(DeadBand(Gene.LeftDeadBand), DeadBand(Gene.RightDeadBand)),
            WheelDiameterM = new(
                body.WheelDiameterM.Left * size * Around(Gene.WheelDifference, -difference),
                body.WheelDiameterM.Right * size * Around(Gene.WheelDifference, difference)),
            TrackWidthM = body.TrackWidthM * size / Around(Gene.Track, pose.HeadingDriftPerRad),
            HoldS = Between(Gene.Hold, loop.ShortestHoldOrDefaultS, loop.LongestHoldS),
            LatencyS = new(Between(Gene.LatencySpread, latency, loop.ReadSkewOrDefaultS), latency),
            JitterS = Between(Gene.Jitter, 0, loop.JitterOrDefaultS),
            ReadSkewS = Between(Gene.Skew, 0, loop.ReadSkewOrDefaultS),
            StallShare = _driver == DriverKind.Waypoints ? 0 : Between(Gene.Stalls, 0, MostStalls),

            // The MPU-6050's data sheet: 20 degrees a second, and 3 %.
            GyroBiasRadS = this[Gene.GyroBias] * 0.35,
            GyroScale = Around(Gene.GyroScale, 0.03),
            StartError = new Pose(startError * cos, startError * sin, this[Gene.StartHeading] * pose.InitialErrorRad),
        };
    }

    private double Around(Gene gene, double tolerance) => 1 + (this[gene] * tolerance);

    private double Between(Gene gene, double from, double to) =>
        Math.Clamp(from + ((to - from) * (this[gene] + 1) / 2), Math.Min(from, to), Math.Max(from, to));
}
