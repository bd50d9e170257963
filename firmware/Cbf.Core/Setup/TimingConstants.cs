namespace Cbf.Core.Setup;

/// <summary>The loop's promises, in microseconds.</summary>
public sealed class TimingConstants
{
    /// <summary>The stagger of a driver that ends both wheels' commands at once, but can start them late.</summary>
    internal const int LateStartOnly = 1;

    /// <summary>A multiple of the 10 ms tick.</summary>
    public int PeriodMicros;

    /// <summary>How far the time between two samples may lie from the period.</summary>
    public int JitterMicros;

    /// <summary>From the sample to the end of the duty write.</summary>
    public int LongestLatencyMicros;

    /// <summary>From reading the first encoder, which is the sample's time, to reading the second.</summary>
    public int ReadSkewMicros;

    /// <summary>A command that no other has replaced ends between these times after its write.</summary>
    public int ShortestHoldMicros, LongestHoldMicros;

    /// <summary>A velocity command lapses after this.</summary>
    public int CommandTimeoutMicros;

    /// <summary>How much longer one wheel's command can last than the other's. Zero where one circuit ends both.</summary>
    public int StaggerMicros;

    internal void Transfer(BlobCursor cursor)
    {
        cursor.Integer(ref PeriodMicros);
        cursor.Integer(ref JitterMicros);
        cursor.Integer(ref LongestLatencyMicros);
        cursor.Integer(ref ReadSkewMicros);
        cursor.Integer(ref ShortestHoldMicros);
        cursor.Integer(ref LongestHoldMicros);
        cursor.Integer(ref CommandTimeoutMicros);
        if (2 <= cursor.Version)
        {
            cursor.Integer(ref StaggerMicros);
        }

        cursor.Require(
            0 < PeriodMicros && PeriodMicros % 10_000 == 0 && 0 <= JitterMicros && JitterMicros < PeriodMicros,
            ConfigurationError.BadNumber);
    }
}
