using System;
using Cbf.Core;
using Cbf.Core.Supervision;

namespace Cbf.SelfTest;

/// <summary>
/// A run of the control loop as bytes: the number of steps, then every step's inputs and results.
/// The desktop writes and the self-test reads through the same calls. Reading a step allocates nothing.
/// </summary>
internal sealed class Tape(byte[] bytes, bool isWriting)
{
    /// <summary>The bits of the inputs' first word, above the fault and the request.</summary>
    private const int HasVelocity = 1 << 16, HasFix = 1 << 17, IsGyroMean = 1 << 18, IsJolted = 1 << 19, IsTilted = 1 << 20;

    public int Position;

    /// <summary>How far the step's results are from the recorded ones, in m, m/s, rad or duty. A different state or a NaN counts 1.</summary>
    public float Difference;

    public int Integer(int value)
    {
        if (isWriting)
        {
            Array.Copy(BitConverter.GetBytes(value), 0, bytes, Position, 4);
        }

        Position += 4;
        return BitConverter.ToInt32(bytes, Position - 4);
    }

    public void Inputs(Inputs inputs)
    {
        int messages = (inputs.HasVelocity ? HasVelocity : 0) | (inputs.HasFix ? HasFix : 0);
        int senses = (inputs.IsGyroMean ? IsGyroMean : 0) | (inputs.IsJolted ? IsJolted : 0) | (inputs.IsTilted ? IsTilted : 0);
        int flags = Integer((int)inputs.Fault | ((int)inputs.Request << 8) | messages | senses);
        inputs.Fault = (Fault)(flags & 0xFF);
        inputs.Request = (Request)((flags >> 8) & 0xFF);
        inputs.HasVelocity = (flags & HasVelocity) != 0;
        inputs.HasFix = (flags & HasFix) != 0;
        inputs.IsGyroMean = (flags & IsGyroMean) != 0;
        inputs.IsJolted = (flags & IsJolted) != 0;
        inputs.IsTilted = (flags & IsTilted) != 0;
        inputs.TimeMicros = Integer(inputs.TimeMicros);
        inputs.LastLatencyMicros = Integer(inputs.LastLatencyMicros);
        inputs.LeftCount = Integer(inputs.LeftCount);
        inputs.RightCount = Integer(inputs.RightCount);
        inputs.GyroRate = Number(inputs.GyroRate);
        if (inputs.HasVelocity)
        {
            inputs.Speed = Number(inputs.Speed);
            inputs.TurnRate = Number(inputs.TurnRate);
        }

        if (inputs.HasFix)
        {
            inputs.FixTimeMicros = Integer(inputs.FixTimeMicros);
            inputs.FixX = Number(inputs.FixX);
            inputs.FixY = Number(inputs.FixY);
            inputs.FixHeading = Number(inputs.FixHeading);
            inputs.FixError = Number(inputs.FixError);
            inputs.FixHeadingError = Number(inputs.FixHeadingError);
        }
    }

    /// <summary>Sets <see cref="Difference"/>.</summary>
    public void Results(ControlLoop loop)
    {
        int status = (int)loop.State | ((int)loop.Fault << 8) | ((int)loop.Activity << 16);
        Difference = Integer(status) == status ? 0f : 1f;
        Compare(loop.Motors.LeftDuty);
        Compare(loop.Motors.RightDuty);
        Compare(loop.Pose.X);
        Compare(loop.Pose.Y);
        Compare(loop.Pose.Heading);
        Compare(loop.Pose.Error);

        // The recorded wheels answered the recorded commands. With any others the loop would be open, and rounding would grow.
        loop.Motors.Speed = Compare(loop.Motors.Speed);
        loop.Motors.Spin = Compare(loop.Motors.Spin);
    }

    private float Compare(float value)
    {
        float recorded = Number(value), difference = Scalar.Abs(recorded - value);
        Difference = Scalar.Max(Difference, difference < 1f ? difference : 1f);
        return recorded;
    }

    private float Number(float value)
    {
        if (isWriting)
        {
            Array.Copy(BitConverter.GetBytes(value), 0, bytes, Position, 4);
        }

        Position += 4;
        return BitConverter.ToSingle(bytes, Position - 4);
    }
}
