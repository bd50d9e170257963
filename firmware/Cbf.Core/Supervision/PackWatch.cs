using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>
/// Follows how strong the motors are, stretch by stretch. A weaker motor stops no later, so this is for the user's
/// sake only, and no command is raised to make up for it.
/// </summary>
internal sealed class PackWatch(DriveConstants drive, MotionConstants motion)
{
    /// <summary>In metres. A launch is lost in a stretch this long.</summary>
    private const float Stretch = 0.4f;

    /// <summary>Over the last stretch the robot was slower than any that the robot file allows.</summary>
    public bool IsLow;

    private readonly float _lowGain = drive.LowGain, _speedError = motion.SpeedError;
    private float _asked, _made;

    public void Update(float speed, SpeedBands bands, float interval)
    {
        float least = _lowGain * bands.SpeedLow - _speedError;
        if (least <= 0f)
        {
            return;
        }

        _asked += least * interval;
        _made += speed * interval;
        if (Stretch < _asked)
        {
            IsLow = _made < _asked;
            _asked = _made = 0f;
        }
    }
}
