using System;
using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>
/// Builds the host's messages. Each method numbers its frame, leaves it in <see cref="Bytes"/>, and returns its length.
/// After the header come the sequence number, a 16-bit argument, the stamp, and the body.
/// </summary>
public sealed class MessageWriter
{
    /// <summary>The most in one piece of an upload, and of a list of waypoints.</summary>
    public const int UploadBytes = 96, WaypointsAtOnce = 12;

    /// <summary>A route's points have a speed after their x and y.</summary>
    internal const int RoutePointsAtOnce = 8, MostRoutePoints = Guidance.RouteFollower.LinkCapacity;

    private const int BodyOffset = Layout.Message.Data;

    /// <summary>The number of the last frame. A new client starts from <see cref="Telemetry.Sequence"/>.</summary>
    public int Sequence;

    /// <summary>The board's clock in the newest telemetry, by which the board tells that a frame is fresh.</summary>
    public int Stamp;

    private readonly FrameWriter _frame = new();
    private readonly Inputs _fix = new();

    public byte[] Bytes => _frame.Bytes;

    public int Ping() => Seal(MessageType.Ping, 0, BodyOffset);

    public int Stop() => Seal(MessageType.Stop, 0, BodyOffset);

    /// <summary>Takes <see cref="Request.RunMission"/>, <see cref="Request.Drive"/> or <see cref="Request.TestMotors"/>.</summary>
    public int Arm(Request how) => Seal(MessageType.Arm, (int)how, BodyOffset);

    public int ClearFault() => Seal(MessageType.ClearFault, 0, BodyOffset);

    public int Restart(RestartOptions options) => Seal(MessageType.Restart, (int)options, BodyOffset);

    /// <summary>In a motor test, has the firmware do nothing for a time, as if it hung.</summary>
    internal int Stall(int millis) => Seal(MessageType.Stall, millis, BodyOffset);

    /// <summary>m/s and rad/s; in a motor test, the left and the right duty.</summary>
    public int Velocity(float speed, float turnRate) =>
        Seal(MessageType.Velocity, 0, InputsCodec.WriteVelocity(speed, turnRate, Bytes, BodyOffset));

    /// <summary>A pose that held at <paramref name="timeMicros"/> on the board's clock, with bounds on its error.</summary>
    public int Fix(int timeMicros, float x, float y, float heading, float error, float headingError)
    {
        Inputs fix = _fix;
        fix.FixTimeMicros = timeMicros;
        fix.FixX = x;
        fix.FixY = y;
        fix.FixHeading = heading;
        fix.FixError = error;
        fix.FixHeadingError = headingError;
        return Seal(MessageType.Fix, 0, InputsCodec.WriteFix(fix, Bytes, BodyOffset));
    }

    /// <summary>The piece of a list of x and y pairs that begins with waypoint <paramref name="first"/>.</summary>
    public int Waypoints(float[] coordinates, int first) => Points(MessageType.Waypoints, coordinates, first, 2);

    /// <summary>The piece of a route, as x, y and speed of each point, that begins with point <paramref name="first"/>.</summary>
    internal int Route(float[] values, int first) => Points(MessageType.Route, values, first, 3);

    /// <summary>The piece of a configuration blob that begins at <paramref name="offset"/>.</summary>
    public int Upload(byte[] blob, int offset) => Piece(MessageType.Upload, blob, offset);

    internal int Status() => Seal(MessageType.Status, 0, BodyOffset);

    internal int BeginStore(int blobBytes) => Seal(MessageType.Store, blobBytes, BodyOffset);

    /// <summary>As <see cref="Upload"/>, for the board's storage.</summary>
    internal int Store(byte[] blob, int offset) => Piece(MessageType.Store, blob, offset);

    /// <summary>Begins an upload, so that the board sets aside no more heap than it takes.</summary>
    internal int Reserve(int blobBytes) => Seal(MessageType.Upload, blobBytes, BodyOffset);

    /// <summary>The inputs for the step that follows <paramref name="stepsDone"/> others, for hardware in the loop.</summary>
    public int Sample(int stepsDone, Inputs inputs) =>
        Seal(MessageType.Sample, stepsDone & 0xFFFF, InputsCodec.Write(inputs, 0, Bytes, BodyOffset));

    private int Piece(MessageType type, byte[] blob, int offset)
    {
        int count = offset + UploadBytes < blob.Length ? UploadBytes : blob.Length - offset;
        if (count <= 0)
        {
            return Seal(type, offset, BodyOffset);
        }

        Array.Copy(blob, offset, Bytes, BodyOffset, count);
        return Seal(type, offset, BodyOffset + count);
    }

    /// <summary>As many points of <paramref name="width"/> numbers each as a piece holds.</summary>
    private int Points(MessageType type, float[] values, int first, int width)
    {
        int end = BodyOffset;
        for (int i = width * first; i < values.Length && end < BodyOffset + 8 * WaypointsAtOnce; i++, end += 4)
        {
            FrameWriter.PutFloat(Bytes, end, values[i]);
        }

        return Seal(type, first | ((values.Length / width) << 8), end);
    }

    private int Seal(MessageType type, int argument, int end)
    {
        Sequence = (Sequence + 1) & 0xFFFF;
        FrameWriter.Put(Bytes, Layout.Message.Sequence, Sequence | (argument << 16));
        FrameWriter.Put(Bytes, Layout.Message.Stamp, Stamp);
        return _frame.SealBytes(type, end);
    }
}
