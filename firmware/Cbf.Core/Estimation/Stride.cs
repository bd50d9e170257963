using Cbf.Core.Setup;

namespace Cbf.Core.Estimation;

/// <summary>One interval's motion by the encoders, and what it adds to the bounds on a pose. It serves every pose that is kept.</summary>
internal sealed class Stride(OdometryConstants odometry)
{
    /// <summary>The wheels' mean unsigned travel, the centre's straight way, and the turn.</summary>
    public float Travel, Chord, Turn;

    /// <summary>How much more the gyro saw of a turn than the wheels counted, and the part of that which corrects the turn.</summary>
    public float GyroGap, GyroShift;

    /// <summary>The robot may have turned without its wheels, so that the gyro alone knows by how much.</summary>
    public bool IsShaken;

    /// <summary>What stays in the bounds: drift along the path, growth in any direction, and growth of the heading's bound.</summary>
    public float Drift, Growth, HeadingGrowth;

    /// <summary>How far the centre, and the heading, can have strayed from even motion within the interval.</summary>
    public float Unevenness, Wobble;

    /// <summary>
    /// How far the body can be from where its encoders put it at this sample: half a count, half the play of the gears, and a
    /// late read. It comes and goes, so it never adds up, and no fix can take it away.
    /// </summary>
    public float Slack = RestingSlack(odometry), HeadingSlack = 2f * RestingSlack(odometry) / odometry.TrackWidth;

    /// <summary>A twist that the gyro has yet to report. It widens the heading's bound for this period only.</summary>
    public float UnseenTwist;

    public bool IsMoving;

    private readonly float _restingSlack = RestingSlack(odometry), _radiansPerMetre = 2f / odometry.TrackWidth;

    public static float RestingSlack(OdometryConstants odometry) =>
        0.5f * (Scalar.Max(odometry.LeftMetresPerCount, odometry.RightMetresPerCount) + odometry.Backlash);

    /// <summary>What a wheel's travel over any stretch can be off by: a count at each end, and the play of the gears.</summary>
    public static float StretchSlack(OdometryConstants odometry) => 4f * RestingSlack(odometry) - odometry.Backlash;

    /// <summary>Takes each wheel's travel, how far a wheel can have strayed from even motion, and the part of that which turns.</summary>
    public void Roll(float left, float right, float unevenness, float spinUnevenness, float misread)
    {
        OdometryConstants c = odometry;
        float travel = 0.5f * ((left < 0f ? -left : left) + (right < 0f ? -right : right));
        float turn = 0.5f * (right - left) * _radiansPerMetre, turned = turn < 0f ? -turn : turn;
        IsMoving = 0f < travel;
        Travel = travel;
        Turn = turn;
        Chord = 0.5f * (left + right) * (1f - turn * turn / 24f);
        Drift = c.DriftPerMetre * travel;
        Growth = turned * (unevenness + 2f * _restingSlack) + c.RoundingPerStep;
        HeadingGrowth = c.HeadingDriftPerMetre * travel + c.HeadingDriftPerRadian * turned + c.HeadingRoundingPerStep;
        Unevenness = unevenness;
        Wobble = spinUnevenness * _radiansPerMetre;
        Slack = _restingSlack + misread;
        HeadingSlack = Slack * _radiansPerMetre;
        GyroGap = GyroShift = UnseenTwist = 0f;
        IsShaken = false;
    }

    /// <summary>The same where only one bound on unevenness is known.</summary>
    public void Roll(float left, float right, float gyroShift, float unevenness)
    {
        Roll(left, right, unevenness, unevenness, Scalar.Min(unevenness, odometry.LargestMisread));
        GyroGap = GyroShift = gyroShift;
    }

    /// <summary>Adds the way that the tyres can have slipped, unseen by the encoders, and the part of it which turns.</summary>
    /// <remarks>If the gyro sees that turn, it is unknown only until the gyro has caught up.</remarks>
    public void Slide(float slip, float spinSlip, bool isTurnSeen)
    {
        IsMoving = true;
        Growth += slip;
        if (isTurnSeen)
        {
            UnseenTwist = spinSlip * _radiansPerMetre;
        }
        else
        {
            HeadingGrowth += spinSlip * _radiansPerMetre;
        }
    }

    /// <summary>Takes what the gyro saw beyond the wheels' turn.</summary>
    public void Correct(float gap)
    {
        IsMoving = true;
        GyroGap = gap;
        GyroShift = odometry.GyroWeight * gap;
    }

    /// <summary>Says that the robot may have turned without its wheels, and that both may have slipped this far besides.</summary>
    /// <remarks>Call it after <see cref="Correct"/>.</remarks>
    public void Shake(float slip, float interval)
    {
        IsMoving |= 0f < slip;
        Growth += slip;
        if (!IsShaken)
        {
            // A twist that comes of one wheel's slip moves the centre too.
            IsShaken = true;
            Growth += (GyroGap < 0f ? -GyroGap : GyroGap) / _radiansPerMetre;
            HeadingGrowth += Gyro.BiasError * interval;
        }
    }

    /// <summary>The most that the corrected turn can be off by, beyond the wheels' own error, whichever of the two is right.</summary>
    public float GyroDoubt() => GyroHull(GyroShift, GyroGap - GyroShift, Turn + GyroGap, IsShaken);

    /// <summary>
    /// What a heading's bound needs for the gyro's corrections, over one stride or many. It always reaches back to the
    /// wheels' heading, so a wrong gyro cannot break it. If the wheels may have missed a turn, it reaches to the gyro's
    /// heading too, and its error.
    /// </summary>
    /// <param name="shift">How far the gyro has moved the heading from the wheels' own.</param>
    /// <param name="rest">How much further it would have, if it alone were believed.</param>
    /// <param name="turn">The gyro's net turn.</param>
    /// <param name="isShaken">The robot may have turned without its wheels.</param>
    public static float GyroHull(float shift, float rest, float turn, bool isShaken)
    {
        float toWheels = shift < 0f ? -shift : shift;
        if (!isShaken)
        {
            return toWheels;
        }

        float toGyro = (rest < 0f ? -rest : rest) + Gyro.ScaleError * (turn < 0f ? -turn : turn);
        return toWheels < toGyro ? toGyro : toWheels;
    }
}
