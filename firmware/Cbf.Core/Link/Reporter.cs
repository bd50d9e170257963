using System;
using Cbf.Core.Estimation;

namespace Cbf.Core.Link;

/// <summary>Writes each period's telemetry frame: the control loop's fields by <see cref="Telemetry"/>, and then the link's own.</summary>
internal sealed class Reporter(LinkEndpoint link, Inbox inbox, Dispatcher dispatcher, SilenceWatch silence, Handover handover, int baud)
{
    public readonly FrameWriter Frame = new();

    private readonly SendBudget _budget = new(baud);
    private readonly byte[] _poseOfStep = new byte[Telemetry.PoseBytes];
    private readonly FrameWriter _status = new();

    /// <summary>The hash changes only with the loop, so it stays in the frame from one period to the next.</summary>
    public void WriteHash() => FrameWriter.Put(Frame.Bytes, Layout.Report.Hash, (int)(long)link.Loop.Configuration.Hash);

    /// <summary>Returns the length to send, or 0 if the line has no room for it.</summary>
    public int Write(Inputs inputs, int nowMicros, int busyMicros, int pauseMicros)
    {
        byte[] bytes = Frame.Bytes;
        Inputs ofStep = dispatcher.HasSample ? dispatcher.Sample : inputs;
        int end = Telemetry.Write(link.Loop, ofStep, busyMicros, pauseMicros, bytes);
        if (link.IsSimulated)
        {
            KeepPoseOfStep(bytes);

            // The host knows the sample's times. It wants the board's own.
            FrameWriter.Put(bytes, Layout.Report.Time, inputs.TimeMicros);
            FrameWriter.Put(bytes, Layout.Report.Latency, inputs.LastLatencyMicros);
        }

        int length = end + Layout.CrcBytes;
        bool addsStatus = dispatcher.IsStatusAsked && length + Layout.Status.Bytes <= FrameWriter.LargestBytes;
        if (!_budget.TryTake(addsStatus ? length + Layout.Status.Bytes : length, nowMicros))
        {
            return 0;
        }

        WriteLinkFields(bytes);
        Frame.SealBytes(MessageType.Telemetry, end);
        return addsStatus ? AppendStatus(length) : length;
    }

    private int AppendStatus(int at)
    {
        dispatcher.IsStatusAsked = false;
        byte[] status = _status.Bytes;
        FrameWriter.Put(status, Layout.Status.Sequence, inbox.Sequence);
        FrameWriter.Put(status, Layout.Status.FreeHeap, link.FreeHeapBytes);
        FrameWriter.Put(status, Layout.Status.Room, link.RoomForBlobBytes);
        FrameWriter.Put(status, Layout.Status.KeptHash, (int)(long)link.Storage!.KeptHash);
        _status.SealBytes(MessageType.Status, Layout.Status.Bytes - Layout.CrcBytes);
        Array.Copy(status, 0, Frame.Bytes, at, Layout.Status.Bytes);
        return at + Layout.Status.Bytes;
    }

    private void WriteLinkFields(byte[] bytes)
    {
        Localizer localizer = link.Loop.Estimator.Localizer;
        FrameWriter.Put(bytes, Layout.Report.Steps, link.Steps);
        bytes[Layout.Report.Sequence] = (byte)inbox.Sequence;
        bytes[Layout.Report.Sequence + 1] = (byte)(inbox.Sequence >> 8);
        bytes[Layout.Report.Answered] = (byte)dispatcher.Answered;
        bytes[Layout.Report.Answered + 1] = (byte)(dispatcher.Answered >> 8);
        bytes[Layout.Report.Answer] = (byte)dispatcher.Answer;
        bytes[Layout.Report.Conditions] = (byte)GatherConditions(localizer);
        bytes[Layout.Report.Rejected] = (byte)inbox.Rejected;
        bytes[Layout.Report.FixesRefused] = (byte)localizer.FixesRefused;
    }

    private Conditions GatherConditions(Localizer localizer)
    {
        bool isSimulated = link.IsSimulated;
        Conditions conditions = Conditions.None;
        if (isSimulated) { conditions |= Conditions.Simulated; }
        if (isSimulated && !dispatcher.HasSample) { conditions |= Conditions.Waiting; }
        if (!isSimulated && handover.HasLeftStart) { conditions |= Conditions.LeftStart; }
        if (link.Loop.Timing.IsLate) { conditions |= Conditions.Late; }
        if (dispatcher.Staging.HasNewWaypoints) { conditions |= Conditions.NewWaypoints; }
        if (silence.IsLinkLost) { conditions |= Conditions.LinkLost; }
        if (localizer.IsInDoubt) { conditions |= Conditions.PoseInDoubt; }
        if (localizer.IsFrozen) { conditions |= Conditions.FixesFrozen; }
        return conditions;
    }

    /// <summary>A frame that waits for a sample stands in for a lost one, so it must not show a fix that was taken since.</summary>
    private void KeepPoseOfStep(byte[] bytes)
    {
        if (dispatcher.HasSample || link.Steps == 0)
        {
            Array.Copy(bytes, Telemetry.PoseOffset, _poseOfStep, 0, Telemetry.PoseBytes);
        }
        else
        {
            Array.Copy(_poseOfStep, 0, bytes, Telemetry.PoseOffset, Telemetry.PoseBytes);
        }
    }
}
