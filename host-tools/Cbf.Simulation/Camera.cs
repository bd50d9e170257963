using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>A pose that was measured at <paramref name="TakenMicros"/>, on the world's clock, with bounds on its error.</summary>
public readonly record struct PoseFix(long TakenMicros, Pose Pose, double ErrorM, double ErrorRad);

/// <summary>An overhead camera. Its shots fall between the robot's samples, arrive late, and use all of their declared error.</summary>
public sealed class Camera(PoseFixSpec? spec, Random random)
{
    private readonly Queue<PoseFix> _inFlight = new();

    internal long NextShotMicros { get; private set; } = long.MaxValue;

    /// <summary>Takes the newest fix that has arrived by now, if there is one that has not been taken yet.</summary>
    public bool TryTake(long nowMicros, out PoseFix fix)
    {
        fix = default;
        bool hasArrived = false;
        while (_inFlight.TryPeek(out PoseFix next) && next.TakenMicros + (spec!.DelayS * 1e6) <= nowMicros)
        {
            fix = _inFlight.Dequeue();
            hasArrived = true;
        }

        return hasArrived;
    }

    internal void Start(long nowMicros)
    {
        if (spec is not null)
        {
            NextShotMicros = nowMicros + 1 + (long)(random.NextDouble() * Math.Min(spec.PeriodS, 0.2) * 1e6);
        }
    }

    internal void Watch(long nowMicros, Pose pose)
    {
        if (nowMicros < NextShotMicros || spec is null)
        {
            return;
        }

        (double sin, double cos) = Math.SinCos(2 * Math.PI * random.NextDouble());
        double heading = Angles.Wrap(pose.HeadingRad + (random.Next(2) == 0 ? spec.ErrorRad : -spec.ErrorRad));
        _inFlight.Enqueue(new PoseFix(nowMicros, new Pose(pose.XM + (spec.ErrorM * cos), pose.YM + (spec.ErrorM * sin), heading), spec.ErrorM, spec.ErrorRad));
        NextShotMicros += (long)Math.Round(spec.PeriodS * 1e6);
    }
}
