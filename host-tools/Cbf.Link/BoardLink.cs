using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Files;

namespace Cbf.Link;

/// <summary>Sees a frame and its bytes, which both last only for the call.</summary>
public delegate void FrameObserver(Telemetry telemetry, ReadOnlySpan<byte> frame);

/// <summary>The host's end of the link: it reads telemetry, numbers and stamps what it sends, and repeats what was lost.</summary>
public sealed class BoardLink(IWire wire, CancellationToken cancellation) : IDisposable
{
    /// <summary>Long enough for a board to boot, or to build a new control loop.</summary>
    public const int PatienceMicros = 3_000_000;

    /// <summary>Telemetry from up to this far back is a radio's repeat. Any older, and the board has booted again.</summary>
    private const int RepeatMicros = 1_000_000;

    private const int PollMicros = 20_000, SentTimes = 256;

    private readonly FrameReader _reader = new();
    private readonly MessageWriter _writer = new();
    private readonly byte[] _piece = new byte[FrameWriter.LargestBytes];
    private readonly long[] _sentAt = new long[SentTimes];
    private Telemetry _spare = new();
    private long _heardAt = wire.NowMicros, _bytes, _sent;
    private int? _otherVersion;

    /// <summary>While a stop is being repeated, the frames that the observers have yet to see.</summary>
    private List<(Telemetry Telemetry, byte[] Bytes)>? _withheld;

    public event FrameObserver? Received;

    /// <summary>The newest telemetry. The object is used again for later frames.</summary>
    public Telemetry Latest { get; private set; } = new();
    public BoardClock Clock { get; private set; } = new();
    public string Name => wire.Name;
    public long NowMicros => wire.NowMicros;
    public long Frames { get; private set; }

    /// <summary>How often the control loop has begun again, whether asked to or by a reboot.</summary>
    public int Restarts { get; private set; }

    /// <summary>What may still be sent before the next telemetry. The board reads no more in a period.</summary>
    public int RoomBytes { get; private set; }

    /// <summary>
    /// Telemetry has shown a press of the robot's button since this was cleared. The board takes a press between two
    /// armings for a start, but whoever made it meant a stop.
    /// </summary>
    internal bool WasButtonPressed { get; set; }

    /// <summary>The newest reply to a Status message.</summary>
    internal BoardStatus? Status { get; set; }

    /// <summary>The first exception that an observer threw at a frame from the time of a stop.</summary>
    internal Exception? ObserverFailure { get; private set; }

    internal bool IsOverWifi => wire is WifiWire;

    /// <summary>How long a board that has been heard may be silent before the link counts as lost.</summary>
    internal int SilenceMicros { get; set; } = wire is WifiWire ? WifiWire.PatienceMicros : PatienceMicros;

    /// <summary>Waits for the first telemetry, or says what came in its place.</summary>
    public void Connect()
    {
        while (Frames == 0)
        {
            cancellation.ThrowIfCancellationRequested();
            Receive(PollMicros);
            if (_otherVersion is { } version)
            {
                throw new InputException($"the board on {Name} speaks version {version} of the link, and this cbf speaks {FrameWriter.Version}. Run cbf flash.");
            }

            if (Frames == 0 && NowMicros - _heardAt > PatienceMicros)
            {
                string bridge = wire is NetworkWire ? "that this is the bridge's address and port, " : "";
                throw new InputException(_bytes == 0
                    ? $"no answer on {Name}. Check {bridge}that the board has power and has been flashed, that its link TX pin goes to the adapter's RX, and that they share ground."
                    : $"no answer on {Name}: {_bytes} bytes came, but no frame of the link. Check the baud rate, and that this is not the board's own USB socket.");
            }
        }
    }

    /// <summary>Takes in all that has come, waiting at most so long for something. True if there is new telemetry.</summary>
    public bool Poll(int waitMicros)
    {
        cancellation.ThrowIfCancellationRequested();
        if (Receive(waitMicros))
        {
            return true;
        }

        return NowMicros - _heardAt > SilenceMicros
            ? throw new LinkLostException($"the link is lost: nothing has come from {Name} for {SilenceMicros / 1e6} s.")
            : false;
    }

    /// <summary>Waits for new telemetry.</summary>
    public Telemetry Next()
    {
        while (!Poll(PollMicros))
        {
        }

        return Latest;
    }

    /// <summary>Sends a message once, and returns its sequence number. After Ctrl-C it sends nothing, and throws.</summary>
    public int Send(Func<MessageWriter, int> write)
    {
        cancellation.ThrowIfCancellationRequested();
        return Transmit(write);
    }

    public void Ping() => Send(writer => writer.Ping());

    /// <summary>Sends a message until the board has acted on it, which it does exactly once, and returns the answer.</summary>
    public Answer Ask(Func<MessageWriter, int> write) => Ask(write, isOverruled: () => false);

    /// <summary>
    /// The same, but once the message <paramref name="isOverruled"/> it is neither sent nor awaited, and the answer is
    /// None. The board may have acted on it by then.
    /// </summary>
    internal Answer Ask(Func<MessageWriter, int> write, Func<bool> isOverruled)
    {
        if (isOverruled())
        {
            return Answer.None;
        }

        int sequence = 0;
        Deliver(
            () => sequence = Send(write),
            () => isOverruled() || Latest.Answered == sequence,
            () => isOverruled() || Latest.Answer != Answer.None);
        return isOverruled() ? Answer.None : Latest.Answer;
    }

    /// <summary>
    /// Calls <paramref name="send"/> until the frame <paramref name="hasArrived"/>, then waits until it <paramref name="isDone"/>.
    /// It sends again only when a later ping has been accepted, as from then on the board would refuse the first.
    /// </summary>
    public void Deliver(Func<int> send, Func<bool> hasArrived, Func<bool>? isDone = null) =>
        Deliver(send, hasArrived, isDone, isUrgent: false);

    /// <summary>
    /// Sends a stop, and nothing else until one has arrived: a ping would set going a mission that waits out a gap.
    /// It then waits for the last of them too, which would otherwise beat an arming that follows.
    /// </summary>
    internal void DeliverStop()
    {
        List<int> sent = [];
        int SendStop()
        {
            sent.Add(Send(writer => writer.Stop()));
            return sent[^1];
        }

        Deliver(SendStop, () => HasReached(sent[0]), () => HasReached(sent[^1]), isUrgent: true);
    }

    private bool HasReached(int sequence) => (short)(Latest.Sequence - sequence) >= 0;

    private void Deliver(Func<int> send, Func<bool> hasArrived, Func<bool>? isDone, bool isUrgent)
    {
        long began = Clock.BoardMicros, beganAt = NowMicros;
        for (int sequence = send(); ;)
        {
            Next();
            if (hasArrived() && isDone?.Invoke() != false)
            {
                return;
            }

            if (Clock.BoardMicros - began > SilenceMicros || NowMicros - beganAt > 3 * SilenceMicros)
            {
                throw new LinkLostException($"the board on {Name} talks but does not listen. Check that the adapter's TX goes to its link RX pin, "
                    + "and that a round trip takes less than the command time-out.");
            }

            if (!hasArrived() && (isUrgent || HasReached(sequence)))
            {
                sequence = send();
            }
            else
            {
                Ping();
            }
        }
    }

    /// <summary>
    /// Stops the robot, even after Ctrl-C, and whatever an observer does. False if the board did not confirm it, and
    /// so is left to its time-out.
    /// </summary>
    public bool Halt() => Insist(writer => writer.Stop(), () => !Latest.IsArmed());

    /// <summary>Ends hardware in the loop, even after Ctrl-C. If the board does not confirm it, it does the same itself a little later.</summary>
    public bool EndSimulation() =>
        !Latest.Is(Conditions.Simulated) || Insist(writer => writer.Restart(RestartOptions.None), () => !Latest.Is(Conditions.Simulated));

    public void Dispose() => wire.Dispose();

    /// <summary>Forgets the clock and the numbering of a board that has rebooted.</summary>
    internal void Rejoin()
    {
        BeginNumbering(Latest);
        Clock.Update(Latest.Inputs.TimeMicros, _heardAt, null);
    }

    private void BeginNumbering(Telemetry frame)
    {
        Clock = new BoardClock();
        _writer.Sequence = frame.Sequence;
        _sent = 0;
    }

    private int Transmit(Func<MessageWriter, int> write)
    {
        // An answer from 65,536 frames ago must not pass for this frame's.
        _writer.Sequence += ((_writer.Sequence + 1) & 0xFFFF) == Latest.Answered ? 1 : 0;
        _writer.Stamp = Latest.Inputs.TimeMicros;
        int length = write(_writer);
        _sentAt[_writer.Sequence % SentTimes] = NowMicros;
        _sent++;
        RoomBytes -= length;
        wire.Write(_writer.Bytes, length);
        return _writer.Sequence;
    }

    /// <summary>An observer may throw or block, on a full disk or a stuck pipe, so none is called until this is over.</summary>
    private bool Insist(Func<MessageWriter, int> write, Func<bool> isDone)
    {
        List<(Telemetry Telemetry, byte[] Bytes)> withheld = _withheld = [];
        try
        {
            int first = Transmit(write);
            for (long end = NowMicros + (PatienceMicros / 2); NowMicros < end;)
            {
                // Telemetry that was already on its way says nothing about an arming that is still on the other way.
                if (Receive(PollMicros * 5) && isDone() && HasReached(first))
                {
                    return true;
                }

                Transmit(write);
            }
        }
        catch (LinkLostException)
        {
            // Nothing more can be done from here.
        }
        finally
        {
            _withheld = null;
            withheld.ForEach(frame => ShowLate(frame.Telemetry, frame.Bytes));
        }

        return false;
    }

    private void ShowLate(Telemetry frame, byte[] bytes)
    {
        // Observers read this too. The last frame to be shown is the newest.
        Latest = frame;
        try
        {
            Received?.Invoke(frame, bytes);
        }
        catch (Exception failure)
        {
            ObserverFailure ??= failure;
        }
    }

    private bool Receive(int waitMicros)
    {
        long before = Frames;
        for (ReadOnlyMemory<byte> bytes = wire.Read(waitMicros); !bytes.IsEmpty;)
        {
            int count = Math.Min(bytes.Length, _piece.Length);
            bytes[..count].CopyTo(_piece);
            _bytes += count;
            _reader.Append(_piece, 0, count);
            while (_reader.Next(isQuiet: false))
            {
                Take();
            }

            bytes = count < bytes.Length ? bytes[count..] : wire.Read(0);
        }

        return Frames > before;
    }

    private void Take()
    {
        (Telemetry frame, Telemetry previous) = (_withheld is null ? _spare : new(), Latest);
        _otherVersion = _reader.Version == FrameWriter.Version ? _otherVersion : _reader.Version;
        if (!frame.TryRead(_reader))
        {
            Status = BoardStatus.TryRead(_reader) ?? Status;
            return;
        }

        int elapsed = frame.Inputs.TimeMicros - previous.Inputs.TimeMicros;
        if (Frames > 0 && elapsed is <= 0 and > -RepeatMicros)
        {
            return;
        }

        int unacknowledged = (short)(_writer.Sequence - frame.Sequence);
        if (Frames == 0 || elapsed < 0)
        {
            BeginNumbering(frame);
        }

        if (frame.Steps < previous.Steps && unacknowledged < 0)
        {
            // The board has rebooted, though its clock does not show it, and would take our numbers for old ones.
            (_writer.Sequence, _sent) = (frame.Sequence, 0);
        }

        bool isOurs = frame.Sequence != previous.Sequence && unacknowledged >= 0 && unacknowledged < Math.Min(_sent, SentTimes);
        _heardAt = NowMicros;
        Clock.Update(frame.Inputs.TimeMicros, _heardAt, isOurs ? _sentAt[frame.Sequence % SentTimes] : null);
        Restarts += Frames > 0 && (elapsed < 0 || frame.Steps < previous.Steps) ? 1 : 0;
        (Latest, _spare) = (frame, previous);
        Frames++;
        RoomBytes = LinkEndpoint.BytesPerPeriod;
        WasButtonPressed |= frame.Inputs.Request == Request.Button && !frame.Is(Conditions.Simulated);
        ReadOnlySpan<byte> bytes = _reader.Bytes.AsSpan(_reader.Start, _reader.Length);
        if (_withheld is null)
        {
            Received?.Invoke(frame, bytes);
        }
        else
        {
            _withheld.Add((frame, bytes.ToArray()));
        }
    }
}
