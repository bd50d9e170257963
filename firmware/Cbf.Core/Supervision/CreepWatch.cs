using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>Notices wheels that turn although they are braked. A shorted motor only drags, so it holds no robot on a slope.</summary>
internal sealed class CreepWatch(OdometryConstants odometry)
{
    /// <summary>The warning stays up for this many seconds after the last sign, so that a slow creep does not make it blink.</summary>
    private const float ShownFor = 2f;

    public bool IsCreeping;

    private readonly float _slack = Stride.StretchSlack(odometry);
    private float _crept, _toShow;

    /// <param name="travel">Of the centre, during the interval.</param>
    /// <param name="fastest">The speed that can be left of earlier commands.</param>
    /// <param name="motors">The commands that were in force.</param>
    /// <param name="interval">Seconds.</param>
    public void Update(float travel, float fastest, Motors motors, float interval)
    {
        if (motors.OlderSpeed != 0f || motors.OlderSpin != 0f)
        {
            _crept = 0f;
        }
        else
        {
            float coasted = fastest * interval;
            _crept += travel - Scalar.Clamp(travel, -coasted, coasted);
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
