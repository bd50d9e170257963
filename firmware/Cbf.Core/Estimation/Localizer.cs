using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Estimation;

/// <summary>
/// Keeps the pose, and decides what to make of each fix. One that agrees narrows the pose. One that contradicts it may
/// mean that the robot was carried, or that the tracker lies, so both poses are kept until the fixes have followed the wheels.
/// </summary>
public sealed partial class Localizer
{
    /// <summary>Fixes up to this old can be used.</summary>
    public const int OldestFixMicros = 600_000;

    /// <summary>The last fix's stamp is forgotten after this long, well before the clock wraps and makes it look new.</summary>
    private const int StampKeptMicros = 4 * OldestFixMicros;

    /// <summary>No fix is believed that lies further out, in metres or radians. No room is that large.</summary>
    private const float Huge = 1e4f;

    /// <summary>The odometer counts travel in micrometres.</summary>
    private const float Micrometre = 1e-6f;

    /// <summary>The time constant with which <see cref="Allowance"/> shrinks. It is long beside the time between fixes.</summary>
    private const float AllowanceMicros = 1e6f;

    /// <summary>
    /// Fixes are proven once they have followed the wheels this far, in metres, and this many times their error further.
    /// Fixes that stand still, or point backwards, have left the bounds by then.
    /// </summary>
    private const float ProofTravel = 0.05f, ProofErrors = 4f;

    /// <summary>
    /// Fixes that crept away from the wheels over some distance must follow them for this many times as far, since a
    /// creep shows only over a long way. The limit, in metres, lets a robot in a small room still settle the doubt.
    /// </summary>
    private const float ProofStretches = 3f, LongestProof = 0.8f;

    /// <summary>A tracker that rounds can repeat itself while the wheels go this far, in metres.</summary>
    private const float RepeatTravel = 0.005f;

    public readonly PoseEstimate Pose;

    /// <summary>
    /// The room that steering should leave for the pose error. It shrinks slowly, so that the robot does not steer to the
    /// rhythm of the fixes.
    /// </summary>
    public float Allowance;

    /// <summary>The last fix moved the pose beyond its bounds, or found it lost.</summary>
    public bool HasJumped;

    /// <summary>Counts of fixes. A fix is refused when it is too old, out of order, from the future, frozen, or holds a bad number.</summary>
    public int FixesUsed, FixesRefused, Jumps;

    /// <summary>A fix has contradicted the pose, and the fixes since have not yet followed the wheels far enough.</summary>
    public bool IsInDoubt;

    /// <summary>The last fix repeated the one before, although the wheels had moved.</summary>
    public bool IsFrozen;

    /// <summary>While in doubt, the pose that the robot must stay safe under too. Null if there is no doubt, or that pose was lost.</summary>
    internal PoseEstimate? Former;

    internal readonly Stride Stride;

    private readonly Odometer _odometer;
    private readonly PoseEstimate _measured, _former;
    private readonly Anchor _fix = new();
    private readonly FixAudit _audit = new();
    private readonly float _largestError, _allowanceKept, _radiansPerMetre;

    /// <summary>
    /// Two snapshots of the pose, to fall back on: false fixes can pull the pose along for a while before one contradicts
    /// it. The newer snapshot is on trial. Once fixes have agreed for long enough after it, it becomes the proven one.
    /// </summary>
    private Anchor _proven = new(), _onTrial = new();

    /// <summary>The wheels' travel at the last fix that agreed.</summary>
    private int _agreedTravel;

    /// <summary>Where the fix that raised the doubt put the robot.</summary>
    private float _trialX, _trialY;

    /// <summary>How much further than usual the fixes must follow the wheels from there.</summary>
    private float _longerProof;

    /// <summary>The last fix that was not a repeat, and the wheels' travel at its time.</summary>
    private float _lastX = Huge, _lastY, _lastHeading;
    private int _lastTravel, _lastStamp;
    private bool _hasStamp;

    /// <summary>The fixes contradict each other, and there is no former pose to fall back on.</summary>
    private bool _isBaffled;

    public Localizer(OdometryConstants odometry, TimingConstants timing)
    {
        Pose = new PoseEstimate(odometry);
        Stride = new Stride(odometry);
        _former = new PoseEstimate(odometry);
        _measured = new PoseEstimate(odometry);
        _odometer = new Odometer(odometry, timing);
        _radiansPerMetre = 2f / odometry.TrackWidth;
        _largestError = odometry.LargestError;
        _allowanceKept = AllowanceMicros / (AllowanceMicros + timing.PeriodMicros);
    }

    /// <summary>No pose is known well enough to move by.</summary>
    internal bool IsLost() => !(Pose.Error <= _largestError) || _isBaffled || (Former != null && _largestError < Former.Error);

    /// <summary>Gives the pose up. The steps that led here cannot be believed either, so only a fix from after now brings it back.</summary>
    public void Lose()
    {
        Pose.Forget();
        Settle();
        _odometer.Forget();
        _audit.Forget();
        _lastX = Huge;
    }

    /// <summary>By arming, the operator vouches for the fixes where nothing else can: a former pose that allows no move is dropped.</summary>
    internal void Vouch(bool isFormerHemmedIn)
    {
        _isBaffled = false;
        _longerProof = 0f;
        if (Former != null && (isFormerHemmedIn || _largestError < Former.Error))
        {
            Former = null;
        }
    }

    /// <summary>Moves the poses by the <see cref="Stride"/>.</summary>
    internal void Move()
    {
        if (Stride.IsMoving)
        {
            Pose.Advance(Stride);
            Former?.Advance(Stride);
        }
    }

    /// <summary>Records the <see cref="Stride"/> for later fixes. It must come between <see cref="Move"/> and the next fix.</summary>
    internal void Record(int timeMicros)
    {
        HasJumped = false;
        _hasStamp &= timeMicros - _lastStamp < StampKeptMicros;
        _odometer.Advance(timeMicros, Stride);
        if (Pose.WasReset)
        {
            _audit.Forget();
            Settle();
        }

        // The allowance rises at once to the error of the wider pose, unless that is lost. Otherwise it fades.
        float error = Former != null && Pose.Error < Former.Error ? Former.Error : Pose.Error;
        float faded = _allowanceKept * Allowance;
        Allowance = _largestError < error || error < faded ? faded : error;
    }

    /// <summary>Carries a fix forward to the present by the wheels, and then narrows the pose by it, or raises or ends a doubt.</summary>
    public void ApplyFix(Inputs fix)
    {
        bool isInOrder = !_hasStamp || 0 < fix.FixTimeMicros - _lastStamp;
        if (!isInOrder || !IsPlausible(fix) || !_odometer.TryTie(fix, _fix))
        {
            FixesRefused++;
            return;
        }

        _lastStamp = fix.FixTimeMicros;
        _hasStamp = true;
        if (IsFrozenRepeat(fix))
        {
            return;
        }

        FixesUsed++;
        _odometer.Carry(_fix, Stride, _measured);
        if (Pose.Error < PoseEstimate.Unknown && Pose.Meets(_measured))
        {
            Anchor? witness = _audit.FindWitnessAgainst(_fix, Stride.HeadingSlack + Stride.Wobble);
            if (witness == null)
            {
                Agree(fix);
            }
            else
            {
                DoubtSince(witness, fix);
            }
        }
        else if (Former != null && Former.Meets(_measured) && !Former.Meets(Pose))
        {
            Restore();
        }
        else
        {
            Doubt(fix);
        }
    }

    /// <summary>Written with &lt; and &lt;= only, so that NaN fails.</summary>
    private static bool IsPlausible(Inputs fix) =>
        0f <= fix.FixError && 0f <= fix.FixHeadingError && fix.FixError + fix.FixHeadingError < Huge
        && fix.FixX * fix.FixX + fix.FixY * fix.FixY + fix.FixHeading * fix.FixHeading < Huge * Huge;

    /// <summary>Whether the fix only repeats the last one, to the bit, for a robot that has moved since.</summary>
    private bool IsFrozenRepeat(Inputs fix)
    {
        if (fix.FixX != _lastX || fix.FixY != _lastY || fix.FixHeading != _lastHeading)
        {
            _lastX = fix.FixX;
            _lastY = fix.FixY;
            _lastHeading = fix.FixHeading;
            _lastTravel = _fix.Travel;
            IsFrozen = false;
            return false;
        }

        // Both ends of the travel have the encoders' slack, and both fixes have their error.
        float travel = (_fix.Travel - _lastTravel) * Micrometre;
        float mostForRepeat = 2f * Stride.Slack + RepeatTravel + 2f * fix.FixError;
        if (!IsFrozen && mostForRepeat < travel)
        {
            IsFrozen = true;
            Disown();
        }

        if (IsFrozen) { FixesRefused++; }

        // A repeat that is not frozen is still used. It can be out of date by as much as the wheels have moved since.
        _fix.Error += travel;
        _fix.HeadingError += travel * _radiansPerMetre;
        return IsFrozen;
    }

    /// <summary>Narrows the pose by a fix that agrees with it, and counts the fix towards proving those before it.</summary>
    private void Agree(Inputs fix)
    {
        _agreedTravel = _fix.Travel;
        float proof = ProofTravel + ProofErrors * fix.FixError;
        if (IsInDoubt)
        {
            // Only a change of place proves the fixes. A tracker whose heading is flipped would follow a turn on the spot.
            float dx = fix.FixX - _trialX, dy = fix.FixY - _trialY;
            proof += _longerProof;
            if (proof * proof < dx * dx + dy * dy)
            {
                Settle();
            }
        }
        else if (proof < (_fix.Travel - _onTrial.Travel) * Micrometre)
        {
            // The snapshot on trial is proven. The old one's object is reused for the next trial, to allocate nothing.
            Anchor spare = _proven;
            _proven = _onTrial;
            _onTrial = spare;
            _odometer.Tie(Pose, spare);
        }

        Pose.Narrow(_measured);
    }

    /// <summary>Moves to a fix that contradicts the pose, and keeps a former pose in case it is the fix that is wrong.</summary>
    private void Doubt(Inputs fix)
    {
        _isBaffled |= IsInDoubt && Former == null;
        if (!IsInDoubt && Pose.Error < PoseEstimate.Unknown)
        {
            ChooseFormer();
        }

        StartTrial(fix);
    }

    /// <summary>
    /// Chooses the pose to fall back on if the contradicting fix is wrong. The fixes just before it may have been wrong
    /// too, so as a rule that is the proven snapshot, carried forward by the wheels. In two cases it is the present pose.
    /// </summary>
    private void ChooseFormer()
    {
        Former = _former;
        _odometer.Carry(_proven, Stride, _former);

        // The robot may not move under a pose with so large an error, and only moving settles a doubt.
        bool isTooWide = _largestError < _former.Error;

        // Fixes that went wrong by degrees would have ended near the snapshot or near the present pose.
        // A fix that is far from both went wrong all at once, so there is no reason to distrust those before it.
        float travelSinceAgreed = (_fix.Travel - _agreedTravel) * Micrometre;
        bool isSudden = !_former.Meets(_measured) && !Pose.IsNear(_measured, travelSinceAgreed);
        if (isTooWide || isSudden)
        {
            _former.CopyFrom(Pose);
        }
    }

    /// <summary>
    /// Each fix has agreed with the pose, but together they have crept away from the wheels since an earlier one, the
    /// witness. The former pose is where the witness and the wheels put the robot.
    /// </summary>
    private void DoubtSince(Anchor witness, Inputs fix)
    {
        if (Former == null)
        {
            Former = _former;
            _odometer.Carry(witness, Stride, _former);
        }

        float dx = fix.FixX - witness.PoseX, dy = fix.FixY - witness.PoseY;
        float sinceWitness = (float)Math.Sqrt(dx * dx + dy * dy);
        _longerProof = Scalar.Clamp(ProofStretches * sinceWitness, _longerProof, LongestProof);
        StartTrial(fix);
    }

    private void StartTrial(Inputs fix)
    {
        IsInDoubt = true;
        _trialX = fix.FixX;
        _trialY = fix.FixY;
        Jump(_measured);
    }

    /// <summary>The fixes have come back to the former pose, so it was they that were wrong.</summary>
    private void Restore()
    {
        Jump(_former);
        Settle();
        Pose.Narrow(_measured);
    }

    /// <summary>The fix that raised the doubt has turned out to be frozen, so the former pose is the only one left.</summary>
    private void Disown()
    {
        if (Former != null)
        {
            Jump(Former);
            Settle();
        }

        _isBaffled |= IsInDoubt;
    }

    private void Jump(PoseEstimate to)
    {
        Pose.CopyFrom(to);
        _audit.Forget();
        HasJumped = true;
        Jumps++;
    }

    /// <summary>Ends any doubt, and takes the pose as proven.</summary>
    private void Settle()
    {
        _odometer.Tie(Pose, _proven);
        _odometer.Tie(Pose, _onTrial);
        Former = null;
        _longerProof = 0f;
        IsInDoubt = _isBaffled = false;
        Pose.WasReset = false;
    }
}
