using Cbf.Core.Supervision;

namespace Cbf.VirtualBoard;

/// <summary>
/// The time that a chip of a given slowness takes over the firmware's own instructions. The ranges run from a mean
/// period on the example to a costly one in a crowd, as the budget's tests count them at the estimated rates.
/// </summary>
internal sealed class Interpreter(double slowness, Random random)
{
    /// <summary>A loop that is not running neither steers nor checks, and so does about this share of the work.</summary>
    private const double IdleShare = 0.5;

    private double _share = IdleShare;

    /// <summary>Parsing frames, and the drivers' own code.</summary>
    public long BeforeSampleMicros() => Draw(2000, 5000);

    public long StepMicros(State state)
    {
        _share = state == State.Running ? 1 : IdleShare;
        return Draw(10_500, 13_500);
    }

    /// <summary>The telemetry, and looking ahead.</summary>
    public long AfterDutiesMicros() => Draw(10_000, 13_000);

    private long Draw(int least, int most) => (long)(slowness * _share * random.Next(least, most));
}
