using Cbf.Files;
using Cbf.Geometry;
using Cbf.Robots;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Cbf.Calibration.Odometry;

/// <summary>One drive: the true pose in each row, and the counts since the row before.</summary>
public sealed class OdometryLog
{
    private const double LargestMagnitude = 1e12;

    private static readonly string[] Columns = ["t_s", "x_m", "y_m", "heading_rad", "right_ticks", "left_ticks"];

    internal OdometryLog(string path, double[] timesS, Pose[] truth, double[] leftCounts, double[] rightCounts) =>
        (Path, TimesS, Truth, LeftCounts, RightCounts) = (path, timesS, truth, leftCounts, rightCounts);

    public string Path { get; }

    internal double[] TimesS { get; }

    /// <summary>Headings are unwrapped.</summary>
    internal Pose[] Truth { get; }

    internal double[] LeftCounts { get; }

    internal double[] RightCounts { get; }

    internal int Rows => Truth.Length;

    public static OdometryLog Load(string path, Action<InputWarning>? warn = null, CancellationToken cancellation = default)
    {
        NumericCsv csv = NumericCsv.Load(path, Columns, cancellation);
        foreach (string column in Columns[1..])
        {
            if (Array.FindIndex(csv[column].ToArray(), value => Math.Abs(value) > LargestMagnitude) is >= 0 and int row)
            {
                throw csv.Error(row, Invariant($"{column} is {csv[column][row]}, which is no measurement."));
            }
        }

        OdometryLog log =
            new(path, csv["t_s"].ToArray(), Poses(csv), csv["left_ticks"].ToArray(), csv["right_ticks"].ToArray());
        log.CheckTime(csv, warn, cancellation);
        return log.LeftCounts.Skip(1).Concat(log.RightCounts.Skip(1)).Any(count => count != 0)
            ? log
            : throw new InputException(path, null, "the wheels never turn in this log.");
    }

    /// <summary>The sum up to each row of a function of the left and right counts. The first row's counts came before the log began.</summary>
    internal double[] Running(Func<double, double, double> step)
    {
        double[] sums = new double[Rows];
        for (int row = 1; row < Rows; row++)
        {
            sums[row] = sums[row - 1] + step(LeftCounts[row], RightCounts[row]);
        }

        return sums;
    }

    private static Pose[] Poses(NumericCsv csv)
    {
        Pose[] poses = new Pose[csv.RowCount];
        ReadOnlySpan<double> x = csv["x_m"], y = csv["y_m"], heading = csv["heading_rad"];
        for (int row = 0; row < poses.Length; row++)
        {
            double unwrapped = row == 0
                ? heading[0]
                : poses[row - 1].HeadingRad + Angles.Wrap(heading[row] - heading[row - 1]);
            poses[row] = new Pose(x[row], y[row], unwrapped);
        }

        return poses;
    }

    private void CheckTime(NumericCsv csv, Action<InputWarning>? warn, CancellationToken cancellation)
    {
        double[] times = csv["t_s"].ToArray();
        double[] steps = [.. times.Skip(1).Zip(times, (later, earlier) => later - earlier)];
        if (Array.FindIndex(steps, step => step <= 0) is >= 0 and int back)
        {
            throw csv.Error(back + 1, Invariant($"t_s goes from {times[back]} to {times[back + 1]}, but it must rise. Keep one drive in each file, with no row repeated."));
        }

        double usual = steps.Length > 0 ? steps.Median() : 0;
        bool IsJump(double step) => step > 1.9 * usual;
        if (!steps.Any(IsJump))
        {
            return;
        }

        double[]? numbers = RowNumbers(cancellation);
        bool MayLackRows(int step) => numbers is null ? IsJump(steps[step]) : numbers[step + 1] != numbers[step] + 1;
        if (Enumerable.Range(0, steps.Length).FirstOrDefault(MayLackRows, -1) is >= 0 and int gap)
        {
            warn?.Invoke(new InputWarning(Path, csv.LineOf(gap + 1), Invariant(
                $"t_s jumps by {steps[gap]:G3}, where {usual:G3} is usual. If rows are missing, their counts are too, and the fit suffers.")));
        }
    }

    /// <summary>
    /// Null unless cbf wrote the log. It carries the counts across pictures that gave no pose, so a jump in time loses
    /// nothing unless a row's number is missing too.
    /// </summary>
    private double[]? RowNumbers(CancellationToken cancellation)
    {
        try
        {
            return NumericCsv.Load(Path, [.. Columns, "cbf_row"], cancellation)["cbf_row"].ToArray();
        }
        catch (InputException)
        {
            return null;
        }
    }
}
