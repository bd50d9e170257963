using System;
using Cbf.Core.Setup;
using nanoFramework.Hardware.Esp32.Rmt;
using nanoFramework.Runtime.Native;

namespace Cbf.Esp32;

/// <summary>
/// Sends each command as a burst: one pulse, at most a period long, that the chip's RMT unit plays and ends with no help
/// from the processor. Nothing cuts a burst short, so each is sized to end when the next command is due.
/// Safety does not rest on that sizing. A new burst starts only after the unit has said that the old one is over, and only
/// if the clock then shows that the longest latency has been kept.
/// </summary>
internal abstract class BurstOutputs : MotorOutputs
{
    /// <summary>Allowed from the end of one burst to the start of the next, which takes an estimated millisecond.</summary>
    private const int LeastChangeoverMicros = 2000;

    /// <summary>A slow chip has longer times, and is allowed the same shares of them as 2 ms is of 20 ms and of 50 ms.</summary>
    private const int ChangeoversInLatency = 10, ChangeoversInPeriod = 25;

    /// <summary>The unit's 80 MHz clock, divided so that the two 15-bit halves of one item can last 196 ms.</summary>
    private const byte ClockDivider = 240;
    private const int MicrosPerTickOfBothHalves = 6, FewestTicks = 2, MostTicks = 0x7FFF;

    /// <summary>
    /// The top bit of a half is its level. Every channel idles low, which is also where a reset of the unit leaves it.
    /// </summary>
    private const int High = 0x80, Low = 0;

    private readonly byte[] _item = new byte[4], _briefestPause = { FewestTicks, Low, FewestTicks, Low };
    private int _sentMicros, _lengthMicros;

    /// <summary>Worked out before each sample, so that it adds nothing to the latency.</summary>
    private int _changeoverMicros = LeastChangeoverMicros;

    /// <summary>The channel that was started last, and so ends last.</summary>
    protected TransmitterChannel Last = null!;

    public override void HoldBackSample(TimingConstants timing)
    {
        int ofLatency = timing.LongestLatencyMicros / ChangeoversInLatency, ofPeriod = timing.PeriodMicros / ChangeoversInPeriod;
        int changeover = ofLatency < ofPeriod ? ofLatency : ofPeriod;
        _changeoverMicros = changeover < LeastChangeoverMicros ? LeastChangeoverMicros : changeover;
        int lead = timing.LongestLatencyMicros - _changeoverMicros;
        int remaining;
        do
        {
            remaining = RemainingAt(Clock.Micros());
        }
        while (0 < remaining && lead < remaining);
    }

    public override void Drive(float leftDuty, float rightDuty, TimingConstants timing, int sampleMicros, int nextSampleMicros)
    {
        // The later a burst ends, the likelier the next command is ready. Half the period is kept for the work after it.
        int period = timing.PeriodMicros, latency = timing.LongestLatencyMicros;
        int end = nextSampleMicros + (latency < period / 2 ? latency : period / 2) - 3 * _changeoverMicros / 2;
        int now = Clock.Micros();
        int length = end - now - RemainingAt(now);
        if (leftDuty != 0f || rightDuty != 0f)
        {
            // A shorter burst would leave a gap that the control loop could not tell from the times of the writes.
            int shortest = period - _changeoverMicros;
            Encode(length < shortest ? shortest : length < period ? length : period, High);

            // A send waits until the channel's last burst is over. There is no other way to ask.
            Last.SendData(_briefestPause, false);
            SetDuties(leftDuty, rightDuty);
            if (Clock.Micros() - sampleMicros <= latency)
            {
                Start(_item);
                _sentMicros = Clock.Micros();
                return;
            }

            length = end - Clock.Micros();
        }

        // A robot that stands keeps time with pauses, so that its first burst starts when the later ones will.
        Encode(length, Low);
        Last.SendData(_item, false);
        _sentMicros = Clock.Micros();
    }

    /// <summary>
    /// The running burst ends by itself. To end it sooner would take a call for each wheel, and could part them.
    /// </summary>
    public override void Brake()
    {
    }

    /// <summary>Opens a channel whose pin rests low, or high if inverted. A carrier chops its bursts into PWM.</summary>
    protected static TransmitterChannel Open(TransmitChannelSettings settings)
    {
        settings.ClockDivider = ClockDivider;
        try
        {
            // The channel must stay referenced: its finalizer would stop the unit's clock.
            return new TransmitterChannel(settings);
        }
        catch (Exception)
        {
            // A soft reboot, as after a deployment, frees no channel. Only a restart of the chip does.
            Power.RebootDevice(RebootOption.NormalReboot);
            throw;
        }
    }

    /// <summary>
    /// Sets duties and directions, while no burst runs. A duty that is out of range, or no number, counts as zero.
    /// </summary>
    protected abstract void SetDuties(float leftDuty, float rightDuty);

    /// <summary>Sends the item to each wheel that is to move, and updates <see cref="Last"/>.</summary>
    protected abstract void Start(byte[] item);

    private int RemainingAt(int nowMicros)
    {
        int elapsed = nowMicros - _sentMicros;
        return 0 <= elapsed && elapsed < _lengthMicros ? _lengthMicros - elapsed : 0;
    }

    /// <summary>A half of zero ticks would be the unit's end mark.</summary>
    private void Encode(int micros, int level)
    {
        int ticks = micros / MicrosPerTickOfBothHalves;
        ticks = ticks < FewestTicks ? FewestTicks : ticks < MostTicks ? ticks : MostTicks;
        byte[] item = _item;
        item[0] = item[2] = (byte)ticks;
        item[1] = item[3] = (byte)((ticks >> 8) | level);
        _lengthMicros = ticks * MicrosPerTickOfBothHalves;
    }
}
