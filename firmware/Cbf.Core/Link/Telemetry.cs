using System;
using Cbf.Core.Estimation;
using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>What holds for the control loop as a whole. Add the numbers up.</summary>
[Flags]
public enum Conditions
{
    None = 0,

    /// <summary>Hardware in the loop. The time and latency in the inputs are still the board's own.</summary>
    Simulated = 1,

    /// <summary>Hardware in the loop, and no sample came, so no step was taken.</summary>
    Waiting = 2,

    /// <summary>The robot has been armed or has had a fix, so arming will not put it on the start pose.</summary>
    LeftStart = 4,

    /// <summary>The step broke the timing promises.</summary>
    Late = 8,

    /// <summary>New waypoints took effect just before this step.</summary>
    NewWaypoints = 16,

    /// <summary>The last stop came from a silent link.</summary>
    LinkLost = 32,

    /// <summary>A fix contradicted the pose. The robot moves slowly, and only as is safe under both, until fixes have followed its wheels.</summary>
    PoseInDoubt = 64,

    /// <summary>The last fix repeated the one before although the wheels had moved, and was refused.</summary>
    FixesFrozen = 128,
}

/// <summary>The board's one frame a period: what went into a step, and what came of it. The board writes it straight from the loop.</summary>
public sealed class Telemetry
{
    /// <summary>Where the inputs begin, in bytes.</summary>
    public const int InputsOffset = 68;

    /// <summary>Steps to the unit, in the 16-bit fields.</summary>
    public const float DutyScale = 10_000f, MetreScale = 10_000f, SpeedScale = 1_000f;

    /// <summary>A position error of this or more says that the pose is unknown.</summary>
    public const float UnknownError = 1000f;

    /// <summary>Where the pose and its bounds lie.</summary>
    internal const int PoseOffset = 28, PoseBytes = 20;

    private const int MicrosPerStep = 10, LongestMicros = 0xFFFF * MicrosPerStep;

    /// <summary>
    /// The frame has no byte to spare, so the warnings lie in the inputs' flags, this many bits up. That puts
    /// <see cref="Warnings.Tilted"/> on <see cref="Inputs.IsTilted"/>, which alone sets that bit.
    /// </summary>
    private const int WarningsOffset = InputsOffset + InputsCodec.FlagsOffset, WarningsShift = 4;
    private const Warnings LoopWarnings = Warnings.Creeping | Warnings.PackLow;

    public readonly Inputs Inputs = new();

    /// <summary>Steps since the loop began, this one included. It numbers the frames.</summary>
    public int Steps;
    public uint Hash;
    public State State;
    public Fault Fault;
    public Activity Activity;
    public Limit Limit;
    public Conditions Conditions;
    public Warnings Warnings;

    /// <summary>The last sequence number that the board accepted, and that of the last message which it answered.</summary>
    public int Sequence, Answered;
    public Answer Answer;

    /// <summary>Counts, modulo 256, of frames that were damaged, stale, repeated or malformed, and of fixes that could not be used.</summary>
    public int Rejected, FixesRefused;

    /// <summary>The <see cref="Nearby.Id"/> behind the limit, or -1.</summary>
    public int Obstacle;

    /// <summary>The previous period's whole work, and its garbage collection.</summary>
    public int BusyMicros, PauseMicros;

    /// <summary>Exact.</summary>
    public float X, Y, Heading, Error, HeadingError, Speed, TurnRate;

    /// <summary>Cut to 16 bits.</summary>
    public float NominalSpeed, NominalTurnRate, LeftDuty, RightDuty, Clearance, H;

    /// <summary>Takes the frame that <paramref name="reader"/> has found. False if that is no telemetry of this version.</summary>
    public bool TryRead(FrameReader reader)
    {
        byte[] b = reader.Bytes;
        int at = reader.Start;
        if (reader.Version != FrameWriter.Version || reader.Type != MessageType.Telemetry
            || !InputsCodec.Read(b, at + InputsOffset, at + reader.Length - 4, Inputs))
        {
            return false;
        }

        Steps = BitConverter.ToInt32(b, at + 4);
        Hash = BitConverter.ToUInt32(b, at + 8);
        State = (State)b[at + 12];
        Fault = (Fault)b[at + 13];
        Activity = (Activity)b[at + 14];
        Limit = (Limit)b[at + 15];
        Sequence = BitConverter.ToUInt16(b, at + 16);
        Answered = BitConverter.ToUInt16(b, at + 18);
        Answer = (Answer)b[at + 20];
        Conditions = (Conditions)b[at + 21];
        Warnings = (Warnings)(b[at + WarningsOffset] >> WarningsShift) & (Warnings.Tilted | LoopWarnings);
        Rejected = b[at + 22];
        FixesRefused = b[at + 23];
        BusyMicros = MicrosPerStep * BitConverter.ToUInt16(b, at + 24);
        PauseMicros = MicrosPerStep * BitConverter.ToUInt16(b, at + 26);
        X = BitConverter.ToSingle(b, at + 28);
        Y = BitConverter.ToSingle(b, at + 32);
        Heading = BitConverter.ToSingle(b, at + 36);
        Error = BitConverter.ToSingle(b, at + 40);
        HeadingError = BitConverter.ToSingle(b, at + 44);
        Speed = BitConverter.ToSingle(b, at + 48);
        TurnRate = BitConverter.ToSingle(b, at + 52);
        NominalSpeed = BitConverter.ToInt16(b, at + 56) / SpeedScale;
        NominalTurnRate = BitConverter.ToInt16(b, at + 58) / SpeedScale;
        LeftDuty = BitConverter.ToInt16(b, at + 60) / DutyScale;
        RightDuty = BitConverter.ToInt16(b, at + 62) / DutyScale;
        Clearance = BitConverter.ToInt16(b, at + 64) / MetreScale;
        H = BitConverter.ToInt16(b, at + 66) / MetreScale;
        Obstacle = b[at + InputsOffset + 23] - 1;
        return true;
    }

    /// <summary>Fills in the fields that come from the loop, and returns the offset after the last.</summary>
    internal static int Write(ControlLoop loop, Inputs inputs, int busyMicros, int pauseMicros, byte[] bytes)
    {
        PoseEstimate pose = loop.Pose;
        Drive.Motors motors = loop.Motors;
        SafetyFilter filter = loop.Filter;
        float halfTrack = loop.Configuration.Drive.HalfTrack;
        int busy = busyMicros < LongestMicros ? busyMicros / MicrosPerStep : 0xFFFF;
        int pause = pauseMicros < LongestMicros ? pauseMicros / MicrosPerStep : 0xFFFF;
        bytes[12] = (byte)loop.State;
        bytes[13] = (byte)loop.Fault;
        bytes[14] = (byte)loop.Activity;
        bytes[15] = (byte)filter.Limit;
        bytes[24] = (byte)busy;
        bytes[25] = (byte)(busy >> 8);
        bytes[26] = (byte)pause;
        bytes[27] = (byte)(pause >> 8);
        FrameWriter.PutFloat(bytes, 28, pose.X);
        FrameWriter.PutFloat(bytes, 32, pose.Y);
        FrameWriter.PutFloat(bytes, 36, pose.Heading);
        FrameWriter.PutFloat(bytes, 40, pose.Error);
        FrameWriter.PutFloat(bytes, 44, pose.HeadingError);
        FrameWriter.PutFloat(bytes, 48, motors.Speed);
        FrameWriter.PutFloat(bytes, 52, motors.Spin / halfTrack);
        PutPair(bytes, 56, loop.NominalSpeed * SpeedScale, loop.NominalSpin / halfTrack * SpeedScale);
        PutPair(bytes, 60, motors.LeftDuty * DutyScale, motors.RightDuty * DutyScale);
        PutPair(bytes, 64, loop.Surroundings.Clearance * MetreScale, filter.Barrier.H * MetreScale);
        int end = InputsCodec.Write(inputs, filter.Obstacle + 1, bytes, InputsOffset);
        bytes[WarningsOffset] |= (byte)((int)(loop.Warnings & LoopWarnings) << WarningsShift);
        return end;
    }

    /// <summary>Two 16-bit fields, cut toward zero. They saturate, and NaN reads as the largest value.</summary>
    private static void PutPair(byte[] bytes, int at, float first, float second)
    {
        int low = first < -32767f ? -32767 : first < 32767f ? (int)first : 32767;
        int high = second < -32767f ? -32767 : second < 32767f ? (int)second : 32767;
        bytes[at] = (byte)low;
        bytes[at + 1] = (byte)(low >> 8);
        bytes[at + 2] = (byte)high;
        bytes[at + 3] = (byte)(high >> 8);
    }
}
