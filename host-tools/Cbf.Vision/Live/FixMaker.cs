using Cbf.Core.Estimation;
using Cbf.Core.Setup;
using Cbf.Robots;
using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>A pose fix, stamped on the board's clock. Its bounds allow for the doubt about that stamp.</summary>
internal sealed record CameraFix(int BoardMicros, Pose Pose, double ErrorM, double ErrorRad);

/// <summary>
/// Turns poses from pictures into stamped fixes, by holding them against the robot's wheels. It has no clock and no thread:
/// times of arrival are given to it, in seconds on one clock of the host.
/// </summary>
internal sealed class FixMaker
{
    /// <summary>
    /// The time between the two pictures of a pair, and the longest gap across which the path is followed.
    /// </summary>
    private const double PairS = 0.19, LongestGapS = 0.3;

    /// <summary>
    /// With the delay unknown, a fix needs wheels that have stood for this long, or for as long as they were
    /// watched.
    /// </summary>
    private const double StoodS = 2, ShortestWatchS = 0.5, StillM = 0.002;

    /// <summary>
    /// Pictures and wheels may differ by this much: a share for odometry that is not calibrated yet, and slack.
    /// </summary>
    private const double OdometryError = 0.15, VeerRadPerM = 0.3, SlackM = 0.004, SlackRad = 0.07;

    private const double OldestS = (Localizer.OldestFixMicros / 1e6) - 0.1;
    /// <summary>
    /// A picture is held against one that came on time, between these two ages. A younger one would hide a delay that
    /// grows slowly, and over more time the wheels' own errors would widen the bounds.
    /// </summary>
    private const double YoungestWitnessS = 0.4, OldestWitnessS = 2;

    /// <summary>What noise makes of the difference between two poses.</summary>
    private const double NoiseM = 0.002, NoiseRad = 0.025;

    private const int MostShots = 512, MismatchesToForget = 3;

    private readonly ClockEnvelope _boardClock = new(), _cameraClock = new();
    private readonly WheelHistory _wheels;
    private readonly DelayMeter _meter;
    private readonly List<Shot> _shots = [], _punctual = [];
    private (Shot Shot, double WheelsAtS, Progress Wheels)? _rest;
    private double _lastStampS = double.NegativeInfinity;
    private int _judged, _weighed, _mismatches;
    private CameraFix? _fix;

    public FixMaker(OdometryConstants odometry, CameraSpec camera)
    {
        _wheels = new WheelHistory(odometry);
        _meter = new DelayMeter(_wheels, camera.ReadoutS);
    }

    /// <summary>Gets each pose whose time has been measured: that time, and the running counts then, left as X.</summary>
    public Action<double, Pose, Vec>? Timed { get; set; }

    /// <summary>Why the last picture that was judged gave no fix; null if it gave one.</summary>
    public Trouble? Trouble { get; private set; }

    /// <summary>As it was for the last picture with a pose.</summary>
    public Delay? Delay { get; private set; }

    /// <summary>The newest fix, once.</summary>
    public CameraFix? TakeFix() => Interlocked.Exchange(ref _fix, null);

    public void Add(WheelSample sample, double arrivalS)
    {
        if (!(_wheels.Add(sample) & _boardClock.Follow(_wheels.NewestS, arrivalS)))
        {
            BeginAnew();
        }

        Work();
    }

    /// <param name="frameS">The picture's time on the source's own clock.</param>
    public void Add(Sighting sighting, double frameS, double arrivalS)
    {
        if (!_cameraClock.Follow(frameS, arrivalS))
        {
            BeginAnew();
        }

        Trouble = sighting.Trouble ?? Trouble;
        if (sighting.Seen is not { } seen || _shots.Count == MostShots || double.IsInfinity(_wheels.NewestS))
        {
            return;
        }

        Progress path = _shots is [.., { } last] ? Extended(last, seen) : default;
        _shots.Add(new Shot(frameS + _cameraClock.OffsetS - _boardClock.OffsetS, seen, path));
        Work();
    }

    private static Progress Extended(Shot last, SeenPose seen)
    {
        double turn = Angles.Wrap(seen.Pose.HeadingRad - last.Seen.Pose.HeadingRad);
        double ahead = (seen.Place - last.Seen.Place).Dot(Vec.Toward(last.Seen.Pose.HeadingRad + (turn / 2)));
        return new Progress(last.Path.TravelM + ahead, last.Path.TurnRad + turn);
    }

    private void BeginAnew()
    {
        _meter.Forget();
        _shots.Clear();
        _punctual.Clear();
        (_judged, _weighed, _rest) = (0, 0, null);
    }

    /// <summary>A picture waits until the wheels' history reaches the latest moment that it may show.</summary>
    private void Work()
    {
        for (; _weighed < _shots.Count && _shots[_weighed].ArrivalS - DelayMeter.ShortestS <= _wheels.NewestS; _weighed++)
        {
            if (Before(_weighed, PairS) is { } earlier)
            {
                _meter.Weigh(earlier, _shots[_weighed]);
                _meter.WeighJitter(_shots[_weighed - 1], _shots[_weighed]);
            }
        }

        for (; _judged < _shots.Count && LatestS(_shots[_judged]) <= _wheels.NewestS; _judged++)
        {
            Delay = _meter.At(_shots[_judged].Seen.Row);
            Trouble = Judge(_judged);
        }

        // A second of pictures is kept, for later ones to be compared with.
        int done = Math.Min(_judged, _weighed);
        int stale = done == 0 ? 0 : _shots.FindIndex(shot => shot.ArrivalS > _shots[done - 1].ArrivalS - 1);
        _shots.RemoveRange(0, stale);
        (_judged, _weighed) = (_judged - stale, _weighed - stale);
    }

    private double LatestS(Shot shot) =>
        shot.ArrivalS - (_meter.At(shot.Seen.Row) is { } delay ? delay.MiddleS - delay.SpreadS : DelayMeter.ShortestS);

    /// <summary>The last shot at least so long before another, unless a gap lies between them.</summary>
    private Shot? Before(int index, double spanS)
    {
        for (int i = index - 1; i >= 0 && _shots[i + 1].ArrivalS - _shots[i].ArrivalS <= LongestGapS; i--)
        {
            if (_shots[index].ArrivalS - _shots[i].ArrivalS >= spanS)
            {
                return _shots[i];
            }
        }

        return null;
    }

    private Trouble? Judge(int index)
    {
        Shot shot = _shots[index];
        if (IsStuck(shot))
        {
            return new Trouble(
                TroubleKind.Frozen,
                "the wheels have turned, but the robot has not moved in the picture. It is frozen, or the robot is held.");
        }

        if (Delay is not { } delay)
        {
            return JudgeUntimed(shot);
        }

        double stampS = shot.ArrivalS - delay.MiddleS;
        // Between neighbours only the jitter matters, so one picture that is late, or the first of a freeze, stands out.
        if (!Agrees(Before(index, 0), shot, delay with { SpreadS = _meter.JitterS })
            || !Agrees(Before(index, PairS), shot, delay))
        {
            // A delay that has changed shows only for a moment, if the speed is steady. So a lasting mismatch
            // voids the measurement.
            if (++_mismatches >= MismatchesToForget && _wheels.RimM(_wheels.Sway(stampS, stampS - PairS, stampS)) > StillM)
            {
                _meter.Forget();
            }

            return new Trouble(
                TroubleKind.AgainstWheels,
                "the pictures do not match the wheels. The robot is pushed or skids, or the camera stutters.");
        }

        _mismatches = 0;
        Timed?.Invoke(stampS, shot.Seen.Pose, _wheels.CountsAt(stampS));
        if (_wheels.NewestS - stampS > OldestS)
        {
            return new Trouble(
                TroubleKind.TooOld,
                Invariant($"the pictures are over {OldestS} s old, too old for the robot. Use a quicker camera or stream."));
        }

        Progress sway = _wheels.Sway(stampS, stampS - delay.SpreadS, stampS + delay.SpreadS);
        Give(shot, stampS, WidenedForLateness(shot, delay, sway));
        return null;
    }

    /// <summary>
    /// A busy computer holds up many pictures in a row. At a steady speed they agree with each other and with the wheels,
    /// and only a picture from before shows how far they lag.
    /// </summary>
    private Progress WidenedForLateness(Shot shot, Delay delay, Progress sway)
    {
        _punctual.RemoveAll(old => shot.ArrivalS - old.ArrivalS > OldestWitnessS);
        Shot witness = _punctual.FindLast(old => shot.ArrivalS - old.ArrivalS >= YoungestWitnessS)
            ?? _punctual.FirstOrDefault(shot);
        Progress off = _meter.Mismatch(witness, shot, delay.MiddleS);
        Progress moved = shot.Path - witness.Path;
        bool isPunctual = Math.Abs(off.TravelM) <= NoiseM + Math.Max(sway.TravelM, OdometryError * Math.Abs(moved.TravelM))
            && Math.Abs(off.TurnRad) <= NoiseRad + Math.Max(sway.TurnRad, OdometryError * Math.Abs(moved.TurnRad));
        if (isPunctual)
        {
            _punctual.Add(shot);
        }

        return new Progress(Math.Max(sway.TravelM, Math.Abs(off.TravelM)), Math.Max(sway.TurnRad, Math.Abs(off.TurnRad)));
    }

    /// <summary>Of a robot that stands, a picture is true whatever its age.</summary>
    private Trouble? JudgeUntimed(Shot shot)
    {
        double stampS = Math.Min(shot.ArrivalS, _wheels.NewestS);
        Progress sway = _wheels.Sway(stampS, shot.ArrivalS - StoodS, _wheels.NewestS);
        bool hasStood = _wheels.RimM(sway) <= StillM && stampS - _wheels.OldestS >= ShortestWatchS;
        if (!hasStood || shot.ArrivalS - _rest!.Value.Shot.ArrivalS < LongestGapS)
        {
            return new Trouble(
                TroubleKind.DelayUnknown,
                "the camera's delay is not measured yet. Turn the robot, or start and stop it.");
        }

        Give(shot, stampS, sway);
        return null;
    }

    private void Give(Shot shot, double stampS, Progress sway)
    {
        const double Margin = 1 + OdometryError;
        if (stampS > Math.Max(_lastStampS, _wheels.LoopBeganS) + 1e-3)
        {
            (SeenPose seen, _lastStampS) = (shot.Seen, stampS);
            _fix = new CameraFix(
                _wheels.BoardMicros(stampS),
                seen.Pose,
                seen.ErrorM + (Margin * sway.TravelM),
                seen.ErrorRad + (Margin * sway.TurnRad));
        }
    }

    private bool Agrees(Shot? earlier, Shot later, Delay delay)
    {
        if (earlier is null)
        {
            return true;
        }

        Progress Sway(Shot shot)
        {
            double atS = shot.ArrivalS - delay.MiddleS;
            return _wheels.Sway(atS, atS - delay.SpreadS, atS + delay.SpreadS);
        }

        (Progress off, Progress moved) = (_meter.Mismatch(earlier, later, delay.MiddleS), later.Path - earlier.Path);
        (Progress then, Progress now) = (Sway(earlier), Sway(later));
        double odometryM = OdometryError * Math.Abs(moved.TravelM);
        double odometryRad = (OdometryError * Math.Abs(moved.TurnRad)) + (VeerRadPerM * Math.Abs(moved.TravelM));
        return Math.Abs(off.TravelM) <= SlackM + odometryM + Math.Max(then.TravelM, now.TravelM)
            && Math.Abs(off.TurnRad) <= SlackRad + odometryRad + Math.Max(then.TurnRad, now.TurnRad);
    }

    /// <summary>
    /// Whether the wheels have gone on while the pictures showed the robot at rest, as a frozen stream with fresh
    /// noise does.
    /// </summary>
    private bool IsStuck(Shot shot)
    {
        const double StuckM = 0.025;
        if (_rest is not { } rest || (shot.Seen.Place - rest.Shot.Seen.Place).Length > SlackM
            || Math.Abs(shot.Path.TurnRad - rest.Shot.Path.TurnRad) > SlackRad)
        {
            _rest = (shot, _wheels.NewestS, _wheels.At(_wheels.NewestS));
            return false;
        }

        double earliestS = shot.ArrivalS - (Delay is { } delay ? delay.MiddleS + delay.SpreadS : DelayMeter.LongestS);
        return earliestS > rest.WheelsAtS && _wheels.RimM(_wheels.At(earliestS) - rest.Wheels) > StuckM;
    }
}
