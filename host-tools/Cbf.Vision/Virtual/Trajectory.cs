using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Vision;

/// <summary>
/// The true motion of a simulated robot, for the virtual camera to film. One thread may add while another reads.
/// </summary>
/// <param name="keptS">How much of the past is kept.</param>
internal sealed class Trajectory(double keptS) : IRunObserver
{
    private readonly Lock _gate = new();
    private readonly List<double> _times = [];
    private readonly List<Pose> _poses = [];
    private double _endS = double.NegativeInfinity;

    public double EndS => Volatile.Read(ref _endS);

    public void OnMotion(double timeS, Pose pose, double clearanceM)
    {
        lock (_gate)
        {
            if (_times.Count > 0 && timeS - _times[0] > 2 * keptS)
            {
                int stale = _times.Count / 2;
                _times.RemoveRange(0, stale);
                _poses.RemoveRange(0, stale);
            }

            _times.Add(timeS);
            _poses.Add(pose);
            Volatile.Write(ref _endS, timeS);
        }
    }

    public void OnPeriod(double timeS, in PeriodRecord period)
    {
        // A camera sees nothing of the controller.
    }

    /// <summary>Before the first pose and after the last, the robot stands.</summary>
    public Pose At(double timeS)
    {
        lock (_gate)
        {
            int next = _times.BinarySearch(timeS);
            next = next < 0 ? ~next : next;
            if (next == 0 || next == _times.Count)
            {
                return next == 0 ? _poses[0] : _poses[^1];
            }

            (Pose from, Pose to, double share) =
                (_poses[next - 1], _poses[next], (timeS - _times[next - 1]) / (_times[next] - _times[next - 1]));
            double turn = Angles.Wrap(to.HeadingRad - from.HeadingRad);
            return new Pose(
                double.Lerp(from.XM, to.XM, share), double.Lerp(from.YM, to.YM, share), from.HeadingRad + (share * turn));
        }
    }
}
