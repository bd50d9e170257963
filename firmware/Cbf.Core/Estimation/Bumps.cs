using Cbf.Core.Setup;

namespace Cbf.Core.Estimation;

/// <summary>
/// Assumption A6 of docs/safety.md: what the floor can have done to the pose in one stride, unseen by the encoders.
/// On a floor that was declared flat, only a knock that the accelerometer felt counts.
/// </summary>
internal sealed class Bumps(FloorConstants floor, Hindrance hindrance)
{
    /// <summary>A wheel may be at a bump for this many seconds after the last sign of it.</summary>
    private const float LingeringTime = 0.15f;

    /// <summary>The share of its travel that a wheel can slip as it rolls or flies over one.</summary>
    private const float CrossingSlipShare = 0.3f;

    private float _sinceKnock = LingeringTime, _sinceHeld = LingeringTime;

    /// <param name="stride">With the gyro's correction in it.</param>
    /// <param name="isJolted">The accelerometer has felt a knock.</param>
    /// <param name="fastest">The most that the commands allow of a wheel's speed.</param>
    /// <param name="interval">Seconds.</param>
    public void AllowFor(Stride stride, bool isJolted, float fastest, float interval)
    {
        _sinceKnock = isJolted ? 0f : _sinceKnock + interval;
        bool isKnocked = _sinceKnock < LingeringTime;
        if (!isKnocked && !floor.IsRough)
        {
            return;
        }

        _sinceHeld = 0f < hindrance.Lasted ? 0f : _sinceHeld + interval;
        if (_sinceHeld < LingeringTime)
        {
            // Wheels that are held back may spin on the spot. And two dead encoders look like wheels that stand.
            stride.Shake(0f < stride.Travel ? stride.Travel : fastest * interval, interval);
        }
        else
        {
            float share = isKnocked && floor.HiddenSpin == 0f ? CrossingSlipShare : floor.HiddenSpin;
            stride.Shake(share * (stride.Chord < 0f ? -stride.Chord : stride.Chord), interval);
        }

        stride.Slack += floor.Slack;
        stride.UnseenTwist += floor.UnseenTwist;
    }
}
