using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Driving;

/// <summary>Where the simulated robot really is, and how far its rim is from the nearest keep-out.</summary>
internal sealed record Truth(double TimeS, Pose Pose, double ClearanceM);

/// <summary>
/// The whole firmware on a virtual board in this process, on a thread of its own, with a referee and the scenario's
/// tracker. The scenario is the robot as it really is, which may differ from what its firmware believes.
/// </summary>
internal sealed class VirtualRobot : IRunObserver, IDisposable
{
    /// <summary>A robot that has moved by less than this at each look, for so long, is at rest.</summary>
    private const double StillM = 1e-5, SettledS = 0.15;
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly Camera tracker;
    private readonly Task running;
    private volatile Ground? redrawnGround;
    private volatile Truth truth;
    private double movedAtS, minClearanceM = double.PositiveInfinity;
    private bool isTracking;

    private VirtualRobot(Scenario scenario, FirmwareConfiguration firmware, Func<Board, IVirtualWire> connect)
    {
        truth = new Truth(0, scenario.Start, new Ground(scenario).ClearanceM(scenario.Start.XM, scenario.Start.YM));
        tracker = new Camera(scenario.PoseFixes, new Random(scenario.Seed));
        Board = StreamBench.BoardForAHost(scenario, firmware, this);
        Wire = connect(Board);
        running = Task.Factory.StartNew(
            Wire.RunBoard, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Raised on the board's thread, every few milliseconds.</summary>
    public event Action<Truth>? Moved;

    public IVirtualWire Wire { get; }

    /// <summary>Touch it only on a robot that runs <see cref="InTurns"/>, which stands still during the host's turn.</summary>
    public Board Board { get; }

    public Truth Truth => truth;

    public double MinClearanceM => Volatile.Read(ref minClearanceM);

    public static VirtualRobot InRealTime(Scenario scenario, FirmwareConfiguration firmware) =>
        new(scenario, firmware, board => new RealTimeWire(board, firmware.Configuration.Timing.PeriodMicros));

    /// <summary><paramref name="prepare"/> is called before the board is switched on.</summary>
    public static VirtualRobot InTurns(Scenario scenario, FirmwareConfiguration firmware, Action<Board>? prepare = null) =>
        new(scenario, firmware, board =>
        {
            prepare?.Invoke(board);
            return new TurnTakingWire(board);
        });

    /// <summary>Waits for the board's first telemetry.</summary>
    public BoardLink Connect(CancellationToken cancellation)
    {
        BoardLink link = new(Wire, cancellation);
        if (Board.Line is RadioLine)
        {
            link.SilenceMicros = WifiWire.PatienceMicros;
        }

        link.Connect();
        return link;
    }

    /// <summary>Has the referee judge by another scenario's keep-outs from now on.</summary>
    public void JudgeBy(Scenario scenario) => redrawnGround = new Ground(scenario);

    /// <summary>
    /// The newest of the scenario's fixes that has not been taken yet. The tracker starts at the first call.
    /// </summary>
    public Order.Fix? TakeFix()
    {
        lock (gate)
        {
            long now = Micros(truth.TimeS);
            if (!isTracking)
            {
                isTracking = true;
                tracker.Start(now);
            }

            if (!tracker.TryTake(now, out PoseFix fix))
            {
                return null;
            }

            double ageS = (now - fix.TakenMicros) / 1e6;
            return new Order.Fix(fix.Pose.XM, fix.Pose.YM, fix.Pose.HeadingRad, fix.ErrorM, fix.ErrorRad, ageS)
            {
                BoardMicros = Board.ClockAt(fix.TakenMicros),
            };
        }
    }

    /// <summary>Lets a robot that has just braked roll out, which may be its closest approach.</summary>
    public void AwaitRest() =>
        SpinWait.SpinUntil(() => running.IsCompleted || truth.TimeS - Volatile.Read(ref movedAtS) > SettledS, LongestStop);

    public void OnMotion(double timeS, Pose pose, double clearanceM)
    {
        lock (gate)
        {
            movedAtS = double.Hypot(pose.XM - truth.Pose.XM, pose.YM - truth.Pose.YM) > StillM ? timeS : movedAtS;
            truth = new Truth(timeS, pose, redrawnGround?.ClearanceM(pose.XM, pose.YM) ?? clearanceM);
            minClearanceM = Math.Min(minClearanceM, truth.ClearanceM);
            tracker.Watch(Micros(timeS), pose);
        }

        Moved?.Invoke(truth);
    }

    public void OnPeriod(double timeS, in PeriodRecord period)
    {
    }

    /// <summary>Switches the board off, and passes on whatever went wrong in it.</summary>
    public void Dispose()
    {
        Wire.Dispose();
        running.GetAwaiter().GetResult();
    }

    private static long Micros(double seconds) => (long)Math.Round(seconds * 1e6);
}
