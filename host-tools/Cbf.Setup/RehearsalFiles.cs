using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// The copies that a rehearsal writes to, so that a virtual robot's values never get into a real one's files.
/// </summary>
internal sealed class RehearsalFiles(string folder)
{
    public string Folder => folder;

    public string RobotPath => Path.Combine(folder, Examples.RobotFileName);

    public string ScenarioPath => Path.Combine(folder, Examples.ScenarioFileName);

    /// <summary>Keeps the copy of an earlier rehearsal, to go on from, unless the original has been saved since.</summary>
    public void CopyRobot(string originalPath, bool startsOver)
    {
        bool isCurrent = File.Exists(RobotPath)
            && File.GetLastWriteTimeUtc(RobotPath) >= File.GetLastWriteTimeUtc(originalPath);
        if (startsOver || !isCurrent)
        {
            AtomicFile.WriteBytes(RobotPath, File.ReadAllBytes(originalPath));
        }
    }

    /// <summary>
    /// Writes the scenario with the robot as set-up has measured it, and the virtual robot as it really is.
    /// Zones may have been saved into an earlier rehearsal's, so that is kept beside it.
    /// </summary>
    public void WriteScenario(Scenario truth, bool hasCamera, Action<string> note)
    {
        // What a plant leaves out follows the robot file, which has changed.
        PlantSpec plant = truth.Plant ?? PlantSpec.Nominal(truth.Robot);
        if (plant.Kind == PlantKind.Physical)
        {
            PhysicalRobot body = PhysicalFit.Of(plant, truth.Robot);
            plant = plant with { Chassis = body.Chassis, Motors = body.Motors };
        }

        Scenario measured = truth with { Robot = RobotFile.Load(RobotPath), Plant = plant };
        string text = ScenarioFile.ToText(
            hasCamera ? measured : measured with { PoseFixes = null },
            "What a rehearsal of cbf setup measured of a virtual robot. It is true of no real one.");
        if (File.Exists(ScenarioPath) && File.ReadAllText(ScenarioPath) != text)
        {
            string earlierPath = Path.Combine(folder, "scenario-earlier.toml");
            File.Copy(ScenarioPath, earlierPath, overwrite: true);
            note($"The last rehearsal's scenario, with any zones that you saved, is now {earlierPath}.");
        }

        AtomicFile.WriteText(ScenarioPath, text);
    }
}
