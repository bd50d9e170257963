using System;

namespace Cbf.Core.Estimation;

/// <summary>
/// Holds the fixes against long stretches of the wheels. Fixes that are scaled, or that drift, can each agree with the
/// pose that the last one narrowed. But the distance between two of them must be the one that the wheels made, and
/// that hardly depends on the heading, which is most of the pose's error.
/// </summary>
internal sealed class FixAudit
{
    /// <summary>In micrometres of the wheels' travel. Each stretch is this many times as long as the one before.</summary>
    private const int ShortestStretch = 100_000, Factor = 4, Stretches = 3;

    private const float Millionth = 1e-6f;

    /// <summary>The fix at the start of each stretch, the shortest first.</summary>
    private readonly Anchor[] _starts = new Anchor[Stretches];
    private bool _hasStarts;

    public FixAudit()
    {
        for (int i = 0; i < Stretches; i++)
        {
            _starts[i] = new Anchor();
        }
    }

    /// <summary>Drops the earlier fixes, since the robot may have been moved.</summary>
    public void Forget() => _hasStarts = false;

    /// <summary>Takes a fix. Returns the earlier one that it cannot be squared with, and then forgets them all; or null.</summary>
    /// <param name="fix">The new fix.</param>
    /// <param name="headingSlack">How far the heading can be from the odometer's at any one moment.</param>
    public Anchor? FindWitnessAgainst(Anchor fix, float headingSlack)
    {
        for (int i = Stretches - 1; _hasStarts && 0 <= i; i--)
        {
            if (!CanBothHold(_starts[i], fix, headingSlack))
            {
                _hasStarts = false;
                return _starts[i];
            }
        }

        for (int i = 0, stretch = ShortestStretch; i < Stretches; i++, stretch *= Factor)
        {
            if (!_hasStarts || stretch < fix.Travel - _starts[i].Travel)
            {
                _starts[i].CopyFrom(fix);
            }
        }

        _hasStarts = true;
        return null;
    }

    private static bool CanBothHold(Anchor from, Anchor to, float headingSlack)
    {
        Mark end = to.After!;
        float dx = (to.X - from.X) * Millionth, dy = (to.Y - from.Y) * Millionth, chordSquared = dx * dx + dy * dy;
        float way = (end.Way - from.Way) * Millionth, asideSquared = way * way - chordSquared;
        float aside = asideSquared < 0f ? 0f : (float)Math.Sqrt(asideSquared);

        // A heading that is off by a constant angle leaves the chord's length as it is. One that is off by a changing
        // angle adds that share of the travel across the chord to its length, and of all the travel to its side.
        float twist = (end.HeadingGrowth - from.HeadingGrowth) * Millionth + headingSlack, across = twist * way;
        float along = (end.Straying - from.Straying) * Millionth + from.Error + to.Error + twist * (aside + 0.5f * across);
        float chord = (float)Math.Sqrt(chordSquared), shortest = chord - along, longest = chord + along;

        dx = to.PoseX - from.PoseX;
        dy = to.PoseY - from.PoseY;
        float apartSquared = dx * dx + dy * dy;
        return (shortest <= 0f || shortest * shortest <= apartSquared) && apartSquared <= longest * longest + across * across;
    }
}
