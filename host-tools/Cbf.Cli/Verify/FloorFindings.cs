using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>The floors and packs that a campaign drew, and how much of them its runs met.</summary>
internal sealed class FloorFindings(FloorSpec floor, Hardships hardships, RunSet all)
{
    public object Fields => new
    {
        floor.BumpM,
        floor.RugShare,
        hardships.PackDrop,
        hardships.SlopeRad,
        all.BumpsCrossed,
        all.RunsOverBumps,
        all.UnwarnedContacts,
    };

    public IEnumerable<string> Details()
    {
        if (floor.BumpM > 0)
        {
            yield return $"The floors had cables of up to {Words.Millimetres(floor.BumpM)} mm and sills of up to "
                + $"{Words.Millimetres(FloorGenes.SillShare * floor.BumpM)} mm. "
                + $"A wheel climbed one {all.BumpsCrossed:N0} times, in {all.RunsOverBumps:N0} of {all.Runs:N0} runs.";
        }

        if (floor.RugShare > 0)
        {
            yield return $"Half of the floors had a rug, on which a wheel was up to {100 * floor.RugShare:0.#} % smaller.";
        }

        if (hardships.PackDrop > 0)
        {
            yield return $"The packs were from full to {100 * hardships.PackDrop:0.#} % down.";
        }

        if (hardships.SlopeRad > 0)
        {
            yield return $"The slope was {double.RadiansToDegrees(hardships.SlopeRad):0.##} degrees. "
                + "The guarantee does not hold on a slope, so only a contact with no warning first counts as a failure.";
        }
    }
}
