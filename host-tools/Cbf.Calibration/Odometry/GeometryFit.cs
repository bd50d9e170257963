using Cbf.Fitting;
using Cbf.Robots;
using MathNet.Numerics.Statistics;

namespace Cbf.Calibration.Odometry;

/// <summary>
/// Fits the diameters and the track width to stretches of the logs, each restarted from the true pose, and leaves out
/// logs that disagree with the rest. A fit to whole drives would hang on each one's first heading, and a fit row by row
/// would fit the tracker's noise.
/// </summary>
internal sealed class GeometryFit
{
    /// <summary>A log is an outlier if, under the fit to the others, it is this many times as far off as their median.</summary>
    private const double OutlierRatio = 3;

    /// <summary>The usual misfit counts as at least 2 mm a metre, so that a good log is no outlier among perfect ones.</summary>
    private const double NegligibleMisfit = 0.002;

    /// <summary>The square of a micrometre, which is what the result is rounded to.</summary>
    private const double NegligibleM2 = 1e-12;

    private static readonly double[] LengthsInTracks = [4, 8, 16, 32];

    private readonly Dictionary<OdometryLog, Rows[]> _stretches;
    private readonly Dictionary<OdometryLog, double> _misfits;
    private readonly List<OdometryLog> _outliers = [];
    private readonly CancellationToken _cancellation;

    public GeometryFit(IReadOnlyList<OdometryLog> logs, double countsPerTurn, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        WheelGeometry guess = Leg.Solve(LegsOf(logs, countsPerTurn), countsPerTurn);
        _stretches = logs.ToDictionary(log => log, log => Stretches(log, guess));
        Geometry = Refine(logs, guess);

        // Only a majority can outvote a log.
        List<OdometryLog> kept = [.. logs];
        while (2 * (kept.Count - 1) > logs.Count && FindOutlier(kept) is ({ } outlier, { } without))
        {
            kept.Remove(outlier);
            _outliers.Add(outlier);
            Geometry = without;
        }

        _misfits = Misfits(logs, kept, Geometry);
    }

    public WheelGeometry Geometry { get; }

    public bool IsOutlier(OdometryLog log) => _outliers.Contains(log);

    /// <summary>How far off a log is, as a multiple of the median of those kept. Null for one that was not given.</summary>
    public double? Misfit(OdometryLog log) => _misfits.TryGetValue(log, out double misfit) ? misfit : null;

    private static Leg[] LegsOf(IEnumerable<OdometryLog> logs, double countsPerTurn) =>
        [.. logs.SelectMany(log => Leg.Cut(log, countsPerTurn))];

    /// <summary>One of each length starts after every track width. A log too short for any is one stretch.</summary>
    private static Rows[] Stretches(OdometryLog log, WheelGeometry geometry)
    {
        double[] travelM = log.Running(geometry.TravelM);
        List<Rows> found = [];
        for (int from = 0; from < log.Rows; from = travelM.RowAfter(from, geometry.TrackWidthM))
        {
            found.AddRange(LengthsInTracks
                .Select(length => travelM.RowAfter(from, length * geometry.TrackWidthM))
                .Where(to => to < log.Rows)
                .Select(to => new Rows(from, to, travelM[to] - travelM[from])));
        }

        return found.Count > 0 ? [.. found] : [new Rows(0, log.Rows - 1, LengthsInTracks[0] * geometry.TrackWidthM)];
    }

    /// <summary>The worst log and the geometry without it, if the others suffice for a fit and it is far off theirs.</summary>
    private (OdometryLog Log, WheelGeometry Without)? FindOutlier(List<OdometryLog> logs)
    {
        OdometryLog suspect = Misfits(logs, logs, Geometry).MaxBy(misfit => misfit.Value).Key;
        List<OdometryLog> others = logs.FindAll(log => log != suspect);
        if (!Leg.Separate(LegsOf(others, Geometry.CountsPerTurn)))
        {
            return null;
        }

        WheelGeometry without = Refine(others, Geometry);
        return Misfits(logs, others, without)[suspect] < OutlierRatio ? null : (suspect, without);
    }

    private WheelGeometry Refine(IReadOnlyList<OdometryLog> logs, WheelGeometry start)
    {
        WheelGeometry With(double[] lengths) => new(new PerWheel(lengths[0], lengths[1]), lengths[2], start.CountsPerTurn);

        // Their squares add up to the mean square distance between where the two wheels are and where odometry puts them.
        double[] MissesM(PoseError error) => [error.XM, error.YM, error.HeadingRad * start.TrackWidthM / 2];
        double[] Residuals(double[] lengths) => [.. logs.SelectMany(log => Errors(log, With(lengths))).SelectMany(MissesM)];

        double[] guess = [start.WheelDiameterM.Left, start.WheelDiameterM.Right, start.TrackWidthM];
        return With(LeastSquares.Minimise(Residuals, guess, NegligibleM2));
    }

    /// <summary>
    /// How far off each log is, as a multiple of the median among <paramref name="peers"/>. It is judged over all its
    /// stretches, and also from its first pose alone: a slip at the very start spoils the whole drive, yet lies in hardly
    /// any stretch.
    /// </summary>
    private Dictionary<OdometryLog, double> Misfits(
        IReadOnlyList<OdometryLog> logs, List<OdometryLog> peers, WheelGeometry geometry)
    {
        Dictionary<OdometryLog, double> overall = logs.ToDictionary(log => log, log => Overall(log, geometry));
        Dictionary<OdometryLog, double> fromStart = logs.ToDictionary(log => log, log => FromStart(log, geometry));
        double usual = Math.Max(peers.Select(log => overall[log]).Median(), NegligibleMisfit);
        double usualFromStart = Math.Max(peers.Select(log => fromStart[log]).Median(), usual);
        return logs.ToDictionary(log => log, log => Math.Max(overall[log] / usual, fromStart[log] / usualFromStart));
    }

    /// <summary>The largest error in the log's first stretch, per metre of the furthest that the robot gets from its start.</summary>
    private double FromStart(OdometryLog log, WheelGeometry geometry)
    {
        Pose start = log.Truth[0], pose = start;
        double errorM = 0, reachM = LengthsInTracks[0] * geometry.TrackWidthM;
        int last = _stretches[log].Last(stretch => stretch.From == 0).To;
        for (int row = 1; row <= last; row++)
        {
            Pose truth = log.Truth[row];
            pose = geometry.Advance(pose, log.LeftCounts[row], log.RightCounts[row]);
            errorM = Math.Max(errorM, double.Hypot(pose.XM - truth.XM, pose.YM - truth.YM));
            reachM = Math.Max(reachM, double.Hypot(truth.XM - start.XM, truth.YM - start.YM));
        }

        return errorM / reachM;
    }

    /// <summary>The usual error of a stretch, as an angle: position error per metre of travel, and heading error.</summary>
    private double Overall(OdometryLog log, WheelGeometry geometry) => Errors(log, geometry)
        .Zip(_stretches[log], (error, stretch) => double.Hypot(error.DistanceM / stretch.TravelM, error.HeadingRad))
        .RootMeanSquare();

    private PoseError[] Errors(OdometryLog log, WheelGeometry geometry)
    {
        _cancellation.ThrowIfCancellationRequested();
        Pose[] reckoned = new Pose[log.Rows];
        for (int row = 1; row < log.Rows; row++)
        {
            reckoned[row] = geometry.Advance(reckoned[row - 1], log.LeftCounts[row], log.RightCounts[row]);
        }

        return Array.ConvertAll(_stretches[log], stretch => PoseError.Over(reckoned, log.Truth, stretch.From, stretch.To));
    }

    /// <summary>A stretch of a log.</summary>
    private readonly record struct Rows(int From, int To, double TravelM);
}
