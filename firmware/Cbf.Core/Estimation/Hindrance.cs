using Cbf.Core.Drive;
using Cbf.Core.Setup;

namespace Cbf.Core.Estimation;

/// <summary>
/// Notices that a bump holds a wheel back. A motor pulls by as much as it falls short of its free speed, so only then can
/// its tyre spin. The free speed depends on the pack, and is taken from the best that the robot has lately done.
/// </summary>
internal sealed class Hindrance(DriveConstants drive, MotionConstants motion)
{
    /// <summary>The strength is smoothed over this many seconds, and is forgotten at this share a second.</summary>
    private const float SmoothingTime = 0.2f, Fading = 0.005f;

    /// <summary>Slower than this share of the top speed, friction hides the strength.</summary>
    private const float TellingShare = 0.25f;

    /// <summary>A free wheel may fall short by this share of its speed, beyond the mismatch.</summary>
    private const float DragShare = 0.02f;

    /// <summary>A wheel that makes less than this share of its speed is held, however little it pulls.</summary>
    private const float HeldShare = 0.5f;

    /// <summary>Gyro and wheels may differ by this many radians in a period, and by this share of the travel.</summary>
    private const float UsualGap = 0.012f, SpunShare = 0.05f;

    /// <summary>For how many seconds a wheel has been held back; zero while both run free.</summary>
    public float Lasted;

    /// <summary>The same, but free running only works it off, second for second. A sensor that has failed makes it grow too.</summary>
    public float Burden;

    private readonly float _weakest = drive.WeakestGain, _telling = TellingShare * drive.MaxSpeed;
    private readonly float _friction = drive.Friction;
    private readonly float _gripPull = motion.Grip * motion.ShortestLag, _speedError = motion.SpeedError;
    private readonly float _share = motion.Mismatch + DragShare;

    /// <summary>The supply, as a share of the one that the robot file is for.</summary>
    private float _strength, _smoothed;

    /// <summary>Takes the wheels' mean speeds over the interval.</summary>
    public void Update(float left, float right, Stride stride, SpeedBands bands, Motors motors, float interval)
    {
        // It takes falling short of the slowest robot to be held, and keeping up with the command to be free again.
        bool isHeld = 0f < Lasted
            ? FallsShort(left, motors.OlderSpeed - motors.OlderSpin, motors.Speed - motors.Spin)
                || FallsShort(right, motors.OlderSpeed + motors.OlderSpin, motors.Speed + motors.Spin)
            : FallsShort(left, bands.LeftLow, bands.LeftHigh) || FallsShort(right, bands.RightLow, bands.RightHigh);

        // A wheel that spins also shows as a turn which the gyro did not see.
        float spun = (stride.GyroGap < 0f ? -stride.GyroGap : stride.GyroGap) - UsualGap;
        isHeld |= SpunShare * stride.Travel < spun * drive.HalfTrack;
        Lasted = isHeld ? Lasted + interval : 0f;
        Burden = isHeld ? Burden + interval : interval < Burden ? Burden - interval : 0f;
    }

    /// <summary>Follows the pack. It can wait until the duties are out.</summary>
    public void Learn(float speed, SpeedBands bands, float interval)
    {
        bool isReversing = bands.SpeedHigh < 0f;
        float least = isReversing ? -bands.SpeedHigh : bands.SpeedLow, most = isReversing ? -bands.SpeedLow : bands.SpeedHigh;
        if (_telling < least)
        {
            float strength = ((isReversing ? -speed : speed) + _friction) / (most + _friction);
            _smoothed = Scalar.Max(_weakest, _smoothed + (strength - _smoothed) * interval / (SmoothingTime + interval));
            _strength = Scalar.Max(_strength - Fading * interval, _smoothed);
        }
    }

    /// <summary>Whether a wheel is slower than a free one would be at any command between two.</summary>
    private bool FallsShort(float speed, float one, float other)
    {
        if (one * other <= 0f)
        {
            return false;
        }

        float least = one * one < other * other ? one : other;
        if (least < 0f)
        {
            least = -least;
            speed = -speed;
        }

        float free = (_strength < _weakest ? _weakest : _strength) * (least + _friction) - _friction;
        float pull = HeldShare * free < _gripPull ? HeldShare * free : _gripPull;
        return speed < free - pull - _share * free - _speedError;
    }
}
