using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Supervision;

/// <summary>
/// Tells motors that are slower than declared, which stop too late, from a weak pack, which does not matter. Both fall
/// short in a launch. But slow motors then catch up, and a pack does not get stronger.
/// </summary>
internal sealed class LagWatch(DriveConstants drive, MotionConstants motion)
{
    /// <summary>Slower than this share of the top speed, the encoders' steps hide the strength.</summary>
    private const float TellingShare = 0.4f;

    /// <summary>The robot is still gathering speed while its band's lower edge is under this share of the upper.</summary>
    private const float LaunchShare = 0.9f;

    /// <summary>The factor by which the strength may seem to rise, as a turn ends or a caster comes round.</summary>
    private const float MostRise = 1.07f;

    private const float Unknown = 1000f;

    private readonly float _telling = TellingShare * drive.MaxSpeed, _friction = drive.Friction;

    /// <summary>The strongest that the supply can be, by this launch, if the lag is as declared.</summary>
    private float _mostStrength = Unknown;

    /// <summary>True when the robot has become faster than a supply that weak could make it.</summary>
    public bool Update(float speed, SpeedBands bands)
    {
        float least = bands.LeastSpeed, most = bands.MostSpeed;
        if (least < _telling)
        {
            _mostStrength = Unknown;
            return false;
        }

        float strength = (speed + motion.SpeedError + _friction) / (least + _friction);
        if (least < LaunchShare * most && strength < drive.LowGain && strength < _mostStrength)
        {
            _mostStrength = strength;
        }

        return MostRise * _mostStrength * (most + _friction) < speed - motion.SpeedError + _friction;
    }
}
