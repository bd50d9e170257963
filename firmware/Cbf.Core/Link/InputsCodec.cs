using System;
using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>One period's <see cref="Inputs"/>, bit for bit. They end a telemetry frame, and a sample for hardware in the loop.</summary>
internal static class InputsCodec
{
    public const int VelocityBytes = 8, FixBytes = 24;

    /// <summary>Where the byte of flags lies. Telemetry uses the bits that the inputs leave free.</summary>
    public const int FlagsOffset = 22;

    private const int FixedBytes = 24;
    private const int HasVelocity = 1, HasFix = 2, IsGyroMean = 4, IsJolted = 8, IsTilted = 16;

    /// <summary>Returns the offset after the last byte. <paramref name="spare"/> fills the one byte that the inputs leave free.</summary>
    public static int Write(Inputs inputs, int spare, byte[] bytes, int at)
    {
        FrameWriter.Put(bytes, at, inputs.TimeMicros);
        FrameWriter.Put(bytes, at + 4, inputs.LastLatencyMicros);
        FrameWriter.Put(bytes, at + 8, inputs.LeftCount);
        FrameWriter.Put(bytes, at + 12, inputs.RightCount);
        FrameWriter.PutFloat(bytes, at + 16, inputs.GyroRate);
        int flags = (inputs.IsGyroMean ? IsGyroMean : 0) | (inputs.IsJolted ? IsJolted : 0) | (inputs.IsTilted ? IsTilted : 0);
        int end = at + FixedBytes;
        if (inputs.HasVelocity)
        {
            flags |= HasVelocity;
            end = WriteVelocity(inputs.Speed, inputs.TurnRate, bytes, end);
        }

        if (inputs.HasFix)
        {
            flags |= HasFix;
            end = WriteFix(inputs, bytes, end);
        }

        bytes[at + 20] = (byte)inputs.Fault;
        bytes[at + 21] = (byte)inputs.Request;
        bytes[at + FlagsOffset] = (byte)flags;
        bytes[at + 23] = (byte)spare;
        return end;
    }

    /// <summary>False, with nothing changed, unless the inputs end exactly at <paramref name="end"/>.</summary>
    public static bool Read(byte[] bytes, int at, int end, Inputs inputs)
    {
        if (end < at + FixedBytes)
        {
            return false;
        }

        int flags = bytes[at + FlagsOffset];
        bool hasVelocity = (flags & HasVelocity) != 0, hasFix = (flags & HasFix) != 0;
        if (end != at + FixedBytes + (hasVelocity ? VelocityBytes : 0) + (hasFix ? FixBytes : 0))
        {
            return false;
        }

        inputs.ClearMessages();
        inputs.TimeMicros = BitConverter.ToInt32(bytes, at);
        inputs.LastLatencyMicros = BitConverter.ToInt32(bytes, at + 4);
        inputs.LeftCount = BitConverter.ToInt32(bytes, at + 8);
        inputs.RightCount = BitConverter.ToInt32(bytes, at + 12);
        inputs.GyroRate = BitConverter.ToSingle(bytes, at + 16);
        inputs.IsGyroMean = (flags & IsGyroMean) != 0;
        inputs.IsJolted = (flags & IsJolted) != 0;
        inputs.IsTilted = (flags & IsTilted) != 0;
        inputs.Fault = (Fault)bytes[at + 20];
        inputs.Request = (Request)bytes[at + 21];
        if (hasVelocity)
        {
            ReadVelocity(bytes, at + FixedBytes, inputs);
        }

        if (hasFix)
        {
            ReadFix(bytes, end - FixBytes, inputs);
        }

        return true;
    }

    public static int WriteVelocity(float speed, float turnRate, byte[] bytes, int at)
    {
        FrameWriter.PutFloat(bytes, at, speed);
        FrameWriter.PutFloat(bytes, at + 4, turnRate);
        return at + VelocityBytes;
    }

    public static int WriteFix(Inputs fix, byte[] bytes, int at)
    {
        FrameWriter.Put(bytes, at, fix.FixTimeMicros);
        FrameWriter.PutFloat(bytes, at + 4, fix.FixX);
        FrameWriter.PutFloat(bytes, at + 8, fix.FixY);
        FrameWriter.PutFloat(bytes, at + 12, fix.FixHeading);
        FrameWriter.PutFloat(bytes, at + 16, fix.FixError);
        FrameWriter.PutFloat(bytes, at + 20, fix.FixHeadingError);
        return at + FixBytes;
    }

    public static void ReadVelocity(byte[] bytes, int at, Inputs inputs)
    {
        inputs.HasVelocity = true;
        inputs.Speed = BitConverter.ToSingle(bytes, at);
        inputs.TurnRate = BitConverter.ToSingle(bytes, at + 4);
    }

    public static void ReadFix(byte[] bytes, int at, Inputs inputs)
    {
        inputs.HasFix = true;
        inputs.FixTimeMicros = BitConverter.ToInt32(bytes, at);
        inputs.FixX = BitConverter.ToSingle(bytes, at + 4);
        inputs.FixY = BitConverter.ToSingle(bytes, at + 8);
        inputs.FixHeading = BitConverter.ToSingle(bytes, at + 12);
        inputs.FixError = BitConverter.ToSingle(bytes, at + 16);
        inputs.FixHeadingError = BitConverter.ToSingle(bytes, at + 20);
    }
}
