using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Estimation;

/// <summary>
/// The robot's own reckoning at each recent sample, which no fix disturbs. The difference between two of its marks
/// carries a pose forward to the present in one step, however old that is.
/// </summary>
internal sealed class Odometer
{
    private const float Millionths = 1e6f, Millionth = 1e-6f;

    private readonly SampleMark[] _marks;
    private readonly float _stretch;
    private int _newest, _stored;

    public Odometer(OdometryConstants odometry, TimingConstants timing)
    {
        _stretch = 1f + odometry.DriftPerMetre;
        _marks = new SampleMark[Localizer.OldestFixMicros / timing.PeriodMicros + 4];
        for (int i = 0; i < _marks.Length; i++)
        {
            _marks[i] = new SampleMark();
        }
    }

    public void Advance(int timeMicros, Stride stride)
    {
        SampleMark[] marks = _marks;
        SampleMark last = marks[_newest], next = marks[_newest = (_newest + 1) % marks.Length];
        if (_stored < marks.Length) { _stored++; }
        float chord = stride.Chord, turn = stride.Turn + stride.GyroShift, heading = last.Heading + 0.5f * turn;
        next.Time = timeMicros;
        next.X = last.X + (int)(chord * (float)Math.Cos(heading) * Millionths);
        next.Y = last.Y + (int)(chord * (float)Math.Sin(heading) * Millionths);
        heading += 0.5f * turn;
        next.Heading = heading * heading < 9f ? heading : Scalar.Wrap(heading);

        // Each conversion to a whole number can drop a millionth, and X and Y drop one each. A parked robot adds nothing.
        int moving = stride.IsMoving ? 1 : 0;
        float straying = stride.Drift + stride.Growth;
        float growth = straying + _stretch * stride.Travel * (stride.HeadingSlack + stride.Wobble);
        next.Travel = last.Travel + moving * ((int)(stride.Travel * Millionths) + 1);
        next.Way = last.Way + moving * ((int)((chord < 0f ? -chord : chord) * Millionths) + 1);
        next.Straying = last.Straying + moving * ((int)(straying * Millionths) + 3);
        next.Growth = last.Growth + moving * ((int)(growth * Millionths) + 3);
        next.HeadingGrowth = last.HeadingGrowth + moving * ((int)((stride.HeadingGrowth + stride.GyroDoubt()) * Millionths) + 1);
        next.Unevenness = stride.Unevenness;
        next.Wobble = stride.Wobble;
        next.Slack = stride.Slack;
        next.HeadingSlack = stride.HeadingSlack;
    }

    /// <summary>Drops the marks, since the steps between them cannot be believed.</summary>
    public void Forget() => _stored = 0;

    /// <summary>Ties a pose of the present to the newest mark.</summary>
    public void Tie(PoseEstimate pose, Anchor anchor)
    {
        anchor.TieTo(_marks[_newest]);
        pose.CopyTo(anchor);
    }

    /// <summary>Ties a fix to the place between two marks where its time falls. False if there is none.</summary>
    public bool TryTie(Inputs fix, Anchor anchor)
    {
        SampleMark[] marks = _marks;
        int stamp = fix.FixTimeMicros, count = marks.Length, at = _newest + count - StepsBackTo(stamp);
        SampleMark before = marks[at % count], after = marks[(at + 1) % count];
        int length = after.Time - before.Time, elapsed = stamp - before.Time;
        if (_stored < 2 || length <= 0 || elapsed < 0 || length < elapsed)
        {
            return false;
        }

        float share = (float)elapsed / length, turn = Scalar.Wrap(after.Heading - before.Heading);
        anchor.TieTo(before);
        anchor.X += (int)(share * (after.X - before.X));
        anchor.Y += (int)(share * (after.Y - before.Y));
        anchor.Heading += share * turn;
        anchor.Way += (int)(share * (after.Way - before.Way));
        anchor.Straying += (int)(share * (after.Straying - before.Straying));

        // The straight line between two marks misses the arc by its sagitta, and the body strays from the arc.
        float sagitta = (0.125f * (after.Travel - before.Travel) * (turn < 0f ? -turn : turn) + 2f) * Millionth;
        float slack = before.Slack < after.Slack ? after.Slack : before.Slack;
        anchor.PoseX = fix.FixX;
        anchor.PoseY = fix.FixY;
        anchor.PoseHeading = fix.FixHeading;
        anchor.Error = fix.FixError + after.Unevenness + sagitta + slack;
        anchor.HeadingError = fix.FixHeadingError + after.Wobble + Scalar.Max(before.HeadingSlack, after.HeadingSlack);
        return true;
    }

    /// <summary>Sets <paramref name="result"/> to where the anchor puts the robot now.</summary>
    public void Carry(Anchor anchor, Stride stride, PoseEstimate result)
    {
        Mark now = _marks[_newest];
        float dx = (now.X - anchor.X) * Millionth, dy = (now.Y - anchor.Y) * Millionth, rotation = anchor.PoseHeading - anchor.Heading;
        float cos = (float)Math.Cos(rotation), sin = (float)Math.Sin(rotation);
        float headingError = anchor.HeadingError + (now.HeadingGrowth - anchor.HeadingGrowth) * Millionth;
        float error = anchor.Error + (now.Growth - anchor.Growth + _stretch * headingError * (now.Travel - anchor.Travel)) * Millionth;
        result.Place(anchor.PoseX + dx * cos - dy * sin, anchor.PoseY + dx * sin + dy * cos, now.Heading + rotation, error, headingError, stride);
    }

    /// <summary>By bisection, how many steps back the newest mark lies that is no later than the stamp; at least one.</summary>
    private int StepsBackTo(int stamp)
    {
        SampleMark[] marks = _marks;
        int fewest = 1, most = _stored - 1, top = _newest + marks.Length;
        while (fewest < most)
        {
            int middle = (fewest + most) / 2;
            if (stamp - marks[(top - middle) % marks.Length].Time < 0)
            {
                fewest = middle + 1;
            }
            else
            {
                most = middle;
            }
        }

        return fewest;
    }
}
