using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>
/// Holds a measured travel against its band of speeds. It sums what lies beyond the band, so the play of the gears and
/// a rocking chassis, which come and go, do not trip it, and a small error that lasts does.
/// </summary>
/// <param name="configuration">Gives the gains. The lower one is that of an empty pack, or zero where a bump may hold a wheel.</param>
/// <param name="friction">The speed that friction takes. The duty makes up for it only on a full pack.</param>
internal sealed class TravelWatch(Configuration configuration, float friction)
{
    private readonly float _lowGain = configuration.Floor.MayHinder ? 0f : configuration.Drive.WeakestGain * (1f - configuration.Odometry.DriftPerMetre);
    private readonly float _highGain = configuration.Drive.HighGain / (1f - configuration.Odometry.DriftPerMetre);

    /// <summary>On an empty pack, a command below this does not move a wheel.</summary>
    private readonly float _idle = configuration.Drive.PackDrop * friction / configuration.Drive.WeakestGain;
    private float _over, _under;

    /// <summary>True when the travel has gone further than <paramref name="slack"/> beyond its band.</summary>
    /// <param name="travel">What the encoders measured during the interval.</param>
    /// <param name="low">The band's lower edge, before the gain.</param>
    /// <param name="high">Its upper edge.</param>
    /// <param name="interval">Seconds.</param>
    /// <param name="margin">The travel that the speed error and the other wheel's pull can add in that time.</param>
    /// <param name="slack">What an encoder can be off by at any moment.</param>
    public bool Update(float travel, float low, float high, float interval, float margin, float slack)
    {
        float idle = _idle;
        float fastest = 0f <= high ? high * _highGain : high < -idle ? (high + idle) * _lowGain : 0f;
        float slowest = low <= 0f ? low * _highGain : idle < low ? (low - idle) * _lowGain : 0f;
        float over = _over + travel - margin - fastest * interval;
        float under = _under - travel - margin + slowest * interval;
        bool isOutside = slack < over || slack < under;
        _over = over < 0f || isOutside ? 0f : over;
        _under = under < 0f || isOutside ? 0f : under;
        return isOutside;
    }
}
