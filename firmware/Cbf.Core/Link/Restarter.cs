using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>Gathers an upload, notes the wish for a restart, and builds the new control loop once the period is over.</summary>
internal sealed class Restarter(LinkEndpoint link, Handover handover)
{
    private const RestartOptions AllOptions =
        RestartOptions.UseUpload | RestartOptions.Simulated | RestartOptions.AtStart | RestartOptions.SameAxes;

    /// <summary>A restart is due at the end of this period.</summary>
    public bool IsAsked;

    /// <summary>A piece of an upload has come since the robot last drove.</summary>
    public bool HasUpload;

    private readonly Upload _upload = new();
    private RestartOptions _options;

    private bool DrivesMotors => !link.IsSimulated && link.Loop.State is State.Running or State.MotorTest;

    private bool StartsSimulation => (_options & RestartOptions.Simulated) != 0;

    public Answer AddUpload(int offset, byte[] bytes, int at, int count)
    {
        HasUpload = true;
        return DrivesMotors ? Answer.WrongState : _upload.Add(offset, bytes, at, count);
    }

    /// <summary>A robot that drives needs its heap more than an upload that was left unused.</summary>
    public void DropLargeUpload()
    {
        _upload.ForgetIfLarge();
        HasUpload = false;
    }

    /// <summary>A restart that goes ahead has no answer until it is done.</summary>
    public Answer Ask(RestartOptions options)
    {
        if (AllOptions < options)
        {
            return Answer.BadValue;
        }

        _options = options;
        IsAsked = CanRestart();
        return IsAsked ? Answer.None : Answer.WrongState;
    }

    /// <summary>Gives the link its new loop, if the answer is Done.</summary>
    public Answer Restart()
    {
        IsAsked = false;

        // The button may have armed the robot since the message came.
        if (!CanRestart())
        {
            return Answer.WrongState;
        }

        Answer answer = Answer.Done;
        Configuration? next = handover.Configuration;
        if ((_options & RestartOptions.UseUpload) != 0)
        {
            next = _upload.Take(handover.Configuration, drivesMotors: !StartsSimulation, out answer);
        }

        if (next != null)
        {
            link.Loop = handover.NextLoop(next, _options, link.Loop.Estimator.Localizer, link.IsSimulated);
            link.IsSimulated = StartsSimulation;
        }

        return answer;
    }

    private bool CanRestart()
    {
        if (DrivesMotors)
        {
            return false;
        }

        // A simulation carries no pose over, and a bare board's open encoder pins may count noise.
        if (link.IsSimulated || StartsSimulation)
        {
            return true;
        }

        // A new loop misses one period's counts, so the wheels must be still.
        return link.Loop.Estimator.Speed == 0f && link.Loop.Estimator.Spin == 0f;
    }
}
