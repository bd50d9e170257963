using Cbf.Cli;
using Cbf.Robots;
using PuppeteerSharp;
using PuppeteerSharp.Input;

namespace Cbf.Live.Tests;

/// <summary>
/// The page in Chromium, which may reach nothing but loopback. A busy computer can stall the page or cbf for a second,
/// and the driver then rightly loses the controls. So here the clocks of those rules stand still, and
/// <see cref="ControlsTests"/> tests the rules. The robot's own clock cannot, so no other test runs beside these.
/// </summary>
[Collection(nameof(BrowserTests))]
[CollectionDefinition(nameof(BrowserTests), DisableParallelization = true)]
public sealed class BrowserTests : IAsyncLifetime, IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private static readonly string[] Flags =
    [
        "--no-sandbox", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync", "--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
    ];

    private readonly ScratchFolder folder = new();
    private readonly List<string> problems = [];
    private LiveRun live;
    private IBrowser browser;
    private IPage page;

    private string ScenarioPath => folder.PathOf("room.toml");

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => browser?.CloseAsync() ?? Task.CompletedTask;

    public void Dispose()
    {
        live?.Dispose();
        folder.Dispose();
    }

    [SkippableFact]
    public async Task A_robot_that_is_held_askew_says_so_on_the_page()
    {
        await Open(new ViewPortOptions { Width = 1000, Height = 640 }, "[[fault]]\nkind = \"lift\"\nat_s = 4\n");
        await page.WaitForSelectorAsync("#advice .tilted", new WaitForSelectorOptions { Visible = true });
        Assert.Matches("The robot is tilted.*level floor", await page.EvaluateExpressionAsync<string>("advice.textContent"));
    }

    [SkippableFact]
    public async Task On_a_desktop_the_filter_holds_off_a_driver_and_zones_are_edited_and_saved()
    {
        await Open(new ViewPortOptions { Width = 1000, Height = 640 });
        Assert.Contains(Markup, await page.EvaluateExpressionAsync<string>("names.textContent"));
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("names.childElementCount"));

        await page.Keyboard.DownAsync("ArrowUp");
        await page.WaitForExpressionAsync(
            "/Steering|Holding/.test(limit.textContent) && braking.getAttribute('d') && asked.getAttribute('d')");
        await page.ClickAsync("#stop");
        await StatusIs("Stopped");
        await page.Keyboard.UpAsync("ArrowUp");

        await page.Keyboard.DownAsync("KeyS");
        await StatusIs("Armed");
        await page.EvaluateExpressionAsync("dispatchEvent(new Event('blur'))");
        await StatusIs("Stopped");
        await page.Keyboard.UpAsync("KeyS");

        await page.ClickAsync("#edit");
        await Drag((0, 0), (0.5, -0.5));
        await Drag((0.8, 0.5), (1, 0.5));
        await page.ClickAsync("#delete");
        await page.ClickAsync("[data-shape=box]");
        await Drag((0.8, 0.3), (1.2, 0.7));
        await page.ClickAsync("#send");
        await (await page.WaitForSelectorAsync("#save", new WaitForSelectorOptions { Visible = true })).ClickAsync();
        await NoticeIs("Saved");

        Scenario saved = ScenarioFile.Load(ScenarioPath);
        Assert.Equal(0.5, Assert.Single(saved.Obstacles).CenterM.X, 0.02);
        Assert.Equal(4, Assert.Single(saved.KeepOuts.Polygons).Count);
        Assert.Contains("# as measured", File.ReadAllText(ScenarioPath));

        await StatusIs("Stopped");
        await Drag((0, 0), (0, 0));
        await StatusIs("Arrived");
        Assert.Empty(problems);
    }

    [SkippableFact]
    public async Task On_a_phone_the_stick_hits_the_disc_once_the_filter_is_off_and_a_gamepad_backs_away()
    {
        await Open(new ViewPortOptions { Width = 360, Height = 640, IsMobile = true, HasTouch = true });
        BoundingBox stop = await (await page.QuerySelectorAsync("#stop")).BoundingBoxAsync();
        Assert.True(stop is { Width: > 150, Height: > 60 } && stop.Y + stop.Height <= 640);
        Assert.Equal(360, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));

        await page.TapAsync("#filter");
        await page.WaitForSelectorAsync(".unfiltered");
        await NoticeIs("The filter is off");
        await StatusIs("Stopped");
        BoundingBox stick = await (await page.QuerySelectorAsync("#stick")).BoundingBoxAsync();
        ITouchHandle finger = await page.Touchscreen.TouchStartAsync(stick.X + (stick.Width / 2), stick.Y + 30);
        await StatusIs("Contact!");
        await finger.EndAsync();

        // The page ignores a gamepad until it has seen its stick at rest.
        await page.EvaluateExpressionAsync("""
            let readings = 0;
            navigator.getGamepads = () => [{ mapping: 'standard', axes: [0, readings++ ? 1 : 0], buttons: [] }];
            """);
        await StatusIs("Armed");
        Assert.Empty(problems);
    }

    private Task<IJSHandle> StatusIs(string text) =>
        page.WaitForExpressionAsync($"document.getElementById('status').textContent == '{text}'");

    /// <summary>A notice shows at once, but the status that came with it only with the next frame.</summary>
    private async Task NoticeIs(string beginning)
    {
        await page.WaitForExpressionAsync($"notice.textContent.startsWith('{beginning}')");
        await page.EvaluateExpressionAsync("new Promise(requestAnimationFrame)");
    }

    private async Task Open(ViewPortOptions screen, string faults = "")
    {
        string chromium = Prerequisite.Program("chromium");
        folder.Write("robot.toml", Examples.RobotText
            .Replace("\"reference\"", $"\"{Markup}\"")
            .Replace("[loop]", "[loop]\ncommand_timeout_s = 2"));
        folder.Write("room.toml", """
            robot = "robot.toml"
            duration_s = 30
            driver = "parked"
            start = { x_m = -0.5, y_m = 0.02, heading_rad = 0.0 }
            fence_m = [[-1.5, -1.0], [1.5, -1.0], [1.5, 1.0], [-1.5, 1.0]]

            [[obstacle]]
            center_m = [0.0, 0.0]   # as measured
            radius_m = 0.18

            [pose_fixes]
            period_s = 0.2

            """ + faults);
        browser = await Puppeteer.LaunchAsync(
            new LaunchOptions { ExecutablePath = chromium, Args = Flags, DefaultViewport = screen, Timeout = 120_000 });
        live = new LiveRun(folder, new LiveCommand { PageClockMs = () => 0 }, ScenarioPath);
        page = (await browser.PagesAsync())[0];
        page.PageError += (_, error) => problems.Add(error.Message);
        page.Console += (_, line) => problems.Add(line.Message.Text);
        page.DefaultTimeout = 120_000;

        // The page lets go of the controls on a timer, when cbf is silent.
        await page.EvaluateExpressionOnNewDocumentAsync("window.setTimeout = () => 0");
        await page.GoToAsync(live.Address.ToString());
        await StatusIs("Stopped");
    }

    /// <summary>Between two points of the floor, in metres.</summary>
    private async Task Drag((double X, double Y) from, (double X, double Y) to)
    {
        const string ToPixels =
            "(x, y) => { const at = new DOMPoint(x, y).matrixTransform(world.getScreenCTM()); return [at.x, at.y]; }";
        decimal[] start = await page.EvaluateFunctionAsync<decimal[]>(ToPixels, from.X, from.Y), end = await page.EvaluateFunctionAsync<decimal[]>(ToPixels, to.X, to.Y);
        await page.Mouse.MoveAsync(start[0], start[1]);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(end[0], end[1]);
        await page.Mouse.UpAsync();
    }
}
