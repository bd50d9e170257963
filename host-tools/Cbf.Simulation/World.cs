using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>
/// Everything outside the board: the plant, the clock, the camera, the driver and the referee. A bench sets the plant's duties,
/// moves time forward, and passes on what the camera and the driver send.
/// </summary>
public sealed class World
{
    /// <summary>The plant moves, and is judged, in steps of at most this.</summary>
    public const long TraceStepMicros = 4_000;

    public const double WaypointRadiusM = 0.05;

    /// <summary>A robot that has not calibrated its gyro by now never will, so the scenario starts without it.</summary>
    public const long StartUpMicros = 10_000_000;

    /// <summary>A run goes on for this long after the robot has disarmed, to see it come to rest.</summary>
    private const long SettleMicros = 1_500_000;

    /// <summary>Any number that parts the gyro chip's draws from the bench's.</summary>
    private const int ImuSeed = 0x2545F491;

    private readonly Scenario _scenario;
    private readonly Ground _ground;
    private readonly IRunObserver? _observer;
    private readonly Queue<InjectedFault> _pushes;
    private readonly InjectedFault[] _lifts;
    private long _armedAt = -1, _endsAt = long.MaxValue, _nextTrace;
    private double _minClearanceM = double.PositiveInfinity, _minClearanceAtS, _poseBoundUse, _lastPeriodAtS;
    private double? _goalTimeS, _firstWarningAtS, _firstContactAtS;
    private int _waypoint, _periods, _insidePeriods, _latePeriods, _filteredPeriods;
    private State _state;
    private Activity _activity;
    private Fault _fault;
    private Warnings _warnings;
    private int _doubtPeriods, _frozenPeriods;
    private bool _isInDoubt, _wasInside, _isStuckAtBump;

    public World(Scenario scenario, IRunObserver? observer = null)
    {
        _scenario = scenario;
        _observer = observer;
        _ground = new Ground(scenario);
        _lifts = [.. scenario.Faults.Where(fault => fault.Kind == FaultKind.Lift)];
        _pushes = new(scenario.Faults.Where(fault => fault.Kind == FaultKind.Push).OrderBy(fault => fault.AtS));
        Spec = scenario.Plant ?? PlantSpec.Nominal(scenario.Robot);
        Plant = new Plant(Spec, scenario.Start, scenario.Robot.Body.EncoderCountsPerTurn, scenario.Robot);
        Imu = new SimulatedImu(Plant, Spec, new Random(scenario.Seed ^ ImuSeed));
        Random = new Random(scenario.Seed);
        Camera = new Camera(scenario.PoseFixes, new Random(Random.Next()));
        Driver = new Driver(scenario, _ground, new Random(Random.Next()));
    }

    public PlantSpec Spec { get; }
    internal RobotSpec Robot => _scenario.Robot;
    public Plant Plant { get; }
    internal SimulatedImu Imu { get; }
    public Camera Camera { get; }
    public Driver Driver { get; }

    /// <summary>For the bench's own draws: sensor noise and timing.</summary>
    public Random Random { get; }

    /// <summary>Since power-on.</summary>
    public long NowMicros { get; private set; }
    public bool HasStarted => _armedAt >= 0;

    /// <summary>Since <see cref="Start"/>.</summary>
    public double TimeS => (NowMicros - _armedAt) / 1e6;

    /// <summary>The scenario's time is up, or the robot has disarmed and had time to stop.</summary>
    public bool IsOver => NowMicros >= _endsAt;

    /// <summary>Starts the scenario's clock, the camera and the referee. Call it on arming the robot.</summary>
    public void Start()
    {
        _armedAt = _nextTrace = NowMicros;
        _endsAt = NowMicros + (long)Math.Round(_scenario.DurationS * 1e6);
        Camera.Start(NowMicros);
        Plant.LetGo();
        Judge();
    }

    public void AdvanceTo(long micros)
    {
        while (NowMicros < micros)
        {
            long next = Math.Min(micros, HasStarted ? Math.Min(_nextTrace, Camera.NextShotMicros) : NowMicros + TraceStepMicros);
            Plant.Advance((next - NowMicros) / 1e6);
            Imu.Advance(NowMicros, next);
            NowMicros = next;
            if (HasStarted)
            {
                Judge();
            }
        }
    }

    /// <summary>Notes what the controller did in a period; call it with the world at that period's sample. Periods before <see cref="Start"/> are ignored.</summary>
    public void Record(in PeriodRecord period)
    {
        if (!HasStarted)
        {
            return;
        }

        _periods++;
        _insidePeriods += period.Activity == Activity.Inside ? 1 : 0;
        _latePeriods += period.IsLate ? 1 : 0;
        _filteredPeriods += period.Limit is Limit.Barrier or Limit.HoldAndBrake ? 1 : 0;
        _doubtPeriods += period.IsPoseInDoubt ? 1 : 0;
        _frozenPeriods += period.AreFixesFrozen ? 1 : 0;
        _isInDoubt = period.IsPoseInDoubt;
        _wasInside = period.Activity == Activity.Inside || (_wasInside && period.Activity == Activity.Blocked);
        (_state, _activity, _lastPeriodAtS) = (period.State, period.Activity, TimeS);
        _isStuckAtBump |= _fault == Fault.None && period.Fault == Fault.Stalled && Plant.IsAtBump;
        _fault = _fault == Fault.None ? period.Fault : _fault;
        _warnings |= period.Warnings;
        if ((period.Warnings & (Warnings.Tilted | Warnings.Creeping)) != 0 || period.IsPoseInDoubt || period.Fault != Fault.None)
        {
            _firstWarningAtS ??= TimeS;
        }

        if (period.State == State.Faulted || period.Activity is Activity.Arrived or Activity.Blocked)
        {
            _endsAt = Math.Min(_endsAt, NowMicros + SettleMicros);
        }

        (Pose truth, Pose estimate) = (Plant.Pose, period.Estimate);
        double offset = Math.Sqrt(Squared(truth.XM - estimate.XM, truth.YM - estimate.YM));
        double twist = Math.Abs(Math.IEEERemainder(truth.HeadingRad - estimate.HeadingRad, 2 * Math.PI));
        _poseBoundUse = Math.Max(_poseBoundUse, Math.Max(offset / period.PoseErrorM, twist / period.HeadingErrorRad));
        _observer?.OnPeriod(TimeS, period);
    }

    public RunResult Result() => new()
    {
        MinClearanceM = _minClearanceM,
        MinClearanceAtS = _minClearanceAtS,
        GoalTimeS = _goalTimeS,
        DurationS = TimeS,
        FinalSpeedMS = Math.Max(
            Math.Abs(Plant.SpeedMS), Math.Max(Math.Abs(Plant.Left.SpeedMS), Math.Abs(Plant.Right.SpeedMS))),
        Activity = _activity,
        State = _state,
        LastPeriodAtS = _lastPeriodAtS,
        Fault = _fault,
        InsidePeriods = _insidePeriods,
        LatePeriods = _latePeriods,
        FilteredPeriods = _filteredPeriods,
        Periods = _periods,
        PoseBoundUse = _poseBoundUse,
        DoubtPeriods = _doubtPeriods,
        FrozenPeriods = _frozenPeriods,
        Warnings = _warnings,
        FirstWarningAtS = _firstWarningAtS,
        FirstContactAtS = _firstContactAtS,
        IsStuckAtBump = _isStuckAtBump,
        BumpsCrossed = Plant.BumpsCrossed,
        WasOnSlope = Spec is { Kind: PlantKind.Physical, Terrain.Slope.AngleRad: > 0 },
        EndedInDoubt = _isInDoubt,
        EndedInside = _wasInside,
    };

    private void Judge()
    {
        while (_pushes.TryPeek(out InjectedFault? push) && push.AtS <= TimeS)
        {
            Plant.Push(_pushes.Dequeue().ByM);
        }

        if (_lifts.Length > 0)
        {
            Plant.IsLifted = _lifts.Any(lift => lift.AtS <= TimeS && TimeS - lift.AtS < (lift.DurationS ?? double.MaxValue));
        }

        Pose pose = Plant.Pose;
        double clearance = _ground.ClearanceM(pose.XM, pose.YM);
        if (clearance < _minClearanceM)
        {
            (_minClearanceM, _minClearanceAtS) = (clearance, TimeS);
        }

        if (clearance < 0)
        {
            _firstContactAtS ??= TimeS;
        }

        IReadOnlyList<Point> waypoints = _scenario.WaypointsM;
        while (_scenario.Driver == DriverKind.Waypoints && _waypoint < waypoints.Count && IsAt(waypoints[_waypoint], pose))
        {
            _goalTimeS = ++_waypoint == waypoints.Count ? TimeS : null;
        }

        Camera.Watch(NowMicros, pose);
        if (NowMicros == _nextTrace)
        {
            _nextTrace += TraceStepMicros;
            _observer?.OnMotion(TimeS, pose, clearance);
        }
    }

    private static bool IsAt(Point waypoint, Pose pose) => Squared(waypoint.X - pose.XM, waypoint.Y - pose.YM) <= WaypointRadiusM * WaypointRadiusM;

    private static double Squared(double dx, double dy) => (dx * dx) + (dy * dy);
}
