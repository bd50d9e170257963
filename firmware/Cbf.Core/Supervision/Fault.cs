namespace Cbf.Core.Supervision;

/// <summary>Why the robot has latched its brakes. The numbers are stable; docs/faults.md says what to do about each.</summary>
public enum Fault
{
    None = 0,
    BadConfiguration = 1,

    /// <summary>The firmware threw an exception.</summary>
    Crash = 2,

    /// <summary>The loop stalled, or broke its timing again and again.</summary>
    Overrun = 3,
    GyroNoAnswer = 4,
    GyroReset = 5,
    GyroFrozen = 6,

    /// <summary>The gyro and the encoders disagree on how the robot turns.</summary>
    GyroDisagrees = 7,

    /// <summary>The wheel's measured speed is not one that its commands could give within the tolerances.</summary>
    LeftWheel = 8,
    RightWheel = 9,

    /// <summary>The chip on the I2C bus is no MPU-6050 or known clone.</summary>
    GyroUnknown = 10,

    /// <summary>The gyro's reading is not finite.</summary>
    BadNumber = 11,

    /// <summary>The robot was picked up or tipped over. It latches only while the robot is running.</summary>
    Lifted = 12,

    /// <summary>Both motors have grown too weak to drive on.</summary>
    PackEmpty = 13,

    /// <summary>The wheels are driven, and do not turn.</summary>
    Stalled = 14,
}
