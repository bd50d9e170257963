using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Tests;

/// <summary>
/// A connection as to a real board, on a bench whose time passes only as the test steps it. The robot has calibrated.
/// </summary>
internal sealed class Bench : IDisposable
{
    private readonly ScratchFolder folder = new();

    public Bench(Scenario scenario)
    {
        Wire = new BenchWire(scenario);
        Connection = Connection.To(Wire.Connect(), scenario, Wire.Firmware, folder.PathOf("run.cbflog"));
        Connection.Begin(RestartOptions.None);
        while (Now.State != State.Disarmed)
        {
            Connection.Pilot.Step();
        }
    }

    public BenchWire Wire { get; }
    public Connection Connection { get; }
    public Telemetry Now => Connection.Link.Latest;
    public long NowMs => Wire.NowMicros / 1000;

    public void Run(double seconds, Action eachPeriod = null)
    {
        for (long end = NowMs + (long)(seconds * 1000); NowMs < end; Connection.Pilot.Step())
        {
            eachPeriod?.Invoke();
        }
    }

    public void Give(params Order[] orders) => Array.ForEach(orders, Connection.Pilot.Give);

    /// <summary>A fix that is stamped with the last period, in which the robot had this pose.</summary>
    public Order.Fix FixAt(Pose pose) =>
        new(pose.XM, pose.YM, pose.HeadingRad, 0.01, 0.05, 0) { BoardMicros = Now.Inputs.TimeMicros };

    public void Dispose()
    {
        Connection.Dispose();
        folder.Dispose();
    }
}
