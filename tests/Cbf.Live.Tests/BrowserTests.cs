using Cbf.Cli;
using Cbf.Geometry;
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
    private const string Disc = "[[obstacle]]\ncenter_m = [0.0, 0.0]   # as measured\nradius_m = 0.18\n";

    private static readonly ViewPortOptions Desktop = new() { Width = 1000, Height = 640 };

    private readonly ScratchFolder folder = new();
    private LiveRun live;
    private LivePage tab;

    private IPage Page => tab.Page;

    private string ScenarioPath => folder.PathOf("room.toml");

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => tab?.Close() ?? Task.CompletedTask;

    public void Dispose()
    {
        live?.Dispose();
        folder.Dispose();
    }

    [SkippableFact]
    public async Task A_robot_that_is_held_askew_says_so_on_the_page()
    {
        await Open(Desktop, "[[fault]]\nkind = \"lift\"\nat_s = 4\n");
        await Page.WaitForSelectorAsync("#advice .tilted", new WaitForSelectorOptions { Visible = true });
        Assert.Matches("The robot is tilted.*level floor", await Page.EvaluateExpressionAsync<string>("advice.textContent"));
    }

    [SkippableFact]
    public async Task On_a_desktop_the_filter_holds_off_a_driver_and_zones_are_edited_and_saved()
    {
        await Open(Desktop);
        Assert.Contains(Markup, await Page.EvaluateExpressionAsync<string>("names.textContent"));
        Assert.Equal(0, await Page.EvaluateExpressionAsync<int>("names.childElementCount"));

        await Page.Keyboard.DownAsync("ArrowUp");
        await Page.WaitForExpressionAsync(
            "/Steering|Holding/.test(limit.textContent) && braking.getAttribute('d') && asked.getAttribute('d')");
        await Page.ClickAsync("#stop");
        await tab.StatusIs("Stopped");
        await Page.Keyboard.UpAsync("ArrowUp");

        await Page.Keyboard.DownAsync("KeyS");
        await tab.StatusIs("Armed");
        await Page.EvaluateExpressionAsync("dispatchEvent(new Event('blur'))");
        await tab.StatusIs("Stopped");
        await Page.Keyboard.UpAsync("KeyS");

        await Page.ClickAsync("#edit");
        await tab.Drag((0, 0), (0.5, -0.5));
        await tab.Drag((0.8, 0.5), (1, 0.5));
        await Page.ClickAsync("#delete");
        await Page.ClickAsync("[data-shape=box]");
        await tab.Drag((0.8, 0.3), (1.2, 0.7));
        await Page.ClickAsync("#send");
        await tab.Save();

        Scenario saved = ScenarioFile.Load(ScenarioPath);
        Assert.Equal(0.5, Assert.Single(saved.Obstacles).CenterM.X, 0.02);
        Assert.Equal(4, Assert.Single(saved.KeepOuts.Polygons).Count);
        Assert.Contains("# as measured", File.ReadAllText(ScenarioPath));

        await tab.StatusIs("Stopped");
        await tab.Drag((0, 0), (0, 0));
        await tab.StatusIs("Arrived");
        Assert.Empty(tab.Problems);
    }

    [SkippableFact]
    public async Task On_a_phone_the_stick_hits_the_disc_once_the_filter_is_off_and_a_gamepad_backs_away()
    {
        await Open(new ViewPortOptions { Width = 360, Height = 640, IsMobile = true, HasTouch = true });
        BoundingBox stop = await (await Page.QuerySelectorAsync("#stop")).BoundingBoxAsync();
        Assert.True(stop is { Width: > 150, Height: > 60 } && stop.Y + stop.Height <= 640);
        Assert.Equal(360, await Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));

        await Page.TapAsync("#filter");
        await Page.WaitForSelectorAsync(".unfiltered");
        await tab.NoticeIs("The filter is off");
        await tab.StatusIs("Stopped");
        BoundingBox stick = await (await Page.QuerySelectorAsync("#stick")).BoundingBoxAsync();
        ITouchHandle finger = await Page.Touchscreen.TouchStartAsync(stick.X + (stick.Width / 2), stick.Y + 30);
        await tab.StatusIs("Contact!");
        await finger.EndAsync();

        // The page ignores a gamepad until it has seen its stick at rest.
        await Page.EvaluateExpressionAsync("""
            let readings = 0;
            navigator.getGamepads = () => [{ mapping: 'standard', axes: [0, readings++ ? 1 : 0], buttons: [] }];
            """);
        await tab.StatusIs("Armed");
        Assert.Empty(tab.Problems);
    }

    /// <summary>The box's foot spans x from 0.6 to 0.9 and y from 0.35 to 0.55. It is 0.3 m high.</summary>
    [SkippableFact]
    public async Task A_top_that_is_traced_on_the_picture_keeps_a_hostile_driver_off_the_true_box()
    {
        await Open(Desktop, tables: "", "--camera", "virtual", "--virtual-box", "0.75,0.45,0.3,0.2,0.3");
        Box foot = new(0.6, 0.35, 0.9, 0.55);
        Box top = await tab.FindBrightPatch(new Vec(0.87, 0.73));
        Assert.False(top.Contains(new Vec(foot.MinX, foot.MinY)), "The top alone should miss the foot.");

        await tab.DrawKeepOut(top, height: "30 cm");
        await tab.Save();
        Box zone = Box.Round(Assert.Single(ScenarioFile.Load(ScenarioPath).KeepOuts.Polygons).ToVecs());
        Assert.All(foot.Grown(0.005).Corners, corner => Assert.True(zone.Contains(corner), $"{zone} misses {corner}."));
        Assert.All(zone.Corners, corner => Assert.True(foot.Grown(0.08).Contains(corner), $"{zone} wastes floor."));

        IReadOnlyList<Vec> places = await tab.Ram(new Vec(0.65, 0.4), robotS: 3);
        Assert.InRange(places.Min(foot.DistanceTo) - RobotFile.Reference.Body.RadiusM, 0, 0.2);

        await Page.EvaluateExpressionAsync("fetch = () => new Promise(() => {})");
        await Page.WaitForSelectorAsync("body:not(.pictured) #no-picture:not([hidden])");
        Assert.Empty(tab.Problems);
    }

    [SkippableFact]
    public async Task Typed_sizes_and_a_new_fence_outlast_undo_and_a_reload_and_are_saved()
    {
        await Open(Desktop);
        await Page.ClickAsync("#edit");
        await Page.ClickAsync("[data-shape=box]");
        await tab.Drag((0.8, 0.3), (1.2, 0.7));
        await tab.Type("width", "25");
        await Page.ClickAsync("#send");
        await tab.NoticeIs("A size that you typed was not taken");
        await tab.Type("width", "10 in");
        await tab.Type("x", "0,9 m");
        await tab.Type("x", "20cm");
        await Page.ClickAsync("#undo");

        await Page.ClickAsync("[data-shape=fence]");
        await tab.Drag((0, -1), (0, -0.8));
        await tab.Type("y", "-700 mm");
        await Page.ReloadAsync();
        await tab.NoticeIs("Your draft is back");
        await Page.ClickAsync("#send");
        await tab.Save();

        Scenario saved = ScenarioFile.Load(ScenarioPath);
        Box zone = Box.Round(Assert.Single(saved.KeepOuts.Polygons).ToVecs());
        Assert.Equal(0.773, zone.MinX, 0.0015);
        Assert.Equal(1.027, zone.MaxX, 0.0015);
        Assert.Equal([-1, -0.7, -1, 1, 1], saved.FenceM.Select(corner => corner.Y));
        Assert.Empty(tab.Problems);
    }

    [SkippableFact]
    public async Task A_key_that_is_held_through_a_refusal_for_lagging_drives_once_that_is_over_and_a_goal_waits_for_arming()
    {
        await Open(Desktop);
        await Page.EvaluateExpressionAsync("""
            const send = WebSocket.prototype.send;
            window.lagMs = 600;
            window.onState = state => { window.driver = state.driver; };
            WebSocket.prototype.send = function (text) {
              window.driverAtGoal ??= text.includes('goal') ? `${driver}` : null;
              send.call(this, JSON.stringify({ ...JSON.parse(text), seen_ms: -lagMs }));
            };
            """);
        await Page.Keyboard.DownAsync("ArrowLeft");
        await tab.NoticeIs("This page is lagging");
        await Page.EvaluateExpressionAsync("lagMs = 0");
        await tab.StatusIs("Armed");
        await Page.WaitForSelectorAsync("#notice[hidden]");

        // Arming can take so long that a goal sent with it would be refused as stale.
        await Page.ClickAsync("#stop");
        await tab.StatusIs("Stopped");
        await tab.Drag((-0.5, 0.5), (-0.5, 0.5));
        await Page.WaitForExpressionAsync("driverAtGoal");
        Assert.Equal("you", await Page.EvaluateExpressionAsync<string>("driverAtGoal"));
    }

    [SkippableFact]
    public async Task Random_outlines_grow_all_round_and_random_text_is_a_length_or_is_refused()
    {
        await Open(Desktop);
        string checks = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "page-checks.mjs"));
        Assert.Empty(await Page.EvaluateFunctionAsync<string[]>(checks.Replace("export default ", "").TrimEnd().TrimEnd(';')));
    }

    private async Task Open(ViewPortOptions screen, string tables = Disc, params string[] options)
    {
        tab = await LivePage.Launch(screen);
        folder.Write("robot.toml", Examples.RobotText
            .Replace("\"reference\"", $"\"{Markup}\"")
            .Replace("[loop]", "[loop]\ncommand_timeout_s = 2"));
        folder.Write("room.toml", """
            robot = "robot.toml"
            duration_s = 30
            driver = "parked"
            start = { x_m = -0.5, y_m = 0.02, heading_rad = 0.0 }
            fence_m = [[-1.5, -1.0], [1.5, -1.0], [1.5, 1.0], [-1.5, 1.0]]

            [pose_fixes]
            period_s = 0.2

            """ + tables);
        live = new LiveRun(folder, new LiveCommand { PageClockMs = () => 0 }, [ScenarioPath, .. options]);
        await tab.Open(live.Address);
    }
}
