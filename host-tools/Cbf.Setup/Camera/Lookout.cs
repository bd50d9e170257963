using Cbf.Files;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Setup;

/// <summary>Finds a robot that stands still in a camera's pictures.</summary>
internal sealed class Lookout(IPictureSource pictures, TrackerSpec spec)
{
    /// <summary>A picture may be this old when it comes, so the robot must have stood for so long before a look.</summary>
    public const double LongestDelayS = 1.5;

    /// <summary>
    /// Poses that differ by no more are those of a robot at rest. Both are several times a webcam's noise.
    /// </summary>
    private const double SteadyM = 0.003, SteadyRad = 0.03;

    /// <summary>Three seconds of a webcam, in which one that was nudged is fitted again.</summary>
    private const int MostPictures = 90;

    private readonly FloorTracker tracker = new(spec);
    private Picture? spare;

    /// <summary>Why the last look gave no pose.</summary>
    public Trouble? Trouble { get; private set; }

    public SeenPose Look() => TryLook() ?? throw new InputException(
        $"the camera has lost the robot: {Trouble?.Message} If a marker or a length must change, give --start-over.");

    /// <param name="steadyPictures">So many in a row must show the robot in one place.</param>
    public SeenPose? TryLook(int steadyPictures = 2)
    {
        List<SeenPose> steady = [];
        for (int count = 0; count < MostPictures && pictures.Read(spare) is (Picture picture, double timeS); count++)
        {
            spare = picture;
            Vision.Sighting sighting = tracker.See(picture, timeS);
            Trouble = sighting.Trouble
                ?? new Trouble(TroubleKind.RobotMisfit, "the robot does not stand still in the pictures.");
            if (sighting.Seen is not { } seen)
            {
                continue;
            }

            steady = steady is [var first, ..] && IsNear(first.Pose, seen.Pose) ? [.. steady, seen] : [seen];
            if (steady.Count == steadyPictures)
            {
                return seen;
            }
        }

        return null;
    }

    private static bool IsNear(Pose a, Pose b) =>
        a.Place().DistanceTo(b.Place()) <= SteadyM && Math.Abs(Angles.Wrap(a.HeadingRad - b.HeadingRad)) <= SteadyRad;
}
