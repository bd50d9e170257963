namespace Cbf.Core.Sensing;

/// <summary>
/// Watches the vertical force. Driving on a flat floor pushes only sideways, however hard, so this force alone tells a
/// knock or a lift from a launch or a skid.
/// </summary>
internal sealed class Vertical
{
    private const float Gravity = 9.81f;

    /// <summary>A force that strays this many g from its value at rest, however briefly, is a knock.</summary>
    private const float JoltForce = 0.1f;

    /// <summary>
    /// One that stays this many g to one side, for this many seconds, and until it would have made this many m/s, is a
    /// lift. So is a tilt of 20 degrees. A cable is too low for that: its push is either brief or weak.
    /// </summary>
    private const float LiftForce = 0.06f, LiftTime = 0.14f, LiftSpeed = 0.3f;

    public bool IsJolted, IsLifted;

    private float _speed, _time;

    /// <param name="reading">This period's.</param>
    /// <param name="forceAtRest">What the chip's z axis reads on level floor.</param>
    /// <param name="interval">The time since the last reading.</param>
    public void Update(ImuReading reading, float forceAtRest, float interval)
    {
        bool hasSamples = 0 < reading.Samples;
        float least = (hasSamples ? reading.LeastForceZ : reading.ForceZ) - forceAtRest;
        float most = (hasSamples ? reading.MostForceZ : reading.ForceZ) - forceAtRest;
        IsJolted = least < -JoltForce || JoltForce < most;

        // Only a force that kept to one side through the whole interval counts.
        float lasting = LiftForce < least || most < -LiftForce ? 0.5f * (least + most) : 0f;
        if (lasting * _speed <= 0f)
        {
            _speed = 0f;
            _time = 0f;
        }

        _speed += Gravity * lasting * interval;
        _time += interval;
        IsLifted = LiftTime <= _time && LiftSpeed * LiftSpeed <= _speed * _speed;
    }
}
