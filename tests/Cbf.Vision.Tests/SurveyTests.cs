using Cbf.Robots;
using Xunit.Abstractions;

namespace Cbf.Vision.Tests;

public class SurveyTests(ITestOutputHelper output)
{
    private readonly Rig _rig = Rig.Rehearsed(ScenarioFile.Default, seed: 1);

    [Fact]
    public void Random_layouts_and_lenses_give_poses_within_bounds_of_15_mm()
    {
        int frames = Scenes.Size("CBF_RENDERED_FRAMES", 100);
        RenderedCampaign campaign = new(frames, framesEach: 10, firstSeed: 400_000, random => Rig.Scattered(random));
        output.WriteLine(campaign.ToString());
        Assert.Empty(campaign.SeedsOfBrokenBounds);
        Assert.DoesNotContain(campaign.Troubles, kind => kind is TroubleKind.WrongTape or TroubleKind.WrongHeight);
        Assert.InRange(campaign.ShareWithPose, 0.95, 1);
        Assert.InRange(campaign.MedianBoundM, 0, 0.015);
    }

    [Fact]
    public void A_stored_survey_holds_for_another_camera_in_another_place()
    {
        int frames = Scenes.Size("CBF_RENDERED_FRAMES", 100) / 5;
        RenderedCampaign campaign =
            new(frames, framesEach: 4, firstSeed: 500_000, random => Rig.Scattered(random).Stored().ThroughAnyCamera(random));
        output.WriteLine(campaign.ToString());
        Assert.Empty(campaign.SeedsOfBrokenBounds);
        Assert.InRange(campaign.ShareWithPose, 0.9, 1);
    }

    [Fact]
    public void A_stored_survey_keeps_its_placing_even_with_its_first_marker_hidden()
    {
        TrackerSpec placed = Scenes.Reread(_rig.Survey().Spec.Moved(_rig.InTrackersFrame(Scenes.Parked), Scenes.Parked));
        Studio without = _rig.Studio with { Floor = [.. _rig.Studio.Floor.Skip(1)] };
        Pose pose = ScenarioFile.Default.Start;
        Scenes.AssertHolds(new FloorTracker(placed).See(Scenes.Draw(without, pose), 0), pose);

        TrackerSpec again = (_rig with { Spec = placed }).Survey().Spec;
        Assert.All(again.Floor, (marker, i) => Assert.InRange(marker.CenterM.DistanceTo(_rig.Studio.Floor[i].CenterM), 0, 0.01));
    }

    [Fact]
    public void A_marker_that_was_moved_after_the_survey_is_named()
    {
        Print[] floor = [.. _rig.Studio.Floor];
        floor[4] = floor[4] with { CenterM = floor[4].CenterM + new Vec(0.05, 0) };
        Sighting sighting = new FloorTracker(_rig.Stored().Spec).See(Scenes.Draw(_rig.Studio with { Floor = floor }, null), 0);
        Assert.Equal(TroubleKind.FloorMisfit, sighting.Trouble.Kind);
        Assert.Contains("marker 14", sighting.Trouble.Message);
    }

    [Theory]
    [InlineData(0, 0.05)]
    [InlineData(1, -0.1)]
    [InlineData(2, 1)]
    public void A_wrong_tape_length_is_named(int index, double offM)
    {
        Tape[] tapes = [.. _rig.Spec.Tapes];
        Tape wrong = tapes[index] = tapes[index] with { LengthM = tapes[index].LengthM + offM };
        SurveyResult result = (_rig with { Spec = _rig.Spec with { Tapes = tapes } }).Survey();
        Assert.Equal(TroubleKind.WrongTape, result.Trouble.Kind);
        Assert.Equal([wrong], result.Suspects);
        Assert.Contains($"markers {wrong.From} and {wrong.To}", result.Trouble.Message);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.02)]
    public void A_length_that_is_slightly_wrong_is_caught_or_breaks_no_bound(double offM)
    {
        const int FramesEach = 4;
        Rig Mistaped(Random random)
        {
            Rig rig = Rig.Scattered(random);
            Tape[] tapes = [.. rig.Spec.Tapes];
            int index = random.Next(tapes.Length);
            double trueM = rig.Studio.LengthM(tapes[index].From, tapes[index].To);
            tapes[index] = tapes[index] with { LengthM = trueM + (random.Next(2) == 0 ? offM : -offM) };
            return rig with { Spec = rig.Spec with { Tapes = tapes } };
        }

        int frames = FramesEach * Scenes.Size("CBF_SURVEYS", 2);
        RenderedCampaign campaign = new(frames, FramesEach, firstSeed: 600_000, Mistaped);
        int refused = campaign.Troubles.Count(kind => kind == TroubleKind.WrongTape);
        output.WriteLine($"{offM} m: {refused} of {frames} frames refused, {campaign.SeedsOfBrokenBounds.Count()} bounds broken");
        Assert.Empty(campaign.SeedsOfBrokenBounds);
    }

    [Fact]
    public void A_sheet_that_was_shrunk_to_fit_the_page_is_caught()
    {
        Print[] shrunk = [.. _rig.Studio.Floor.Select(print => print with { SizeM = 0.94 * print.SizeM })];
        SurveyResult result = (_rig with { Studio = _rig.Studio with { Floor = shrunk } }).Survey();
        Assert.Contains("not printed at their size", result.Trouble.Message);
    }

    [Fact]
    public void A_survey_waits_for_every_marker()
    {
        Studio without = _rig.Studio with { Floor = [.. _rig.Studio.Floor.SkipLast(1)] };
        Assert.Contains("marker 15 is hidden", (_rig with { Studio = without }).Survey().Trouble.Message);
    }

    [Fact]
    public void The_fit_tells_where_the_camera_hangs()
    {
        Pose foot = _rig.InTrackersFrame(new Pose(_rig.Studio.Optics.PlaceM.X, _rig.Studio.Optics.PlaceM.Y, 0));
        Assert.InRange(_rig.Survey().Fit.Camera.Foot.DistanceTo(new Vec(foot.XM, foot.YM)), 0, 0.1);
    }
}
