using Cbf.Core.Link;
using Cbf.Driving;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Tests;

/// <summary>
/// A cable to the whole firmware on a virtual board. Host and board take turns, a period at a time, so a test is
/// deterministic and waits for no clock. Each direction can be tampered with.
/// </summary>
internal sealed class BenchWire : IWire
{
    private readonly VirtualRobot _robot;

    /// <param name="scenario">The true robot.</param>
    /// <param name="firmware">What the board was flashed with; left out, the truth.</param>
    /// <param name="prepare">Called before the board is switched on.</param>
    public BenchWire(Scenario scenario, FirmwareConfiguration? firmware = null, Action<Board>? prepare = null)
    {
        Firmware = firmware ?? FirmwareConfiguration.Of(scenario);
        _robot = VirtualRobot.InTurns(scenario, Firmware, prepare);
        _robot.Board.AfterStep += (_, loop) => Record(PeriodRecord.Of(loop));
        _robot.Wire.Read(1);
    }

    public FirmwareConfiguration Firmware { get; }
    public Board Board => _robot.Board;
    public string Name => "the bench";
    public long NowMicros => (long)(_robot.Truth.TimeS * 1e6);
    public Pose TruePose => _robot.Truth.Pose;
    public double MinClearanceM => _robot.MinClearanceM;

    /// <summary>The board's last step, and when one last drove a motor, whatever the host heard.</summary>
    public PeriodRecord Period { get; private set; }
    public double LastDrivenS { get; private set; } = double.NaN;

    /// <summary>Gets each frame that the host writes, and gives the bytes that arrive.</summary>
    public Func<byte[], byte[]> Uplink { get; set; } = bytes => bytes;
    public Func<byte[], byte[]> Downlink { get; set; } = bytes => bytes;

    /// <summary>Called on the host's thread before each period.</summary>
    public Action? EachPeriod { get; set; }

    public static MessageType TypeOf(byte[] frame) => (MessageType)(frame[2] & 15);

    public BoardLink Connect(CancellationToken cancellation = default)
    {
        BoardLink link = new(this, cancellation);
        link.Connect();
        return link;
    }

    public ReadOnlyMemory<byte> Read(int waitMicros)
    {
        if (waitMicros == 0)
        {
            return default;
        }

        EachPeriod?.Invoke();
        return Downlink(_robot.Wire.Read(waitMicros).ToArray());
    }

    public void Write(byte[] bytes, int count) => Inject(Uplink(bytes[..count]));

    public void Inject(byte[] bytes) => _robot.Wire.Write(bytes, bytes.Length);

    /// <summary>Holds the robot's button down for a tenth of a second, from the next period on.</summary>
    public void PressButton() => _robot.Board.Pins.Press = (_robot.Board.NowMicros, _robot.Board.NowMicros + 100_000);

    /// <summary>Lets time pass with nobody at the host.</summary>
    public void Idle(double seconds)
    {
        for (long end = NowMicros + (long)(seconds * 1e6); NowMicros < end;)
        {
            Read(1);
        }
    }

    public void Dispose() => _robot.Dispose();

    private void Record(PeriodRecord period)
    {
        Period = period;
        if (period.LeftDuty != 0 || period.RightDuty != 0)
        {
            LastDrivenS = _robot.Board.World.TimeS;
        }
    }
}
