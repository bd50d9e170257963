namespace Cbf.Core.Setup;

/// <summary>The command limits and the motors. A command is a speed and a spin, both in m/s: the wheels run at speed -/+ spin.</summary>
public sealed class DriveConstants
{
    public float MinSpeed;

    public float MaxSpeed, MaxSpin;

    /// <summary>Spin for each rad/s.</summary>
    public float HalfTrack;

    public float FullDutySpeed;

    /// <summary>In duty.</summary>
    public float DeadBand;

    /// <summary>A wheel settles between these multiples of its command, give or take <see cref="SpeedError"/>.</summary>
    public float LowGain, HighGain;

    /// <summary>From the dead band's tolerance and the steps of the PWM.</summary>
    public float SpeedError;

    /// <summary>The share of the way to its settled speed that a wheel covers between two timely samples.</summary>
    public float LeastResponse, MostResponse;

    public float ShortestTimeConstant;

    /// <summary>The share by which the supply can fall before the pack counts as empty.</summary>
    internal float PackDrop;

    /// <summary>The speed that the dead band stands for. A wheel runs at its supply's share of command and friction, less the friction.</summary>
    internal float Friction => FullDutySpeed * DeadBand / (1f - DeadBand);

    internal float WeakestGain => LowGain * (1f - PackDrop);

    internal void Transfer(BlobCursor cursor)
    {
        cursor.Number(ref MinSpeed);
        cursor.Positive(ref MaxSpeed);
        cursor.Positive(ref MaxSpin);
        cursor.Positive(ref HalfTrack);
        cursor.Positive(ref FullDutySpeed);
        cursor.NotNegative(ref DeadBand);
        cursor.Positive(ref LowGain);
        cursor.Positive(ref HighGain);
        cursor.NotNegative(ref SpeedError);
        cursor.NotNegative(ref LeastResponse);
        cursor.NotNegative(ref MostResponse);
        cursor.Positive(ref ShortestTimeConstant);
        if (3 <= cursor.Version)
        {
            cursor.NotNegative(ref PackDrop);
        }

        cursor.Require(MinSpeed <= 0f && DeadBand < 1f && PackDrop < 1f, ConfigurationError.BadNumber);
    }
}
