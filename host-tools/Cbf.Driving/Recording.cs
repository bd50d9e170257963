using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Driving;

/// <summary>Logs a board's periods under one configuration, and keeps the tallies that a summary needs.</summary>
internal sealed class Recording : IDisposable
{
    private readonly BoardLink link;
    private readonly int firstLoop;
    private long micros;
    private int lastTime;

    /// <param name="awaitsRestart">A log can be rerun only from a control loop's first step, so it waits for one that
    /// is coming.</param>
    public Recording(BoardLink link, FirmwareConfiguration firmware, string path, bool awaitsRestart)
    {
        (this.link, Path) = (link, path);
        firstLoop = link.Restarts + (awaitsRestart ? 1 : 0);
        Log = LogWriter.Create(path, firmware.Blob);
        Timing = new LoopTiming(firmware.Configuration.Timing);
        Wheels = new WheelOdometry(firmware.Configuration.Odometry);
        link.Received += Take;
    }

    /// <summary>Raised once the tallies include the period.</summary>
    public event Action<Telemetry>? Recorded;

    /// <summary>Raised for the old loop's periods while the restart is awaited, which an upload can make long.</summary>
    public event Action? Waited;

    public string Path { get; }
    public LogWriter Log { get; }
    public LoopTiming Timing { get; }
    public WheelOdometry Wheels { get; }
    public FixWatch Fixes { get; } = new();
    public int Periods { get; private set; }
    public double TimeS => micros / 1e6;

    /// <summary>The first that the robot latched.</summary>
    public Fault Fault { get; private set; }

    /// <summary>All that the robot gave at some time.</summary>
    public Warnings Warnings { get; private set; }

    public void Dispose()
    {
        link.Received -= Take;
        Log.Dispose();
    }

    private void Take(Telemetry period, ReadOnlySpan<byte> frame)
    {
        if (link.Restarts < firstLoop)
        {
            Waited?.Invoke();
            return;
        }

        Log.Write(frame);
        Timing.Take(period);
        Fixes.Take(period);
        Wheels.Take(period);
        if (Periods > 0)
        {
            // The board's clock goes back when it reboots.
            micros += Math.Max(0, period.Inputs.TimeMicros - lastTime);
        }

        Periods++;
        lastTime = period.Inputs.TimeMicros;
        Fault = Fault == Fault.None ? period.Fault : Fault;
        Warnings |= period.Warnings;
        Recorded?.Invoke(period);
    }
}
