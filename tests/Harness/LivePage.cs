using Cbf.Geometry;
using PuppeteerSharp;

namespace Cbf.Tests;

/// <summary>The page of <c>cbf live</c> in Chromium, used as a person would. The browser may reach nothing but loopback.</summary>
internal sealed class LivePage
{
    private const int PatienceMs = 120_000;

    private static readonly string[] Flags =
    [
        "--no-sandbox", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync", "--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
    ];

    private LivePage(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => Problems.Add(error.Message);
        page.Console += (_, line) => Problems.Add(line.Message.Text);
        page.DefaultTimeout = PatienceMs;
    }

    public IPage Page { get; }

    /// <summary>Uncaught errors, and all that went to the browser's console.</summary>
    public List<string> Problems { get; } = [];

    /// <summary>Skips the test if there is no Chromium.</summary>
    public static async Task<LivePage> Launch(ViewPortOptions screen)
    {
        string chromium = Prerequisite.Program("chromium");
        IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions { ExecutablePath = chromium, Args = Flags, DefaultViewport = screen, Timeout = PatienceMs });
        return new LivePage((await browser.PagesAsync())[0]);
    }

    public async Task Open(Uri address)
    {
        // The page lets go of the controls on a timer when cbf is silent, as it can be on a busy computer.
        await Page.EvaluateExpressionOnNewDocumentAsync("window.setTimeout = () => 0");

        // Each state that comes is announced, for the hostile driver.
        await Page.EvaluateExpressionOnNewDocumentAsync("""
            WebSocket = class extends WebSocket {
              constructor(address) {
                super(address);
                this.addEventListener('message', ({ data }) => window.onState?.(JSON.parse(data)));
              }
            };
            """);
        await Page.GoToAsync(address.ToString());
        await StatusIs("Stopped");
    }

    public Task Close() => Page.Browser.CloseAsync();

    public Task StatusIs(string text) =>
        Page.WaitForExpressionAsync($"document.getElementById('status').textContent == '{text}'");

    /// <summary>A notice shows at once, but the status that came with it only with the next frame.</summary>
    public async Task NoticeIs(string beginning)
    {
        await Page.WaitForExpressionAsync($"notice.textContent.startsWith('{beginning}')");
        await Page.EvaluateExpressionAsync("new Promise(requestAnimationFrame)");
    }

    /// <summary>Between two points of the floor, in metres.</summary>
    public async Task Drag((double X, double Y) from, (double X, double Y) to)
    {
        const string ToPixels =
            "(x, y) => { const at = new DOMPoint(x, y).matrixTransform(world.getScreenCTM()); return [at.x, at.y]; }";
        decimal[] start = await Page.EvaluateFunctionAsync<decimal[]>(ToPixels, from.X, from.Y);
        decimal[] end = await Page.EvaluateFunctionAsync<decimal[]>(ToPixels, to.X, to.Y);
        await Page.Mouse.MoveAsync(start[0], start[1]);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(end[0], end[1]);
        await Page.Mouse.UpAsync();
    }

    /// <param name="field">One of x, y, width, depth and height.</param>
    public async Task Type(string field, string text)
    {
        await Page.FocusAsync($"#size-{field}");
        await Page.EvaluateExpressionAsync("document.activeElement.select()");
        await Page.Keyboard.TypeAsync(text);
        await Page.Keyboard.PressAsync("Enter");
    }

    /// <summary>
    /// The box round a bright patch of the picture, such as the top of the virtual box. It is found from the pixels and
    /// from where the page shows them, and from nothing else.
    /// </summary>
    public async Task<Box> FindBrightPatch(Vec inside)
    {
        await Page.WaitForSelectorAsync(".pictured");
        double[] box = await Page.EvaluateFunctionAsync<double[]>(
            """
            async (x, y) => {
              const image = Object.assign(new Image(), { src: picture.getAttribute('href') });
              const shown = picture.getBBox();
              const toFloor = world.getScreenCTM().inverse().multiply(picture.getScreenCTM());
              await image.decode();
              const { width, height } = image;
              const matrix = toFloor.translate(shown.x, shown.y).scaleNonUniform(shown.width / width, shown.height / height);
              const canvas = new OffscreenCanvas(width, height).getContext('2d');
              canvas.drawImage(image, 0, 0);
              const greys = canvas.getImageData(0, 0, width, height).data;
              const seed = new DOMPoint(x, y).matrixTransform(matrix.inverse());
              const patch = new Set([Math.floor(seed.y) * width + Math.floor(seed.x)]);
              const darkest = 0.87 * greys[4 * [...patch][0]];
              for (const at of patch) {
                [at - 1, at + 1, at - width, at + width].filter(next => greys[4 * next] > darkest).forEach(next => patch.add(next));
              }
              const points = [...patch].map(at => new DOMPoint(at % width + 0.5, Math.floor(at / width) + 0.5).matrixTransform(matrix));
              return [Math.min, Math.max].flatMap(pick => ['x', 'y'].map(axis => points.map(p => p[axis]).reduce((a, b) => pick(a, b))));
            }
            """,
            inside.X,
            inside.Y);
        return new Box(box[0], box[1], box[2], box[3]);
    }

    /// <summary>Draws round a top on the picture, types its height, and sends the zone to the robot.</summary>
    public async Task DrawKeepOut(Box top, string height)
    {
        await Page.ClickAsync("#edit");
        await Page.ClickAsync("[data-shape=box]");
        await Drag((top.MinX, top.MinY), (top.MaxX, top.MaxY));
        await Type("height", height);
        await Page.ClickAsync("#send");
        await NoticeIs("The robot has the new zones");
    }

    public async Task Save()
    {
        await (await Page.WaitForSelectorAsync("#save", new WaitForSelectorOptions { Visible = true })).ClickAsync();
        await NoticeIs("Saved");
    }

    /// <summary>
    /// Drives a virtual robot at a point by a gamepad, at full speed whenever it faces it. Gives the robot's true places.
    /// </summary>
    /// <param name="robotS">For how long it is to be armed and within half a metre of the point, by its own clock.</param>
    public async Task<IReadOnlyList<Vec>> Ram(Vec target, double robotS)
    {
        await Page.EvaluateFunctionAsync(
            """
            (x, y) => {
              window.ram = { axes: [0, 0], places: [], armedS: 0 };
              let readings = 0;
              let lastS = null;
              navigator.getGamepads = () => [{ mapping: 'standard', axes: readings++ ? ram.axes : [0, 0], buttons: [] }];
              window.onState = ({ truth, state, t_s }) => {
                if (!truth) { return; }
                const off = Math.atan2(y - truth.y_m, x - truth.x_m) - truth.heading_rad;
                const left = Math.atan2(Math.sin(off), Math.cos(off));
                ram.axes = [-Math.max(-1, Math.min(1, left)), Math.abs(left) < 0.8 ? -1 : 0];
                ram.places.push([truth.x_m, truth.y_m]);
                const isNear = Math.hypot(x - truth.x_m, y - truth.y_m) < 0.5;
                ram.armedS += state === 'running' && isNear ? t_s - (lastS ?? t_s) : 0;
                lastS = t_s;
              };
            }
            """,
            target.X,
            target.Y);
        await Page.WaitForFunctionAsync("seconds => ram.armedS >= seconds", robotS);
        await Page.ClickAsync("#stop");
        await StatusIs("Stopped");
        double[][] places = await Page.EvaluateExpressionAsync<double[][]>("ram.places");
        return [.. places.Select(place => new Vec(place[0], place[1]))];
    }
}
