using Cbf.Core.Link;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Tests;

/// <summary>
/// A cable to the whole firmware on a virtual board. Host and board take turns, a period at a time, so a test is
/// deterministic and waits for no clock. Each direction can be tampered with.
/// </summary>
internal sealed class BenchWire : IWire, IRunObserver
{
    private readonly SemaphoreSlim _boardsTurn = new(0), _hostsTurn = new(0);
    private readonly CancellationTokenSource _end = new();
    private readonly MemoryStream _fromBoard = new();
    private readonly List<byte> _toBoard = [];
    private readonly Task _board;
    private bool _wantsPress;

    /// <param name="scenario">The true robot.</param>
    /// <param name="firmware">What the board was flashed with; left out, the truth.</param>
    public BenchWire(Scenario scenario, FirmwareConfiguration? firmware = null)
    {
        Firmware = firmware ?? FirmwareConfiguration.Of(scenario);
        _board = Task.Factory.StartNew(
            () =>
            {
                try
                {
                    StreamBench.Run(scenario, Firmware, new Turnstile(this), _fromBoard, Pace.Unpaced, this, _end.Token);
                }
                finally
                {
                    _hostsTurn.Release(1000);
                }
            },
            TaskCreationOptions.LongRunning);
        _hostsTurn.Wait();
    }

    public FirmwareConfiguration Firmware { get; }
    public string Name => "the bench";
    public long NowMicros { get; private set; }
    public Pose TruePose { get; private set; }
    public double MinClearanceM { get; private set; } = double.PositiveInfinity;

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
        _boardsTurn.Release();
        _hostsTurn.Wait();
        Assert.Null(_board.Exception);
        byte[] bytes = _fromBoard.ToArray();
        _fromBoard.SetLength(0);
        return Downlink(bytes);
    }

    public void Write(byte[] bytes, int count) => Inject(Uplink(bytes[..count]));

    public void Inject(byte[] bytes) => _toBoard.AddRange(bytes);

    /// <summary>Holds the robot's button down for a tenth of a second, from the next period on.</summary>
    public void PressButton() => _wantsPress = true;

    /// <summary>Lets time pass with nobody at the host.</summary>
    public void Idle(double seconds)
    {
        for (long end = NowMicros + (long)(seconds * 1e6); NowMicros < end;)
        {
            Read(1);
        }
    }

    public void OnMotion(double timeS, Pose pose, double clearanceM) =>
        (NowMicros, TruePose, MinClearanceM) = ((long)(timeS * 1e6), pose, Math.Min(MinClearanceM, clearanceM));

    public void OnPeriod(double timeS, in PeriodRecord period) => (Period, LastDrivenS) = (period, period.LeftDuty != 0 || period.RightDuty != 0 ? timeS : LastDrivenS);

    public void Dispose()
    {
        _end.Cancel();
        _boardsTurn.Release(1000);
        _board.Wait();
    }

    private sealed class Turnstile(BenchWire wire) : MemoryStream
    {
        public override int Read(Span<byte> buffer)
        {
            wire._hostsTurn.Release();
            wire._boardsTurn.Wait();
            if (wire._wantsPress)
            {
                Board board = Board.Current;
                (board.Pins.Press, wire._wantsPress) = ((board.NowMicros, board.NowMicros + 100_000), false);
            }

            int count = Math.Min(buffer.Length, wire._toBoard.Count);
            wire._toBoard[..count].CopyTo(buffer);
            wire._toBoard.RemoveRange(0, count);
            return count;
        }
    }
}
