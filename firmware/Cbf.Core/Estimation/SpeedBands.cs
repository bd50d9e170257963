using Cbf.Core.Drive;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Estimation;

/// <summary>
/// Step 1 of the proof in docs/safety.md: the bands that hold the body's speed and spin, before the motors' gain.
/// They follow from the commands alone, so they stay true while a wheel slips and its encoder misleads.
/// An edge jumps outward to a new command at once, and comes in as slowly as the slowest robot, or a skid, would.
/// A spin is the turn rate times half the track, so it is in m/s, like a speed. A cut is a time for which the brakes
/// came on unasked, because a command ran out before the next.
/// </summary>
internal sealed class SpeedBands(MotionConstants motion)
{
    /// <summary>Keeps a divisor from zero, at which the runtime throws.</summary>
    private const float NonZeroSpeed = 1e-6f;

    /// <summary>At the sample. Each band holds the last command.</summary>
    public float SpeedLow, SpeedHigh, SpinLow, SpinHigh;

    /// <summary>The speeds that each wheel can have had during the interval.</summary>
    public float LeftLow, LeftHigh, RightLow, RightHigh;

    /// <summary>The same bands at their widest during the interval that has just ended.</summary>
    public float LeastSpeed, MostSpeed, LeastSpin, MostSpin;

    /// <summary>The widths of the bands during the interval, with the gain: how far the body was from its commands, at most.</summary>
    public float SpeedPull, SpinPull;

    /// <summary>The fastest that a wheel can have been during the interval, and the spin's part in it, with the gain.</summary>
    public float Fastest, FastestSpin;

    /// <summary>The factor by which oversteer can have enlarged the spin, and the spin that this adds.</summary>
    public float Swing, Swung;

    /// <summary>The share of the speed that a cut can still take before this period's command is out.</summary>
    public float CutShareAhead;

    /// <summary>The brakes may have come on unasked during the interval.</summary>
    public bool WasCut;

    private readonly float _gain = motion.Gain, _grip = motion.Grip, _longestLag = motion.LongestLag;

    public void Update(Motors motors, LoopWatch loop)
    {
        // Two commands were in force during the interval.
        float leastSpeed = motors.Speed, mostSpeed = motors.OlderSpeed, leastSpin = motors.Spin, mostSpin = motors.OlderSpin;
        if (mostSpeed < leastSpeed)
        {
            leastSpeed = mostSpeed;
            mostSpeed = motors.Speed;
        }

        if (mostSpin < leastSpin)
        {
            leastSpin = mostSpin;
            mostSpin = motors.Spin;
        }

        if (leastSpeed < SpeedLow) { SpeedLow = leastSpeed; }
        if (SpeedHigh < mostSpeed) { SpeedHigh = mostSpeed; }
        if (leastSpin < SpinLow) { SpinLow = leastSpin; }
        if (SpinHigh < mostSpin) { SpinHigh = mostSpin; }

        float speedLow = SpeedLow, speedHigh = SpeedHigh, spinLow = SpinLow, spinHigh = SpinHigh;
        bool wasCut = WasCut = 0f < loop.Cut;
        NoteInterval();
        if (wasCut)
        {
            Dip(loop);
            NoteInterval();

            // In a cut the motors head for rest, so an edge cannot be counted on to cross zero towards the commands.
            if (0f < leastSpeed && speedLow < 0f) { leastSpeed = 0f; }
            if (mostSpeed < 0f && 0f < speedHigh) { mostSpeed = 0f; }
            if (0f < leastSpin && spinLow < 0f) { leastSpin = 0f; }
            if (mostSpin < 0f && 0f < spinHigh) { mostSpin = 0f; }
        }

        CutShareAhead = 0f < loop.CutAhead ? ShareLostIn(loop.CutAhead, motion.ShortestLag) : 0f;

        // Tyres change a speed no faster than their grip allows, so a wide band comes in more slowly than the motors lag.
        float lag = (SpeedPull + SpinPull) / _grip;
        float kept = Scalar.Decay(loop.Interval / (lag < _longestLag ? _longestLag : lag));
        SpeedLow = leastSpeed + (speedLow - leastSpeed) * kept;
        SpeedHigh = mostSpeed + (speedHigh - mostSpeed) * kept;
        float spinLag = Swing * _longestLag;
        kept = Scalar.Decay(loop.Interval / (lag < spinLag ? spinLag : lag));
        SpinLow = leastSpin + (spinLow - leastSpin) * kept;
        SpinHigh = mostSpin + (spinHigh - mostSpin) * kept;

        // The cut may have come at the very end of the interval, with no time left to recover from it.
        if (wasCut)
        {
            Dip(loop);
        }
    }

    private void NoteInterval()
    {
        float speedLow = SpeedLow, speedHigh = SpeedHigh, spinLow = SpinLow, spinHigh = SpinHigh, gain = _gain;
        LeastSpeed = speedLow;
        MostSpeed = speedHigh;
        LeastSpin = spinLow;
        MostSpin = spinHigh;
        LeftLow = speedLow - spinHigh;
        LeftHigh = speedHigh - spinLow;
        RightLow = speedLow + spinLow;
        RightHigh = speedHigh + spinHigh;
        SpeedPull = gain * (speedHigh - speedLow);
        SpinPull = gain * (spinHigh - spinLow);
        float speed = gain * (-speedLow < speedHigh ? speedHigh : -speedLow), spin = gain * (-spinLow < spinHigh ? spinHigh : -spinLow);
        Swing = motion.Swing(speed);
        Swung = (Swing - 1f) * (spin + motion.Mismatch * speed + motion.SpeedError);
        Fastest = speed + spin + Swung;
        FastestSpin = spin;
    }

    private float ShareLostIn(float cut, float lag) => cut / lag * (1f + motion.Friction / (Fastest + NonZeroSpeed));

    /// <summary>The brakes came on unasked, and with friction took the quickest robot part of the way to rest.</summary>
    private void Dip(LoopWatch loop)
    {
        // A rim that skids stops at once, so its mean speed can lose the cut's whole share of the interval.
        float lag = motion.ShortestLag < loop.Interval ? motion.ShortestLag : loop.Interval;
        float kept = 1f - ShareLostIn(loop.Cut, lag);
        if (kept < 0f) { kept = 0f; }
        if (0f < SpeedLow) { SpeedLow *= kept; }
        if (SpeedHigh < 0f) { SpeedHigh *= kept; }
        if (0f < SpinLow) { SpinLow *= kept; }
        if (SpinHigh < 0f) { SpinHigh *= kept; }
        if (loop.MayHaveStaggered)
        {
            // One wheel alone gives half of its speed to each band.
            float half = 0.5f * Fastest;
            if (-half < SpeedLow) { SpeedLow = -half; }
            if (SpeedHigh < half) { SpeedHigh = half; }
            if (-half < SpinLow) { SpinLow = -half; }
            if (SpinHigh < half) { SpinHigh = half; }
        }
    }
}
