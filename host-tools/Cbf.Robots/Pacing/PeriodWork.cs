namespace Cbf.Robots;

/// <summary>How long a board takes over its costliest period, estimated or measured.</summary>
/// <param name="LatencyS">From the sample to the duties.</param>
/// <param name="JitterS">By how much the sample's time can vary.</param>
/// <param name="WholeS">All of the period's work, with the link as busy as it can be.</param>
/// <param name="IsOnWifi">The radio needs time as well.</param>
internal sealed record PeriodWork(double LatencyS, double JitterS, double WholeS, bool IsOnWifi)
{
    /// <summary>The firmware's budget in IL instructions, to which the budget's tests hold it.</summary>
    public const int InstructionsToDuty = 7000, InstructionsInPeriod = 16_000;

    /// <summary>An emulated ESP32's times, plus their largest error against a real board.</summary>
    private const double InstructionS = 1.2e-6, CallS = 40e-6;

    /// <summary>The costliest periods that were counted make one call in about 40 instructions.</summary>
    private const double InstructionsPerCall = 40;

    /// <summary>What the runtime's drivers take, as the virtual board estimates it: reading the second encoder and writing the duties.</summary>
    private const double DriversToDutyS = 0.0015;

    /// <summary>Likewise for a whole period, with the collection of garbage; and for a gyro's transfers.</summary>
    private const double DriversS = 0.0055, GyroS = 0.004;

    /// <summary>A busy link's frames are parsed before the sample, which takes this much longer than a quiet link's.</summary>
    private const double BusyLinkS = 0.005;

    /// <summary>What the radio takes to sign and send a period's telemetry; and the slack in which it takes in datagrams.</summary>
    private const double SendingS = 0.003, ListeningS = 0.01;

    /// <summary>A mean period on the example takes a little under this share of the costliest.</summary>
    private const double OrdinaryShare = 0.8;

    /// <summary>The estimate for an ESP32 that uses up the budget.</summary>
    public static PeriodWork Estimated(bool hasGyro, bool isOnWifi) => new(
        EstimatedLatencyS,
        BusyLinkS,
        InterpretingS(InstructionsInPeriod) + DriversS + (hasGyro ? GyroS : 0) + (isOnWifi ? SendingS : 0),
        isOnWifi);

    /// <summary>The work of a board on which these times were measured. Its link's is scaled from the estimate.</summary>
    public static PeriodWork Measured(double latencyS, double jitterS, double wholeS, bool isOnWifi) =>
        new(latencyS, Math.Max(jitterS, BusyLinkS * latencyS / EstimatedLatencyS), wholeS, isOnWifi);

    private static double EstimatedLatencyS => InterpretingS(InstructionsToDuty) + DriversToDutyS;

    /// <summary>How many times as long the board takes as the estimate.</summary>
    private double Slowness => LatencyS / EstimatedLatencyS;

    /// <summary>The shortest period that holds the work.</summary>
    /// <param name="waitS">For how long the duties can wait for the last burst to end.</param>
    public double PeriodS(double waitS)
    {
        // A busy link delays the sample, which takes that much off the wait.
        double quietS = WholeS - (Slowness * BusyLinkS);
        double periodS = Math.Max(WholeS, quietS + waitS);

        // The radio need not listen in the costliest periods, but an ordinary one must leave it time.
        return IsOnWifi ? Math.Max(periodS, (OrdinaryShare * WholeS) + (Slowness * ListeningS)) : periodS;
    }

    public PeriodWork Times(double factor) => new(factor * LatencyS, factor * JitterS, factor * WholeS, IsOnWifi);

    private static double InterpretingS(int instructions) => instructions * (InstructionS + (CallS / InstructionsPerCall));
}
