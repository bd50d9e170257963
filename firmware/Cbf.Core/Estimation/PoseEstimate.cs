using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Estimation;

/// <summary>A dead-reckoned pose, with bounds on its error that grow as the robot moves and that a fix narrows.</summary>
public sealed class PoseEstimate(OdometryConstants odometry)
{
    /// <summary>The error of a pose that means nothing any more. It is finite because nanoCLR mishandles infinities.</summary>
    internal const float Unknown = 1000f;

    /// <summary>Metres and radians, counter-clockwise from the x axis, within [-pi, pi].</summary>
    public float X, Y, Heading;

    /// <summary>The true pose lies within these.</summary>
    public float Error, HeadingError;

    /// <summary>Set by <see cref="Reset"/>, for whoever keeps other poses beside this one.</summary>
    internal bool WasReset;

    private readonly float _stretch = 1f + odometry.DriftPerMetre;

    /// <summary>The arguments of <see cref="Stride.GyroHull"/>, gathered since the heading was last known.</summary>
    private float _gyroShift, _gyroRest, _gyroTurn;
    private bool _wasShaken;

    /// <summary>The heading's bound by the wheels alone, without the slack.</summary>
    private float _headingDrift;

    /// <summary>The parts of the bounds that are the last <see cref="Stride.Slack"/> and <see cref="Stride.HeadingSlack"/>.</summary>
    private float _slack, _headingSlack;

    /// <summary>For a caller that has no stride of its own.</summary>
    private Stride? _stride;

    /// <summary>Starts from a known pose. Whole counts and the play of the gears widen its bounds.</summary>
    public void Reset(float x, float y, float heading, float error, float headingError)
    {
        float slack = Stride.RestingSlack(odometry);
        _slack = slack;
        _headingSlack = 2f * slack / odometry.TrackWidth;
        Place(x, y, heading, error + slack, headingError + _headingSlack);
        WasReset = true;
    }

    /// <summary>
    /// Moves along an arc, on wheels that do not slip. It takes each wheel's travel, the gyro's correction to the turn, and
    /// how far a wheel may have strayed from even motion.
    /// </summary>
    public void Advance(float left, float right, float gyroShift, float unevenness)
    {
        _stride ??= new Stride(odometry);
        _stride.Roll(left, right, gyroShift, unevenness);
        if (_stride.IsMoving)
        {
            Advance(_stride);
        }
    }

    /// <summary>Starts from a pose whose bounds leave out the present slack.</summary>
    internal void Place(float x, float y, float heading, float error, float headingError, Stride stride)
    {
        _slack = stride.Slack;
        _headingSlack = stride.HeadingSlack + stride.UnseenTwist;
        Place(x, y, heading, error, headingError);
    }

    internal void Forget()
    {
        Error = Unknown;
        _headingDrift = HeadingError = 2f * Scalar.Pi;
    }

    internal void CopyFrom(PoseEstimate other)
    {
        X = other.X;
        Y = other.Y;
        Heading = other.Heading;
        Error = other.Error;
        HeadingError = other.HeadingError;
        _gyroShift = other._gyroShift;
        _gyroRest = other._gyroRest;
        _gyroTurn = other._gyroTurn;
        _wasShaken = other._wasShaken;
        _headingDrift = other._headingDrift;
        _slack = other._slack;
        _headingSlack = other._headingSlack;
    }

    internal void CopyTo(Anchor anchor)
    {
        anchor.PoseX = X;
        anchor.PoseY = Y;
        anchor.PoseHeading = Heading;
        anchor.Error = Error < Unknown ? Error - _slack : Unknown;
        anchor.HeadingError = HeadingError - _headingSlack;
    }

    /// <summary>Moves along an arc.</summary>
    internal void Advance(Stride stride)
    {
        float turn = stride.Turn + stride.GyroShift, chord = stride.Chord, heading = Heading + 0.5f * turn;
        X += chord * (float)Math.Cos(heading);
        Y += chord * (float)Math.Sin(heading);
        heading += 0.5f * turn;
        Heading = heading * heading < 9f ? heading : Scalar.Wrap(heading);

        _gyroShift += stride.GyroShift;
        _gyroRest += stride.GyroGap - stride.GyroShift;
        _gyroTurn += stride.Turn + stride.GyroGap;
        _wasShaken |= stride.IsShaken;
        _headingDrift += stride.HeadingGrowth;
        float lasting = _headingDrift + Stride.GyroHull(_gyroShift, _gyroRest, _gyroTurn, _wasShaken);
        _headingSlack = stride.HeadingSlack + stride.UnseenTwist;
        HeadingError = lasting + _headingSlack;

        // Drift acts along the path, and heading error across it.
        float along = stride.Drift, across = (lasting + stride.HeadingSlack + stride.Wobble) * chord;
        Error += (float)Math.Sqrt(along * along + _stretch * across * across) + stride.Growth + stride.Slack - _slack;
        _slack = stride.Slack;
    }

    /// <summary>Whether some pose lies within the bounds of both.</summary>
    internal bool Meets(PoseEstimate other)
    {
        float dx = other.X - X, dy = other.Y - Y, reach = Error - _slack + other.Error - other._slack;
        float twist = TwistTo(other), allowed = HeadingError - _headingSlack + other.HeadingError - other._headingSlack;
        return dx * dx + dy * dy <= reach * reach && twist * twist <= allowed * allowed;
    }

    /// <summary>Whether the other pose is no further off than twice both bounds, and a travel of the wheels.</summary>
    internal bool IsNear(PoseEstimate other, float travel)
    {
        float dx = other.X - X, dy = other.Y - Y, reach = 2f * (Error + other.Error) + travel;
        float twist = TwistTo(other), allowed = 2f * (HeadingError + other.HeadingError + travel / odometry.TrackWidth);
        return dx * dx + dy * dy <= reach * reach && twist * twist <= allowed * allowed;
    }

    /// <summary>Shrinks the bounds round what they share with those of a pose that <see cref="Meets"/> them.</summary>
    internal void Narrow(PoseEstimate other)
    {
        // The lemma "lens": for any share in [0, 1], this disc holds all that the two discs have in common.
        float dx = other.X - X, dy = other.Y - Y, apart = dx * dx + dy * dy + 1e-12f;
        float mine = Error - _slack, theirs = other.Error - other._slack;
        mine *= mine;
        theirs *= theirs;
        float share = 0.5f + 0.5f * (mine - theirs) / apart;
        if (share < 0f) { share = 0f; }
        if (1f < share) { share = 1f; }
        float squared = (1f - share) * (mine - share * apart) + share * theirs + 1e-6f * (1f - share) * mine;
        X += share * dx;
        Y += share * dy;
        Error = (float)Math.Sqrt(squared < 0f ? 0f : squared) + _slack + (0f < share ? odometry.RoundingPerStep : 0f);
        NarrowHeading(other);
    }

    private void NarrowHeading(PoseEstimate other)
    {
        float twist = TwistTo(other), mine = HeadingError - _headingSlack, theirs = other.HeadingError - other._headingSlack;
        float low = twist - theirs, high = twist + theirs;

        // Arcs this wide can also meet on the far side of the circle, so only the narrower one is sure to hold the truth.
        bool isSingleArc = mine + theirs < Scalar.Pi;
        if (isSingleArc && low < -mine) { low = -mine; }
        if (isSingleArc && mine < high) { high = mine; }
        float narrowed = 0.5f * (high - low) + odometry.HeadingRoundingPerStep;
        if (narrowed < mine)
        {
            PlaceHeading(Heading + 0.5f * (low + high), narrowed);
        }
    }

    private float TwistTo(PoseEstimate other) => Scalar.Wrap(other.Heading - Heading);

    private void Place(float x, float y, float heading, float error, float headingError)
    {
        X = x;
        Y = y;
        Error = error + _slack;
        PlaceHeading(heading, headingError);
    }

    private void PlaceHeading(float heading, float headingError)
    {
        Heading = heading * heading < 9f ? heading : Scalar.Wrap(heading);
        HeadingError = headingError + _headingSlack;
        _headingDrift = headingError;
        _gyroShift = _gyroRest = _gyroTurn = 0f;
        _wasShaken = false;
    }
}
