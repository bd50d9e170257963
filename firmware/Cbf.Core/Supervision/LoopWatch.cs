using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>Holds the loop's timing against the promises that the margins rest on.</summary>
public sealed class LoopWatch(TimingConstants timing)
{
    /// <summary>A late period adds this to a score that loses 1 each period, so only a run of them reaches the limit.</summary>
    private const int LatePenalty = 10, ScoreLimit = 40;

    /// <summary>A gap of this many longest holds is a stall, after which the robot must not set off by itself.</summary>
    private const int StallHolds = 3;

    /// <summary>Seconds since the previous sample; never zero.</summary>
    public float Interval;

    /// <summary>The interval or the last latency broke its promise, so this period's command cannot be checked.</summary>
    public bool IsLate;

    /// <summary>The heartbeat circuit, or the board after a missed deadline, may have braked during the interval. Always true of a late one.</summary>
    public bool MayHaveBraked;

    /// <summary>The loop stalled, or has been late too often.</summary>
    public bool HasOverrun;

    public int LatePeriods;

    /// <summary>Seconds into the interval at which the last command took over from the one before.</summary>
    internal float Latency;

    /// <summary>For how long the brakes can have been on unasked during the interval, and can be before this period's command is out.</summary>
    internal float Cut, CutAhead;

    /// <summary>The period was late, on a robot whose wheels can then run one without the other.</summary>
    internal bool MayHaveStaggered;

    /// <summary>The last command missed its deadline. It was not sent, or else a pause fell just before it was.</summary>
    internal bool MayHaveStartedLate;

    /// <summary>The clock gave no interval at all, as after a stall of more than half its range.</summary>
    internal bool HasRunBackwards;

    internal readonly float LongestHold = timing.LongestHoldMicros * 1e-6f;

    private readonly int _period = timing.PeriodMicros, _jitter = timing.JitterMicros, _longestLatency = timing.LongestLatencyMicros;
    private readonly int _shortestHold = timing.ShortestHoldMicros, _stall = StallHolds * timing.LongestHoldMicros;
    private bool _hasStarted;
    private int _lastTime, _lastWrite, _score;

    public void Update(Inputs inputs)
    {
        int time = inputs.TimeMicros, latency = inputs.LastLatencyMicros, period = _period, interval = time - _lastTime;
        if (!_hasStarted)
        {
            interval = period;
            _hasStarted = true;
        }

        int write = time - interval + latency;
        if (interval <= 0 || _jitter < (interval < period ? period - interval : interval - period) || _longestLatency < latency)
        {
            IsLate = MayHaveBraked = true;
            LatePeriods++;
            if (_score < ScoreLimit) { _score += LatePenalty; }
            HasOverrun = ScoreLimit <= _score || interval <= 0 || _stall < interval;
            HasRunBackwards = interval <= 0;
            MayHaveStaggered = TimingConstants.LateStartOnly < timing.StaggerMicros;
            if (HasRunBackwards) { interval = period; }
        }
        else
        {
            MayHaveBraked = IsLate || _shortestHold <= write - _lastWrite || _shortestHold <= interval - latency;
            IsLate = HasOverrun = MayHaveStaggered = false;
            if (0 < _score) { _score--; }
        }

        Interval = interval * 1e-6f;
        MeasureCuts(interval, latency < 0 ? 0 : latency < interval ? latency : interval, write - _lastWrite);
        _lastTime = time;
        _lastWrite = write;
    }

    /// <summary>A command that is not renewed within the shortest hold may be cut. One that misses its deadline is never sent.</summary>
    private void MeasureCuts(int interval, int latency, int betweenWrites)
    {
        int before = betweenWrites - _shortestHold, after = interval - latency - _shortestHold, ahead = after + _longestLatency;
        int cut = (before < 0 ? 0 : before < latency ? before : latency) + (after < 0 ? 0 : after);
        Latency = latency * 1e-6f;
        MayHaveStartedLate = _longestLatency < latency;
        Cut = MayHaveStartedLate ? Interval : cut * 1e-6f;
        CutAhead = ahead < 0 ? 0f : ahead * 1e-6f;
    }
}
