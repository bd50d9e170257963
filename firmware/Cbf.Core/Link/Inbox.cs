using System;

namespace Cbf.Core.Link;

/// <summary>
/// Finds the frames in each period's bytes, and passes on those that are new and fresh.
/// A repeat or a backlog must neither arm the robot nor prolong a command.
/// </summary>
internal sealed class Inbox(Dispatcher dispatcher, Restarter restarter)
{
    /// <summary>After this long without a byte, an unfinished frame will stay so.</summary>
    private const int QuietMicros = 100_000;

    /// <summary>In <see cref="FrameReader"/>'s units. Enough for a period's worth of the shortest frames, which take the most.</summary>
    private const int EffortPerPeriod = 164;

    /// <summary>Enough for a velocity, a fix and a ping, or for any one frame.</summary>
    private const int EffortWhenCrowded = 76;

    /// <summary>Sequence numbers wrap at 16 bits. Half of them count as ahead of the last, and half as behind it.</summary>
    private const int SequenceMask = 0xFFFF, MostAhead = 0x7FFF;

    /// <summary>A frame whose stamp is older than this is stale.</summary>
    public int FreshMicros;

    /// <summary>The number of the last frame that was accepted, and when it came.</summary>
    public int Sequence, HeardAtMicros;

    private readonly FrameReader _reader = new();
    private int _refused, _lastByteAtMicros;

    /// <summary>Counts the frames that were damaged, stale, repeated or malformed.</summary>
    public int Rejected => _refused + _reader.Damaged;

    public void Receive(byte[] bytes, int count, int nowMicros, Inputs inputs, bool isCrowded)
    {
        FrameReader reader = _reader;
        if (0 < count)
        {
            _lastByteAtMicros = nowMicros;
        }
        else if (!reader.HasBacklog)
        {
            return;
        }

        reader.Append(bytes, 0, count, isCrowded ? EffortWhenCrowded : EffortPerPeriod);
        bool isQuiet = QuietMicros <= nowMicros - _lastByteAtMicros;
        while (reader.Next(isQuiet))
        {
            if (!TryAdmit(reader, nowMicros, inputs))
            {
                _refused++;
            }
        }
    }

    private bool TryAdmit(FrameReader frame, int nowMicros, Inputs inputs)
    {
        if (frame.Version != FrameWriter.Version)
        {
            return false;
        }

        // A stop is obeyed even when it is neither new nor fresh.
        if (frame.Type == MessageType.Stop)
        {
            dispatcher.Stop(inputs);
        }

        byte[] bytes = frame.Bytes;
        int at = frame.Start + Layout.Message.Sequence;
        int sequence = bytes[at] | (bytes[at + 1] << 8);
        int ahead = (sequence - Sequence) & SequenceMask;
        int age = nowMicros - BitConverter.ToInt32(bytes, frame.Start + Layout.Message.Stamp);
        bool isNewAndFresh = 0 < ahead && ahead <= MostAhead && 0 <= age && age <= FreshMicros;

        // What follows a restart would be lost with the old loop.
        if (!isNewAndFresh || restarter.IsAsked || !dispatcher.TryAct(frame, sequence, inputs))
        {
            return false;
        }

        Sequence = sequence;
        HeardAtMicros = nowMicros;
        return true;
    }
}
