namespace Cbf.Calibration.Motors;

/// <summary>
/// A top speed that suits the floor better than the robot file's. A turn at top speed takes its part of the grip, and
/// the robot must speed up and brake on what is left. So on a slippery floor a lower limit can make a trip shorter.
/// </summary>
/// <param name="SpeedMS">The limit.</param>
/// <param name="GripMS2">The grip that it leaves.</param>
internal sealed record SuitedSpeed(double SpeedMS, double GripMS2)
{
    /// <summary>Limits are compared on a run of this length from rest to rest, as between two turns in a room.</summary>
    public const double TripM = 1.5;

    /// <summary>Roughly the share of the grip by which the firmware changes its speed.</summary>
    private const double UsedShare = 0.2;

    /// <summary>The estimate is rough, so a limit must save this share of the time to be worth naming.</summary>
    private const double LeastSaving = 0.03;

    private const double StepMS = 0.05;

    /// <summary>Null if no lower limit is clearly better.</summary>
    /// <param name="limitMS">The robot file's.</param>
    /// <param name="gripAt">The grip that a limit leaves; null if it leaves none.</param>
    public static SuitedSpeed? Find(double limitMS, Func<double, double?> gripAt)
    {
        double TimeS(double speedMS) => gripAt(speedMS) is { } grip ? TripS(speedMS, grip) : double.PositiveInfinity;
        double bestMS = Enumerable.Range(1, (int)(limitMS / StepMS))
            .Select(steps => Math.Round(steps * StepMS, 2))
            .Append(limitMS)
            .MinBy(TimeS);
        bool isBetter = TimeS(bestMS) < (1 - LeastSaving) * TimeS(limitMS);
        return isBetter && gripAt(bestMS) is { } gripMS2 ? new SuitedSpeed(bestMS, gripMS2) : null;
    }

    private static double TripS(double limitMS, double gripMS2)
    {
        double accelerationMS2 = UsedShare * gripMS2;
        double peakMS = Math.Min(limitMS, Math.Sqrt(accelerationMS2 * TripM));
        return (TripM / peakMS) + (peakMS / accelerationMS2);
    }
}
