using System;
using System.Device.Gpio;
using System.Threading;
using Cbf.Core;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using nanoFramework.Runtime.Native;
using GC = nanoFramework.Runtime.Native.GC;

namespace Cbf.Esp32;

/// <summary>The firmware's one thread: sense, step, drive, report, collect garbage, sleep.</summary>
internal sealed partial class Robot(
    Handover handover, IStorage storage, GpioController gpio, MotorOutputs motors, StatusLight light, WheelCounters counters)
{
    private readonly Inputs _inputs = new();
    private readonly LinkEndpoint _link = new(handover, storage);
    private readonly LinkPort _port = new(handover.Configuration.Wiring);
    private readonly RadioPort? _radio = RadioPort.Open();
    private readonly Button _button = new(gpio, handover.Configuration.Wiring.Button);
    private readonly GyroSensor? _gyro =
        handover.Configuration.Wiring.Gyro == GyroKind.None ? null : new(handover.Configuration);
    private int _busyMicros, _pauseMicros;

    /// <summary>An exception was caught that the control loop has yet to hear of.</summary>
    private bool _hasCrashed;

    /// <summary>A request to clear the fault lost to the gyro's standing complaint, and is to be made again without that.</summary>
    private bool _isClearing;

    /// <summary>Never returns.</summary>
    public void Run()
    {
        GC.EnableGCMessages(false);
        Compact();
        Pacer pacer = new();
        while (true)
        {
            int periodMillis = _link.Loop.Configuration.Timing.PeriodMicros / 1000;
            pacer.Plan(periodMillis);
            if (_radio != null)
            {
                ListenToRadio(_radio, pacer);
            }

            pacer.Wait();
            try
            {
                RunPeriod(periodMillis, pacer.DueMicros);
            }
            catch (Exception)
            {
                // Left alone, the PWM would keep its duty.
                motors.Brake();
                _hasCrashed = true;
                if (_link.Loop == null)
                {
                    // A restart has let go of the old loop, and found no room for the new.
                    Reboot();
                }
            }

            Fault fault = _link.Loop!.Fault;
            light.Show(_link.Loop.State, _hasCrashed && fault == Fault.None ? Fault.Crash : fault, periodMillis);
            if (_link.StallMillis != 0)
            {
                // The outputs are left as they are, so that a builder can see what ends the command.
                Thread.Sleep(_link.StallMillis);
                _link.StallMillis = 0;
            }
        }
    }

    /// <summary>
    /// Building the loop and the drivers leaves some kilobytes in gaps that are too small for a stack frame.
    /// Closing them takes long, so the robot must be disarmed.
    /// </summary>
    private static void Compact() => GC.Run(true);

    /// <summary>The virtual board watches from here. On the device the call compiles to nothing.</summary>
    partial void Stepped(Inputs inputs, ControlLoop loop);

    /// <summary>
    /// nanoCLR keeps whatever a local refers to until its method returns. So neither this method nor <see cref="Run"/>
    /// has one for the loop, which must be free to leave the heap at a restart.
    /// </summary>
    private void RunPeriod(int periodMillis, int dueMicros)
    {
        int start = Clock.Micros();
        bool wasFaulted = _link.Loop.State == State.Faulted;
        Control(periodMillis, start, dueMicros);
        Recover(_inputs.Request, wasFaulted, _link.Loop.State == State.Faulted);
        Collect(start);
    }

    private void Control(int periodMillis, int start, int dueMicros)
    {
        Inputs inputs = _inputs;
        LinkEndpoint link = _link;
        ControlLoop loop = link.Loop;
        TimingConstants timing = loop.Configuration.Timing;
        State before = loop.State;

        Listen(inputs, before, periodMillis, start);
        Sense(inputs, before, timing);
        link.StepLoop(inputs);
        _hasCrashed = false;
        Stepped(inputs, loop);

        Drive(loop, timing, inputs.TimeMicros, dueMicros);
        int written = Clock.Micros();
        int reportBytes = link.Report(inputs, written, _busyMicros, _pauseMicros);
        _port.Write(link.ToSend, reportBytes);
        _radio?.Write(link.ToSend, reportBytes);
        inputs.LastLatencyMicros = written - inputs.TimeMicros;
        loop.LookAhead();
    }

    /// <summary>Takes what the button and the link ask for. That needs no sample, so it does not add to the latency.</summary>
    private void Listen(Inputs inputs, State state, int periodMillis, int nowMicros)
    {
        inputs.ClearMessages();
        bool isPressed = _button.Poll(state is State.Running or State.MotorTest, periodMillis);
        _link.IsButtonDown = _button.IsDown;
        inputs.Request = _isClearing ? Request.ClearFault : isPressed ? Request.Button : Request.None;
        int count = _radio == null ? 0 : TakeFromRadio(_radio, inputs);
        _link.Receive(inputs, count + _port.Read(_link.Received, count), nowMicros);
    }

    /// <summary>At once, to make room in the socket's short queue, and again as late as can be, for the newest.</summary>
    private void ListenToRadio(RadioPort radio, Pacer pacer)
    {
        bool isArmed = _link.Loop.State is State.Running or State.MotorTest;
        try
        {
            radio.Listen(pacer.DueMicros, mayBeLate: !isArmed);
            pacer.WaitForLastTick();
            radio.Listen(pacer.DueMicros, mayBeLate: false);
        }
        catch (Exception)
        {
            // The heap is full, say. The serial line and the button must go on working.
            motors.Brake();
            _hasCrashed = true;
        }
    }

    private int TakeFromRadio(RadioPort radio, Inputs inputs)
    {
        if (radio.IsStopAsked)
        {
            radio.IsStopAsked = false;
            inputs.Request = Request.Stop;
        }

        int count = radio.Read(_link.Received);
        _link.Silence.IsHeardByRadio = 0 < count;
        return count;
    }

    /// <summary>The encoders come last, so that a slow bus delays the sample, and not the answer to it.</summary>
    private void Sense(Inputs inputs, State state, TimingConstants timing)
    {
        GyroSensor? gyro = _hasCrashed || _isClearing ? null : _gyro;
        inputs.Fault = _hasCrashed ? Fault.Crash : Fault.None;
        gyro?.Read(inputs, state);
        motors.HoldBackSample(timing);
        if (!counters.TryRead(inputs, timing.ReadSkewMicros) && state == State.Running && inputs.Fault == Fault.None)
        {
            inputs.Fault = Fault.Overrun;
        }

        gyro?.BringUpToSample(inputs);
    }

    private void Drive(ControlLoop loop, TimingConstants timing, int sampleMicros, int dueMicros)
    {
        if (_link.IsSimulated)
        {
            // With no next sample to aim for, nothing waits, and the latency is that of the work alone.
            motors.Drive(0f, 0f, timing, sampleMicros, sampleMicros - timing.PeriodMicros);
            return;
        }

        int nextSample = dueMicros + timing.PeriodMicros + (_gyro == null ? 0 : _gyro.ReadMicros);
        motors.Drive(loop.Motors.LeftDuty, loop.Motors.RightDuty, timing, sampleMicros, nextSample);
    }

    /// <summary>Sets the gyro up afresh when a fault has been cleared or the link has replaced the loop. The robot is disarmed then.</summary>
    private void Recover(Request request, bool wasFaulted, bool isFaulted)
    {
        _isClearing = wasFaulted && isFaulted && !_isClearing && request is Request.ClearFault or Request.Button;
        if ((_link.RestartIfAsked() || (wasFaulted && !isFaulted)) && !_link.IsSimulated)
        {
            if (_link.MustReboot)
            {
                Reboot();
            }

            _gyro?.SetWheels(_link.Loop.Configuration.Odometry);
            _gyro?.Restart();
            Compact();
        }
    }

    private static void Reboot()
    {
        Power.RebootDevice(RebootOption.NormalReboot);

        // The runtime only notes the wish, and acts on it once this thread gives way.
        Thread.Sleep(Timeout.Infinite);
    }

    /// <summary>The drivers' calls leave garbage. Collecting it now keeps the heap from filling up between a sample and its duties.</summary>
    private void Collect(int periodStart)
    {
        int start = Clock.Micros();
        _link.FreeHeapBytes = (int)(long)GC.Run(false);
        int end = Clock.Micros();
        _pauseMicros = end - start;
        _busyMicros = end - periodStart;
    }
}
