using Cbf.Core.Estimation;
using Cbf.Core.Guidance;
using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Geometry;

namespace Cbf.Link;

/// <summary>
/// What can be checked of a period without the control loop's memory, from it and the two before: that the position followed
/// the encoders, and that the command obeyed the hold-and-brake rule. It serves where a log starts late or has lost frames.
/// </summary>
internal sealed class SpotCheck(Configuration configuration)
{
    private readonly Encoders _encoders = new(configuration.Odometry);
    private readonly PoseEstimate _pose = new(configuration.Odometry);
    private readonly Surroundings _near = new(configuration);
    private readonly BrakingPath _path = new(configuration.Braking, MotionConstants.Of(configuration), configuration.Timing);
    private readonly HoldCheck _rule = new();
    private int _inARow;

    /// <summary>A bit for each of the last two periods that brought a fix.</summary>
    private int _recentFixes;
    private float _lastSpeed, _lastSpin;

    public bool HasEnoughHistory => _inARow >= 3;

    /// <summary>Takes every period, and checks it if asked to and if it can.</summary>
    public Divergence? Take(double timeS, Telemetry board, bool followsTheLast, bool shouldCheck)
    {
        _inARow = followsTheLast ? Math.Min(_inARow + 1, 3) : 1;
        _encoders.Update(board.Inputs.LeftCount, board.Inputs.RightCount);
        bool checks = shouldCheck && HasEnoughHistory;

        // A fix shows in the pose one or two periods later, and with the first release's controller in its own.
        bool isFixed = configuration.BlobVersion == 1 ? board.Inputs.HasFix : _recentFixes != 0;
        Divergence? found = checks && !isFixed ? CheckPosition(timeS, board) : null;
        _recentFixes = ((_recentFixes << 1) | (board.Inputs.HasFix ? 1 : 0)) & 0b11;
        (_pose.X, _pose.Y, _pose.Heading, _pose.Error, _pose.HeadingError) = (board.X, board.Y, board.Heading, board.Error, board.HeadingError);
        float spin = board.TurnRate * configuration.Drive.HalfTrack;
        found ??= checks && configuration.BlobVersion == Configuration.Version ? CheckCommand(timeS, board, spin) : null;
        (_lastSpeed, _lastSpin) = (board.Speed, spin);
        return found;
    }

    private Divergence? CheckPosition(double timeS, Telemetry board)
    {
        // The gyro's bias is part of the memory, so the turn is taken as recorded.
        float turn = (float)Angles.Wrap(board.Heading - _pose.Heading);
        _pose.Advance(_encoders.Left, _encoders.Right, turn - ((_encoders.Right - _encoders.Left) / configuration.Odometry.TrackWidth), 0);
        static bool IsNear(float a, float b) => Math.Abs(a - b) <= Agreement.PoseTolerance * Math.Max(1, Math.Abs(a));
        return !IsNear(board.X, _pose.X) ? new Divergence(timeS, "x_m", board.X, _pose.X)
            : !IsNear(board.Y, _pose.Y) ? new Divergence(timeS, "y_m", board.Y, _pose.Y)
            : null;
    }

    private Divergence? CheckCommand(double timeS, Telemetry board, float spin)
    {
        float size = Math.Abs(board.Speed) + Math.Abs(spin);

        // On the way out of a keep-out the rule has terms that the log does not hold, and a motor test has no rule.
        if (size == 0 || board.Activity == Activity.Inside || board.State == State.MotorTest || configuration.Filter.Mode != FilterMode.Guarded)
        {
            return null;
        }

        // The bands of the speeds are part of the memory. The narrowest that they can have been let through all that the board's did.
        _near.SeeAfresh(_pose);
        _near.Horizon = configuration.Mission.LookAhead;
        _path.Cover(Math.Min(_lastSpeed, board.Speed), Math.Max(_lastSpeed, board.Speed), Math.Min(_lastSpin, spin), Math.Max(_lastSpin, spin), 0);
        bool isAllowed = board.State == State.Running && _rule.Allows(_path, _near, null);
        return isAllowed ? null : new Divergence(timeS, "the faster wheel's command, which hold and brake limits,", size, 0);
    }
}
