using System;
using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// An estimate, for the <see cref="Pace"/>, of the room that the check will ask of a command once that is steady, and
/// that slowing down gently takes on top. Scale the command by a share s, and each need is about a s + b s².
/// </summary>
internal sealed class RoomNeeded
{
    /// <summary>The share of the ramp that slowing counts on, since steering needs some too.</summary>
    private const float RampShare = 0.85f;

    /// <summary>Of a path that leads away from an obstacle, this share makes up for its swing towards it.</summary>
    private const float RetreatCredit = 0.5f;

    /// <summary>The length of the path of a robot at rest. It does not shrink with the command, so the rest leave it out.</summary>
    public readonly float Resting;

    /// <summary>The path in the direction of travel, and against it.</summary>
    public float Lead, Trail;

    /// <summary>How far the centre can stray for the spin alone.</summary>
    public float Stray;

    /// <summary>The whole path and the gentle stop. With this much room the direction does not matter.</summary>
    public float Length;

    /// <summary>Set by <see cref="Weigh"/>.</summary>
    public float SpeedShare, SpinShare;

    private readonly BrakingPath _path;
    private readonly float _easeTime, _easeRate, _gentleSpeed, _strayTime;

    /// <summary>What slowing gently adds, by power of the share.</summary>
    private float _easeLinear, _easeSquare;

    /// <summary>1 going forward, and -1 in reverse.</summary>
    private float _sense;

    public RoomNeeded(Configuration configuration, MotionConstants motion)
    {
        _path = new BrakingPath(configuration.Braking, motion, configuration.Timing);
        _path.Cover(0f, 0f, 0f, 0f, 0f);
        Resting = _path.Forward;

        // Below the gentle speed, the ramp shortens the path faster than the robot uses it up.
        float slowing = RampShare * Ramp.Rate(motion, configuration.Timing);
        float time = motion.HoldTime + motion.BrakingLag, period = configuration.Timing.PeriodMicros * 1e-6f;
        _gentleSpeed = 0.5f * slowing * time;
        _easeRate = 0.5f * motion.BrakingGain / slowing;
        _easeTime = 0.5f * motion.BrakingGain * (motion.BrakingLag + period);
        _strayTime = motion.BrakingGain * (motion.Coupling + motion.BrakingMismatch) * time;
    }

    /// <summary>The largest share s, up to 1, with linear s + square s² at most the room.</summary>
    public static float ShareThatFits(float linear, float square, float room)
    {
        if (linear + square <= room)
        {
            return 1f;
        }

        return room <= 0f ? 0f : 2f * room / (linear + (float)Math.Sqrt(linear * linear + 4f * square * room) + 1e-9f);
    }

    /// <summary>Sets the needs of a command. A turn that is still dying away in the bands counts too.</summary>
    public void Foresee(float speed, float spin, SpeedBands bands, float cutShare, bool isOneWay)
    {
        BrakingPath path = _path;
        float spinLow = spin < bands.SpinLow ? spin : bands.SpinLow;
        float spinHigh = spin < bands.SpinHigh ? bands.SpinHigh : spin;
        path.Cover(speed, speed, spinLow, spinHigh, cutShare);

        bool isReversing = speed < 0f;
        _sense = isReversing ? -1f : 1f;
        Lead = (isReversing ? path.Backward : path.Forward) - Resting;
        Trail = isOneWay ? 0f : (isReversing ? path.Forward : path.Backward) - Resting;
        Stray = _strayTime * (spin < 0f ? -spin : spin);

        float excess = _sense * speed - _gentleSpeed;
        _easeLinear = _easeTime * _sense * speed;
        _easeSquare = excess < 0f ? 0f : _easeRate * excess * excess;
        Length = Lead + Trail + _easeLinear + _easeSquare;
    }

    /// <summary>Finds how much of the command fits into the room before an obstacle, given the heading's error.</summary>
    public void Weigh(Nearby item, float room, float headingError)
    {
        float aside = item.Left < 0f ? -item.Left : item.Left;
        float facing = _sense * item.Ahead / item.Range, sideways = aside / item.Range;
        float swing = (Lead + Trail) * (_sense * item.Left < 0f ? _path.MeanRight : _path.MeanLeft);
        float drift = Lead * headingError;
        if (facing < 0f)
        {
            // It is drawing away. The trail comes of the spin, so that is no reason to draw away more slowly.
            float across = Scalar.Max(0f, sideways * (swing + drift) + RetreatCredit * facing * Lead);
            SpeedShare = ShareThatFits(0f, across, room);
            SpinShare = ShareThatFits(-facing * Trail, across, room);
            return;
        }

        // It is drawing near, and needs the room to slow down too.
        float linear = facing * (Lead + _easeLinear) + sideways * drift;
        float share = ShareThatFits(linear, facing * _easeSquare + sideways * swing, room);
        if (share < 1f && CanBePassed(item))
        {
            // What the robot is about to pass holds it back no more than a wall alongside would.
            float passing = ShareThatFits(drift, swing, room - Pace.GapShare * (item.Range - aside));
            if (share < passing) { share = passing; }
        }

        SpeedShare = SpinShare = share;
    }

    /// <summary>A disc, or a corner whose edges do not run across the robot's way.</summary>
    private static bool CanBePassed(Nearby item) =>
        item.Shape == Shape.Disc
        || (item.Shape == Shape.Corner && 0f <= item.RunLeft * item.Left && 0f <= item.OtherRunLeft * item.Left);
}
