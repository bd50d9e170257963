using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Sensing;

/// <summary>
/// From a gyro chip's readings to the loop's inputs: the rate of turn, and whether the robot is jolted, tilted or lifted.
/// Call <see cref="Feel"/> before the encoders are read, and <see cref="MeanRate.BringUpToSample"/> after.
/// </summary>
internal sealed class Imu(GyroKind kind, float metresPerCount)
{
    /// <summary>In seconds. However late a reading comes, it stands for no more than this.</summary>
    private const float LongestInterval = 0.1f;

    public readonly ImuReading Reading = new();
    public readonly MeanRate Rate = new(SampleTime(kind));

    public float MetresPerCount = metresPerCount;

    private readonly Level _level = new();
    private readonly Vertical _vertical = new();
    private int _lastMicros, _lastCounts;

    /// <summary>
    /// The time between the FIFO's samples, in seconds, as the driver sets each family up. Neither divides a usual
    /// period, so the counts of samples soon show when the chip takes them.
    /// </summary>
    public static float SampleTime(GyroKind kind) => kind == GyroKind.Lsm6ds ? 1f / 104f : 0.009f;

    /// <summary>Judges <see cref="Reading"/>. The inputs must still hold the last period's time and counts.</summary>
    public void Feel(Inputs inputs, State state)
    {
        ImuReading reading = Reading;
        inputs.GyroRate = reading.Rate;
        Rate.Add(reading);

        int counts = inputs.LeftCount + inputs.RightCount;
        float interval = (inputs.TimeMicros - _lastMicros) * 1e-6f;
        float travel = 0.5f * (counts - _lastCounts) * MetresPerCount;
        _lastMicros = inputs.TimeMicros;
        _lastCounts = counts;
        if (interval <= 0f)
        {
            return;
        }

        Level level = _level;
        bool isCalibrating = state == State.Calibrating;
        float credited = interval < LongestInterval ? interval : LongestInterval;
        level.Update(reading, travel / interval, MetresPerCount / interval, credited, isCalibrating);
        if (isCalibrating || !level.IsKnown)
        {
            return;
        }

        Vertical vertical = _vertical;
        vertical.Update(reading, level.ForceZ, credited);
        inputs.IsTilted = level.IsTilted;
        inputs.IsJolted = vertical.IsJolted;
        if (vertical.IsLifted)
        {
            inputs.Fault = Fault.Lifted;
        }
    }
}
