using Cbf.Core.Drive;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Estimation;

/// <summary>
/// What the commands ask of the tyres, and how far they slip when that is too much: assumption A2 of docs/safety.md.
/// A motor pulls in proportion to the gap between its command and its speed. The quickest motor pulls hardest, and its
/// tyre holds while that gap is below the grip times the lag. Any more is slip, which ends at the rate of the grip.
/// </summary>
internal sealed class Traction(MotionConstants motion)
{
    /// <summary>The gap for the quickest motor at the sample, in m/s.</summary>
    public float Pull;

    /// <summary>The largest gap during the interval.</summary>
    public float PeakPull;

    /// <summary>How far a tyre can have slipped during the interval, and the part of that which can have been a turn.</summary>
    public float Slip, SpinSlip;

    /// <summary>The gap up to which the tyres hold.</summary>
    public readonly float Limit = motion.Grip * motion.ShortestLag;

    private readonly float _grip = motion.Grip, _lag = motion.ShortestLag, _gain = motion.Gain;

    /// <summary>The share of <see cref="Pull"/> that is not the same on both wheels.</summary>
    private float _spinShare;

    /// <summary>While a stop lasts, how much further the body can slide.</summary>
    private float _slideLeft;
    private bool _isStopping;

    public void Update(Motors motors, SpeedBands bands, LoopWatch loop)
    {
        Slip = 0f;
        Settle(loop.Latency);
        Jolt(motors, bands);
        Settle(loop.Interval - loop.Latency);
        if (0f < loop.Cut)
        {
            Cut(motors, bands, loop);
        }

        bool isBraked = motors.Speed == 0f && motors.Spin == 0f;
        if (isBraked || loop.IsLate)
        {
            LimitToOneStop(bands, loop, isBraked);
        }
        else
        {
            _isStopping = false;
        }

        float share = _spinShare + motion.Coupling;
        SpinSlip = share < 1f ? share * Slip : Slip;
    }

    /// <summary>
    /// What friction adds to the pull when a wheel's command stops or reverses, and no longer makes up for it.
    /// Friction can only lock a wheel, so more than the limit makes no more slip.
    /// </summary>
    public float Kick(float before, float after)
    {
        float kick = before == 0f ? motion.SpeedError : after == 0f ? motion.Friction : 2f * motion.Friction;
        return before == after ? 0f : kick < Limit ? kick : Limit;
    }

    /// <summary>
    /// A braked rim does not run backwards, so it slips no faster than the body moves, and no further than the body can
    /// slide. A cut and the stop that follows a late period are one such slide, wherever in them the brakes came on.
    /// </summary>
    private void LimitToOneStop(SpeedBands bands, LoopWatch loop, bool isBraked)
    {
        if (!_isStopping)
        {
            // A command that started late may have won back speed, which then slides for as long again as it took to gain.
            float speed = bands.Fastest + motion.SpeedError;
            _slideLeft = speed * (0.5f * speed / _grip + (loop.MayHaveStartedLate ? loop.LongestHold : 0f));
            _isStopping = true;
        }

        if (_slideLeft < Slip) { Slip = _slideLeft; }
        _slideLeft -= Slip;
        if (isBraked && Limit + bands.Fastest < Pull) { Pull = Limit + bands.Fastest; }
    }

    private void Settle(float time)
    {
        float excess = Pull - Limit;
        if (0f < excess)
        {
            float slipping = excess < _grip * time ? excess / _grip : time, lost = _grip * slipping;
            Slip += (excess - 0.5f * lost) * slipping;
            Pull -= lost;
            time -= slipping;
        }

        Pull *= Scalar.Decay(time / _lag);
    }

    /// <summary>The last command took the place of the one before.</summary>
    private void Jolt(Motors motors, SpeedBands bands)
    {
        float speed = motors.Speed, spin = motors.Spin, olderSpeed = motors.OlderSpeed, olderSpin = motors.OlderSpin;
        float kick = 0f;
        if ((olderSpeed - olderSpin) * (speed - spin) <= 0f) { kick = Kick(olderSpeed - olderSpin, speed - spin); }
        float rightKick = (olderSpeed + olderSpin) * (speed + spin) <= 0f ? Kick(olderSpeed + olderSpin, speed + spin) : 0f;
        if (kick < rightKick) { kick = rightKick; }

        // In a stop friction acts on both wheels. Otherwise it may act on one alone.
        bool isStop = speed == 0f && spin == 0f;
        speed -= olderSpeed;
        spin -= olderSpin;
        float turning = _gain * (spin < 0f ? -spin : spin), added = _gain * (speed < 0f ? -speed : speed) + turning + kick;
        Add(added * (isStop ? motion.SkidShare : motion.RampShare), isStop ? turning : turning + 0.5f * kick, bands, isStop ? motion.Friction : 2f * motion.Friction);
        PeakPull = Pull;
    }

    /// <summary>The brakes came on unasked for a while, after which the command may have come back.</summary>
    private void Cut(Motors motors, SpeedBands bands, LoopWatch loop)
    {
        if (motors.Speed == 0f && motors.Spin == 0f && motors.OlderSpeed == 0f && motors.OlderSpin == 0f)
        {
            return;
        }

        float pull = motion.SkidShare * (bands.Fastest + Scalar.Min(motion.Friction, Limit)), excess = pull - Limit;
        if (0f < excess)
        {
            Slip += excess * Scalar.Min(loop.Cut, 0.5f * excess / _grip);
        }

        float spin = bands.FastestSpin, share = Scalar.Min(1f, loop.Cut / _lag);
        Add(share * pull, share * (loop.MayHaveStaggered ? pull : spin), bands, 2f * motion.Friction);
        PeakPull = Scalar.Max(PeakPull, pull);
    }

    private void Add(float added, float turning, SpeedBands bands, float friction)
    {
        float pull = Pull + added;
        _spinShare = (_spinShare * Pull + (turning < added ? turning : added)) / (pull + 1e-9f);

        // Jolts in opposite directions cancel: no gap is wider than the bands, and friction.
        float widest = bands.SpeedPull + bands.SpinPull + friction;
        Pull = pull < widest ? pull : widest;
    }
}
