using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace Cbf.Live.Tests;

public sealed class ServerTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Every_request_needs_the_token_this_host_and_this_origin()
    {
        using PageServer server = new(new IPEndPoint(IPAddress.Loopback, 0), () => [0xFF, 0xD8]);
        using HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
        Uri page = new(server.Address);
        string token = TokenOf(page);
        async Task<int> Status(string path, string header = "Accept", string value = "*/*")
        {
            using HttpRequestMessage request = new(HttpMethod.Get, new Uri(page, path)) { Headers = { { header, value } } };
            using HttpResponseMessage answer = await client.SendAsync(request);
            return (int)answer.StatusCode;
        }

        foreach (string path in new[] { page.PathAndQuery, $"/{token}/page.js", $"/{token}/camera" })
        {
            Assert.Equal(200, await Status(path));
            Assert.Equal(200, await Status(path, "Host", $"localhost:{page.Port}"));
            Assert.Equal(403, await Status(path, "Host", $"other.example:{page.Port}"));
            Assert.Equal(403, await Status(path, "Origin", "http://other.example"));
            Assert.Equal(403, await Status(path.Replace(token, new string('0', token.Length))));
        }

        Assert.Equal((403, 403, 404), (await Status("/"), await Status("/page.js"), await Status($"/{token}/cbf.dll")));
        await Assert.ThrowsAsync<WebSocketException>(() => Open(page, token, "http://other.example"));
        await Assert.ThrowsAsync<WebSocketException>(() => Open(page, token, "http://127.0.0.1:1"));
        await Assert.ThrowsAsync<WebSocketException>(() => Open(page, "wrong"));
        using ClientWebSocket own = await Open(page, token);
        Assert.Equal(WebSocketState.Open, own.State);
    }

    [Fact]
    public async Task A_connection_that_drops_disarms_the_robot()
    {
        using LiveRun live = new(folder);
        using ClientWebSocket driver =
            await Open(live.Address, TokenOf(live.Address)), watcher = await Open(live.Address, TokenOf(live.Address));
        await Until(driver, state => state.Number("speed_m_s") > 0, "arm", "drive");
        driver.Abort();
        JsonElement seen =
            await Until(watcher, state => state.At("driver").GetString() == "other" && state.Number("speed_m_s") > 0);
        JsonElement stopped = await Until(watcher, state => state.At("state").GetString() == "disarmed");

        // Sooner than a page that only goes quiet loses the robot.
        Assert.InRange(stopped.Number("t_s") - seen.Number("t_s"), 0, Controls.LapseMs / 1e3 - 0.1);
    }

    [Fact]
    public void The_command_prints_its_address_and_ends_on_time()
    {
        CliRun run = CliRun.Of(
            "live", "--virtual", "--no-browser", "--duration", "0.3", "--json", "--log", folder.PathOf("log")).Expect(0);
        Assert.Matches(@"^http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}$", run.Json.At("address").GetString());
        Assert.Contains(run.Json.At("address").GetString(), run.Error);
        Assert.Contains("--listen", CliRun.Of("live", "--virtual", "--listen", "my laptop").Expect(2).Error);
    }

    [Fact]
    public void A_port_that_is_taken_is_named()
    {
        using PageServer first = new(new IPEndPoint(IPAddress.Loopback, 0), () => null);
        IPEndPoint taken = new(IPAddress.Loopback, new Uri(first.Address).Port);
        Assert.Contains($"{taken}", Assert.Throws<Files.InputException>(() => new PageServer(taken, () => null)).Message);
    }

    [Fact]
    public void A_damaged_message_is_a_stop_or_still_sound()
    {
        byte[] sound = """{"type":"drive","seen_ms":12,"speed":1e3,"turn":-0.5,"zones":[{"index":0,"polygon_m":[[1,2]]}]}"""u8.ToArray();
        Assert.Equal(PageRequest.Drive, PageMessage.Parse(sound).Type);
        Assert.All(
            ["", "null", "[]", """{"type":4}""", """{"type":"arm, drive, goal, filter"}""", """{"type":"drive","speed":1e999}"""],
            text => Assert.Equal(PageRequest.Stop, PageMessage.Parse(Encoding.UTF8.GetBytes(text)).Type));
        Random random = new(1);
        for (int run = 0; run < 2000; run++)
        {
            byte[] damaged = [.. sound];
            damaged[random.Next(sound.Length)] = random.Next(2) == 0
                ? (byte)random.Next(256)
                : sound[random.Next(sound.Length)];
            PageMessage message = PageMessage.Parse(damaged);
            Assert.True(message.Type is PageRequest.Stop or PageRequest.Drive && double.IsFinite(message.Speed));
        }
    }

    private static string TokenOf(Uri page) => page.Query.Split('=')[1];

    private static async Task<ClientWebSocket> Open(Uri page, string token, string origin = null)
    {
        ClientWebSocket socket = new() { Options = { Proxy = null } };
        socket.Options.SetRequestHeader("Origin", origin ?? $"http://{page.Authority}");
        await socket.ConnectAsync(new Uri($"ws://{page.Authority}/{token}/link"), CancellationToken.None);
        return socket;
    }

    /// <summary>Answers each state with these requests, at full speed ahead, until one is as wanted.</summary>
    private static async Task<JsonElement> Until(
        ClientWebSocket socket, Func<JsonElement, bool> isWanted, params string[] requests)
    {
        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(30));
        byte[] buffer = new byte[1 << 16];
        while (true)
        {
            int length = 0;
            for (ValueWebSocketReceiveResult part = default; !part.EndOfMessage; length += part.Count)
            {
                part = await socket.ReceiveAsync(buffer.AsMemory(length), patience.Token);
            }

            JsonElement state = JsonSerializer.Deserialize<JsonElement>(buffer.AsSpan(0, length));
            if (state.At("type").GetString() != "state")
            {
                continue;
            }

            if (isWanted(state))
            {
                return state;
            }

            foreach (string type in requests)
            {
                byte[] message =
                    JsonSerializer.SerializeToUtf8Bytes(new { type, seen_ms = state.Number("sent_ms"), speed = 1 });
                await socket.SendAsync(message, WebSocketMessageType.Text, endOfMessage: true, patience.Token);
            }
        }
    }
}
