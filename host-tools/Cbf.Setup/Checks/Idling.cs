using Cbf.Link;

namespace Cbf.Setup;

internal static class Idling
{
    /// <summary>Lets so much of the board's time pass, and keeps the link alive.</summary>
    public static void Idle(this BoardLink link, double seconds)
    {
        for (long began = link.Clock.BoardMicros; link.Clock.BoardMicros - began < seconds * 1e6; link.Next())
        {
            link.Ping();
        }
    }
}
