using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>Gathers a new configuration, notes the wish for a restart, and builds the new control loop once the period is over.</summary>
internal sealed class Restarter(LinkEndpoint link, Handover handover, Storer? storer, StoredSwitch? storedSwitch)
{
    private const RestartOptions AllOptions = RestartOptions.UseUpload | RestartOptions.Simulated
        | RestartOptions.AtStart | RestartOptions.SameAxes | RestartOptions.UseStored;

    /// <summary>The last restart replaced the loop. One that refuses a stored blob may do that too.</summary>
    public bool HasNewLoop;

    /// <summary>A restart is due at the end of this period.</summary>
    public bool IsAsked;

    /// <summary>A piece of an upload has come since the robot last drove.</summary>
    public bool HasUpload;

    private readonly Upload _upload = new();
    private RestartOptions _options;

    private bool DrivesMotors => !link.IsSimulated && link.Loop.State is State.Running or State.MotorTest;

    private bool StartsSimulation => (_options & RestartOptions.Simulated) != 0;

    private bool UsesStored => (_options & RestartOptions.UseStored) != 0;

    /// <summary>A message with no bytes begins a store, and its argument is the blob's length.</summary>
    public Answer AddToStore(int argument, byte[] bytes, int at, int count)
    {
        if (DrivesMotors || link.IsSimulated)
        {
            return Answer.WrongState;
        }

        return count == 0 ? storer!.Begin(argument, link.RoomForBlobBytes) : storer!.Add(argument, bytes, at, count);
    }

    /// <summary>The robot may have been armed since the piece came, and then the chip must not be held up.</summary>
    public void WritePiece()
    {
        if (DrivesMotors)
        {
            storer!.Abandon();
        }
        else
        {
            storer!.Write();
        }
    }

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
        bool mayUseStored = storer != null && (options & (RestartOptions.UseUpload | RestartOptions.Simulated)) == 0;
        if (AllOptions < options || ((options & RestartOptions.UseStored) != 0 && !mayUseStored))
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
        HasNewLoop = false;

        // The button may have armed the robot since the message came.
        if (!CanRestart())
        {
            return Answer.WrongState;
        }

        return UsesStored ? RestartFromStorage() : RestartFromHeap();
    }

    private Answer RestartFromStorage()
    {
        Answer answer = storer!.Finish();
        if (answer != Answer.Done)
        {
            return answer;
        }

        _upload.Forget();
        RetireLoop();
        return storedSwitch!.Run(_options);
    }

    private Answer RestartFromHeap()
    {
        Answer answer = Answer.Done;
        Configuration? next = handover.Configuration;
        if ((_options & RestartOptions.UseUpload) != 0)
        {
            next = _upload.Take(handover.Configuration, drivesMotors: !StartsSimulation, out answer);
        }

        if (next != null)
        {
            RetireLoop();
            link.Loop = handover.NextLoop(next, _options);
        }

        return answer;
    }

    /// <summary>The heap has no room for two loops.</summary>
    private void RetireLoop()
    {
        handover.KeepPose(link.Loop.Estimator.Localizer, link.IsSimulated);
        link.DropLoop();
        link.IsSimulated = StartsSimulation;
        HasNewLoop = true;
    }

    private bool CanRestart()
    {
        // Only a stored configuration ends a hold, and none is taken in a simulation.
        bool isBarred = UsesStored ? link.IsSimulated : handover.IsHeld;
        if (DrivesMotors || isBarred)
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
