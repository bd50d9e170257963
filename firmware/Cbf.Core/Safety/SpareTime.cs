using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// What is left of the budget from sample to duty, for the work that safety can do without: steering, and a second check.
/// The figures are the most IL instructions that each thing takes, and the budget's tests hold them to that. It counts
/// and never reads the clock, so a log replays exactly.
/// </summary>
internal sealed class SpareTime(Configuration configuration)
{
    /// <summary>The budget, less what every period does.</summary>
    private const int AtMost = 3080;

    /// <summary>What some periods must do.</summary>
    private const int RoughFloor = 420, Bursts = 650, Guidance = 320, Cut = 560, SecondPose = 500, EachMeasured = 110, EachListed = 125, EachReached = 190;

    /// <summary>What they may do.</summary>
    private const int Limits = 500, NoRow = 330, EachWeighed = 230, OneRow = 1050, TwoRows = 1600, SecondCheck = 560;

    /// <summary>A period that leaves less than this has no time for both the pace and picking obstacles, after the duties.</summary>
    private const int Comfortable = 1700;

    private readonly int _usual = AtMost
        - (configuration.Floor.IsRough ? RoughFloor : 0)
        - (0 < configuration.Timing.StaggerMicros ? Bursts : 0);
    private int _left;

    public bool IsShort => _left < Comfortable;

    /// <summary>The obstacles that the barrier has time to steer by.</summary>
    public int Rows => TwoRows <= _left ? 2 : OneRow <= _left ? 1 : 0;

    /// <param name="near">The obstacles.</param>
    /// <param name="lastPath">It tells which of them the check will have to look at.</param>
    /// <param name="bands">They tell whether the last command was cut.</param>
    /// <param name="isGuided">The command came from the mission.</param>
    public void Begin(Surroundings near, BrakingPath lastPath, SpeedBands bands, bool isGuided)
    {
        int left = _usual - EachMeasured * near.Measured - EachListed * near.Count;
        if (isGuided) { left -= Guidance; }
        if (bands.WasCut) { left -= Cut; }
        if (near.HasFormer) { left -= SecondPose; }
        float length = lastPath.Forward + lastPath.Backward;
        for (Nearby? item = near.Last; item != null; item = item.Previous)
        {
            if (item.Gap < length) { left -= EachReached; }
        }

        _left = left;
    }

    /// <summary>Rows that the command meets as it is cost little.</summary>
    public void SpendOnSteering(BarrierFilter barrier) =>
        _left -= barrier.Obstacle < 0 ? NoRow + EachWeighed * barrier.Weighed : barrier.Weighed == 1 ? OneRow : TwoRows;

    /// <summary>With no rows, the command is still held to the limits.</summary>
    public void SpendOnLimits() => _left -= Limits;

    public bool TrySpendOnSecondCheck()
    {
        _left -= SecondCheck;
        return 0 <= _left;
    }
}
