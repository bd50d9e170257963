using Cbf.Core;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.VirtualBoard;

/// <summary>
/// Runs a scenario on the whole firmware, as an operator would: the button starts a mission, and a driver's commands and
/// the camera's fixes come as bytes on the serial line, or over the radio if the scenario has one.
/// Benches on different threads share nothing.
/// </summary>
public sealed class VirtualBench
{
    private readonly MessageWriter _writer = new();
    private readonly long _periodMicros;
    private State _state;
    private bool _hasAskedToArm;

    /// <summary>Over a radio: the board's time in the newest telemetry, until the operator has answered that.</summary>
    private int? _unansweredStamp;

    public VirtualBench(Scenario scenario, FirmwareConfiguration firmware, IRunObserver? observer = null)
    {
        Board = new Board(scenario, firmware.Blob, observer) { AfterStep = Watch };
        _periodMicros = firmware.Configuration.Timing.PeriodMicros;
        if (Board.Line is RadioLine radio)
        {
            radio.OnWrite = telemetry => _unansweredStamp = BitConverter.ToInt32(telemetry[Telemetry.InputsOffset..]);
        }
    }

    public World World => Board.World;

    /// <summary>Called after every step of the control loop, from the first, and before its duties are written.</summary>
    public Action<Inputs, ControlLoop>? AfterStep { get; set; }

    internal Board Board { get; }

    /// <summary>In place of the scenario's own end.</summary>
    internal Func<bool>? IsOver { get; set; }

    public static RunResult Run(Scenario scenario, FirmwareConfiguration firmware, IRunObserver? observer = null, CancellationToken cancellation = default) =>
        new VirtualBench(scenario, firmware, observer).Run(cancellation);

    public RunResult Run(CancellationToken cancellation = default)
    {
        Board.BeforeWaiting = wakeMicros =>
        {
            cancellation.ThrowIfCancellationRequested();
            Operate(wakeMicros);
        };
        Board.Run();
        return World.Result();
    }

    /// <summary>Holds the button down for long enough to be seen.</summary>
    internal void PressButton() => Board.Pins.Press = (Board.NowMicros, Board.NowMicros + _periodMicros);

    private void Watch(Inputs inputs, ControlLoop loop)
    {
        AfterStep?.Invoke(inputs, loop);
        _state = loop.State;
        if (!World.HasStarted && _state is State.Running or State.Faulted)
        {
            Board.StartScenario();
        }

        World.Record(PeriodRecord.Of(loop));
    }

    /// <summary>
    /// On a serial line it acts just early enough that what is sent has arrived when the firmware wakes.
    /// Over a radio it answers each telemetry frame that gets through.
    /// </summary>
    private void Operate(long wakeMicros)
    {
        bool isOnRadio = Board.Line is RadioLine;
        if (!isOnRadio)
        {
            const int MostBytes = 80;
            Board.Pass(Math.Max(0, wakeMicros - (MostBytes * 10_000_000L / Board.Robot.Pins.Link.Baud) - Board.NowMicros));
        }

        Board.Sync();
        if (IsOver?.Invoke() ?? World.IsOver)
        {
            Board.PowerOff();
        }

        if (!World.HasStarted && Board.NowMicros > World.StartUpMicros)
        {
            Board.StartScenario();
        }

        if (!isOnRadio)
        {
            Speak(Board.ClockAt(Board.NowMicros), repeatsArming: false);
        }
        else if (_unansweredStamp is { } stamp)
        {
            _unansweredStamp = null;
            Speak(stamp, repeatsArming: World.Driver.IsRemote && !World.HasStarted);
        }
    }

    private void Speak(int stamp, bool repeatsArming)
    {
        _writer.Stamp = stamp;
        if ((!_hasAskedToArm || repeatsArming) && _state == State.Disarmed)
        {
            _hasAskedToArm = true;
            Arm();
        }

        if (_hasAskedToArm && World.Driver.IsRemote)
        {
            (double speed, double turnRate) = World.Driver.Command(World.HasStarted ? World.TimeS : 0, World.Plant.Pose);
            Send(_writer.Velocity((float)speed, (float)turnRate));
        }

        if (World.Camera.TryTake(Board.NowMicros, out PoseFix fix))
        {
            (double x, double y, double heading) = fix.Pose;
            Send(_writer.Fix(Board.ClockAt(fix.TakenMicros), (float)x, (float)y, (float)heading, (float)fix.ErrorM, (float)fix.ErrorRad));
        }
    }

    private void Arm()
    {
        if (World.Driver.IsRemote)
        {
            Send(_writer.Arm(World.Driver.Arming));
        }
        else
        {
            PressButton();
        }
    }

    /// <summary>On a line too slow for the traffic, a sender skips frames, as it would with a full buffer.</summary>
    private void Send(int length)
    {
        if (Board.Uart.BytesOnWire < LinkEndpoint.BytesPerPeriod)
        {
            Board.Line.Send(_writer.Bytes.AsSpan(0, length));
        }
    }
}
