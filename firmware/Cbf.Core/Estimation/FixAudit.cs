using System;

namespace Cbf.Core.Estimation;

/// <summary>
/// Holds the fixes against a long way of the wheels. Fixes that are scaled, or that drift, can each agree with the pose
/// that the last one narrowed. But the distance between two of them must be the one that the wheels made, and that hardly
/// depends on the heading, which is most of the pose's error. So it measures stretch by stretch, and adds up the misses.
/// </summary>
internal sealed class FixAudit
{
    /// <summary>A stretch ends after this travel of the wheels, in metres, and this many times the fixes' error more.</summary>
    private const float Stretch = 0.08f, StretchErrors = 10f;

    private const float Millionth = 1e-6f;

    /// <summary>The fixes at the start of this stretch, and of the run of stretches that have missed.</summary>
    private readonly Anchor _start = new(), _witness = new();
    private bool _hasStart;

    /// <summary>By how much that run is too long in the fixes, beyond what the wheels allow. Negative if it is too short.</summary>
    private float _missed;

    /// <summary>The direction of the last stretch.</summary>
    private float _lastCos, _lastSin;

    /// <summary>Of the stretch so far: its length by the wheels, how much longer the fixes make it, and how much of that the wheels allow.</summary>
    private float _chord, _longer, _allowed;

    /// <summary>Drops the earlier fixes, since the robot may have been moved.</summary>
    public void Forget() => _hasStart = false;

    /// <summary>Takes a fix. Returns an earlier one that it cannot be squared with, or null.</summary>
    /// <param name="fix">The new fix.</param>
    /// <param name="headingSlack">How far the heading can be from the odometer's at any one moment.</param>
    public Anchor? FindWitnessAgainst(Anchor fix, float headingSlack)
    {
        if (!_hasStart)
        {
            _hasStart = true;
            _missed = 0f;
            _start.CopyFrom(fix);
            return null;
        }

        Measure(fix, headingSlack);
        float errors = _start.Error + fix.Error;
        if (_allowed + errors < Scalar.Abs(_longer))
        {
            return _start;
        }

        if ((fix.Travel - _start.Travel) * Millionth < Stretch + StretchErrors * fix.Error)
        {
            return null;
        }

        AddStretch(fix, errors);
        _start.CopyFrom(fix);
        return _witness.Error + fix.Error < Scalar.Abs(_missed) ? _witness : null;
    }

    private void Measure(Anchor fix, float headingSlack)
    {
        Anchor start = _start;
        float dx = (fix.X - start.X) * Millionth, dy = (fix.Y - start.Y) * Millionth;
        float chordSquared = dx * dx + dy * dy, way = (fix.Way - start.Way) * Millionth;
        _chord = (float)Math.Sqrt(chordSquared);
        dx = fix.PoseX - start.PoseX;
        dy = fix.PoseY - start.PoseY;
        _longer = (float)Math.Sqrt(dx * dx + dy * dy) - _chord;

        // A heading that is off by a constant angle leaves the length as it is. One that is off by a changing angle adds
        // that share of the travel across the chord, and a little for what it moves the end aside.
        float twist = (fix.HeadingGrowth - start.HeadingGrowth) * Millionth + headingSlack;
        float across = (float)Math.Sqrt(Scalar.Max(0f, way * way - chordSquared));
        float aside = twist * way;
        _allowed = (fix.Straying - start.Straying) * Millionth + twist * (across + 0.5f * aside) + Lengthening(aside);
    }

    /// <summary>
    /// An error in a fix lengthens one stretch by as much as it shortens the next, unless the way bends there. So a run
    /// of stretches is charged with the errors at its two ends, and at its bends.
    /// </summary>
    private void AddStretch(Anchor fix, float errors)
    {
        float length = _chord + Millionth;
        float cos = (fix.X - _start.X) * Millionth / length, sin = (fix.Y - _start.Y) * Millionth / length;
        float bend = (float)Math.Sqrt((cos - _lastCos) * (cos - _lastCos) + (sin - _lastSin) * (sin - _lastSin));
        _lastCos = cos;
        _lastSin = sin;

        // A stretch in which the wheels may have slipped says little. Leaving it out costs the errors at its ends.
        float sign = _missed < 0f ? -1f : 1f, allowed = _allowed + Lengthening(errors);
        float gained = Scalar.Max(sign * _longer - allowed - bend * _start.Error, -errors);
        float continued = sign * _missed + gained, begun = Scalar.Abs(_longer) - allowed;
        if (0f < continued && begun < continued && _missed != 0f)
        {
            _missed = sign * continued;
        }
        else
        {
            _missed = begun <= 0f ? 0f : _longer < 0f ? -begun : begun;
            _witness.CopyFrom(_start);
        }
    }

    /// <summary>The most that moving one end of the chord sideways by so much adds to its length.</summary>
    private float Lengthening(float sideways) => (float)Math.Sqrt(_chord * _chord + sideways * sideways) - _chord;
}
