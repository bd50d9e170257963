using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// Slows the robot in good time, so that it can stay within its grip and the hold-and-brake check seldom has to refuse.
/// Between periods it plans how much of the wanted command fits among the obstacles, and caps the next one to that.
/// Safety does not depend on anything here. The numbers were tuned by trial: a bolder one makes the robot faster, and
/// makes the check brake it hard more often.
/// </summary>
internal sealed class Pace
{
    /// <summary>The share of a gap that steady driving may use. The rest is for changes of the command.</summary>
    public const float GapShare = 0.78f;

    /// <summary>The same among walls. The robot comes to those already slowed, so its command changes less.</summary>
    private const float WallGapShare = 0.84f;

    /// <summary>The share of a gap that the reserve must leave, or a robot that is close could never get away.</summary>
    private const float UnreservedShare = 0.6f;

    /// <summary>The share of the room that a turn away from an obstacle may stray into. With none, the robot could not veer off.</summary>
    private const float StrayShare = 0.5f;

    /// <summary>
    /// While it is held back, the robot plans for this much more speed each period: a factor, and a step in m/s so that
    /// it can start from rest.
    /// </summary>
    private const float ProbeFactor = 1.1f, ProbeStep = 0.03f;

    /// <summary>
    /// The spin beyond the plan, in m/s, that is let through so that a turn can begin: towards the obstacle that holds
    /// the robot back, and otherwise when any is near.
    /// </summary>
    private const float TightSpinStep = 0.003f, NearSpinStep = 0.02f;

    /// <summary>An obstacle lies well ahead when it is less than this far to the side for each metre ahead.</summary>
    private const float AheadSlope = 0.5f;

    /// <summary>Trust falls fast, by a factor, so that a stuck robot soon moves. It returns slowly, by a step.</summary>
    private const float TrustKept = 0.8f, TrustRegained = 0.02f;

    /// <summary>A horizon that is closing in is taken to go on so for this many periods, since the plan acts a period late.</summary>
    private const float ClosingPeriods = 2f;

    /// <summary>The share by which the pose error may grow, with no fix, while the robot slows down.</summary>
    private const float ErrorGrowth = 0.15f;

    /// <summary>The next skid, and the next cut of the drive, may be this much larger than the last.</summary>
    private const float SlipFactor = 1.4f, CutFactor = 2f;

    /// <summary>The memory of a setback fades by this factor each period, so it halves in 23 periods.</summary>
    private const float SetbackKept = 0.97f;

    /// <summary>While the pose is in doubt, no wheel gets more than this share of the top speed, since both poses may be wrong.</summary>
    private const float DoubtShare = 0.25f;

    /// <summary>The look-ahead is this much longer than top speed needs, so that an open floor never slows the robot.</summary>
    private const float LookAheadFactor = 1.1f;

    /// <summary>Stands for no cap. It is finite because nanoCLR mishandles infinities.</summary>
    private const float Free = 1000f;

    /// <summary>The capped command.</summary>
    public float Speed, Spin;

    /// <summary>The obstacle that allowed the least, or -1.</summary>
    public int Obstacle;

    private readonly RoomNeeded _need;
    private readonly float _doubtSpeed;

    /// <summary>With this much room, any command can be kept up.</summary>
    private readonly float _roomy;

    private float _wantedSpeed, _wantedSpin;
    private float _leastSpeed = -Free, _mostSpeed = Free, _leastSpin = -Free, _mostSpin = Free;

    /// <summary>The most that the heading's error, the share of the speed that a cut took, and the slip have lately been.</summary>
    private float _headingError, _cutShare, _slip;

    /// <summary>The plan: its direction of travel as 1 or -1, and the shares of its speed and of its spin that fit.</summary>
    private float _sense, _speedShare, _spinShare;

    /// <summary>The sign of a spin towards the obstacle that allowed the least. Zero if that lies well ahead.</summary>
    private float _towards;

    private float _lastHorizon;

    /// <summary>The share of the plan that is used. It falls while the check refuses the plan.</summary>
    private float _trust = 1f;

    /// <summary>The speed that was last allowed. It counts while the robot is held back.</summary>
    private float _allowed;
    private bool _isHeldBack;

    public Pace(Configuration configuration, MotionConstants motion)
    {
        DriveConstants drive = configuration.Drive;
        _doubtSpeed = DoubtShare * drive.MaxSpeed;
        _need = new RoomNeeded(configuration, motion);
        _need.Foresee(Scalar.Max(drive.MaxSpeed, -drive.MinSpeed), drive.MaxSpin, new SpeedBands(motion), 0f, isOneWay: false);
        _roomy = _need.Length / GapShare + 2f * _need.Resting;
    }

    /// <summary>The mission's look-ahead, or more if the robot needs that to slow down from its top speed.</summary>
    public static float LookAheadFor(Configuration configuration)
    {
        Pace pace = new(configuration, MotionConstants.Of(configuration));
        return Scalar.Max(configuration.Mission.LookAhead, LookAheadFactor * pace._roomy);
    }

    /// <summary>Holds a command to the last plan, and keeps it for the next. True if the plan changed it.</summary>
    public bool Cap(float speed, float spin, bool isInDoubt)
    {
        if (isInDoubt)
        {
            float scale = _doubtSpeed / Scalar.Max(_doubtSpeed, Scalar.Abs(speed) + Scalar.Abs(spin));
            speed *= scale;
            spin *= scale;
        }

        _wantedSpeed = speed;
        Speed = speed;
        if (speed < _leastSpeed) { Speed = _leastSpeed; }
        else if (_mostSpeed < speed) { Speed = _mostSpeed; }

        _wantedSpin = spin;
        Spin = spin;
        if (spin < _leastSpin) { Spin = _leastSpin; }
        else if (_mostSpin < spin) { Spin = _mostSpin; }

        return Speed != speed || Spin != spin;
    }

    /// <summary>Sets the caps, from the command that was wanted in the period just gone.</summary>
    public void Plan(Estimator estimator, Surroundings near, EscapeTerms? escape, bool wasRefused)
    {
        _leastSpeed = _leastSpin = -Free;
        _mostSpeed = _mostSpin = Free;
        if (_roomy <= near.Gap && _roomy <= near.Horizon)
        {
            _isHeldBack = false;
            return;
        }

        float speed = ChooseSpeedToPlanFor();
        RememberSetbacks(estimator, near);
        _need.Foresee(speed, _wantedSpin, estimator.Bands, _cutShare, isOneWay: escape != null && escape.Sense != 0);
        FitWithinHorizon(near, escape, estimator.Localizer.Stride.Travel);
        FitAmongObstacles(near, escape, estimator.Localizer);
        ScaleByTrust(isStuck: wasRefused && !estimator.Localizer.Stride.IsMoving);
        CapSpeed(speed);
        CapSpin(_sense * estimator.Speed, isNear: near.Gap < _need.Lead && escape == null);
    }

    /// <summary>
    /// <see cref="RoomNeeded"/> is most accurate near the speed that it is given. So a robot that is held back plans for
    /// a little more than it was last allowed, and not for all that is wanted.
    /// </summary>
    private float ChooseSpeedToPlanFor()
    {
        _sense = _wantedSpeed < 0f ? -1f : 1f;
        float probe = ProbeFactor * _sense * _allowed + ProbeStep;
        bool isProbing = _isHeldBack && ProbeStep <= probe && probe < _sense * _wantedSpeed;
        return isProbing ? _sense * probe : _wantedSpeed;
    }

    /// <summary>What has happened lately may happen again, and the check must pass then too.</summary>
    private void RememberSetbacks(Estimator estimator, Surroundings near)
    {
        _slip = Scalar.Max(SetbackKept * _slip, SlipFactor * estimator.Traction.Slip);
        _headingError = Scalar.Max(SetbackKept * _headingError, near.HeadingError);
        _cutShare = Scalar.Max(SetbackKept * _cutShare, CutFactor * estimator.Bands.CutShareAhead);
    }

    /// <summary>
    /// Starts the plan from the horizon: the distance beyond which obstacles are not listed. That mostly moves along
    /// with the robot, so the path must fit within it, but needs no room to slow down gently.
    /// </summary>
    private void FitWithinHorizon(Surroundings near, EscapeTerms? escape, float travel)
    {
        RoomNeeded need = _need;
        float horizon = HoldCheck.HorizonFor(near, escape);
        float closing = Scalar.Clamp(_lastHorizon - horizon, 0f, travel);
        _lastHorizon = horizon;
        float room = GapShare * (horizon - need.Resting - ClosingPeriods * closing);
        _speedShare = _spinShare = RoomNeeded.ShareThatFits(need.Lead + need.Trail, 0f, room);
        _towards = 0f;
        Obstacle = -1;
    }

    /// <summary>Shrinks the plan until it fits beside each listed obstacle, except those that the robot is escaping from.</summary>
    private void FitAmongObstacles(Surroundings near, EscapeTerms? escape, Localizer localizer)
    {
        // Each gap already has the present pose error taken out. The reserve is room for that error to grow again:
        // to what it has lately been, and by one more skid.
        float reserve = localizer.Allowance - (1f - ErrorGrowth) * localizer.Pose.Error + _slip;

        // Beyond this an obstacle leaves room for the whole command, wherever it lies.
        float far = _need.Length / GapShare + _need.Resting + reserve;
        for (Nearby? item = near.Last; item != null; item = item.Previous)
        {
            bool isExempt = escape != null && (item.Gap <= 0f || escape.Waives(item, item.Gap));
            if (item.Gap < far && !isExempt)
            {
                FitBeside(item, reserve, isEscaping: escape != null);
            }
        }
    }

    private void FitBeside(Nearby item, float reserve, bool isEscaping)
    {
        RoomNeeded need = _need;
        float gap = item.Gap - need.Resting;
        float least = UnreservedShare * (isEscaping ? item.Gap : gap);
        float usable = gap - reserve;
        if (usable < least) { usable = least; }
        float room = (item.Shape == Shape.Disc ? GapShare : WallGapShare) * usable;
        need.Weigh(item, room, _headingError);

        // To an obstacle that lies well ahead, a turn either way is much the same.
        bool isWellAhead = item.Left * item.Left < AheadSlope * AheadSlope * item.Ahead * item.Ahead;
        float towards = isWellAhead ? 0f : _sense * item.Left;
        if (need.SpeedShare < _speedShare)
        {
            _speedShare = need.SpeedShare;
            _towards = towards;
            Obstacle = item.Id;
        }

        // A turn away from the obstacle need not shrink with the speed.
        float share = need.SpinShare;
        if (!isEscaping && _wantedSpin * towards <= 0f)
        {
            float turning = RoomNeeded.ShareThatFits(need.Stray, 0f, StrayShare * room);
            if (share < turning) { share = turning; }
        }

        if (share < _spinShare) { _spinShare = share; }
    }

    /// <summary>The plan is only an estimate. If the check refuses it even from rest, it shrinks until the robot moves.</summary>
    private void ScaleByTrust(bool isStuck)
    {
        _trust = isStuck ? TrustKept * _trust : Scalar.Min(1f, _trust + TrustRegained);
        _speedShare *= _trust;
        _spinShare *= _trust;
    }

    /// <summary>The cap binds only in the direction that was planned for.</summary>
    private void CapSpeed(float planned)
    {
        _allowed = _speedShare * planned;
        _isHeldBack = _allowed != _wantedSpeed || _speedShare < 1f;
        if (_isHeldBack && planned < 0f) { _leastSpeed = _allowed; }
        if (_isHeldBack && 0f < planned) { _mostSpeed = _allowed; }
    }

    /// <param name="actual">The measured speed, in the plan's direction.</param>
    /// <param name="isNear">An obstacle is within the path's length.</param>
    private void CapSpin(float actual, bool isNear)
    {
        // A turn towards an obstacle waits until the robot has slowed to the speed that allows it.
        // The room that a turn takes goes with the square of the speed.
        if (0f < _towards * _wantedSpin && _sense * _allowed < actual)
        {
            _spinShare *= _allowed * _allowed / (actual * actual);
        }

        float step = isNear ? NearSpinStep : Free;
        _mostSpin = MostSpin(1f, step);
        _leastSpin = -MostSpin(-1f, step);
    }

    /// <summary>The most spin to one side, 1 for the left: what fits of the plan, and a step more if all of it does.</summary>
    private float MostSpin(float side, float step)
    {
        float wanted = side * _wantedSpin;
        if (0f < wanted && _spinShare < 1f)
        {
            return _spinShare * wanted;
        }

        if (0f < side * _towards) { step = TightSpinStep; }
        return 0f < wanted ? wanted + step : step;
    }
}
