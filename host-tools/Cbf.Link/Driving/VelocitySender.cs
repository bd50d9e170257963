namespace Cbf.Link;

/// <summary>Sends the newest velocity once. One with a hold is sent every period until that ends, and then a zero.</summary>
internal sealed class VelocitySender(BoardLink link, int periodMicros)
{
    private const int VelocityBytes = 24;

    /// <summary>A velocity that has found no room on the link for longer than this is stale, and is dropped.</summary>
    private const int OldestPeriods = 2;

    private static readonly Order.Velocity Standstill = new(0, 0, 0);

    private (Order.Velocity Velocity, long Since)? _due;
    private (Order.Velocity Velocity, long Until)? _held;

    public bool IsPending => _due is not null || _held is not null;

    /// <summary>Its age counts from here: it may have waited in the queue while the robot was being armed for it.</summary>
    public void Offer(Order.Velocity velocity)
    {
        long now = link.NowMicros;
        _due = (velocity, now);
        _held = velocity.HoldS > 0 ? (velocity, now + (long)(velocity.HoldS * 1e6)) : null;
    }

    public void Drop()
    {
        _due = null;
        _held = null;
    }

    /// <summary>True if a velocity went out.</summary>
    public bool Send(bool isNewPeriod)
    {
        long now = link.NowMicros;
        RenewHold(isNewPeriod, now);

        // Room for a fix is kept, so that a flood of velocities cannot crowd it out.
        if (_due is not ({ } velocity, long since) || link.RoomBytes < VelocityBytes + FixSender.FixBytes)
        {
            return false;
        }

        _due = null;
        if (now - since > OldestPeriods * periodMicros)
        {
            return false;
        }

        link.Send(writer => writer.Velocity((float)velocity.SpeedMS, (float)velocity.TurnRateRadS));
        return true;
    }

    private void RenewHold(bool isNewPeriod, long now)
    {
        if (_held is not ({ } velocity, long until))
        {
            return;
        }

        if (now >= until)
        {
            _held = null;
            _due = (Standstill, now);
        }
        else if (isNewPeriod)
        {
            _due = (velocity, now);
        }
    }
}
