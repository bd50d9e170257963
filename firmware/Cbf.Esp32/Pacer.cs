using System;
using System.Threading;

namespace Cbf.Esp32;

/// <summary>
/// Wakes the loop on absolute deadlines of the 10 ms tick, so that the work in a period does not lengthen it.
/// The runtime's timers run on the same tick and wake no more exactly.
/// </summary>
internal sealed class Pacer
{
    /// <summary>When, on <see cref="Clock"/>, the planned period is due to start.</summary>
    public int DueMicros;

    private const int TickMillis = 10;

    /// <summary>Later than this in a tick, the next may begin before a sleep has reached the runtime.</summary>
    private const int LatestMicros = 9500;

    /// <summary>What <see cref="Clock"/> is ahead of the tick count as a tick begins. Both run off one crystal.</summary>
    private readonly int _offsetMicros;
    private long _deadline = Environment.TickCount64;

    public Pacer()
    {
        // No look at the clock takes less than a microsecond, so this sees a tick begin.
        long now = _deadline;
        for (int looks = 0; looks < 1000 * TickMillis && now == _deadline; looks++)
        {
            _offsetMicros = Clock.Micros();
            now = Environment.TickCount64;
        }

        _offsetMicros -= 1000 * (int)now;
    }

    /// <summary>Sets <see cref="DueMicros"/> for the next period. Periods that are already over are skipped, not made up for.</summary>
    public void Plan(int periodMillis)
    {
        long now = Environment.TickCount64;
        _deadline += periodMillis;
        if (_deadline <= now)
        {
            _deadline = now + periodMillis;
        }

        DueMicros = _offsetMicros + 1000 * (int)_deadline;
    }

    /// <summary>Sleeps until one tick is left before the planned period.</summary>
    public void WaitForLastTick()
    {
        long lastTick = _deadline - TickMillis;
        long now = Environment.TickCount64;
        while (now < lastTick && IsEnding(now))
        {
            now = Environment.TickCount64;
        }

        if (now < lastTick)
        {
            Thread.Sleep((int)(lastTick - now));
        }
    }

    /// <summary>Sleeps until the planned period starts.</summary>
    public void Wait()
    {
        long now = Environment.TickCount64;
        while (now + TickMillis < _deadline && IsEnding(now))
        {
            now = Environment.TickCount64;
        }

        Thread.Sleep(now < _deadline ? (int)(_deadline - now) : 0);
    }

    /// <summary>A sleep counts from the start of the tick in which it arrives. If that were the next, it would end a whole tick late.</summary>
    private bool IsEnding(long tick) => LatestMicros < Clock.Micros() - _offsetMicros - 1000 * (int)tick;
}
