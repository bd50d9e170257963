using Cbf.Calibration.Odometry;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Cli.Tests;

/// <summary>From the writer of <c>--odometry-log</c> to the reader of <c>calibrate odometry</c>.</summary>
public sealed class OdometryGapTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Pictures_that_gave_no_pose_are_no_gap() => Assert.Empty(Warnings(Recorded()));

    [Fact]
    public void A_row_that_was_deleted_afterwards_is_one() =>
        Assert.Equal(16, Assert.Single(Warnings(Recorded().Where((_, line) => line != 15))).Line);

    [Fact]
    public void So_is_the_same_jump_in_another_program_s_log() =>
        Assert.Contains("t_s jumps by 0.4", Assert.Single(Warnings(Recorded().Select(line => line[..line.LastIndexOf(',')]))).Cause);

    private string[] Recorded()
    {
        using (OdometryRecorder recorder = new(folder.PathOf("recorded.csv")))
        {
            foreach (int picture in Enumerable.Range(0, 30).Except([5, 6, 7]))
            {
                recorder.Add(0.1 * picture, new Pose(0.02 * picture, 0, 0), new Vec(100 * picture, 100 * picture));
            }

            recorder.Commit();
        }

        return File.ReadAllLines(folder.PathOf("recorded.csv"));
    }

    private List<InputWarning> Warnings(IEnumerable<string> lines)
    {
        List<InputWarning> warnings = [];
        OdometryLog.Load(folder.Write("drive.csv", string.Join('\n', lines)), warnings.Add);
        return warnings;
    }
}
