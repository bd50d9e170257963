using Cbf.Cli;
using Cbf.Geometry;
using Cbf.Robots;
using PuppeteerSharp;

namespace Cbf.Live.Tests;

/// <summary>
/// From a kit's guesses to a guarded drive, with no file edited after the robot is built, and no flag for the camera.
/// </summary>
[Collection(nameof(BrowserTests))]
public sealed class WholePathTests
{
    [SkippableTheory]
    [MemberData(nameof(Kits))]
    public async Task After_set_up_a_zone_that_is_drawn_on_the_picture_keeps_a_hostile_driver_off_the_box(string kit)
    {
        using ScratchFolder folder = new();
        LivePage tab = await LivePage.Launch(new ViewPortOptions { Width = 1000, Height = 640 });
        try
        {
            string scenarioPath = SetUp(folder, kit);
            using LiveRun live = new(
                folder, new LiveCommand { PageClockMs = () => 0 }, scenarioPath, "--virtual-box", "-0.2,0.55,0.3,0.2,0.1");
            Assert.Contains("Using the camera of cbf setup", live.ToString());
            await tab.Open(live.Address);
            Box foot = new(-0.35, 0.45, -0.05, 0.65);
            await tab.DrawKeepOut(await tab.FindBrightPatch(new Vec(-0.2, 0.6)), height: "10 cm");
            await tab.Save();

            IReadOnlyList<Vec> places = await tab.Ram(new Vec(-0.3, 0.55), robotS: 7);
            double radiusM = ScenarioFile.Load(scenarioPath).Robot.Body.RadiusM;
            Assert.InRange(places.Min(foot.DistanceTo) - radiusM, 0, 0.2);
            Assert.Empty(tab.Problems);
        }
        finally
        {
            await tab.Close();
        }
    }

    /// <summary>Each kit if CBF_SETUP_SWEEP is set.</summary>
    public static TheoryData<string> Kits() => Environment.GetEnvironmentVariable("CBF_SETUP_SWEEP") is null
        ? ["n20"]
        : [.. Kit.All.Select(kit => kit.Name)];

    /// <summary>Gives the scenario that the rehearsal leaves.</summary>
    private static string SetUp(ScratchFolder folder, string kit)
    {
        CliRun.Of("init", folder.Root, "--kit", kit).Expect(0);
        string scenarioPath = folder.PathOf("scenario.toml");
        File.AppendAllText(scenarioPath, $"\n[plant]\nkind = \"physical\"\n{UnlikeRobot.Plant(kit, gearing: 1.3)}\n");

        // As in the other tests of the browser, a busy computer must not cost the driver the controls.
        folder.Write("robot.toml", Kit.Named(kit).Text.Replace("[loop]", "[loop]\ncommand_timeout_s = 2"));
        using Newcomer user = new();
        user.Runs("setup", scenarioPath, "--virtual", "--rehearse", "--out", folder.PathOf("out")).Expect(0);
        Assert.Equal(6, user.Numbers.Count);
        return folder.PathOf("out/rehearsal/scenario.toml");
    }
}
