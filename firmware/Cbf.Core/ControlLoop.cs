using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core;

/// <summary>
/// The whole controller: one sample in, two duties out, with no hardware and no allocation.
/// Units are metres, seconds and radians; angles run counter-clockwise; safe is h &lt;= 0.
/// The public fields are its telemetry: read them after <see cref="Step"/>, and leave them be.
/// </summary>
public sealed class ControlLoop
{
    /// <summary>From this many listed obstacles on, the link reads less each period, so that the period keeps to its budget.</summary>
    private const int Crowd = 3;

    public readonly Configuration Configuration;
    public readonly LoopWatch Timing;
    public readonly Estimator Estimator;
    public readonly PoseEstimate Pose;
    public readonly Surroundings Surroundings;
    public readonly WaypointGuidance Guidance;
    public readonly SafetyFilter Filter;
    public readonly Motors Motors;

    public State State;

    /// <summary>The first fault since the last was cleared.</summary>
    public Fault Fault;
    public Warnings Warnings;
    public Activity Activity;

    /// <summary>The command before the filter, in m/s. A spin is the turn rate times half the track width.</summary>
    public float NominalSpeed, NominalSpin;

    private readonly RemoteCommand _remote;
    private readonly Escape _escape;
    private readonly Rota _rota = new();
    private readonly RunUp _runUp;
    private readonly Localizer _localizer;
    private readonly float _halfTrack;
    private readonly bool _isGuarded;
    private bool _isRemote, _hasBeenArmed;

    /// <summary>There has been a sample; and <see cref="LookAhead"/> has run since the last one.</summary>
    private bool _hasStepped, _hasLookedAhead;

    /// <summary>What <see cref="LookAhead"/> needs of the inputs: the last sample's time, and the fix that is waiting.</summary>
    private readonly Inputs _last = new();

    /// <summary>The robot has somewhere to go in this period, and all is well enough to check a command.</summary>
    private bool _mayMove;

    /// <summary>Null except while the robot is leaving a keep-out.</summary>
    private EscapeTerms? _escapeTerms;

    public ControlLoop(Configuration configuration)
    {
        Configuration = configuration;
        Timing = new LoopWatch(configuration.Timing);
        Estimator = new Estimator(configuration);
        _localizer = Estimator.Localizer;
        Pose = _localizer.Pose;
        Surroundings = new Surroundings(configuration);
        Guidance = new WaypointGuidance(configuration) { IsLookedAheadFor = true };
        Filter = new SafetyFilter(configuration, Surroundings.Items.Length);
        Motors = new Motors(configuration.Drive);
        _remote = new RemoteCommand(configuration.Timing);
        _runUp = new RunUp(configuration.Drive);
        _escape = new Escape(configuration);
        _halfTrack = configuration.Drive.HalfTrack;
        _isGuarded = configuration.Filter.Mode == FilterMode.Guarded;
        PlaceAtStart();
        LookAhead();
    }

    /// <summary>The robot is running among many obstacles, so a period has no time for a full link as well.</summary>
    internal bool IsCrowded => State == State.Running && Crowd <= Surroundings.Count;

    /// <summary>Runs one period. The duties are then in <see cref="Motors"/>. A fix takes effect in one of the next three.</summary>
    public void Step(Inputs inputs)
    {
        if (!_hasLookedAhead) { LookAhead(); }
        Sense(inputs);
        Estimator.Estimate(inputs, Timing, Motors);
        Supervise(inputs);
        Guide(inputs);
        if (_mayMove)
        {
            Filter.SpareTime.Begin(Surroundings, Filter.Path, Estimator.Bands, isGuided: !_isRemote);
            Filter.Decide(NominalSpeed, NominalSpin, Estimator, Motors, Surroundings, _escapeTerms);
        }

        Drive();
    }

    /// <summary>
    /// The work that can wait until the duties are out: the pace, the slow watches, and one <see cref="Chore"/>.
    /// A board calls it then, to keep it out of the time from sample to duty. The result is the same if it is left to <see cref="Step"/>.
    /// </summary>
    public void LookAhead()
    {
        if (_hasLookedAhead)
        {
            return;
        }

        _hasLookedAhead = true;
        bool wasCostly = _mayMove && Filter.SpareTime.IsShort;
        Chore chore = _rota.Next(_localizer.HasJumped, _last.HasFix, Guidance.WantsDetour, mayRest: wasCostly);

        // After a costly period there is no time for both the pace and a pick, so the last pace stands for one more.
        bool keepsLastPace = wasCostly && chore == Chore.Pick;
        if (_mayMove && !keepsLastPace) { Filter.LookAhead(Estimator, Surroundings, _escapeTerms); }

        // The order matters. A pick must see whether the pose has jumped, which the review clears.
        // A fix is placed among the recorded steps, and the review records this period's.
        if (chore == Chore.Pick) { Surroundings.Pick(_localizer); }
        if (_hasStepped) { Estimator.Review(_last.TimeMicros, Timing); }
        if (chore == Chore.Fix) { TakeFix(); }
        if (chore == Chore.Detour) { Guidance.LookAhead(_localizer, Surroundings); }
    }

    private void TakeFix()
    {
        _last.HasFix = false;
        _localizer.ApplyFix(_last);
    }

    private void Sense(Inputs inputs)
    {
        _hasLookedAhead = false;
        _hasStepped = true;
        _last.TakeTimeAndFix(inputs);
        Timing.Update(inputs);
        _escape.Watch(Motors, Timing.Interval);
        Warnings = Estimator.Warnings | (inputs.IsTilted ? Warnings.Tilted : Warnings.None);
    }

    /// <summary>Gathers the one trigger that matters most, looks it up, and acts on a change of state.</summary>
    private void Supervise(Inputs inputs)
    {
        State state = State;
        bool isUneventful = inputs.Fault == Fault.None && inputs.Request == Request.None
            && Estimator.Finding == Fault.None && !Timing.HasOverrun;
        if (state == State.Running && isUneventful)
        {
            return;
        }

        Fault fault = FindFault(inputs);
        if (inputs.Fault == Fault.Lifted || CountsMislead(fault))
        {
            _localizer.Lose();
        }

        State = Supervisor.Next(state, FindTrigger(fault, inputs.Request));
        if (State != state)
        {
            Enter(fault, inputs.Request);
        }
    }

    /// <summary>Sets the activity and the nominal command, or brakes and says why.</summary>
    private void Guide(Inputs inputs)
    {
        _remote.Update(inputs);
        _mayMove = false;
        if (_localizer.HasJumped)
        {
            // The obstacles were picked round the old pose, so nothing can be checked until they are picked anew.
            _escape.Doubt();
            Filter.Brake(State == State.Running ? Limit.PoseJump : Limit.None);
            return;
        }

        Surroundings.Update(_localizer);
        if (State != State.Running || !ChooseCommand(inputs.Request))
        {
            NominalSpeed = NominalSpin = 0f;
            Filter.Brake(Limit.None);
        }
        else if (Timing.IsLate)
        {
            Filter.Brake(Limit.Late);
        }
        else
        {
            _mayMove = true;
        }
    }

    private void Drive()
    {
        if (State == State.MotorTest && _remote.IsFresh)
        {
            Motors.CommandDuty(_remote.Speed, _remote.TurnRate);
        }
        else
        {
            Motors.Command(Filter.Speed, Filter.Spin);
        }
    }

    /// <summary>The drivers' faults always count. The watches count while running, since parked wheels may be rolled by hand.</summary>
    private Fault FindFault(Inputs inputs)
    {
        if (inputs.Fault == Fault.Lifted && State != State.Running)
        {
            // A parked robot may be carried about.
            return Fault.None;
        }

        bool isWatched = State == State.Running || Estimator.Finding == Fault.BadNumber;
        if (inputs.Fault != Fault.None || !isWatched)
        {
            return inputs.Fault;
        }

        return Timing.HasOverrun ? Fault.Overrun : Estimator.Finding;
    }

    /// <summary>Whether the encoders may no longer tell how the robot has moved, so that the pose must be given up.</summary>
    private bool CountsMislead(Fault fault)
    {
        Fault finding = Estimator.Finding;
        if (State != State.Running)
        {
            // A gyro that disagrees with the wheels means a robot that was carried, and a motor test spins the wheels.
            return finding == Fault.GyroDisagrees || State == State.MotorTest;
        }

        // Wheels that are weak from an empty pack still count truly. A crash may have dropped a step.
        return (finding != Fault.None && finding != Fault.PackEmpty) || fault == Fault.Crash;
    }

    private Trigger FindTrigger(Fault fault, Request request)
    {
        if (fault != Fault.None)
        {
            return Trigger.Fault;
        }

        if (State == State.Calibrating && Estimator.Gyro.IsCalibrated)
        {
            return Trigger.Calibrated;
        }

        return request == Request.None ? Trigger.None : Supervisor.TriggerOf(request, State);
    }

    private void Enter(Fault fault, Request request)
    {
        Fault = fault;
        Activity = Activity.Idle;
        _remote.IsFresh = false;
        if (State == State.Calibrating)
        {
            Estimator.Gyro.Recalibrate();
        }
        else if (State == State.Running)
        {
            // The first arming says that the robot stands on the start pose, unless a fix knows better.
            if (!_hasBeenArmed && _localizer.FixesUsed == 0)
            {
                PlaceAtStart();
            }

            float roomAtFormerPose = Scalar.Min(Surroundings.FormerGap, Surroundings.FormerHorizon);
            _localizer.Vouch(_escape.IsHemmedIn(roomAtFormerPose));
            _isRemote = request == Request.Drive;
            _escape.Doubt();
            _runUp.Reset();
            Guidance.Resume();
        }

        _hasBeenArmed |= State == State.Running || State == State.MotorTest;
    }

    /// <summary>False when the robot is to stand.</summary>
    private bool ChooseCommand(Request request)
    {
        _escapeTerms = null;
        if (request == Request.Pause)
        {
            Activity = Activity.NeedsCommand;
            return false;
        }

        if (_localizer.IsLost())
        {
            Activity = Activity.NeedsFix;
            return false;
        }

        _escape.IsHeld = Filter.Limit == Limit.HoldAndBrake;
        if (_isGuarded && _escape.Update(Pose, Surroundings, Estimator.Speed))
        {
            return LeaveKeepOut();
        }

        return _isRemote ? FollowRemote() : FollowMission();
    }

    private bool LeaveKeepOut()
    {
        if (!_isRemote && Configuration.Mission.Patience < _escape.Trapped)
        {
            return EndMission(Activity.Blocked);
        }

        Activity = Activity.Inside;
        NominalSpeed = _escape.Speed;
        NominalSpin = _escape.Spin;
        _escapeTerms = _escape.Terms;
        return !_isRemote || _remote.IsFresh;
    }

    private bool FollowRemote()
    {
        RemoteCommand remote = _remote;
        Activity = remote.IsFresh ? Activity.Driving : Activity.NeedsCommand;
        NominalSpeed = remote.Speed;
        NominalSpin = remote.TurnRate * _halfTrack;
        return remote.IsFresh;
    }

    private bool FollowMission()
    {
        // The time that a run-up takes does not count against the mission's patience.
        Activity = Guidance.Update(Estimator, Surroundings, _runUp.IsTrying ? 0f : Timing.Interval);
        _runUp.Update(Guidance.Speed, Guidance.Spin, Estimator, Timing.Interval);
        NominalSpeed = _runUp.Speed;
        NominalSpin = _runUp.Spin;
        return Activity == Activity.Driving || EndMission(Activity);
    }

    /// <summary>Disarms. Always false, since the robot is then to stand.</summary>
    private bool EndMission(Activity outcome)
    {
        Activity = outcome;
        State = Supervisor.Next(State, Trigger.Stop);
        return false;
    }

    private void PlaceAtStart()
    {
        Mission mission = Configuration.Mission;
        OdometryConstants odometry = Configuration.Odometry;

        // A robot that was rolled to its start has left the place that the obstacles were picked for.
        float dx = mission.StartX - Pose.X, dy = mission.StartY - Pose.Y;
        float body = Configuration.Arena.BodyRadius;
        if (body * body < dx * dx + dy * dy)
        {
            _localizer.HasJumped = true;
        }

        Pose.Reset(mission.StartX, mission.StartY, mission.StartHeading, odometry.InitialError, odometry.InitialHeadingError);
    }
}
