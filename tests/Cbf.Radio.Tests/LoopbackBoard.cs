using System.Diagnostics;
using System.IO.Pipelines;
using System.Net;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Radio.Tests;

/// <summary>A virtual board in real time, with its radio on a real port of this computer's.</summary>
internal sealed class LoopbackBoard : IRunObserver, IDisposable
{
    public static readonly FirmwareConfiguration Firmware = FirmwareConfiguration.Of(ScenarioFile.Default);

    private readonly LoopbackRadio port = new("127.0.0.1:0");
    private readonly Pipe serial = new();
    private readonly Task running;
    private Tuple<Pose, long> seen;

    public LoopbackBoard(RadioKey key, string robotName, RadioSpec air = null)
    {
        Board board = StreamBench.BoardForAHost(ScenarioFile.Default with { Radio = air }, Firmware, this, WifiSettings.ForVirtualBoard(key, robotName));
        running = Task.Factory.StartNew(
            () => StreamBench.Run(board, serial.Reader.AsStream(), Stream.Null, Pace.RealTime, default, port),
            TaskCreationOptions.LongRunning);
    }

    public IPEndPoint Address => port.Address;

    public double MinClearanceM { get; private set; } = double.PositiveInfinity;

    /// <summary>The true pose, as a tracker on the host would give it: with its age, and not the board's time.</summary>
    public Order.Fix Look()
    {
        (Pose pose, long at) = Volatile.Read(ref seen);
        return new Order.Fix(pose.XM, pose.YM, pose.HeadingRad, 0.012, 0.03, Stopwatch.GetElapsedTime(at).TotalSeconds);
    }

    public void OnMotion(double timeS, Pose pose, double clearanceM)
    {
        Volatile.Write(ref seen, Tuple.Create(pose, Stopwatch.GetTimestamp()));
        MinClearanceM = Math.Min(MinClearanceM, clearanceM);
    }

    public void OnPeriod(double timeS, in PeriodRecord period)
    {
    }

    public void Dispose()
    {
        serial.Writer.Complete();
        running.Wait();
        port.Dispose();
    }
}
