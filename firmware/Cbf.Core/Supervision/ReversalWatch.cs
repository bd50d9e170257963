using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>
/// Notices a motor that runs backwards, sooner than its band can: a wheel that is driven against its motion slows at
/// least as quickly as a braked one. It starts from the measured speed, so it is as sharp amid changes as at rest.
/// </summary>
internal sealed class ReversalWatch(MotionConstants motion)
{
    /// <summary>Half of the pull is the wheel's own, which slows it.</summary>
    private const float PushedShare = 0.5f;

    /// <summary>In the interval before, the wheel still ran against its command. So it may well be slow now.</summary>
    public bool IsComingRound;

    /// <summary>The most speed that the wheel can have left, and how far it has gone beyond that.</summary>
    private float _left, _beyond;
    private bool _isOpposed;

    /// <summary>True when the wheel has kept going against its commands for further than <paramref name="slack"/>.</summary>
    /// <param name="speed">The mean that its encoder measured during the interval.</param>
    /// <param name="command">The wheel's last command.</param>
    /// <param name="pull">How far the body is from its commands. A share of that reaches one wheel from the other.</param>
    /// <param name="interval">Seconds.</param>
    /// <param name="slack">What an encoder can be off by at any moment.</param>
    public bool Update(float speed, float command, float pull, float interval, float slack)
    {
        IsComingRound = _isOpposed;
        _isOpposed = speed * command < 0f;
        if (!_isOpposed)
        {
            return false;
        }

        float size = speed < 0f ? -speed : speed;
        if (!IsComingRound)
        {
            _left = size;
            _beyond = 0f;
            return false;
        }

        float pushed = motion.SpeedError + PushedShare * motion.Coupling * pull;
        _left = pushed + (_left - pushed) * Scalar.Decay(interval / motion.LongestLag);
        _beyond = Scalar.Max(0f, _beyond + (size - _left) * interval);
        return slack < _beyond;
    }
}
