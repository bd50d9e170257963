namespace Cbf.Core.Estimation;

/// <summary>
/// The <see cref="Odometer"/>'s reading at one instant. Lengths and growths are running sums in whole millionths, which wrap
/// and never lose precision; only their differences count.
/// </summary>
internal class Mark
{
    public int X, Y;
    public float Heading;

    /// <summary>The unsigned travel of the wheels, and of the centre.</summary>
    public int Travel, Way;

    /// <summary>What the bounds gain. Straying is the part of the position's that owes nothing to the heading.</summary>
    public int Growth, Straying, HeadingGrowth;
}

/// <summary>The mark of a sample, with what it takes to place a fix between it and the one before.</summary>
internal sealed class SampleMark : Mark
{
    public int Time;

    /// <summary>Of the stride that ended here.</summary>
    public float Unevenness, Wobble, Slack, HeadingSlack;
}
