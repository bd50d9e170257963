using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// What is left of the budget from sample to duty, for the work that safety can do without: steering, and a second check.
/// It counts and never reads the clock, so a log replays exactly.
/// </summary>
/// <remarks>
/// The weights are in IL instructions, but they are no bounds: they were tuned until whole periods fitted the budget.
/// The budget's tests hold only those totals, and no single weight. Larger ones make the robot steer less often.
/// </remarks>
internal sealed class SpareTime(Configuration configuration)
{
    /// <summary>The budget, less what every period does.</summary>
    private const int AtMost = 3030;

    /// <summary>What a robot pays each period if it declares a rough floor, and if its wheels are driven by bursts.</summary>
    private const int RoughFloor = 420, Bursts = 650;

    /// <summary>What a period pays for following the mission, for a command that was cut, and for a pose in doubt.</summary>
    private const int Guidance = 320, Cut = 560, SecondPose = 500;

    /// <summary>What it pays for each obstacle that is measured, that is listed, and that the braking path can reach.</summary>
    private const int EachMeasured = 110, EachListed = 125, EachReached = 190;

    /// <summary>Steering that leaves the command as it is, and each obstacle that it weighs for that.</summary>
    private const int NoRow = 330, EachWeighed = 230;

    /// <summary>Steering that changes the command, with one obstacle as a row of the barrier's program, and with two.</summary>
    private const int OneRow = 1050, TwoRows = 1600;

    /// <summary>Holding a command to its limits in place of steering, and checking a milder one after a refusal.</summary>
    private const int Limits = 500, SecondCheck = 560;

    /// <summary>A period that leaves less than this has no time for both the pace and picking obstacles, after the duties.</summary>
    private const int Comfortable = 1700;

    private readonly int _usual = AtMost
        - (configuration.Floor.IsRough ? RoughFloor : 0)
        - (0 < configuration.Timing.StaggerMicros ? Bursts : 0);
    private int _left;

    /// <summary>The obstacles within this were paid for as the period began.</summary>
    private float _lastLength;

    public bool IsShort => _left < Comfortable;

    /// <summary>The obstacles that the barrier has time to steer by.</summary>
    public int Rows
    {
        get
        {
            if (TwoRows <= _left) { return 2; }
            return OneRow <= _left ? 1 : 0;
        }
    }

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
        float length = _lastLength = lastPath.Forward + lastPath.Backward;
        for (Nearby? item = near.Last; item != null; item = item.Previous)
        {
            if (item.Gap < length) { left -= EachReached; }
        }

        _left = left;
    }

    public void SpendOnSteering(BarrierFilter barrier)
    {
        if (barrier.Obstacle < 0) { _left -= NoRow + EachWeighed * barrier.Weighed; }
        else { _left -= barrier.Weighed == 1 ? OneRow : TwoRows; }
    }

    /// <summary>With no rows, the command is still held to the limits.</summary>
    public void SpendOnLimits() => _left -= Limits;

    /// <summary>The refused path may reach obstacles that the last period's did not. The second check looks at each again.</summary>
    public bool TrySpendOnSecondCheck(Surroundings near, BrakingPath refusedPath)
    {
        _left -= SecondCheck;
        if (_left < 0) { return false; }

        float length = refusedPath.Forward + refusedPath.Backward;
        for (Nearby? item = near.Last; item != null; item = item.Previous)
        {
            if (item.Gap < length) { _left -= item.Gap < _lastLength ? EachReached : 2 * EachReached; }
        }

        return 0 <= _left;
    }
}
