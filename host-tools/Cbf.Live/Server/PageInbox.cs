using System.Threading.Channels;

namespace Cbf.Live;

/// <summary>
/// What the pages have sent, on its way to the link's thread. That thread can see a stop coming before its turn, so
/// that it does not arm the robot for an earlier message.
/// </summary>
internal sealed class PageInbox
{
    private const int MostMessages = 256;

    private readonly Channel<(OpenPage, PageMessage)> messages =
        Channel.CreateBounded<(OpenPage, PageMessage)>(MostMessages);
    private readonly List<(OpenPage Page, PageRequest Type)> stopsAndLeaves = [];
    private readonly Lock gate = new();

    /// <summary>A page that floods is made to wait. Nothing is dropped, since it might be a stop.</summary>
    public async ValueTask Deliver(OpenPage page, PageMessage message)
    {
        if (message.Type is PageRequest.Stop or PageRequest.Leave)
        {
            lock (gate)
            {
                stopsAndLeaves.Add((page, message.Type));
            }
        }

        while (!messages.Writer.TryWrite((page, message)))
        {
            bool isOpen = await messages.Writer.WaitToWriteAsync();
            if (!isOpen)
            {
                return;
            }
        }
    }

    public bool TryTake(out (OpenPage Page, PageMessage Message) next)
    {
        if (!messages.Reader.TryRead(out next))
        {
            return false;
        }

        lock (gate)
        {
            stopsAndLeaves.Remove((next.Page, next.Message.Type));
        }

        return true;
    }

    /// <summary>Any page's stop counts, and so does the leaving of the page that drives.</summary>
    public bool HoldsStop(OpenPage? driver)
    {
        lock (gate)
        {
            return stopsAndLeaves.Exists(waiting => waiting.Type == PageRequest.Stop || waiting.Page == driver);
        }
    }

    public void Close() => messages.Writer.TryComplete();
}
