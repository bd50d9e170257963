namespace Cbf.Core.Setup;

/// <summary>What the robot's floor can do to it: assumption A6 of docs/safety.md. All is zero on a flat, hard floor.</summary>
internal sealed class FloorConstants
{
    /// <summary>There may be bumps or rugs.</summary>
    public bool IsRough;

    /// <summary>There may be bumps, and the robot has a gyro to tell what they do. Only then may a wheel stand or spin for a while.</summary>
    public bool MayHinder;

    /// <summary>In metres: how much further than on the flat a wheel can go, by rolling off a bump.</summary>
    public float RollOff;

    /// <summary>In metres and radians: how far a bump can shift and twist the robot before any sensor tells of it.</summary>
    public float Slack, UnseenTwist;

    /// <summary>The share of any travel that may be a tyre spinning at a bump: 1 for a robot whose motors would not show it, or 0.</summary>
    public float HiddenSpin;

    public void Transfer(BlobCursor cursor)
    {
        int isRough = IsRough ? 1 : 0, mayHinder = MayHinder ? 1 : 0;
        cursor.Integer(ref isRough);
        cursor.Integer(ref mayHinder);
        IsRough = isRough != 0;
        MayHinder = mayHinder != 0;
        cursor.NotNegative(ref RollOff);
        cursor.NotNegative(ref Slack);
        cursor.NotNegative(ref UnseenTwist);
        cursor.NotNegative(ref HiddenSpin);
    }
}
