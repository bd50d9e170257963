namespace Cbf.Core.Link;

/// <summary>
/// The envelope in which the link's frames cross Wi-Fi; docs/link.md has the tables. All have one size: the runtime's
/// HMAC takes only whole arrays, and no answer is larger than its question. Fields are in bytes from the start.
/// </summary>
internal static class Datagram
{
    public const int Port = 41650;

    /// <summary>The first word: "CW", the version, and the kind.</summary>
    public const int Hello = Family | (1 << 24), Welcome = Family | (2 << 24);
    public const int ToBoard = Family | (3 << 24), ToHost = Family | (4 << 24);

    /// <summary>Eight bytes that the board draws anew at each boot, so that nothing recorded before it is taken.</summary>
    public const int Boot = 4;

    /// <summary>Rises with each datagram of a direction, so that none is taken twice.</summary>
    public const int Counter = 12;

    /// <summary>
    /// The last counter that the sender took from the other side. The board's counts its periods, so this dates a
    /// datagram of the host's. A frame's own stamp cannot: it comes round again after 72 minutes.
    /// </summary>
    public const int LastTaken = 16;

    /// <summary>How many bytes of frames follow.</summary>
    public const int Length = 20;
    public const int Frames = 24;

    /// <summary>In a hello and its welcome, in place of frames: the host's random number, and which robot it is.</summary>
    public const int Challenge = 24, Robot = 32;

    /// <summary>The first half of the HMAC-SHA256 of all bytes before it.</summary>
    public const int Tag = Frames + FrameWriter.LargestBytes, TagBytes = 16;
    public const int Bytes = Tag + TagBytes;

    /// <summary>In a hello, in place of a robot's number.</summary>
    public const long AnyRobot = 0;

    private const int Version = 1, Family = 'C' | ('W' << 8) | (Version << 16);

    /// <summary>Whether these bytes are a bare Stop frame, which needs no envelope and no key.</summary>
    public static bool IsBareStop(byte[] bytes, int count)
    {
        const int StopBytes = Layout.Message.Data + Layout.CrcBytes;
        return count == StopBytes
            && bytes[0] == FrameWriter.FirstSync
            && bytes[1] == FrameWriter.SecondSync
            && bytes[2] == ((FrameWriter.Version << 4) | (int)MessageType.Stop);
    }
}
