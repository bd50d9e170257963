using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Cli;

/// <summary>The scenario that a command line names, or else the built-in one, with a warning where that is unlikely to be what was meant.</summary>
internal static class GivenScenario
{
    public static Scenario Load(Invocation cli, string? path) => Read(cli, path is null ? null : TomlFile.Load(path, cli.Warn));

    public static Scenario Read(Invocation cli, TomlFile? file)
    {
        if (file is null)
        {
            WarnIfPassedOver(cli, Examples.ScenarioFileName);
            return ScenarioFile.Default;
        }

        Scenario scenario = ScenarioFile.Read(file, cli.Warn);
        double clearanceM = new Ground(scenario).ClearanceM(scenario.Start.XM, scenario.Start.YM);
        if (clearanceM < 0)
        {
            cli.Warn(new InputWarning(
                file.Name, null, $"at the start the body is {Words.Millimetres(-clearanceM)} mm into an obstacle or past the fence. The guarantee needs a clear start."));
        }

        MissionWarnings.Give(cli, file.Name, scenario);
        return scenario;
    }

    public static void WarnOfLoop(Invocation cli, TomlFile? file, RobotSpec robot, bool isOnWifi)
    {
        if (file is not null && LoopAdvice.WarningFor(robot, isOnWifi) is { } warning)
        {
            cli.Warn(new InputWarning(file.Name, null, warning));
        }
    }

    /// <summary>Someone who has edited the files of <c>cbf init</c> would take the verdict for one on their own robot.</summary>
    public static void WarnIfPassedOver(Invocation cli, string fileName)
    {
        if (File.Exists(fileName))
        {
            cli.Warn($"this uses the built-in example. To use this folder's {fileName}, name it.");
        }
    }
}
