using Cbf.Link;

namespace Cbf.Driving;

/// <summary>The stop with which a command ends, however it ends.</summary>
internal static class LastStop
{
    /// <summary>Repeats the stop until the board confirms it. False, with a warning, if it never does.</summary>
    public static bool HaltOrWarn(this BoardLink link, Action<string> warn)
    {
        bool isConfirmed = link.Halt();
        if (!isConfirmed)
        {
            warn("the board did not confirm the stop. A robot that was armed over the link stops by itself; "
                + "one started by its button goes on with its mission.");
        }

        if (link.ObserverFailure is { } failure)
        {
            warn($"the robot's last periods could not be recorded or shown. {failure.Message}");
        }

        return isConfirmed;
    }
}
