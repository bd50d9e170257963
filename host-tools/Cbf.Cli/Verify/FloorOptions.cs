using System.CommandLine;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>
/// The options by which <c>verify</c> chooses the floor and the pack. Each of them implies the physical plant.
/// </summary>
internal sealed class FloorOptions
{
    private const double SteepestDegrees = 20;

    private readonly Option<string?> floor = new("--floor")
    {
        Description = "In place of the robot's [floor]: flat, or ordinary (5 mm cables, 3 mm sills and rugs).",
        HelpName = "NAME",
    };

    private readonly Option<double?> packDrop = new("--pack-drop")
    {
        Description = "Draw packs from full to this share down. Left out, 0 on a flat floor, and on any other 0.25 "
            + "or the robot's pack_drop if that is less.",
        HelpName = "SHARE",
    };

    private readonly Option<double?> slope = new("--slope")
    {
        Description = "Tilt the floor, a different way in each run. Only a contact with no warning first then fails.",
        HelpName = "DEGREES",
    };

    public FloorOptions(Command command)
    {
        command.Add(floor);
        command.Add(packDrop);
        command.Add(slope);
    }

    private enum FloorName { Flat, Ordinary }

    /// <summary>The scenario with the floor declared in its robot's file, and on the plant that can have one.</summary>
    public Scenario Apply(Invocation cli, Scenario scenario, bool isPlantChosen)
    {
        if (cli.Get(floor) is null && cli.Get(packDrop) is null && cli.Get(slope) is null)
        {
            return scenario;
        }

        if (isPlantChosen && scenario.Plant?.Kind != PlantKind.Physical)
        {
            throw new InputException("--floor, --pack-drop and --slope need physics, so they cannot go with --plant ideal.");
        }

        RobotSpec robot = scenario.Robot;
        if (cli.Get(floor) is { } name)
        {
            bool isFlat = ExperimentOptions.Parse<FloorName>(floor, name) == FloorName.Flat;
            robot = robot with { Floor = isFlat ? new FloorSpec() : FloorSpec.Ordinary.Within(robot.Body) };
        }

        return PlantSpec.Choose(scenario with { Robot = robot }, PlantKind.Physical);
    }

    public Hardships HardshipsOf(Invocation cli, RobotSpec robot)
    {
        double drop = cli.Get(packDrop) ?? Hardships.For(robot).PackDrop, degrees = cli.Get(slope) ?? 0;
        if (!(drop >= 0 && drop <= robot.Motors.PackDrop))
        {
            throw new InputException(
                $"--pack-drop must be from 0 to the robot's pack_drop of {robot.Motors.PackDrop}, and is {drop}.");
        }

        return degrees is >= 0 and <= SteepestDegrees
            ? new Hardships(drop, double.DegreesToRadians(degrees))
            : throw new InputException($"--slope must be from 0 to {SteepestDegrees} degrees, and is {degrees}.");
    }
}
