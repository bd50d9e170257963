using Cbf.Robots;

namespace Cbf.VirtualBoard;

/// <summary>Which of a scenario's faults are in force. docs/faults.md says what each does, and for how long.</summary>
internal sealed class FaultSchedule(Board board, IReadOnlyList<InjectedFault> faults)
{
    /// <summary>What happens once, unless it is given a duration.</summary>
    private static readonly FaultKind[] Brief = [FaultKind.Exception, FaultKind.I2cStall, FaultKind.GyroReset, FaultKind.CountGlitch, FaultKind.SoftReboot];

    /// <summary>A radio that saves power, or looks for a better access point, is away for about this long.</summary>
    private const double UsualGapS = 0.3;

    private long _startMicros;

    /// <summary>A bit for each kind and wheel: the faults that last and are in force, and the brief ones that wait to be met.</summary>
    private ulong _lasting, _pending;

    public long NextChangeMicros { get; private set; } = long.MaxValue;

    public void Start(long nowMicros) => NextChangeMicros = _startMicros = nowMicros;

    public void AdvanceTo(long micros)
    {
        if (micros != NextChangeMicros)
        {
            return;
        }

        (_lasting, NextChangeMicros) = (0, long.MaxValue);
        foreach (InjectedFault fault in faults)
        {
            (long from, long to) = Span(fault);
            ulong bit = Bit(fault.Kind, fault.Wheel);
            bool isBrief = Brief.Contains(fault.Kind) && (fault.DurationS is null || fault.Kind == FaultKind.SoftReboot);
            _pending |= from == micros && (isBrief || fault.Kind == FaultKind.Overrun) ? bit : 0;
            _lasting |= from <= micros && micros < to && !isBrief ? bit : 0;
            NextChangeMicros = Math.Min(NextChangeMicros, micros < from ? from : micros < to ? to : long.MaxValue);
        }
    }

    public bool Take(FaultKind kind, Wheel wheel) => Take(Bit(kind, wheel));

    /// <summary>Whether the fault is in force now. A brief one is used up.</summary>
    public bool Take(FaultKind kind) => Take(Bit(kind, Wheel.Left) | Bit(kind, Wheel.Right));

    /// <summary>When the wheel's counter is to wrap, in seconds from arming.</summary>
    public double? WrapTimeS(Wheel wheel) => faults.FirstOrDefault(fault => fault.Kind == FaultKind.CounterWrap && fault.Wheel == wheel)?.AtS;

    /// <summary>For how long from now the I2C bus is stuck.</summary>
    public long TakeBusStallMicros() => Take(FaultKind.I2cStall) ? EndOf(FaultKind.I2cStall) - board.NowMicros : 0;

    /// <summary>What can stop the firmware anywhere.</summary>
    public void StrikeFirmware()
    {
        if (Take(FaultKind.Hang))
        {
            board.WaitUntil(EndOf(FaultKind.Hang));
        }

        if (Take(FaultKind.SoftReboot))
        {
            board.Reboot(restartsChip: false);
        }
    }

    /// <summary>What goes wrong in the control loop's step.</summary>
    public void StrikeStep()
    {
        if (Take(FaultKind.Exception))
        {
            throw new InvalidOperationException("An injected fault.");
        }

        if (Take(FaultKind.Overrun))
        {
            board.Pass(Micros(board.Robot.Loop.PeriodS));
        }
    }

    private bool Take(ulong bits)
    {
        bool isInForce = ((_lasting | _pending) & bits) != 0;
        _pending &= ~bits;
        return isInForce;
    }

    private long EndOf(FaultKind kind) => faults.Where(fault => fault.Kind == kind).Select(Span).Last(span => span.From <= board.NowMicros && board.NowMicros < span.To).To;

    private (long From, long To) Span(InjectedFault fault)
    {
        long from = _startMicros + Micros(fault.AtS);
        double? durationS = fault.DurationS ?? (fault.Kind == FaultKind.RadioGap ? UsualGapS : null);
        return (from, durationS is { } seconds ? from + Micros(seconds) : long.MaxValue);
    }

    private static ulong Bit(FaultKind kind, Wheel wheel) => 1UL << ((2 * (int)kind) + (int)wheel);

    private static long Micros(double seconds) => (long)Math.Round(seconds * 1e6);
}
