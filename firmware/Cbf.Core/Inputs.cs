using Cbf.Core.Supervision;

namespace Cbf.Core;

/// <summary>
/// All that reaches the control loop in one period, so that a recording of these replays a run exactly.
/// The caller owns one instance. <see cref="ControlLoop.Step"/> only reads it; <see cref="ClearMessages"/> readies it for the next period.
/// </summary>
public sealed class Inputs
{
    /// <summary>When the encoders were read, on the board's clock. It wraps; only differences count.</summary>
    public int TimeMicros;

    /// <summary>From the previous sample to the end of the duty write that followed it.</summary>
    public int LastLatencyMicros;

    /// <summary>Running counts, forward positive. They may wrap.</summary>
    public int LeftCount, RightCount;

    /// <summary>rad/s, counter-clockwise, bias included. Meaningless during any fault but <see cref="Fault.Lifted"/>.</summary>
    public float GyroRate;

    /// <summary>
    /// <see cref="GyroRate"/> is the mean since the last sample, so that its sum over the intervals is the whole turn.
    /// Otherwise it is one reading, as the chip's filter delayed it.
    /// </summary>
    public bool IsGyroMean;

    /// <summary>The accelerometer has felt a knock since the last sample, as when a wheel meets a cable.</summary>
    public bool IsJolted;

    /// <summary>Gravity has moved from where it was at start-up: the robot is on a slope.</summary>
    public bool IsTilted;

    /// <summary>What the drivers found wrong in this period.</summary>
    public Fault Fault;

    public Request Request;

    /// <summary>A new velocity command came in this period.</summary>
    public bool HasVelocity;

    /// <summary>m/s and rad/s. In a motor test they are the left and the right duty.</summary>
    public float Speed, TurnRate;

    /// <summary>A pose fix came in this period.</summary>
    public bool HasFix;

    /// <summary>When the fix was true, on the board's clock.</summary>
    public int FixTimeMicros;

    /// <summary>The fix, and bounds on its error in metres and radians.</summary>
    public float FixX, FixY, FixHeading, FixError, FixHeadingError;

    public void ClearMessages()
    {
        Fault = Fault.None;
        Request = Request.None;
        HasVelocity = false;
        HasFix = false;
        IsGyroMean = false;
        IsJolted = false;
        IsTilted = false;
    }

    internal void TakeTimeAndFix(Inputs other)
    {
        TimeMicros = other.TimeMicros;
        if (other.HasFix)
        {
            HasFix = true;
            FixTimeMicros = other.FixTimeMicros;
            FixX = other.FixX;
            FixY = other.FixY;
            FixHeading = other.FixHeading;
            FixError = other.FixError;
            FixHeadingError = other.FixHeadingError;
        }
    }
}
