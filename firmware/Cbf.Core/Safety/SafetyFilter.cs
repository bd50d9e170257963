using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// From a nominal command to a safe one, in four stages: the barrier condition steers, the pace slows, the ramp eases,
/// and the hold-and-brake check decides. Only the last carries the guarantee.
/// </summary>
public sealed class SafetyFilter
{
    /// <summary>
    /// While the tracker is doubted, the pose from before must stay safe too, and its error can only grow. So the robot
    /// steers clear of an error this much larger, while it still has room to turn.
    /// </summary>
    private const float DoubtBerth = 1.3f;

    /// <summary>The most, in metres, by which the robot keeps further off where more obstacles are near than it can list.</summary>
    private const float HorizonBerth = 0.015f;

    public readonly BarrierFilter Barrier;

    /// <summary>Bounds on the hold and the stop that follow the last command which was checked.</summary>
    public readonly BrakingPath Path;

    /// <summary>The safe command. Between the stages it is the proposal.</summary>
    public float Speed, Spin;
    public Limit Limit;

    /// <summary>The <see cref="Nearby.Id"/> behind the limit, or -1.</summary>
    public int Obstacle;

    internal readonly SpareTime SpareTime;

    private readonly BrakingConstants _braking;
    private readonly bool _isGuarded, _hasBarrier, _hasRamp;
    private readonly HoldCheck _check = new();
    private readonly Pace _pace;
    private readonly Ramp _ramp;
    private bool _wasRefused;

    public SafetyFilter(Configuration configuration, int capacity)
    {
        MotionConstants motion = MotionConstants.Of(configuration);
        FilterMode mode = configuration.Filter.Mode;
        _isGuarded = mode == FilterMode.Guarded;
        _hasBarrier = 0f < configuration.Filter.Band && mode != FilterMode.Off;

        // The paper's two conditions go to the motors as they stand.
        _hasRamp = _isGuarded || mode == FilterMode.Off;
        _braking = configuration.Braking;
        SpareTime = new SpareTime(configuration);
        _pace = new Pace(configuration, motion);
        _ramp = new Ramp(motion);
        Barrier = new BarrierFilter(configuration.Filter, configuration.Drive, capacity);
        Path = new BrakingPath(configuration.Braking, motion, configuration.Timing);
    }

    public void Brake(Limit reason)
    {
        Speed = 0f;
        Spin = 0f;
        Limit = reason;
        Obstacle = -1;
    }

    /// <summary>Filters a nominal speed and spin. <paramref name="escape"/> is null except while the robot is leaving a keep-out.</summary>
    public void Apply(float speed, float spin, Estimator estimator, Motors motors, Surroundings near, EscapeTerms? escape)
    {
        SpareTime.Begin(near, Path, estimator.Bands, isGuided: false);
        Decide(speed, spin, estimator, motors, near, escape);
        LookAhead(estimator, near, escape);
    }

    /// <summary>All of <see cref="Apply"/> that this period's command needs. Begin the <see cref="SpareTime"/> first.</summary>
    internal void Decide(float speed, float spin, Estimator estimator, Motors motors, Surroundings near, EscapeTerms? escape)
    {
        Steer(speed, spin, estimator, motors, near, isEscaping: escape != null);
        if (_isGuarded) { Slow(estimator.Localizer.IsInDoubt); }
        if (_hasRamp) { Ease(motors, estimator.Traction); }
        if (escape != null) { KeepToSense(escape.Sense); }
        if (_isGuarded) { Check(estimator.Bands, motors, near, escape); }
        if (escape != null && escape.IsWaived) { Limit = Limit.Waived; }
    }

    /// <summary>Works out how fast the next command may be. It can wait until the duties are out.</summary>
    internal void LookAhead(Estimator estimator, Surroundings near, EscapeTerms? escape)
    {
        if (_isGuarded)
        {
            _pace.Plan(estimator, near, escape, _wasRefused);
        }
    }

    private void Steer(float speed, float spin, Estimator estimator, Motors motors, Surroundings near, bool isEscaping)
    {
        BarrierFilter barrier = Barrier;
        if (!_hasBarrier || isEscaping || near.Last == null || (_isGuarded && SpareTime.Rows == 0))
        {
            barrier.Limit(speed, spin);
            SpareTime.SpendOnLimits();
        }
        else if (_isGuarded)
        {
            SteerAtStopPose(speed, spin, estimator, motors, near);
        }
        else
        {
            barrier.ApplyAtPresentPose(speed, spin, near);
        }

        Speed = barrier.Speed;
        Spin = barrier.Spin;
        Obstacle = barrier.Obstacle;
        Limit = Obstacle < 0 ? Limit.None : Limit.Barrier;
    }

    /// <summary>A motor does not take its command at once, so the condition is applied to the pose where braking would end.</summary>
    private void SteerAtStopPose(float speed, float spin, Estimator estimator, Motors motors, Surroundings near)
    {
        BrakingConstants c = _braking;
        float travel = c.MeasuredWeight * estimator.Speed + c.LastWeight * motors.Speed;
        float turn = (c.MeasuredWeight * estimator.Spin + c.LastWeight * motors.Spin) * c.RadiansPerMetre;

        // A turn swings that pose sideways, on a lever of half the travel. The condition weighs the speed that is asked
        // for, so with the short lever of a robot that has been slowed it would steer too hard, and chatter.
        float askedTravel = (c.MeasuredWeight + c.LastWeight) * speed;
        float lever = 0.5f * (travel * travel < askedTravel * askedTravel ? askedTravel : travel);

        float margin = estimator.Localizer.Allowance * c.PositionErrorShare;
        if (near.HasFormer) { margin *= DoubtBerth; }

        // Obstacles beyond the nearest few are known only by their distance, the horizon, so they slow the robot
        // whichever way it goes. Where they are nearly as close as the nearest, it keeps further off.
        float beyond = near.Horizon - near.Gap;
        if (beyond < HorizonBerth) { margin += beyond < 0f ? HorizonBerth : HorizonBerth - beyond; }
        Barrier.ApplyAtStopPose(speed, spin, near, travel, turn, lever, margin, SpareTime.Rows);
        SpareTime.SpendOnSteering(Barrier);
    }

    private void Slow(bool isInDoubt)
    {
        Pace pace = _pace;
        if (pace.Cap(Speed, Spin, isInDoubt))
        {
            Limit = Limit.HoldAndBrake;
            Obstacle = pace.Obstacle;
        }

        Speed = pace.Speed;
        Spin = pace.Spin;
    }

    private void Ease(Motors motors, Traction traction)
    {
        _ramp.Ease(Speed, Spin, motors, traction);
        Speed = _ramp.Speed;
        Spin = _ramp.Spin;
    }

    /// <summary>
    /// An escape is forward (a sense of 1) or backward (-1), and the check takes it that no wheel turns the other way.
    /// The pace and the ramp know nothing of that.
    /// </summary>
    private void KeepToSense(int sense)
    {
        if (sense != 0)
        {
            float most = Scalar.Max(sense * Speed, 0f);
            Speed = sense * most;
            Spin = Scalar.Clamp(Spin, -most, most);
        }
    }

    /// <summary>Step 9 of the proof. Lets the proposal out if it is safe; or else a milder one, if that is; or else brakes.</summary>
    private void Check(SpeedBands bands, Motors motors, Surroundings near, EscapeTerms? escape)
    {
        _wasRefused = !_check.Allows(Cover(bands), near, escape);
        if (!_wasRefused)
        {
            return;
        }

        Limit = Limit.HoldAndBrake;
        Obstacle = _check.Obstacle;
        Speed = NoBolder(Speed, motors.Speed);
        Spin = NoBolder(Spin, motors.Spin);
        if (escape != null) { KeepToSense(escape.Sense); }
        bool triesAgain = (Speed != 0f || Spin != 0f) && SpareTime.TrySpendOnSecondCheck(near, Path);
        if (!triesAgain || !_check.AllowsLess(Cover(bands), near, escape))
        {
            Speed = Spin = 0f;
        }
    }

    /// <summary>The value nearest to zero between the proposal and the last command. It adds nothing to the motion under way.</summary>
    private static float NoBolder(float proposed, float last) =>
        proposed * last <= 0f ? 0f : proposed * proposed < last * last ? proposed : last;

    /// <summary>Bounds the path of the proposal, by adding it to the bands.</summary>
    private BrakingPath Cover(SpeedBands bands)
    {
        float speed = Speed, spin = Spin;
        Path.Cover(
            speed < bands.SpeedLow ? speed : bands.SpeedLow,
            speed < bands.SpeedHigh ? bands.SpeedHigh : speed,
            spin < bands.SpinLow ? spin : bands.SpinLow,
            spin < bands.SpinHigh ? bands.SpinHigh : spin,
            bands.CutShareAhead);
        return Path;
    }
}
