using Cbf.Robots;
using StbImageSharp;
using StbImageWriteSharp;
using static System.FormattableString;

namespace Cbf.Vision.Tests;

/// <summary>Frames of a 3 x 2 m floor at 720p, from a new camera, lens, light and layout every few frames.</summary>
internal sealed class RenderedCampaign
{
    private readonly List<(int Seed, SeenPose Seen, double MissM, double MissRad)> _poses = [];
    private readonly List<TroubleKind> _troubles = [];

    /// <summary>Four markers in the corners, as a file of format 1 declares them. Each set-up gives two frames.</summary>
    /// <param name="change">Makes each studio harder.</param>
    public RenderedCampaign(int frames, int firstSeed = 0, Func<Studio, Random, Studio> change = null)
        : this(frames, framesEach: 2, firstSeed, random => Declared(random, change))
    {
    }

    public RenderedCampaign(int frames, int framesEach, int firstSeed, Func<Random, Rig> draw)
    {
        Picture picture = null;
        for (int seed = firstSeed; seed < firstSeed + (frames / framesEach); seed++)
        {
            Random random = new(seed);
            Rig rig = draw(random);
            Renderer renderer = new(rig.Studio, random);
            FloorTracker tracker = new(rig.Spec);
            int quality = random.Next(2) == 0 ? random.Next(60, 95) : 0;
            for (int frame = 0; frame < framesEach; frame++)
            {
                Func<double, Pose> motion = DrawMotion(rig.Studio, random);
                picture = renderer.Draw(motion, picture);
                Compress(picture, rig.Studio, motion(0), quality);
                Record(seed, tracker.See(picture, frame), rig.InTrackersFrame(motion(0)));
            }
        }
    }

    public static TrackerSpec Spec { get; } = TrackerSpec.Around(ScenarioFile.Default);

    public double ShareWithPose => (double)_poses.Count / (_poses.Count + _troubles.Count);

    public IReadOnlyList<TroubleKind> Troubles => _troubles;

    public double MedianBoundM => Median(pose => pose.Seen.ErrorM);

    public IEnumerable<int> SeedsOfBrokenBounds =>
        _poses.Where(pose => !(pose.MissM <= pose.Seen.ErrorM && pose.MissRad <= pose.Seen.ErrorRad))
            .Select(pose => pose.Seed);

    public override string ToString() => string.Join('\n', [
        Invariant($"{_poses.Count + _troubles.Count} frames, a pose in {ShareWithPose:P2}"),
        Invariant($"{SeedsOfBrokenBounds.Count()} bounds broken {string.Join(' ', SeedsOfBrokenBounds.Distinct())}"),
        Invariant($"median bound {MedianBoundM * 1e3:F1} mm and {Median(pose => pose.Seen.ErrorRad):F3} rad"),
        Invariant($"median error {Median(pose => pose.MissM) * 1e3:F1} mm and {Median(pose => pose.MissRad):F3} rad"),
        Invariant($"largest share of a bound used: {_poses.Max(pose => pose.MissM / pose.Seen.ErrorM):P0} in position, ")
            + Invariant($"{_poses.Max(pose => pose.MissRad / pose.Seen.ErrorRad):P0} in heading"),
        $"no pose: {string.Join(", ", _troubles.CountBy(kind => kind).Select(count => $"{count.Key} {count.Value}"))}"]);

    /// <summary>The same floor through other optics, placed anew to see all of it.</summary>
    public static Studio Through(Studio studio, Optics optics) => studio with
    {
        Optics = optics.Framing([.. studio.Floor.SelectMany(print => TrackerSpec.Corners(print.CenterM, 0, 1.4 * print.SizeM))]),
    };

    public static Studio DrawStudio(Random random)
    {
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double k1 = Between(-0.2, 0.08);
        Optics optics = new()
        {
            ViewRad = double.DegreesToRadians(Between(55, 85)),
            K1 = k1,
            K2 = k1 < -0.1 ? Between(0, 0.05) : Between(-0.03, 0.05),
            AxisPx = new Vec(Between(-15, 15), Between(-15, 15)),
            TiltRad = double.DegreesToRadians(Between(0, 40)),
            LeanRad = double.DegreesToRadians(Between(-8, 8)),
            TurnRad = Between(-0.1, 0.1) + (Math.PI * random.Next(2)),
        };
        Studio studio = Studio.Of(Spec, optics, random);
        double printed = Between(0.995, 1.005);
        return studio with
        {
            Floor = [.. studio.Floor.Select(print => print with { SizeM = print.SizeM * printed })],
            FloorShade = Between(0.05, 0.7),
            Light = 0.08 * Math.Pow(15, random.NextDouble()),
            LightSlope = new Vec(Between(-0.4, 0.4), Between(-0.3, 0.3)),
            BlurPx = Between(0.4, 1.2),
            Noise = Between(1, 4),
            ExposureS = Between(0.002, 0.02),
            ReadoutS = 0,
        };
    }

    private static Rig Declared(Random random, Func<Studio, Random, Studio> change)
    {
        Studio studio = DrawStudio(random);
        return new Rig(Spec, change?.Invoke(studio, random) ?? studio);
    }

    /// <summary>Anywhere that the body fits and covers no floor marker, at up to the reference robot's speeds.</summary>
    private static Func<double, Pose> DrawMotion(Studio studio, Random random)
    {
        Vec place;
        do
        {
            place = new Vec(1.43 * ((2 * random.NextDouble()) - 1), 0.93 * ((2 * random.NextDouble()) - 1));
        }
        while (studio.Floor.Any(marker => (marker.CenterM - place).Length < 0.3));

        (double heading, double speed, double turnRate) =
            (Math.Tau * random.NextDouble(), 0.4 * random.NextDouble(), (6 * random.NextDouble()) - 3);
        return s =>
            new Pose(
                place.X + (speed * s * Math.Cos(heading)),
                place.Y + (speed * s * Math.Sin(heading)),
                heading + (turnRate * s));
    }

    /// <summary>JPEG works block by block, so it is enough to put the blocks round each marker through it.</summary>
    private static void Compress(Picture picture, Studio studio, Pose robot, int quality)
    {
        const int Side = 96;
        foreach (Vec place in quality == 0 ? [] : studio.Floor.Select(print => print.CenterM).Append(new Vec(robot.XM, robot.YM)))
        {
            Vec center = studio.Optics.Project(place, 0);
            int left = Math.Clamp((int)center.X - (Side / 2), 0, picture.Width - Side) & ~7;
            int top = Math.Clamp((int)center.Y - (Side / 2), 0, picture.Height - Side) & ~7;
            byte[] patch = [.. Enumerable.Range(top, Side).SelectMany(y => picture.Row(y).Slice(left, Side).ToArray())];
            using MemoryStream jpeg = new();
            new ImageWriter().WriteJpg(patch, Side, Side, StbImageWriteSharp.ColorComponents.Grey, jpeg, quality);
            patch = ImageResult.FromMemory(jpeg.ToArray(), StbImageSharp.ColorComponents.Grey).Data;
            for (int y = 0; y < Side; y++)
            {
                patch.AsSpan(y * Side, Side).CopyTo(picture.Row(top + y)[left..]);
            }
        }
    }

    private void Record(int seed, Sighting sighting, Pose truth)
    {
        if (sighting.Seen is not { } seen)
        {
            _troubles.Add(sighting.Trouble.Kind);
            return;
        }

        double missRad = Math.Abs(Math.IEEERemainder(seen.Pose.HeadingRad - truth.HeadingRad, Math.Tau));
        _poses.Add((seed, seen, (seen.Place - new Vec(truth.XM, truth.YM)).Length, missRad));
    }

    private double Median(Func<(int Seed, SeenPose Seen, double MissM, double MissRad), double> part) =>
        _poses.Select(part).Order().ElementAt(_poses.Count / 2);
}
