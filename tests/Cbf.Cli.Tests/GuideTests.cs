using System.Text;
using System.Text.RegularExpressions;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Cli.Tests;

/// <summary>Follows docs/guide.md in an empty folder.</summary>
public class GuideTests
{
    [Fact]
    public void Every_command_of_the_guide_runs_in_its_order()
    {
        string[] commands =
            [.. File.ReadLines(Repository.PathOf("docs/guide.md")).Where(line => line.StartsWith("cbf ", StringComparison.Ordinal))];
        Assert.Equal(["init", "flash", "setup", "live", "setup", "live"], commands.Select(command => command.Split(' ')[1]));

        using ScratchFolder folder = new();
        CliRun Run(string command, string input = "") =>
            CliRun.InProcessOfItsOwn(folder.Root, command.Split(' ')[1..], Encoding.UTF8.GetBytes(input));
        Run(commands[0]).Expect(0);
        string robot = File.ReadAllText(folder.PathOf("robot.toml"));

        // Nothing stands in for a real board's ports, so these get as far as looking for one.
        foreach (string command in commands[1..4])
        {
            CliRun refused = Run(Regex.Replace(command, @" --port \S+", "") + " --port no-such-port").Expect(2);
            Assert.Contains("no-such-port", refused.Error + refused.Output);
        }

        Assert.Contains("Set-up is complete.", Run(commands[4], RehearsalsAnswers(folder)).Expect(0).Output);
        Assert.Contains("Using the camera of cbf setup", Run($"{commands[5]} --no-browser --duration 1").Expect(0).Error);
        Assert.Equal(robot, File.ReadAllText(folder.PathOf("robot.toml")));
        Assert.False(File.Exists(folder.PathOf("camera.toml")));
    }

    /// <summary>What a reader types, with the lengths that the questions show.</summary>
    private static string RehearsalsAnswers(ScratchFolder folder)
    {
        Scenario scenario = ScenarioFile.Load(folder.PathOf("scenario.toml"));
        Studio floor = Studio.Scattered(TrackerSpec.Unmeasured, scenario, scenario.Seed);
        IEnumerable<double> lengthsM =
            TrackerSpec.UsualPairs.Select(pair => floor.LengthM(pair.From, pair.To)).Prepend(floor.RobotHeightM);
        string lengths = string.Concat(lengthsM.Select(metres => $"{1000 * metres:F0} mm\n"));
        return $"yes\nf\nf\n7 cm\nyes\nyes\n{lengths}yes\n1200 mm\nyes\nyes\n";
    }
}
