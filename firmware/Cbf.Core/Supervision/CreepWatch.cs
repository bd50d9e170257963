using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>Notices wheels that turn although they are braked. A shorted motor only drags, so it holds no robot on a slope.</summary>
internal sealed class CreepWatch(OdometryConstants odometry, MotionConstants motion)
{
    /// <summary>The warning stays up for this many seconds after the last sign, so that a slow creep does not make it blink.</summary>
    private const float ShownFor = 2f;

    public bool IsCreeping;

    private readonly float _slack = Stride.StretchSlack(odometry);
    private float _coasting, _crept, _toShow;

    /// <param name="travel">Of the centre, during the interval.</param>
    /// <param name="isBraked">No command was in force, and no tyre can have been skidding.</param>
    /// <param name="interval">Seconds.</param>
    public void Update(float travel, bool isBraked, float interval)
    {
        if (isBraked)
        {
            // The robot coasts on from the speed that it had, no further than the slowest motors would let it.
            _coasting *= Scalar.Decay(interval / motion.LongestLag);
            _crept += travel - Scalar.Clamp(travel, -_coasting * interval, _coasting * interval);
        }
        else
        {
            _coasting = (travel < 0f ? -travel : travel) / interval + motion.SpeedError;
            _crept = 0f;
        }

        if (_slack * _slack < _crept * _crept)
        {
            _crept = 0f;
            _toShow = ShownFor;
        }

        IsCreeping = 0f < _toShow;
        if (IsCreeping) { _toShow -= interval; }
    }
}
