using System.Runtime.ExceptionServices;
using System.Security.Cryptography;
using Cbf.Core;
using Cbf.Radio;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.VirtualBoard;

/// <summary>
/// An ESP32 with nanoCLR, in a robot that is wired as its file says. <see cref="Run"/> calls the firmware's Main on the
/// calling thread. Time passes only inside the firmware's calls to the board, so a run is deterministic.
/// </summary>
internal sealed class Board
{
    public const long TickMicros = 10_000;

    /// <summary>Whole ticks, such that the low 32 bits of the microsecond clock turn negative four seconds after power-on.</summary>
    public const long ClockOffsetMicros = 2_143_480_000;

    private const long BootMicros = 500_000;

    /// <summary>What the runtime and the firmware keep on the example with Wi-Fi, as measured on a 32-bit nanoCLR.</summary>
    private const int FirmwareHeapBytes = 59 * 1024;

    [ThreadStatic]
    private static Board? t_current;

    private readonly int[] _callMicros, _callGarbage;
    private readonly long _writeMicros;
    private readonly RadioLine? _radioLine;
    private int _pulseUnitsTaken, _garbageBytes, _blobBytes;
    private Ending _ending;
    private ExceptionDispatchInfo? _hostError;

    /// <summary>With <paramref name="wifi"/> the radio is for a host outside, and <see cref="Line"/> is the serial one.</summary>
    public Board(Scenario scenario, byte[] blob, IRunObserver? observer = null, WifiSettings? wifi = null)
    {
        (Robot, Blob) = (scenario.Robot, blob);
        World = new World(scenario, observer);
        Faults = new FaultSchedule(this, scenario.Faults);
        Pins = new PinBank(this);
        Pwm = new PwmUnit(this);
        Bursts = new BurstUnit(this);
        Circuit = new MotorCircuit(this);
        Gyro = GyroChip.Of(this);
        Uart = new Uart(this);
        Flash = new FlashDrive(this);
        Stamp = Convert.ToHexStringLower(SHA256.HashData(blob), 0, 8);
        if (wifi is not null || scenario.Radio is not null)
        {
            WifiSettings settings = wifi ?? WifiSettings.ForVirtualBoard(RadioKey.New(), Robot.Name);
            Radio = new WifiRadio(this, settings, scenario.Radio ?? new RadioSpec(), scenario.Seed);
            _radioLine = wifi is null ? new RadioLine(this, Radio) : null;
        }

        double? slowness = World.Spec.ChipSlowness;
        Interpreter = slowness is null ? null : new Interpreter(slowness.Value, new Random(scenario.Seed));
        CostScale = slowness ?? Math.Min(1, Math.Min(Robot.Loop.PeriodS / 0.05, Robot.Loop.LongestLatencyS / 0.01));
        _callMicros = [.. Enum.GetValues<DeviceCall>().Select(call => (int)Math.Ceiling(CostScale * CallCosts.Micros(call)))];
        _callGarbage = [.. Enum.GetValues<DeviceCall>().Select(CallCosts.GarbageBytes)];
        _writeMicros = CallCosts.OfWriting(Robot.Pins.HasHeartbeat).Sum(call => _callMicros[(int)call]);
    }

    private enum Ending
    {
        None,
        Reboot,
        PowerOff,
    }

    /// <summary>The board whose firmware this thread is running.</summary>
    public static Board Current => t_current ?? throw new InvalidOperationException("No virtual board is running on this thread.");

    public RobotSpec Robot { get; }
    public byte[] Blob { get; }
    public World World { get; }
    public FaultSchedule Faults { get; }
    public PinBank Pins { get; }
    public PwmUnit Pwm { get; }
    public BurstUnit Bursts { get; }
    public MotorCircuit Circuit { get; }
    public GyroChip Gyro { get; }
    public Uart Uart { get; }
    public FlashDrive Flash { get; }

    /// <summary>Tells this image from others. Another scenario is another image.</summary>
    public string Stamp { get; set; }

    public int HeapBytes { get; set; } = 96 * 1024;

    /// <summary>Null if the image names no network.</summary>
    public WifiRadio? Radio { get; }

    public IHostLine Line => (IHostLine?)_radioLine ?? Uart;

    /// <summary>
    /// The chip's slowness, if the plant gives one. Otherwise a robot file that promises a quicker loop than the
    /// estimates allow is taken at its word, and this is below 1.
    /// </summary>
    public double CostScale { get; }

    /// <summary>Without one, the firmware's own instructions take no time but the plant's latency.</summary>
    public Interpreter? Interpreter { get; set; }

    /// <summary>Since power-on. The world lags behind this until something needs it: see <see cref="Sync"/>.</summary>
    public long NowMicros { get; private set; }

    public bool PrintsCollections { get; set; } = true;

    /// <summary>Collections that a full heap forced in the middle of a call.</summary>
    public int ForcedCollections { get; private set; }

    /// <summary>Called as each call to the board begins. It may let time pass, or throw as a driver might.</summary>
    public Action<DeviceCall>? BeforeCall { get; set; }

    /// <summary>Called after each step of the control loop, while the world stands at the sample.</summary>
    public Action<Inputs, ControlLoop>? AfterStep { get; set; }

    /// <summary>The object from which the firmware reaches all that it keeps on the heap. Null until its first step.</summary>
    public object? Firmware { get; set; }

    /// <summary>Called as each sleep or hang begins, with the time at which it will end. It is the outside world's turn.</summary>
    public Action<long>? BeforeWaiting { get; set; }

    private int FreeHeapBytes => Math.Max(0, HeapBytes - FirmwareHeapBytes - _blobBytes);

    /// <summary>What the firmware's clock reads at a time since power-on.</summary>
    public static int ClockAt(long micros) => unchecked((int)(micros + ClockOffsetMicros));

    /// <summary>Runs the firmware, through any reboots, until <see cref="PowerOff"/>.</summary>
    public void Run() => Run(Esp32.Program.Main);

    public void Run(Action main)
    {
        Board? outer = t_current;
        t_current = this;
        try
        {
            for (bool hasRebooted = false; _ending != Ending.PowerOff; hasRebooted = true)
            {
                Boot(main, hasRebooted ? BootMicros : 0);
            }
        }
        finally
        {
            t_current = outer;
        }
    }

    public void PowerOff()
    {
        _ending = Ending.PowerOff;
        throw new FirmwareStoppedException();
    }

    /// <summary>Neither kind of reboot touches the PWM, a running burst, or the levels of the pins.</summary>
    public void Reboot(bool restartsChip)
    {
        if (restartsChip)
        {
            _pulseUnitsTaken = 0;
            Bursts.RestartChip();
        }

        _ending = Ending.Reboot;
        throw new FirmwareStoppedException();
    }

    /// <summary>As the EN button or a dip of the supply does.</summary>
    public void Reset()
    {
        Pins.LetGo();
        Reboot(restartsChip: true);
    }

    /// <summary>Every call of the firmware's starts here. Once it is stopped they all throw, which gets past its catch blocks.</summary>
    public void Enter(DeviceCall call)
    {
        if (_ending != Ending.None)
        {
            throw new FirmwareStoppedException();
        }

        BeforeCall?.Invoke(call);
        Pass(_callMicros[(int)call] + InterpretingMicros(call));
        if (Radio is not null)
        {
            Pass(Radio.Deliver());
        }

        Allocate(_callGarbage[(int)call]);
        Faults.StrikeFirmware();
    }

    public void Allocate(int bytes)
    {
        _garbageBytes += bytes;
        if (_garbageBytes > FreeHeapBytes)
        {
            ForcedCollections++;
            _garbageBytes = 0;
            Pass(_callMicros[(int)DeviceCall.Collect]);
        }
    }

    /// <summary>Returns the free bytes.</summary>
    public int Collect(bool compacts)
    {
        _garbageBytes = 0;
        Enter(DeviceCall.Collect);

        // Compacting is a second pass, and the message goes out of the debugger's port a character at a time.
        Pass(((compacts ? 1 : 0) + (PrintsCollections ? 1 : 0)) * _callMicros[(int)DeviceCall.Collect]);
        return FreeHeapBytes;
    }

    /// <summary>It takes the firmware to have let go of its last blob.</summary>
    public void RequireHeapForBlob(int bytes)
    {
        if (bytes > HeapBytes - FirmwareHeapBytes)
        {
            throw new InsufficientMemoryException();
        }
    }

    /// <summary>A sleep counts from the start of the tick in which the call reaches the runtime, and ends on a tick.</summary>
    public void Sleep(int milliseconds)
    {
        Enter(DeviceCall.Sleep);
        long ticks = ((milliseconds * 1000L) + TickMicros - 1) / TickMicros;
        WaitUntil(milliseconds < 0 ? long.MaxValue : (((NowMicros / TickMicros) + ticks) * TickMicros) + Draw(0, World.Spec.JitterS));
    }

    /// <summary>Lets time pass while the firmware does nothing. The outside world gets its turn at least once a second.</summary>
    public void WaitUntil(long micros)
    {
        do
        {
            long next = Math.Max(NowMicros, Math.Min(micros, NowMicros + 1_000_000));
            try
            {
                _radioLine?.Deliver();
                BeforeWaiting?.Invoke(next);
                _radioLine?.Flush();
            }
            catch (Exception error) when (error is not FirmwareStoppedException)
            {
                Abort(error);
            }

            Pass(Math.Max(0, next - NowMicros));

            // What comes while the firmware sleeps costs it nothing.
            Radio?.Deliver();
        }
        while (NowMicros < micros);
    }

    public void Pass(long micros)
    {
        NowMicros += micros;
        for (long next; (next = Math.Min(Math.Min(Circuit.ClosesAtMicros, Bursts.NextChangeMicros), Faults.NextChangeMicros)) <= NowMicros;)
        {
            Advance(next);
            Faults.AdvanceTo(next);
            Bursts.AdvanceTo(next);
            Circuit.AdvanceTo(next);
        }
    }

    /// <summary>Brings the world up to the board's time.</summary>
    public void Sync() => Advance(NowMicros);

    /// <summary>Brings the world up to a time that the board has passed.</summary>
    public void Advance(long micros)
    {
        try
        {
            World.AdvanceTo(micros);
        }
        catch (Exception error)
        {
            Abort(error);
        }
    }

    /// <summary>Starts the scenario's clock, by which the faults strike.</summary>
    public void StartScenario()
    {
        World.Start();
        Faults.Start(World.NowMicros);
    }

    /// <summary>The runtime never frees a unit.</summary>
    public PulseUnit TakePulseUnit(int pinA, int pinB) =>
        ++_pulseUnitsTaken <= (Robot.Pins.IsS3 ? 4 : 8) ? new PulseUnit(this, new EncoderPins(pinA, pinB)) : throw new NotSupportedException();

    /// <summary>The step has taken no virtual time so far. This charges it what makes the duties land after the plant's latency.</summary>
    public void Stepped(Inputs inputs, ControlLoop loop)
    {
        _blobBytes = loop.Configuration.Map.Bytes.Length;
        try
        {
            AfterStep?.Invoke(inputs, loop);
        }
        catch (Exception error) when (error is not FirmwareStoppedException)
        {
            Abort(error);
        }

        int used = ClockAt(NowMicros) - inputs.TimeMicros;
        Pass(Interpreter?.StepMicros(loop.State)
            ?? Math.Max(0, Draw(World.Spec.LatencyS.Min, World.Spec.LatencyS.Max) - Math.Max(0, used) - _writeMicros));
        Enter(DeviceCall.Step);
        Faults.StrikeStep();
    }

    /// <summary>Each period polls the serial port once before its sample, and collects garbage at its end.</summary>
    private long InterpretingMicros(DeviceCall call) => call switch
    {
        DeviceCall.SerialPoll => Interpreter?.BeforeSampleMicros() ?? 0,
        DeviceCall.Collect => Interpreter?.AfterDutiesMicros() ?? 0,
        _ => 0,
    };

    /// <summary>Carries an error of the host's, such as a cancellation or a full disk, past the firmware, which would take it for its own.</summary>
    private void Abort(Exception error)
    {
        _hostError = ExceptionDispatchInfo.Capture(error);
        PowerOff();
    }

    private void Boot(Action main, long delayMicros)
    {
        try
        {
            (_ending, _garbageBytes) = (Ending.None, 0);
            Pins.Release();
            Uart.Close();
            Flash.Mount();
            Radio?.Close();
            WaitUntil(NowMicros + delayMicros);
            main();
            WaitUntil(long.MaxValue);
        }
        catch (FirmwareStoppedException)
        {
            _hostError?.Throw();
        }
    }

    private long Draw(double leastS, double mostS) => (long)(1e6 * (leastS == mostS ? leastS : leastS + ((mostS - leastS) * World.Random.NextDouble())));
}

/// <summary>Unwinds the firmware's stack at a reboot or at the end of a run.</summary>
internal sealed class FirmwareStoppedException : Exception;
