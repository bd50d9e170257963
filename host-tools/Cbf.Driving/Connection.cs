using Cbf.Core.Guidance;
using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Driving;

/// <summary>A robot, real or virtual, that is being watched and recorded, with its source of pose fixes.</summary>
internal sealed class Connection : IDisposable
{
    /// <summary>How long a tracker may take over its first fix. A camera has to open, and find its markers.</summary>
    private const double TrackerStartS = 6;

    private readonly List<Recording> recordings = [];

    /// <summary>The virtual robots for which the guarantee should have held.</summary>
    private readonly List<VirtualRobot> judged = [];
    private readonly string logPath;
    private Pilot? pilot;
    private volatile bool usesScenarioFixes = true;

    private Connection(
        BoardLink link, VirtualRobot? simulated, Scenario scenario, FirmwareConfiguration firmware, string logPath) =>
        (Link, Virtual, Scenario, Firmware, this.logPath) = (link, simulated, scenario, firmware, logPath);

    /// <summary>Raised for each period, on the thread that runs the link.</summary>
    public event Action<Telemetry>? Recorded;

    /// <summary>Raised in place of <see cref="Recorded"/> while the board is being sent a configuration.</summary>
    public event Action? Waited;

    public BoardLink Link { get; private set; }
    public VirtualRobot? Virtual { get; private set; }
    public Scenario Scenario { get; private set; }
    public FirmwareConfiguration Firmware { get; private set; }

    /// <summary>The configuration was sent as an upload, which a reset ends.</summary>
    public bool IsUploaded { get; private set; }

    /// <summary>One for each configuration that the robot has run, the present one last.</summary>
    public IReadOnlyList<Recording> Recordings => recordings;
    public Recording Recording => recordings[^1];

    /// <summary>There is one from <see cref="Begin"/> on.</summary>
    public Pilot Pilot => pilot ?? throw new InvalidOperationException("The connection has not begun.");

    /// <summary>Tells each pilot of a stop that has been asked for, and has yet to be given to it.</summary>
    public Func<bool>? IsStopComing { get; set; }

    /// <summary>The source of pose fixes, if any. It takes the place of a virtual robot's simulated fixes.</summary>
    public ITracker? Tracker { get; private set; }
    public CameraTracker? Camera => Tracker as CameraTracker;

    /// <summary>
    /// Arming would take the robot to be on its start pose, though a tracker that is still starting may know better.
    /// </summary>
    public bool AwaitsFirstFix =>
        Tracker is { HasEnded: false } && recordings is [{ Fixes.Received: 0, TimeS: < TrackerStartS }];

    /// <summary>Whether fixes come with no help from the driver.</summary>
    public bool IsTracked =>
        Tracker is not null || (Virtual is not null && Scenario.PoseFixes is not null && usesScenarioFixes);

    /// <summary>A virtual robot's true closest approach. It leaves out what <see cref="HasExperimented"/> names.</summary>
    public double? MinClearanceM => judged.Min(robot => (double?)robot.MinClearanceM);

    /// <summary>The filter was switched off on the way, or on again inside a keep-out.</summary>
    public bool HasExperimented { get; private set; }

    /// <summary>What the user should know now.</summary>
    public IEnumerable<Advice> Advice =>
        Driving.Advice.For(Link.Latest, Recording.Fixes).Concat(Tracker?.Problem is { } problem ? [problem] : []);

    public static Connection To(BoardLink link, Scenario scenario, FirmwareConfiguration firmware, string logPath) =>
        new(link, null, scenario, firmware, logPath);

    public static Connection ToVirtual(
        Scenario scenario, FirmwareConfiguration firmware, string logPath, CancellationToken cancellation)
    {
        (VirtualRobot robot, BoardLink link) = SwitchOn(scenario, firmware, cancellation);
        return new Connection(link, robot, scenario, firmware, logPath) { judged = { robot } };
    }

    /// <summary>Call it before <see cref="Begin"/>.</summary>
    public void TrackWith(ITracker? tracker)
    {
        Tracker = tracker;
        Virtual?.Moved += truth => Camera?.Film(truth);
    }

    /// <summary>
    /// Starts a log and a pilot, after giving the board a new control loop if there is a <paramref name="restart"/>.
    /// With the board's <paramref name="storage"/>, the configuration is stored for good.
    /// </summary>
    public void Begin(RestartOptions? restart, BoardStatus? storage = null)
    {
        string path = recordings.Count == 0
            ? logPath
            : Path.ChangeExtension(logPath, $"{recordings.Count + 1}{Path.GetExtension(logPath)}");
        Recording recording = new(Link, Firmware, path, awaitsRestart: restart is not null);
        recordings.LastOrDefault()?.Dispose();
        recordings.Add(recording);
        recording.Recorded += Pass;
        recording.Waited += () => Waited?.Invoke();
        if (restart is { } options)
        {
            RestartBoard(options, storage);
        }

        pilot = new Pilot(Link, Firmware.Configuration, recording.Log)
        {
            Planner = PlannerFor(Scenario),
            IsStopComing = () => IsStopComing?.Invoke() == true,
        };
        pilot.Fixes.Tracker = TakeFix;
        if (Scenario.PoseFixes is { } fixes && IsTracked)
        {
            // A robot may rightly stand until its next fix.
            pilot.PatienceS += fixes.PeriodS;
        }
    }

    /// <summary>Begins anew, with another scenario if one is given. If the board refuses, all goes on as it was.</summary>
    public void Restart(
        RestartOptions options, Scenario? scenario = null, FirmwareConfiguration? firmware = null, BoardStatus? storage = null)
    {
        (Scenario former, FirmwareConfiguration formerFirmware) = (Scenario, Firmware);
        (Scenario, Firmware) = (scenario ?? former, firmware ?? formerFirmware);
        bool hadLeftStart = Link.Latest.Is(Conditions.LeftStart);
        try
        {
            Begin(options, storage);
        }
        catch (InputException refusal)
        {
            (Scenario, Firmware) = (former, formerFirmware);
            if (Link.Latest.Hash != Firmware.Configuration.Hash || (hadLeftStart && !Link.Latest.Is(Conditions.LeftStart)))
            {
                // A new pilot would know nothing of that, and would arm it.
                throw new LinkLostException(
                    $"the board on {Link.Name} has restarted, or lost its configuration, during the change. "
                    + "Give it your scenario with cbf send, and put the robot on its start pose.",
                    refusal);
            }

            Begin(restart: null);
            throw;
        }
    }

    /// <summary>Gives a disarmed robot other keep-outs on the same axes: for good, unless its firmware is too old for that.</summary>
    public void Rezone(Scenario scenario, FirmwareConfiguration firmware)
    {
        Restart(RestartOptions.SameAxes, scenario, firmware, Link.AskStatus());
        Virtual?.JudgeBy(scenario);

        // A fix that has waited through the store would be refused as too old, and the camera would be blamed.
        _ = Camera?.Take();
    }

    /// <summary>Makes sure that a disarmed robot keeps its configuration after a reset. False if its firmware is too old.</summary>
    public bool TryKeep()
    {
        if (Link.AskStatus() is not { } storage)
        {
            return false;
        }

        if (!Link.Keeps(Firmware, storage))
        {
            Restart(RestartOptions.None, storage: storage);
        }

        IsUploaded = false;
        return true;
    }

    /// <summary>
    /// Puts a new virtual robot in the place of this one. No board takes an unguarded filter over the link.
    /// </summary>
    public void Replace(Scenario scenario, FirmwareConfiguration firmware, CancellationToken cancellation)
    {
        (VirtualRobot robot, BoardLink link) = SwitchOn(scenario, firmware, cancellation);
        Virtual!.Dispose();
        (Virtual, Link, Scenario, Firmware) = (robot, link, scenario, firmware);
        TrackWith(Tracker);
        if (firmware.IsGuaranteed && robot.Truth.ClearanceM > 0)
        {
            judged.Add(robot);
        }
        else
        {
            HasExperimented = true;
        }

        Begin(RestartOptions.None);
    }

    /// <summary>Two trackers would contradict each other, so a driver's own fixes end the simulated ones.</summary>
    public void EndScenarioFixes() => usesScenarioFixes = false;

    public void Dispose()
    {
        recordings.LastOrDefault()?.Dispose();
        Link.Dispose();
        Virtual?.Dispose();
    }

    private static (VirtualRobot Robot, BoardLink Link) SwitchOn(
        Scenario scenario, FirmwareConfiguration firmware, CancellationToken cancellation)
    {
        VirtualRobot robot = VirtualRobot.InRealTime(scenario, firmware);
        try
        {
            return (robot, robot.Connect(cancellation));
        }
        catch
        {
            robot.Dispose();
            throw;
        }
    }

    /// <summary>With the filter off the robot is to drive through whatever is in its way.</summary>
    private static Func<Point, IReadOnlyList<Point>, Route>? PlannerFor(Scenario scenario)
    {
        Lazy<RoutePlanner> planner = new(() => new RoutePlanner(scenario));
        return scenario.Filter == FilterMode.Off
            ? null
            : (from, goals) => planner.Value.Plan(from, goals, RouteFollower.LinkCapacity);
    }

    private void RestartBoard(RestartOptions options, BoardStatus? storage)
    {
        if (storage is not null)
        {
            bool hasRebooted = Link.Store(Firmware, storage, options);
            IsUploaded = false;
            if (hasRebooted)
            {
                throw new LinkLostException($"the board on {Link.Name} has stored the change, and has rebooted. "
                    + "It now takes the robot to be on its start pose, so put it there before you go on.");
            }

            return;
        }

        bool needsUpload = Link.Latest.Hash != Firmware.Configuration.Hash;
        Link.Restart(options, needsUpload ? Firmware : null);
        IsUploaded |= needsUpload;
    }

    private void Pass(Telemetry period)
    {
        Camera?.Camera.Tracker.Observe(period);
        Recorded?.Invoke(period);
    }

    private Order.Fix? TakeFix()
    {
        if (Tracker is not null)
        {
            return Tracker.Take();
        }

        bool isAwake = Link.Latest.State is not (State.StartUp or State.Calibrating);
        return IsTracked && isAwake ? Virtual!.TakeFix() : null;
    }
}
