using System.Net.WebSockets;
using System.Text;
using System.Threading.Channels;

namespace Cbf.Live;

/// <summary>
/// One browser tab's connection. Only the newest of what it is to show is kept, so a slow page holds nothing up.
/// </summary>
internal sealed class OpenPage
{
    public const int LargestMessageBytes = 256 * 1024;

    private readonly Channel<(string Room, string State)> newest =
        Channel.CreateBounded<(string, string)>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });

    /// <summary>The answer to its last request that had one. Only the link's thread uses it.</summary>
    public Notice? Notice { get; private set; }

    public void Tell(string text, bool isRefusal) => Notice = new Notice((Notice?.Number ?? 0) + 1, text, isRefusal);

    /// <summary>Takes a refusal off the page, once what was refused has been done after all.</summary>
    public void Relent()
    {
        if (Notice is { IsRefusal: true })
        {
            Tell("", isRefusal: false);
        }
    }

    /// <summary>Never blocks. The room is sent only when it is another string than the last.</summary>
    public void Show(string room, string state) => newest.Writer.TryWrite((room, state));

    /// <summary>Has the connection closed once what is waiting has been sent.</summary>
    public void Close() => newest.Writer.TryComplete();

    /// <summary>Runs until either end closes, or the page sends a message that is too long.</summary>
    public async Task Converse(WebSocket socket, Func<PageMessage, ValueTask> receive, CancellationToken cancellation)
    {
        Task sending = Send(socket, cancellation);
        try
        {
            byte[] buffer = new byte[LargestMessageBytes];
            for (int length = 0; length < buffer.Length;)
            {
                ValueWebSocketReceiveResult part = await socket.ReceiveAsync(buffer.AsMemory(length), cancellation);
                if (part.MessageType == WebSocketMessageType.Close)
                {
                    break;
                }

                length += part.Count;
                if (part.EndOfMessage)
                {
                    await receive(PageMessage.Parse(buffer.AsSpan(0, length)));
                    length = 0;
                }
            }
        }
        catch (Exception gone) when (IsGone(gone))
        {
            // The page is left below, however it went.
        }

        await receive(new PageMessage { Type = PageRequest.Leave });
        Close();
        await sending;
    }

    private static bool IsGone(Exception problem) =>
        problem is WebSocketException or OperationCanceledException or IOException;

    private async Task Send(WebSocket socket, CancellationToken cancellation)
    {
        Task Text(string text) =>
            socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, endOfMessage: true, cancellation);
        try
        {
            string? sentRoom = null;
            await foreach ((string room, string state) in newest.Reader.ReadAllAsync(cancellation))
            {
                if (!ReferenceEquals(room, sentRoom))
                {
                    await Text(room);
                    sentRoom = room;
                }

                await Text(state);
            }

            await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, cancellation);
        }
        catch (Exception gone) when (IsGone(gone))
        {
            socket.Abort();
        }
    }
}

/// <param name="Number">Rises with each, so that the page shows it once.</param>
/// <param name="Text">A sentence, or nothing to take the last one away.</param>
/// <param name="IsRefusal">Whether what was asked has not been done.</param>
internal sealed record Notice(int Number, string Text, bool IsRefusal);
