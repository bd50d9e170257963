using Cbf.Core.Setup;
using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>
/// The poses of one run, evenly spaced along its way. Bumps that are laid on it get crossed by runs like it.
/// </summary>
internal sealed class Trail : IRunObserver
{
    /// <summary>How far a wheel goes from one pose to the next.</summary>
    private const double StrideM = 0.005;

    /// <summary>This share of the poses counts as near a wall or an obstacle.</summary>
    private const double NearShare = 0.2;

    private readonly List<(Pose Pose, double ClearanceM)> _marks = [];
    private readonly double _halfTrackM;

    private Trail(double halfTrackM) => _halfTrackM = halfTrackM;

    /// <summary>In order. There is at least the start.</summary>
    public Pose[] Poses { get; private set; } = [];

    /// <summary>Those that are nearest to a wall or an obstacle.</summary>
    public Pose[] NearPoses { get; private set; } = [];

    public static Trail Of(Scenario run, Configuration configuration, CancellationToken cancellation)
    {
        Trail trail = new(run.Robot.Body.TrackWidthM / 2);
        DirectBench.Run(run, configuration, trail, cancellation);
        int near = (int)Math.Ceiling(NearShare * trail._marks.Count);
        trail.Poses = [.. trail._marks.Select(mark => mark.Pose).DefaultIfEmpty(run.Start)];
        IEnumerable<Pose> nearestFirst = trail._marks.OrderBy(mark => mark.ClearanceM).Select(mark => mark.Pose);
        trail.NearPoses = [.. nearestFirst.Take(near).DefaultIfEmpty(run.Start)];
        return trail;
    }

    void IRunObserver.OnMotion(double timeS, Pose pose, double clearanceM)
    {
        if (_marks.Count == 0 || WheelTravelM(_marks[^1].Pose, pose) >= StrideM)
        {
            _marks.Add((pose, clearanceM));
        }
    }

    void IRunObserver.OnPeriod(double timeS, in PeriodRecord period)
    {
        // Only the true motion matters here.
    }

    private double WheelTravelM(Pose from, Pose to) =>
        double.Hypot(to.XM - from.XM, to.YM - from.YM) + (Math.Abs(to.HeadingRad - from.HeadingRad) * _halfTrackM);
}
