using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Cbf.Files;
using Cbf.Vision;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Cbf.Live;

/// <summary>
/// Serves the page and its WebSocket. Any site that is open in the user's browser can reach a local port, so every
/// request must carry the token, name this address as its host, and come from no other origin.
/// </summary>
internal sealed class PageServer : IDisposable
{
    public const int MostPages = 16;

    private const string Policy =
        "default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly Dictionary<string, string> ContentTypes = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    private readonly string token = RandomNumberGenerator.GetHexString(32, lowercase: true);
    private readonly ConcurrentDictionary<OpenPage, bool> pages = new();
    private readonly Func<byte[]?> picture;
    private readonly FloorFilm? floor;
    private readonly WebApplication app;

    /// <param name="endPoint">Port 0 takes any that is free.</param>
    /// <param name="picture">Gives the camera's view, if there is one.</param>
    /// <param name="floor">Gives the same view from straight above.</param>
    public PageServer(IPEndPoint endPoint, Func<byte[]?> picture, FloorFilm? floor = null)
    {
        this.picture = picture;
        this.floor = floor;
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(endPoint));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        app = builder.Build();
        app.UseWebSockets(
            new WebSocketOptions { KeepAliveInterval = TimeSpan.FromSeconds(10), KeepAliveTimeout = TimeSpan.FromSeconds(20) });
        app.Run(Answer);
        try
        {
            app.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception problem) when (problem is IOException or SocketException)
        {
            ((IDisposable)app).Dispose();
            throw new InputException(
                $"the page cannot be served on {endPoint}: {problem.GetBaseException().Message}. Choose another --listen.",
                problem);
        }

        Address = $"{app.Urls.Single()}/?token={token}";
    }

    /// <summary>What to open, token included.</summary>
    public string Address { get; }

    public ICollection<OpenPage> Pages => pages.Keys;

    public PageInbox Inbox { get; } = new();

    public void Dispose()
    {
        Inbox.Close();
        foreach (OpenPage page in Pages)
        {
            page.Close();
        }

        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(0.5));
        app.StopAsync(patience.Token).GetAwaiter().GetResult();
        ((IDisposable)app).Dispose();
    }

    /// <summary>
    /// A name could be one that another site has pointed at this computer, so only the address itself will do.
    /// </summary>
    private static bool IsOwnHost(HttpContext context)
    {
        (string host, IPAddress local) = (context.Request.Host.Host, context.Connection.LocalIpAddress!);
        return IPAddress.TryParse(host, out IPAddress? named)
            ? named.Equals(local)
            : host == "localhost" && IPAddress.IsLoopback(local);
    }

    /// <summary>
    /// A browser always names the origin of a WebSocket. Other clients need not, and cannot be steered by a site.
    /// </summary>
    private static bool IsOwnOrigin(HttpRequest request) =>
        request.Headers.Origin.Count == 0 || request.Headers.Origin == $"http://{request.Host}";

    private static Task Refuse(HttpContext context, int status, string reason)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
        return context.Response.WriteAsync(reason, context.RequestAborted);
    }

    private static async Task SendFloor(HttpContext context, FloorFilm film)
    {
        FloorSight sight = await film.Look();
        context.Response.ContentType = "application/json";
        await JsonSerializer.SerializeAsync(context.Response.Body, sight, PageMessage.Json, context.RequestAborted);
    }

    private bool IsToken(string? given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(token));

    /// <summary>
    /// The page is <c>/?token=TOKEN</c> and its parts are <c>/TOKEN/NAME</c>. A cookie would go to every port of this
    /// computer.
    /// </summary>
    private Task Answer(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.CacheControl, headers.XContentTypeOptions) =
            (Policy, "no-store", "nosniff");
        headers["Referrer-Policy"] = "no-referrer";
        (string? given, string name) = context.Request.Path.Value?.Split('/') switch
        {
            ["", { } first, { } second] => (first, second),
            ["", ""] => (context.Request.Query["token"].ToString(), "index.html"),
            _ => (null, ""),
        };
        if (!IsOwnHost(context) || !IsOwnOrigin(context.Request) || !IsToken(given))
        {
            return Refuse(
                context,
                StatusCodes.Status403Forbidden,
                "Open the whole address that cbf live printed. It changes with each start.");
        }

        return name switch
        {
            "link" when context.WebSockets.IsWebSocketRequest => Converse(context),
            "camera" => SendPicture(context),
            "floor" when floor is not null => SendFloor(context, floor),
            _ => SendPart(context, name),
        };
    }

    private async Task SendPart(HttpContext context, string name)
    {
        await using Stream? part = typeof(PageServer).Assembly.GetManifestResourceStream($"live/{name}");
        if (part is null || !ContentTypes.TryGetValue(Path.GetExtension(name), out string? type))
        {
            await Refuse(context, StatusCodes.Status404NotFound, "The page has no such part.");
            return;
        }

        using StreamReader reader = new(part);
        string text = await reader.ReadToEndAsync(context.RequestAborted);
        context.Response.ContentType = type;
        await context.Response.WriteAsync(text.Replace("{token}", token, StringComparison.Ordinal), context.RequestAborted);
    }

    private async Task SendPicture(HttpContext context)
    {
        if (picture() is not { } bytes)
        {
            context.Response.StatusCode = StatusCodes.Status204NoContent;
            return;
        }

        context.Response.ContentType = bytes is [0xFF, 0xD8, ..] ? "image/jpeg" : "image/png";
        await context.Response.Body.WriteAsync(bytes, context.RequestAborted);
    }

    private async Task Converse(HttpContext context)
    {
        if (pages.Count >= MostPages)
        {
            await Refuse(context, StatusCodes.Status503ServiceUnavailable, $"The limit is {MostPages} open pages.");
            return;
        }

        using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync();
        OpenPage page = new();
        pages[page] = true;
        try
        {
            await page.Converse(socket, message => Inbox.Deliver(page, message), context.RequestAborted);
        }
        finally
        {
            pages.TryRemove(page, out _);
        }
    }

    /// <summary>The usual lifetime would swallow Ctrl-C and SIGTERM, which must stop the robot.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
