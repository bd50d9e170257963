using System.Security.Cryptography;
using Cbf.Core.Link;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Cbf.Radio;

/// <summary>What a datagram turned out to be.</summary>
internal enum Heard
{
    /// <summary>Forged, replayed, overtaken, cut short, or meant for someone else.</summary>
    Nothing,
    Frames,
    Welcome,

    /// <summary>An answer to our hello, from a board that has another key.</summary>
    OtherKey,

    /// <summary>A second board has answered the hello that the first one did.</summary>
    Twin,
}

/// <summary>
/// The host's end of the envelopes, with no socket and no clock of its own. It greets the board whenever that is
/// silent, and so finds it again after a gap or a reboot.
/// </summary>
/// <param name="key">The board's.</param>
/// <param name="robotName">Null for whichever robot answers.</param>
/// <param name="send">Sends a datagram to the board.</param>
/// <param name="greet">Sends one to wherever the board may be.</param>
internal sealed class RadioClient(RadioKey key, string? robotName, Action<byte[]> send, Action<byte[]> greet)
{
    /// <summary>Longer than a usual round trip, and short beside the second after which a robot disarms.</summary>
    private const int QuietMicros = 250_000;

    private readonly long robot = robotName is null ? Datagram.AnyRobot : ReadInt64LittleEndian(RobotName.Number(robotName));
    private readonly List<byte> unsent = [];
    private long? boot, answeredChallenge;
    private long challenge = NewChallenge();
    private long heardAt = -QuietMicros, sentAt = -QuietMicros, greetedAt = -QuietMicros;
    private int lastSent, lastTaken;

    public long SilentMicros(long nowMicros) => nowMicros - heardAt;

    /// <summary>Frames wait for <see cref="Flush"/>, since a datagram costs the board the same however many it holds.</summary>
    public void Write(ReadOnlySpan<byte> frames, long nowMicros)
    {
        // After a reboot of the board our envelopes are void, but a stop must get through.
        if (SilentMicros(nowMicros) >= QuietMicros && Datagram.IsBareStop(frames.ToArray(), frames.Length))
        {
            send(frames.ToArray());
        }

        if (unsent.Count + frames.Length > FrameWriter.LargestBytes)
        {
            Flush(nowMicros);
        }

        unsent.AddRange(frames);
    }

    /// <summary>Sends what is waiting, and what is due. Call it every few milliseconds.</summary>
    public void Flush(long nowMicros)
    {
        if (SilentMicros(nowMicros) >= QuietMicros && nowMicros - greetedAt >= QuietMicros)
        {
            greetedAt = nowMicros;
            greet(Hello());
        }

        // An empty envelope tells the board where its telemetry is to go. It does not keep an armed robot going.
        if (boot is { } known && (unsent.Count > 0 || nowMicros - sentAt >= QuietMicros))
        {
            sentAt = nowMicros;
            foreach (byte[] frames in unsent.Chunk(FrameWriter.LargestBytes).DefaultIfEmpty([]))
            {
                send(Wrap(known, frames));
            }
        }

        unsent.Clear();
    }

    public Heard Receive(ReadOnlySpan<byte> datagram, long nowMicros, out ReadOnlySpan<byte> frames)
    {
        frames = default;
        if (datagram.Length != Datagram.Bytes)
        {
            return Heard.Nothing;
        }

        if (ReadInt32LittleEndian(datagram) == Datagram.Welcome)
        {
            return TakeWelcome(datagram, nowMicros);
        }

        int counter = ReadInt32LittleEndian(datagram[Datagram.Counter..]);
        int length = ReadInt32LittleEndian(datagram[Datagram.Length..]);
        bool isNew = ReadInt32LittleEndian(datagram) == Datagram.ToHost
            && ReadInt64LittleEndian(datagram[Datagram.Boot..]) == boot
            && counter > lastTaken;
        if (!isNew || length is < 0 or > FrameWriter.LargestBytes || !HasRightTag(datagram))
        {
            return Heard.Nothing;
        }

        lastTaken = counter;
        heardAt = nowMicros;
        frames = datagram.Slice(Datagram.Frames, length);
        return Heard.Frames;
    }

    private static long NewChallenge() => ReadInt64LittleEndian(RandomNumberGenerator.GetBytes(sizeof(long)));

    private Heard TakeWelcome(ReadOnlySpan<byte> datagram, long nowMicros)
    {
        long answered = ReadInt64LittleEndian(datagram[Datagram.Challenge..]);
        long itsBoot = ReadInt64LittleEndian(datagram[Datagram.Boot..]);
        bool isWanted = robot == Datagram.AnyRobot || robot == ReadInt64LittleEndian(datagram[Datagram.Robot..]);
        if (!isWanted || (answered != challenge && answered != answeredChallenge))
        {
            return Heard.Nothing;
        }

        if (!HasRightTag(datagram))
        {
            return Heard.OtherKey;
        }

        if (answered != challenge)
        {
            return itsBoot == boot ? Heard.Nothing : Heard.Twin;
        }

        if (itsBoot != boot)
        {
            (boot, lastSent, lastTaken) = (itsBoot, 0, 0);
        }

        lastSent = Math.Max(lastSent, ReadInt32LittleEndian(datagram[Datagram.LastTaken..]));
        lastTaken = Math.Max(lastTaken, ReadInt32LittleEndian(datagram[Datagram.Counter..]));
        (answeredChallenge, challenge) = (challenge, NewChallenge());
        heardAt = nowMicros;

        // The board sends nothing until it has had an envelope, so one is due at once.
        sentAt = nowMicros - QuietMicros;
        return Heard.Welcome;
    }

    private byte[] Hello()
    {
        byte[] datagram = new byte[Datagram.Bytes];
        WriteInt32LittleEndian(datagram, Datagram.Hello);
        WriteInt64LittleEndian(datagram.AsSpan(Datagram.Challenge), challenge);
        WriteInt64LittleEndian(datagram.AsSpan(Datagram.Robot), robot);
        return datagram;
    }

    private byte[] Wrap(long boardsBoot, byte[] frames)
    {
        byte[] datagram = new byte[Datagram.Bytes];
        WriteInt32LittleEndian(datagram, Datagram.ToBoard);
        WriteInt64LittleEndian(datagram.AsSpan(Datagram.Boot), boardsBoot);
        WriteInt32LittleEndian(datagram.AsSpan(Datagram.Counter), ++lastSent);
        WriteInt32LittleEndian(datagram.AsSpan(Datagram.LastTaken), lastTaken);
        WriteInt32LittleEndian(datagram.AsSpan(Datagram.Length), frames.Length);
        frames.CopyTo(datagram, Datagram.Frames);
        TagOf(datagram).CopyTo(datagram.AsSpan(Datagram.Tag));
        return datagram;
    }

    private bool HasRightTag(ReadOnlySpan<byte> datagram) =>
        CryptographicOperations.FixedTimeEquals(TagOf(datagram), datagram[Datagram.Tag..]);

    private Span<byte> TagOf(ReadOnlySpan<byte> datagram) =>
        HMACSHA256.HashData(key.Bytes, datagram[..Datagram.Tag]).AsSpan(0, Datagram.TagBytes);
}
