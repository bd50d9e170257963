using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Link;

/// <summary>What outlives a control loop: the configuration for real motors, and what is known of the robot's pose.</summary>
public sealed class Handover
{
    /// <summary>The configuration for real motors, which a simulation's own upload leaves alone.</summary>
    internal Configuration Configuration;

    /// <summary>The robot has been armed or has had a fix, so a new loop may not take it to be on the start pose.</summary>
    internal bool HasLeftStart;

    /// <summary>The board lacks the configuration that it should run. It holds fault 1 until it has rebooted.</summary>
    internal bool IsHeld;

    /// <summary>The last loop's pose, and the hash of the configuration on whose axes it lies.</summary>
    private float _x, _y, _heading, _error, _headingError;
    private uint _poseHash;

    internal Handover(Configuration configuration) => Configuration = configuration;

    /// <summary>Gives a new loop the pose of an old one. It counts as a fix, so arming leaves it be.</summary>
    public static void CarryPose(ControlLoop loop, float x, float y, float heading, float error, float headingError)
    {
        loop.Pose.Reset(x, y, heading, error, headingError);
        loop.Estimator.Localizer.FixesUsed = 1;
        if (!(error < Telemetry.UnknownError))
        {
            loop.Estimator.Localizer.Lose();
        }
    }

    /// <summary>Keeps the configuration only to run the link by. Its hash becomes 0, which no host takes for its own.</summary>
    internal void Hold()
    {
        IsHeld = true;
        Configuration.Map.Drop();
        Configuration.Hash = 0;
    }

    /// <summary>Copies the pose, so that the old loop can leave the heap before the next is built.</summary>
    internal void KeepPose(Localizer old, bool wasSimulated)
    {
        PoseEstimate pose = old.Pose;
        _x = pose.X;
        _y = pose.Y;
        _heading = pose.Heading;
        _headingError = pose.HeadingError;
        _poseHash = Configuration.Hash;

        // During a simulation nothing watched the wheels, and a doubted pose is no proof.
        _error = wasSimulated || old.IsInDoubt ? Telemetry.UnknownError : pose.Error;
    }

    /// <summary>Builds the disarmed loop that follows the one whose pose was kept.</summary>
    internal ControlLoop NextLoop(Configuration next, RestartOptions options)
    {
        if ((options & RestartOptions.Simulated) != 0)
        {
            return new ControlLoop(next);
        }

        // This comes first, so that the old blob's heap is free for the loop.
        Configuration = next;
        ControlLoop loop = new(next);
        HasLeftStart &= (options & RestartOptions.AtStart) == 0;
        if (HasLeftStart)
        {
            bool hasSameAxes = next.Hash == _poseHash || (options & RestartOptions.SameAxes) != 0;
            CarryPose(loop, _x, _y, _heading, hasSameAxes ? _error : Telemetry.UnknownError, _headingError);
        }

        return loop;
    }
}
