using Cbf.Core.Estimation;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Geometry;

namespace Cbf.Link;

/// <summary>
/// Stamps pose fixes with the board's time and sends the newest. Its pings find that time, and keep the link alive.
/// </summary>
internal sealed class FixSender(BoardLink link, Configuration configuration)
{
    public const int FixBytes = 40;
    public const double OldestS = Localizer.OldestFixMicros / 1e6;

    private const int PingBytes = 16;

    /// <summary>
    /// One ping a period moves through this many phases. The one that just makes the board's next sample pins its clock
    /// down.
    /// </summary>
    private const int Phases = 16;

    private (Order.Fix Order, long GivenAt)? _fix;
    private long _probeAt = long.MaxValue;
    private bool _hasSentStandstill;

    /// <summary>Asked every few milliseconds for a fix that it has not given yet. It must not block.</summary>
    public Func<Order.Fix?>? Tracker { get; set; }

    /// <summary>
    /// On the host's clock, when the robot was first armed. A fix from before held then too, and one such is enough.
    /// </summary>
    public long StoodUntil { get; set; } = long.MinValue;

    public bool IsPending => _fix is not null;

    public void Offer(Order.Fix fix, long givenAt) => _fix = (fix, givenAt);

    public void Send(bool isNewPeriod)
    {
        // The clock is read first, so that a delay in between makes the fix look older, never newer.
        long now = link.NowMicros;
        if (Tracker?.Invoke() is { } tracked)
        {
            Offer(tracked, now);
        }

        if (_fix is ({ } fix, long givenAt) && link.Clock.IsKnown && link.RoomBytes >= FixBytes)
        {
            _fix = null;
            Send(fix, givenAt - (long)(fix.AgeS * 1e6), now);
        }

        if (isNewPeriod)
        {
            _probeAt = now + (link.Frames * 7 % Phases * configuration.Timing.PeriodMicros / Phases);
        }

        if ((link.RoomBytes == LinkEndpoint.BytesPerPeriod || now >= _probeAt) && link.RoomBytes >= PingBytes)
        {
            _probeAt = now >= _probeAt ? long.MaxValue : _probeAt;
            link.Ping();
        }
    }

    /// <summary>
    /// A stamp that may be off by some time is as bad as a fix that is off by what the robot can do in that time.
    /// </summary>
    private void Send(Order.Fix fix, long takenAt, long now)
    {
        // A tracker that is too slow keeps its true stamp, so that the user hears of it before the robot has moved.
        bool isFromStandstill = fix.BoardMicros is null && takenAt <= StoodUntil && fix.AgeS <= OldestS;
        if (isFromStandstill && _hasSentStandstill)
        {
            return;
        }

        _hasSentStandstill |= isFromStandstill;
        (int stamp, double errorS) = fix.BoardMicros is { } exact
            ? (exact, 0)
            : link.Clock.Map(isFromStandstill ? StoodUntil : takenAt, now);
        DriveConstants drive = configuration.Drive;
        double top = Math.Max(drive.MaxSpeed, -drive.MinSpeed), spread = (drive.HighGain - drive.LowGain) / 2;
        double speed = (drive.HighGain * top) + (spread * drive.MaxSpin) + drive.SpeedError;
        double turnRate = ((drive.HighGain * drive.MaxSpin) + (spread * top) + drive.SpeedError) / drive.HalfTrack;
        float heading = (float)Angles.Wrap(fix.HeadingRad);
        (float errorM, float errorRad) =
            ((float)(fix.ErrorM + (speed * errorS)), (float)(fix.ErrorRad + (turnRate * errorS)));
        link.Send(writer => writer.Fix(stamp, (float)fix.XM, (float)fix.YM, heading, errorM, errorRad));
    }
}
