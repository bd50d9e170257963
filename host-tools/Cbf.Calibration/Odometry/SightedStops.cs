using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>Where a camera saw the robot stand, at a place on its trail.</summary>
internal sealed record SightedStop(int Place, Pose Pose);

/// <summary>
/// The wheels' geometry and drift from poses that were seen at rest, for which a camera's delay and blur do not matter.
/// </summary>
internal sealed class SightedStops(Trail trail, IReadOnlyList<SightedStop> stops)
{
    /// <summary>Over a shorter way, the camera's own error would pass for drift.</summary>
    private const double ShortestInTracks = 5;

    /// <summary>
    /// Makes each stop follow from the one before. The guess must have each turn right to within half a turn.
    /// </summary>
    public WheelGeometry Geometry(WheelGeometry guess)
    {
        IEnumerable<double> Misses(WheelGeometry geometry, SightedStop from, SightedStop to)
        {
            (Vec place, double headingRad) = Miss(geometry, from, to);

            // A heading counts by how far it moves one wheel against the other.
            return [place.X, place.Y, headingRad * guess.TrackWidthM];
        }

        return WheelSurvey.Fit(
            guess, geometry => [.. stops.Zip(stops.Skip(1)).SelectMany(pair => Misses(geometry, pair.First, pair.Second))]);
    }

    /// <summary>The drift covers dead reckoning from each stop to each later one.</summary>
    public WheelSurvey Survey(WheelGeometry guess, RobotSpec robot)
    {
        WheelGeometry geometry = Geometry(guess);
        PoseSpec file = robot.Pose;

        // The firmware allows for the gears' play by itself.
        double playRad = 2 * robot.Body.BacklashM / geometry.TrackWidthM;
        double worstPerM = 0, worstHeadingPerM = 0;
        IEnumerable<(SightedStop, SightedStop)> pairs =
            stops.SelectMany((from, i) => stops.Skip(i + 1).Select(to => (from, to)));
        foreach ((SightedStop from, SightedStop to) in pairs)
        {
            double travelM = trail.TravelM(geometry, from.Place, to.Place);
            if (travelM < ShortestInTracks * geometry.TrackWidthM)
            {
                continue;
            }

            (Vec place, double headingRad) = Miss(geometry, from, to);
            double coveredRad = playRad + (file.HeadingDriftPerRad * trail.TurnedRad(geometry, from.Place, to.Place));
            worstPerM = Math.Max(worstPerM, place.Length / travelM);
            worstHeadingPerM = Math.Max(worstHeadingPerM, (Math.Abs(headingRad) - coveredRad) / travelM);
        }

        return new WheelSurvey(
            geometry, DriftBound.Rate(worstPerM), DriftBound.Rate(worstHeadingPerM), file.HeadingDriftPerRad);
    }

    private (Vec Place, double HeadingRad) Miss(WheelGeometry geometry, SightedStop from, SightedStop to)
    {
        Pose reckoned = trail.Reckon(geometry, from.Pose, from.Place, to.Place);
        return (reckoned.Place() - to.Pose.Place(), Angles.Wrap(reckoned.HeadingRad - to.Pose.HeadingRad));
    }
}
