using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>Disarms a robot that was armed over the link, once the host falls silent. One armed by its button goes on.</summary>
internal sealed class SilenceWatch
{
    /// <summary>The last frame came up to a period before it was seen, and a duty is held for another.</summary>
    private const int UnseenPeriods = 2;

    /// <summary>How the link armed the robot; None when it did not.</summary>
    public Request ArmedAs;

    /// <summary>The last stop came from here.</summary>
    public bool IsLinkLost;

    /// <summary>This period's frames came over Wi-Fi.</summary>
    public bool IsHeardByRadio;

    /// <summary>So did the arming. Short gaps are usual there, so a mission waits them out, and does not end.</summary>
    public bool ExpectsGaps;

    /// <summary>A mission would drive on, so it brakes as soon as the host is overdue. Other commands lapse by themselves.</summary>
    public void Check(int silentMicros, int freshMicros, int periodMicros, Inputs inputs)
    {
        if (silentMicros + (UnseenPeriods * periodMicros) <= freshMicros)
        {
            return;
        }

        bool isOnMission = ArmedAs == Request.RunMission;
        if (LinkEndpoint.DisarmMicros < silentMicros || (isOnMission && !ExpectsGaps))
        {
            inputs.Request = Request.Stop;
            IsLinkLost = true;
        }
        else if (isOnMission && inputs.Request == Request.None)
        {
            inputs.Request = Request.Pause;
        }
    }
}
