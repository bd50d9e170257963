using System.Collections.Concurrent;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Live.Tests;

public sealed class FloorPictureTests
{
    private static readonly TrackerSpec Spec = TrackerSpec.Around(ScenarioFile.Default);

    [Theory]
    [InlineData(0.05, -0.1)]
    [InlineData(0.3, 0.05)]
    [InlineData(0.5, -0.12)]
    [InlineData(0.65, -0.18)]
    public void A_point_of_any_height_is_taken_down_to_within_the_stated_error(double tiltRad, double k1)
    {
        Random random = new((int)(100 * tiltRad));
        Studio studio = Studio.Of(Spec, new Optics { TiltRad = tiltRad, K1 = k1 }, random);
        AssertErrorsHold(Spec, studio, random);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void So_it_is_among_surveyed_markers_whose_tape_lengths_are_3_mm_off(int seed)
    {
        TrackerSpec spec = TrackerSpec.Unmeasured;
        Studio studio = Studio.Scattered(spec, ScenarioFile.Default, seed);
        Tape Taped((int From, int To) pair) => new(pair.From, pair.To, studio.LengthM(pair.From, pair.To) + 0.003);
        FloorTracker surveyor = new(spec with { Tapes = [.. TrackerSpec.UsualPairs.Select(Taped)] });
        Random random = new(seed);
        surveyor.See(new Renderer(studio, random).Draw(null), 0);

        (Vec first, Vec second) = (studio.Floor[0].CenterM, studio.Floor[1].CenterM);
        Pose trueFrame = new(first.X, first.Y, (second - first).Angle);
        AssertErrorsHold(surveyor.Spec.Moved(surveyor.Spec.MarkerFrame, trueFrame), studio, random);
    }

    [Fact]
    public void A_camera_that_has_moved_frozen_or_stalled_gives_a_reason_and_no_picture()
    {
        Studio studio = Studio.Of(Spec, ScenarioFile.Default);
        Renderer still = new(studio, new Random(1));
        Renderer moved = new(studio with { Optics = studio.Optics with { TurnRad = 0.01 } }, new Random(2));
        using Reel reel = new();
        long tenths = 0;
        double NowS() => 0.1 * Interlocked.Read(ref tenths);
        using LiveTracker tracker =
            new(Spec, FirmwareConfiguration.Of(ScenarioFile.Default).Configuration.Odometry, () => reel, nowS: NowS);
        FloorFilm film = new(tracker);
        void Await(Func<FloorSight, bool> isSo) =>
            Assert.True(SpinWait.SpinUntil(() => isSo(film.Look().Result), 60_000));
        void AwaitTrouble(string cause) => Await(sight => sight.Picture is null && sight.Trouble.Contains(cause));

        Picture first = still.Draw(null);
        reel.Frames.Add(new Frame(first.CopyInto(null), 0));
        Await(sight => sight.Picture is not null);
        reel.Frames.Add(new Frame(first, 0.1));
        AwaitTrouble("frozen");
        reel.Frames.Add(new Frame(moved.Draw(null), 0.2));
        AwaitTrouble("has moved");
        reel.Frames.Add(new Frame(still.Draw(null), 0.3));
        Await(sight => sight.Picture is not null);
        Interlocked.Add(ref tenths, 10);
        AwaitTrouble("no pictures");
    }

    [Theory]
    [InlineData("1,1,0.3,0.2")]
    [InlineData("1,1,0.3,0,0.2")]
    [InlineData("NaN,1,0.3,0.2,0.2")]
    [InlineData("1,1,30cm,0.2,1e99")]
    public void A_virtual_box_that_is_no_box_is_refused(string box) => Assert.Contains(
        "must be five numbers",
        CliRun.Of("live", "--virtual", "--no-browser", "--camera", "virtual", "--virtual-box", box).Error);

    /// <summary>The truth comes from the virtual camera's optics, which share no code with the fit.</summary>
    private static void AssertErrorsHold(TrackerSpec spec, Studio studio, Random random)
    {
        Picture seen = new Renderer(studio, random).Draw(null);
        FloorTracker tracker = new(spec);
        tracker.See(seen, 0);
        FloorPicture floor = new Rectifier(tracker.Fit).Rectify(seen);
        (Vec low, Vec below) = (new(floor.LowM[0], floor.LowM[1]), new(floor.LensM[0], floor.LensM[1]));

        List<double> floorErrorsM = [];
        for (int trial = 0; trial < 400; trial++)
        {
            Vec truth = new((2.8 * random.NextDouble()) - 1.4, (1.8 * random.NextDouble()) - 0.9);
            double heightM = trial % 2 * 0.5 * random.NextDouble();
            Vec shown = tracker.Fit.Camera.Locate(studio.Optics.Project(truth, heightM), 0);
            Vec foot = Vec.Between(shown, below, heightM / floor.LensM[2]);
            Vec cell = (shown - low) / floor.Errors.StepM;
            double? At(double?[][] grid) =>
                grid.ElementAtOrDefault((int)Math.Round(cell.Y))?.ElementAtOrDefault((int)Math.Round(cell.X));
            if (At(floor.Errors.FloorM) is { } floorM && At(floor.Errors.RaisedM) is { } raisedM)
            {
                Assert.InRange(foot.DistanceTo(truth), 0, double.Lerp(floorM, raisedM, heightM / floor.Errors.HeightM));
                floorErrorsM.Add(floorM);
            }
        }

        Assert.InRange(floorErrorsM.Count, 350, 400);
        Assert.InRange(floorErrorsM.Average(), 0.003, 0.04);
    }

    private sealed class Reel : IPictureSource
    {
        public BlockingCollection<Frame> Frames { get; } = [];

        public Frame? Read(Picture spare) => Frames.TryTake(out Frame frame, Timeout.Infinite) ? frame : null;

        public void Dispose() => Frames.CompleteAdding();
    }
}
