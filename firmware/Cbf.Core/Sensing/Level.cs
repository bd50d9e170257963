namespace Cbf.Core.Sensing;

/// <summary>
/// Learns what the accelerometer reads on level floor, and notices when gravity has moved from there. Any acceleration
/// looks like a tilt, so only stretches of steady motion or rest are judged. Between them the last verdict stands.
/// </summary>
internal sealed class Level
{
    /// <summary>In seconds. It outlasts a bump, and a whole one lies in the second of rest that calibration needs.</summary>
    private const float StretchTime = 0.4f;

    /// <summary>The sines of 2 degrees, from which a tilt is reported, and of 1.5, below which it is over.</summary>
    private const float TiltBegins = 0.035f, TiltEnds = 0.026f;

    /// <summary>
    /// A stretch ends if the speed changes by this many m/s, or the force by this many g, or if turning presses sideways
    /// with this many m/s². Each alone can mimic half a degree.
    /// </summary>
    private const float SpeedChange = 0.03f, ForceChange = 0.07f, Swing = 0.08f;

    /// <summary>How far from the middle of the axle the chip may be, in metres.</summary>
    private const float LongestArm = 0.1f;

    public bool IsKnown, IsTilted;

    /// <summary>What the chip's z axis reads on level floor.</summary>
    public float ForceZ;

    private float _forceX, _forceY, _restRate;
    private float _firstSpeed, _firstX, _firstY, _sumX, _sumY, _time;
    private int _readings;

    /// <summary>
    /// Takes a reading, the wheels' speed with the step in which it is measured, and the time since the last.
    /// While the robot calibrates, each steady stretch is taken for level, so the last one before it is ready counts.
    /// </summary>
    public void Update(ImuReading reading, float speed, float speedStep, float interval, bool isCalibrating)
    {
        float x = reading.ForceX, y = reading.ForceY;
        float turnRate = isCalibrating ? 0f : reading.Rate - _restRate;
        float speedChange = speed - _firstSpeed, mostSpeedChange = SpeedChange + speedStep;
        float dx = x - _firstX, dy = y - _firstY;
        float swing = turnRate * speed;
        bool isSteady = speedChange * speedChange < mostSpeedChange * mostSpeedChange
            && dx * dx + dy * dy < ForceChange * ForceChange
            && (swing < 0f ? -swing : swing) + LongestArm * turnRate * turnRate < Swing;
        if (!isSteady || StretchTime <= _time)
        {
            _firstSpeed = speed;
            _firstX = x;
            _firstY = y;
            _sumX = _sumY = _time = 0f;
            _readings = 0;
            return;
        }

        _sumX += x;
        _sumY += y;
        _readings++;
        _time += interval;
        if (StretchTime <= _time)
        {
            EndStretch(reading, isCalibrating);
        }
    }

    private void EndStretch(ImuReading last, bool isCalibrating)
    {
        float x = _sumX / _readings, y = _sumY / _readings;
        if (isCalibrating)
        {
            _forceX = x;
            _forceY = y;
            ForceZ = last.ForceZ;
            _restRate = last.Rate;
            IsKnown = true;
        }

        float dx = x - _forceX, dy = y - _forceY, limit = IsTilted ? TiltEnds : TiltBegins;
        IsTilted = IsKnown && limit * limit < dx * dx + dy * dy;
    }
}
