using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Vision;

/// <summary>
/// Writes the log that odometry calibration reads: a row for each picture, with the counts since the row before.
/// The rows are numbered, so that a reader can tell a picture that gave no pose from a row that was lost with its counts.
/// </summary>
internal sealed class OdometryRecorder(string path) : IDisposable
{
    private readonly CsvWriter _csv =
        CsvWriter.Create(path, "t_s", "x_m", "y_m", "heading_rad", "right_ticks", "left_ticks", "cbf_row");
    private (double TimeS, Vec Counts) _last;

    public int Rows { get; private set; }

    /// <param name="counts">Running totals, left as X.</param>
    public void Add(double timeS, Pose pose, Vec counts)
    {
        if (Rows > 0 && timeS < _last.TimeS + 1e-3)
        {
            return;
        }

        Vec whole = new(Math.Round(counts.X), Math.Round(counts.Y)), step = Rows++ == 0 ? default : whole - _last.Counts;
        _csv.Row(
            Math.Round(timeS, 4),
            Math.Round(pose.XM, 5),
            Math.Round(pose.YM, 5),
            Math.Round(pose.HeadingRad, 5),
            step.Y,
            step.X,
            Rows);
        _last = (timeS, whole);
    }

    /// <summary>Puts the file in place, if it has a row.</summary>
    public void Commit()
    {
        if (Rows > 0)
        {
            _csv.Commit();
        }
    }

    public void Dispose() => _csv.Dispose();
}
