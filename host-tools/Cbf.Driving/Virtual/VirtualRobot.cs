using System.IO.Pipelines;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Driving;

/// <summary>Where the simulated robot really is, and how far its rim is from the nearest keep-out.</summary>
internal sealed record Truth(double TimeS, Pose Pose, double ClearanceM);

/// <summary>
/// The whole firmware on a virtual board, in real time on a thread of its own, with a referee and the scenario's
/// tracker.
/// </summary>
internal sealed class VirtualRobot : IRunObserver, IDisposable
{
    private const double SettledS = 0.15;
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly Camera tracker;
    private readonly BoardTimeWire wire;
    private readonly Task board;
    private volatile Ground ground;
    private volatile Truth truth;
    private double movedAtS, minClearanceM = double.PositiveInfinity;
    private bool isTracking;

    public VirtualRobot(Scenario scenario, FirmwareConfiguration firmware)
    {
        ground = new Ground(scenario);
        truth = new Truth(0, scenario.Start, ground.ClearanceM(scenario.Start.XM, scenario.Start.YM));
        tracker = new Camera(scenario.PoseFixes, new Random(scenario.Seed));

        // Inline, so that no byte waits for the thread pool.
        PipeOptions options = new(
            readerScheduler: PipeScheduler.Inline, writerScheduler: PipeScheduler.Inline, useSynchronizationContext: false);
        (Pipe up, Pipe down) = (new(options), new(options));
        Stream toBoard = up.Writer.AsStream();
        wire = new BoardTimeWire(
            new StreamWire("the virtual board", down.Reader.AsStream(), toBoard, toBoard),
            firmware.Configuration.Timing.PeriodMicros);
        board = Task.Factory.StartNew(
            () =>
            {
                using Stream toHost = down.Writer.AsStream();
                StreamBench.Run(scenario, firmware, up.Reader.AsStream(), toHost, Pace.RealTime, this);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    /// <summary>Raised on the board's thread, every few milliseconds.</summary>
    public event Action<Truth>? Moved;

    public IWire Wire => wire;

    public Truth Truth => truth;

    public double MinClearanceM => Volatile.Read(ref minClearanceM);

    /// <summary>Has the referee judge by another scenario's keep-outs from now on.</summary>
    public void JudgeBy(Scenario scenario) => ground = new Ground(scenario);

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

            return !tracker.TryTake(now, out PoseFix fix) ? null
                : new Order.Fix(
                    fix.Pose.XM, fix.Pose.YM, fix.Pose.HeadingRad, fix.ErrorM, fix.ErrorRad, (now - fix.TakenMicros) / 1e6)
                {
                    BoardMicros = Board.ClockAt(fix.TakenMicros),
                };
        }
    }

    /// <summary>Lets a robot that has just braked roll out, which may be its closest approach.</summary>
    public void AwaitRest() =>
        SpinWait.SpinUntil(() => board.IsCompleted || truth.TimeS - Volatile.Read(ref movedAtS) > SettledS, LongestStop);

    public void OnMotion(double timeS, Pose pose, double clearanceM)
    {
        lock (gate)
        {
            const double StillM = 1e-5;
            movedAtS = double.Hypot(pose.XM - truth.Pose.XM, pose.YM - truth.Pose.YM) > StillM ? timeS : movedAtS;
            truth = new Truth(timeS, pose, ground.ClearanceM(pose.XM, pose.YM));
            minClearanceM = Math.Min(minClearanceM, truth.ClearanceM);
            tracker.Watch(Micros(timeS), pose);
        }

        Moved?.Invoke(truth);
    }

    public void OnPeriod(double timeS, in PeriodRecord period) => wire.OnSample(Micros(timeS));

    /// <summary>Switches the board off, and passes on whatever went wrong in it.</summary>
    public void Dispose()
    {
        Wire.Dispose();
        board.GetAwaiter().GetResult();
    }

    private static long Micros(double seconds) => (long)Math.Round(seconds * 1e6);
}
