namespace Cbf.Core.Estimation;

/// <summary>Learns the gyro's bias at rest, integrates its rate, and compares the result with the encoders' turn.</summary>
public sealed class Gyro
{
    /// <summary>The delay of the MPU-6050's low-pass filter at the setting that the driver chooses (10 Hz).</summary>
    public const float FilterDelay = 0.0134f;

    /// <summary>What the pose bound takes a gyro to be good to: a share of the turn, and rad/s once it is calibrated.</summary>
    internal const float ScaleError = 0.03f, BiasError = 0.002f;

    private const float CalibrationTime = 1f;

    /// <summary>After the wheels have stood for this many seconds, a small rate is the bias and no turn.</summary>
    private const float SettlingTime = 0.3f;

    /// <summary>In radians. Gyro and wheels differ by this much from moment to moment, which is not passed on.</summary>
    private const float UsualPlay = 0.008f;

    /// <summary>In rad/s. At rest, readings spread less than this, and the data sheet keeps the bias within 40 degrees a second.</summary>
    private const float RestSpread = 0.05f, LargestBias = 0.7f;

    /// <summary>The bias follows the readings of a parked robot with this time constant, in seconds.</summary>
    private const float BiasTime = 10f;

    /// <summary>A rate that changes by more than this in a period, in rad/s, cannot be integrated from one reading a period.</summary>
    private const float SteadyChange = 0.3f;

    /// <summary>Disagreement is summed over about this many seconds. It may reach a fixed angle, plus the gyro's scale error.</summary>
    private const float MemoryTime = 0.5f, AllowedAngle = 0.1f, AllowedScaleError = 0.06f;

    public float Bias;

    /// <summary>Radians turned since the last sample, less what the encoders made it. Zero when the gyro should not be fused.</summary>
    public float Innovation;

    public bool IsCalibrated;
    public bool Disagrees;

    /// <summary>The next reading is the mean over its interval, and needs no integrating.</summary>
    internal bool IsReadingMean;

    /// <summary>The tyres may skid during the next reading, so even a small difference may be a real turn.</summary>
    internal bool IsSkidding;

    private float _lastRate, _disagreement, _allowance, _inPlay, _play = UsualPlay;
    private float _restTime, _restTravel, _restSum, _restFirst;
    private int _restCount;

    public void Recalibrate()
    {
        IsCalibrated = false;
        Disagrees = false;
        Innovation = 0f;
        _restCount = 0;
    }

    /// <summary>Averages a second of readings. Any motion starts the second again.</summary>
    public void Calibrate(float reading, Encoders encoders, float interval, float countLength)
    {
        _restTravel += encoders.Left + encoders.Right;
        if (_restCount == 0 || encoders.AreMoving || 3f * countLength < Scalar.Abs(_restTravel)
            || RestSpread < Scalar.Abs(reading - _restFirst) || LargestBias < Scalar.Abs(reading))
        {
            _restFirst = reading;
            _restSum = reading;
            _restCount = 1;
            _restTime = 0f;
            _restTravel = 0f;
            return;
        }

        _restSum += reading;
        _restCount++;
        _restTime += interval;
        if (CalibrationTime <= _restTime)
        {
            Bias = _restSum / _restCount;
            IsCalibrated = true;
            _lastRate = 0f;
            _disagreement = 0f;
            _allowance = 0f;
        }
    }

    /// <summary>Takes a reading, the encoders' turn over the interval, and how far the heading may have strayed from turning evenly.</summary>
    public void Update(float reading, float encoderTurn, float unevenness, bool isMoving, float interval)
    {
        float rate = reading - Bias, change = rate - _lastRate;
        _lastRate = rate;

        // Single readings go by the trapezoid rule, moved forward by the filter's delay.
        float turn = IsReadingMean ? rate * interval : (rate - 0.5f * change) * interval + FilterDelay * change;
        float innovation = turn - encoderTurn;
        float kept = MemoryTime / (MemoryTime + interval);
        float disagreement = _disagreement * kept + innovation;

        // The trapezoid rule can miss twice the unevenness. Its misses alternate in sign, so they are summed as noise is.
        float allowance = _allowance * kept + AllowedScaleError * (encoderTurn < 0f ? -encoderTurn : encoderTurn) + 0.5f * unevenness;
        _disagreement = disagreement;
        _allowance = allowance;
        Disagrees = AllowedAngle + allowance + 2f * unevenness < (disagreement < 0f ? -disagreement : disagreement);

        bool isQuiet = rate * rate < RestSpread * RestSpread;
        _restTime = encoderTurn == 0f && !isMoving ? _restTime + interval : 0f;
        if (IsReadingMean)
        {
            bool isParked = SettlingTime < _restTime && isQuiet;
            Innovation = isParked ? 0f : IsSkidding ? innovation : BeyondPlay(innovation);
        }
        else
        {
            Innovation = isMoving && change * change < SteadyChange * SteadyChange ? innovation : 0f;
        }

        if (CalibrationTime < _restTime && isQuiet)
        {
            Bias += rate * interval / (BiasTime + interval);
        }
    }

    /// <summary>What is not passed on must fit into the slack that the heading's bound has for the gears.</summary>
    internal void LimitPlayTo(float slack) => _play = Scalar.Min(UsualPlay, slack);

    private float BeyondPlay(float innovation)
    {
        float sum = _inPlay + innovation;
        _inPlay = sum < -_play ? -_play : _play < sum ? _play : sum;
        return sum - _inPlay;
    }
}
