using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>
/// The board's end of the link, wrapped round the control loop. Each period: <see cref="Receive"/>, take the sample,
/// <see cref="StepLoop"/>, write the duties unless <see cref="IsSimulated"/>, send what <see cref="Report"/> gives,
/// then <see cref="RestartIfAsked"/>. No reference to the old loop may be held during that, since the heap has no room for two.
/// </summary>
/// <remarks>
/// The <see cref="Inbox"/> admits frames, and the <see cref="Dispatcher"/> acts on them. The <see cref="SilenceWatch"/>
/// stops a robot whose host has gone. The <see cref="Reporter"/> writes the telemetry, and the <see cref="Restarter"/>
/// replaces the loop.
/// </remarks>
public sealed class LinkEndpoint
{
    /// <summary>The most bytes that a period takes in, and sends out.</summary>
    public const int BytesPerPeriod = FrameWriter.LargestBytes;

    /// <summary>Silence for this long disarms a robot that follows commands, which lapse sooner.</summary>
    public const int DisarmMicros = 1_000_000;

    /// <summary>Silence for this long ends hardware in the loop.</summary>
    public const int EndSimulationMicros = 5_000_000;

    /// <summary>Neither the button nor the link is read during a stall.</summary>
    internal const int LongestStallMillis = 1500;

    /// <summary>A round trip can take three periods, so a stamp stays fresh for at least one more.</summary>
    private const int FewestFreshPeriods = 4;

    /// <summary>A restart replaces it, and with it perhaps the period.</summary>
    public ControlLoop Loop;

    /// <summary>Hardware in the loop: the motor outputs and the heartbeat must stay off.</summary>
    public bool IsSimulated;

    /// <summary>Set this before a step. A button that is already down could not stop the robot, so it is not armed then.</summary>
    public bool IsButtonDown;

    /// <summary>For how long the firmware is to feign a hang once this period is over. It sets this back to 0.</summary>
    internal int StallMillis;

    /// <summary>The steps that <see cref="Loop"/> has taken.</summary>
    internal int Steps;

    /// <summary>Read the port into this.</summary>
    public readonly byte[] Received = new byte[BytesPerPeriod];

    /// <summary>Write the port from this.</summary>
    public readonly byte[] ToSend;

    internal readonly SilenceWatch Silence = new();

    /// <summary>What the last garbage collection left free. The firmware sets this.</summary>
    internal int FreeHeapBytes;

    /// <summary>A configuration has been stored for which the drivers must be set up afresh.</summary>
    internal bool MustReboot;

    /// <summary>Without one, Store and Status are unknown messages.</summary>
    internal readonly IStorage? Storage;

    private readonly Storer? _storer;
    private readonly StoredSwitch? _storedSwitch;
    private readonly Handover _handover;
    private readonly Restarter _restarter;
    private readonly Dispatcher _dispatcher;
    private readonly Inbox _inbox;
    private readonly Reporter _reporter;

    public LinkEndpoint(Configuration configuration)
        : this(new Handover(configuration), storage: null)
    {
    }

    internal LinkEndpoint(Handover handover, IStorage? storage)
    {
        Configuration configuration = handover.Configuration;
        Loop = new ControlLoop(configuration);
        _handover = handover;
        Storage = storage;
        if (storage != null)
        {
            _storer = new Storer(storage);
            _storedSwitch = new StoredSwitch(this, handover, storage);
        }

        _restarter = new Restarter(this, _handover, _storer, _storedSwitch);
        _dispatcher = new Dispatcher(this, Silence, _restarter);
        _inbox = new Inbox(_dispatcher, _restarter);
        _reporter = new Reporter(this, _inbox, _dispatcher, Silence, _handover, configuration.Wiring.LinkBaud);
        ToSend = _reporter.Frame.Bytes;
        BeginLoop();
    }

    internal int RoomForBlobBytes => _storedSwitch!.RoomBytes;

    /// <summary>A frame whose stamp is older than this is stale.</summary>
    public static int FreshMicros(TimingConstants timing)
    {
        int shortest = FewestFreshPeriods * timing.PeriodMicros;
        return timing.CommandTimeoutMicros < shortest ? shortest : timing.CommandTimeoutMicros;
    }

    /// <summary>Adds the messages in <paramref name="count"/> bytes of <see cref="Received"/> to the drivers' inputs, and steps the loop.</summary>
    public void Step(Inputs inputs, int count)
    {
        Receive(inputs, count, inputs.TimeMicros);
        StepLoop(inputs);
    }

    /// <summary>The first half of <see cref="Step"/>. It needs the button's request, but no sample.</summary>
    internal void Receive(Inputs inputs, int count, int nowMicros)
    {
        _dispatcher.HasSample = false;
        _dispatcher.Staging.HasNewWaypoints = false;
        _inbox.Receive(Received, count, nowMicros, inputs, Loop.IsCrowded);
    }

    /// <summary>The second half: all that the link does between the sample and the duties.</summary>
    internal void StepLoop(Inputs inputs)
    {
        int silentMicros = inputs.TimeMicros - _inbox.HeardAtMicros;
        if (IsSimulated)
        {
            StepSimulation(silentMicros);
        }
        else
        {
            StepRobot(inputs, silentMicros);
        }
    }

    /// <summary>
    /// Puts the period's telemetry in <see cref="ToSend"/> and returns its length. That is 0 when a slow line has not yet made room
    /// in the FIFO. The two durations are those of the previous period: all its work, and its garbage collection.
    /// </summary>
    public int Report(Inputs inputs, int nowMicros, int busyMicros, int pauseMicros) =>
        _reporter.Write(inputs, nowMicros, busyMicros, pauseMicros);

    /// <summary>
    /// Builds a new, disarmed loop if the host asked for one or has left a simulation. True when it did.
    /// Before that, it writes this period's piece of a store.
    /// </summary>
    public bool RestartIfAsked()
    {
        if (_storer != null && _storer.HasWork)
        {
            _restarter.WritePiece();
        }

        if (!_restarter.IsAsked)
        {
            return false;
        }

        Answer answer = _restarter.Restart();

        // Only a Restart message is waiting for an answer. The end of a deserted simulation is not.
        if (_dispatcher.Answer == Answer.None)
        {
            _dispatcher.Answer = answer;
        }

        if (!_restarter.HasNewLoop)
        {
            return false;
        }

        BeginLoop();
        return true;
    }

    /// <summary>Only within a restart, which then sets the next loop.</summary>
    internal void DropLoop() => Loop = null!;

    private void StepRobot(Inputs inputs, int silentMicros)
    {
        ControlLoop loop = Loop;
        if (Silence.ArmedAs != Request.None)
        {
            Silence.Check(silentMicros, _inbox.FreshMicros, loop.Configuration.Timing.PeriodMicros, inputs);
        }

        if (_handover.IsHeld)
        {
            inputs.Fault = Fault.BadConfiguration;
        }

        loop.Step(inputs);
        Steps++;

        bool isArmed = loop.State is State.Running or State.MotorTest;
        _handover.HasLeftStart |= isArmed || 0 < loop.Estimator.Localizer.FixesUsed;
        if (!isArmed)
        {
            Silence.ArmedAs = Request.None;
        }
        else if (_restarter.HasUpload)
        {
            _restarter.DropLargeUpload();
        }
    }

    /// <summary>Steps only in a period in which the host sent a sample.</summary>
    private void StepSimulation(int silentMicros)
    {
        if (_dispatcher.HasSample)
        {
            Loop.Step(_dispatcher.Sample);
            Steps++;
        }
        else if (EndSimulationMicros < silentMicros && !_restarter.IsAsked)
        {
            _restarter.Ask(RestartOptions.None);
        }
    }

    private void BeginLoop()
    {
        Steps = 0;
        _inbox.FreshMicros = FreshMicros(Loop.Configuration.Timing);
        _reporter.WriteHash();
    }
}
