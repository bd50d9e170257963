using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using Cbf.Geometry;
using Cbf.Robots;
using MathNet.Numerics.Statistics;

namespace Cbf.Calibration.Odometry;

/// <summary>A part of a drive, and the error of dead reckoning that was set right at its start.</summary>
internal readonly record struct Stretch(double TravelM, double Tracks, double TurnedRad, double ErrorM, double ErrorRad);

/// <summary>A log's counts run through the firmware's own odometry, without a gyro, from the log's first true pose.</summary>
public sealed class Reckoning
{
    private const double SmoothingInTracks = 2;

    private readonly OdometryLog log;
    private readonly Pose[] poses;
    private readonly Pose[] smoothTruth;
    private readonly double trackWidthM;
    private readonly double[] travelM;
    private readonly double[] turnedRad;

    /// <param name="log">The drive.</param>
    /// <param name="geometry">What odometry takes the wheels to be.</param>
    /// <param name="trustsFirstHeading">
    /// A slip at the very start then counts as drift. Smoothing would take it for the tracker's noise.
    /// </param>
    internal Reckoning(OdometryLog log, WheelGeometry geometry, bool trustsFirstHeading = false)
    {
        (this.log, trackWidthM) = (log, geometry.TrackWidthM);
        travelM = log.Running(geometry.TravelM);
        turnedRad = log.Running((left, right) => Math.Abs(geometry.TurnRad(left, right)));
        poses = RunFirmware(log, geometry);
        smoothTruth = SmoothHeadings();
        smoothTruth[0] = trustsFirstHeading ? log.Truth[0] : smoothTruth[0];
        LargestErrorM = Errors.Max(error => error.ErrorM);
    }

    public double TravelM => travelM[^1];

    public double LargestErrorM { get; }

    public IEnumerable<(double X, double Y)> Path => poses.Select(pose => (pose.XM, pose.YM));

    public IEnumerable<(double X, double Y)> TruePath => log.Truth.Select(pose => (pose.XM, pose.YM));

    /// <summary>The distance from the true position in each row, against the travel so far.</summary>
    public IEnumerable<(double TravelM, double ErrorM)> Errors =>
        poses.Select((pose, row) => (travelM[row], double.Hypot(pose.XM - log.Truth[row].XM, pose.YM - log.Truth[row].YM)));

    internal double LengthInTracks => TravelM / trackWidthM;

    internal double TurnedRad => turnedRad[^1];

    internal double HeadingNoiseRad => smoothTruth.Zip(log.Truth, (smooth, raw) => Math.Abs(smooth.HeadingRad - raw.HeadingRad)).Max();

    /// <summary>Stretches from every row, with lengths that grow by a quarter, so that the work is linear in the log's length.</summary>
    internal IEnumerable<Stretch> Stretches(double shortestInTracks, double longestInTracks, CancellationToken cancellation)
    {
        for (int from = 0; from < log.Rows; from++)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = Math.Max(from + 1, travelM.RowAfter(from, shortestInTracks * trackWidthM));
            for (int to = first; to < log.Rows && travelM[to] - travelM[from] <= longestInTracks * trackWidthM; to += 1 + ((to - from) / 4))
            {
                yield return Between(from, to);
            }
        }
    }

    internal Stretch Whole() => Between(0, log.Rows - 1);

    private Stretch Between(int from, int to)
    {
        PoseError error = PoseError.Over(poses, smoothTruth, from, to);
        double travel = travelM[to] - travelM[from];
        return new Stretch(
            travel, travel / trackWidthM, turnedRad[to] - turnedRad[from], error.DistanceM, Math.Abs(error.HeadingRad));
    }

    private static Pose[] RunFirmware(OdometryLog log, WheelGeometry geometry)
    {
        OdometryConstants constants = new()
        {
            LeftMetresPerCount = (float)geometry.LeftMPerCount,
            RightMetresPerCount = (float)geometry.RightMPerCount,
            TrackWidth = (float)geometry.TrackWidthM,
        };
        PoseEstimate estimate = new(constants);
        Pose[] poses = new Pose[log.Rows];
        Pose start = poses[0] = log.Truth[0];

        // It starts at the origin, since a tracker's frame may lie further out than single precision serves.
        estimate.Reset(0, 0, (float)Angles.Wrap(start.HeadingRad), 0, 0);
        for (int row = 1; row < log.Rows; row++)
        {
            estimate.Advance((float)log.LeftCounts[row] * constants.LeftMetresPerCount, (float)log.RightCounts[row] * constants.RightMetresPerCount, gyroShift: 0, unevenness: 0);
            double unwrapped = poses[row - 1].HeadingRad + Angles.Wrap(estimate.Heading - poses[row - 1].HeadingRad);
            poses[row] = new Pose(start.XM + estimate.X, start.YM + estimate.Y, unwrapped);
        }

        return poses;
    }

    /// <summary>
    /// A tracker's heading is noisy, and lags in turns. Taken raw, the noise at a stretch's start would swing the whole stretch and pass for drift.
    /// A running median of its difference from odometry removes that noise, and keeps both slow drift and the step that a slip leaves.
    /// </summary>
    private Pose[] SmoothHeadings()
    {
        double[] differences = [.. log.Truth.Zip(poses, (truth, pose) => truth.HeadingRad - pose.HeadingRad)];
        Pose[] smooth = new Pose[log.Rows];
        for (int row = 0; row < log.Rows;)
        {
            int first = Math.Min(row, travelM.RowAfter(row, -SmoothingInTracks * trackWidthM));
            double median = ArrayStatistics.MedianInplace(differences[first..travelM.RowAfter(row, SmoothingInTracks * trackWidthM)]);
            for (int next = travelM.RowAfter(row, trackWidthM / 4); row < next; row++)
            {
                smooth[row] = log.Truth[row] with { HeadingRad = poses[row].HeadingRad + median };
            }
        }

        return smooth;
    }
}
