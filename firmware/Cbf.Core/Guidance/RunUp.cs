using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Guidance;

/// <summary>
/// Gets a mission over a bump that holds it back. A motor that is asked for little speed has little torque, so the robot
/// first asks for its top speed. If that does not do, it backs off and charges. Its commands are filtered like any others.
/// </summary>
internal sealed class RunUp(DriveConstants drive)
{
    /// <summary>In seconds: a wheel that has been held back for this long is stuck.</summary>
    private const float StuckTime = 0.6f;

    /// <summary>In seconds: backing off ends after this, even if the robot has not got far.</summary>
    private const float LongestBacking = 2f;

    /// <summary>In metres: the way that it backs off, and the way past a bump that it keeps its speed up for.</summary>
    private const float Length = 0.12f, FollowThrough = 0.08f;

    /// <summary>After this many run-ups in one mission, the time that they take counts against its patience.</summary>
    private const int FreeTries = 8;

    /// <summary>The nominal command.</summary>
    public float Speed, Spin;

    private bool _isBacking;
    private int _tries;

    /// <summary>The time since backing began, and the way that is left to back off or to charge.</summary>
    private float _backedFor, _toGo;

    /// <summary>The robot is not getting nearer to its goal, for a good reason.</summary>
    public bool IsTrying => 0f < _toGo && 0 < _tries && _tries <= FreeTries;

    public void Reset()
    {
        _isBacking = false;
        _toGo = 0f;
        _tries = 0;
    }

    /// <summary>Takes the mission's command, and passes it on unless there is a bump to get over.</summary>
    public void Update(float speed, float spin, Estimator estimator, float interval)
    {
        Speed = speed;
        Spin = spin;
        float heldFor = estimator.Hindrance.Lasted;
        if (_toGo <= 0f && heldFor == 0f && !_isBacking)
        {
            return;
        }

        _toGo -= Scalar.Abs(estimator.Speed) * interval;
        if (_isBacking)
        {
            BackOff(heldFor, interval);
        }
        else if (StuckTime < heldFor && drive.MinSpeed < 0f && 0f < estimator.Bands.SpeedLow)
        {
            _isBacking = true;
            _backedFor = 0f;
            _toGo = Length;
            _tries++;
        }
        else if (0f < speed)
        {
            _toGo = 0f < heldFor ? Scalar.Max(_toGo, FollowThrough) : _toGo;
            Speed = drive.MaxSpeed;
        }
    }

    /// <summary>A robot with the bump between its caster and its wheels is held both ways. It gets off by turning.</summary>
    private void BackOff(float heldFor, float interval)
    {
        _backedFor += interval;
        Speed = drive.MinSpeed;
        Spin = 0f < heldFor && StuckTime < _backedFor ? (_tries % 2 == 0 ? drive.MaxSpin : -drive.MaxSpin) : 0f;
        if (_toGo <= 0f || LongestBacking < _backedFor)
        {
            _isBacking = false;
            _toGo = Length + FollowThrough;
        }
    }
}
