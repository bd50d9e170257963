using System.Text.Json;
using Cbf.Robots;

namespace Cbf.Setup.Tests;

/// <summary>A folder as <c>cbf init</c> leaves it, and runs of <c>cbf setup</c> on its virtual robot.</summary>
internal sealed class SetupBench : IDisposable
{
    /// <summary>In place of a kit's name: the robot with the heartbeat circuit.</summary>
    public const string Reference = "reference";

    private readonly ScratchFolder folder = new();
    private readonly string plantKind;

    /// <param name="kit">Or <see cref="Reference"/>.</param>
    /// <param name="plant">The keys of a <c>[plant]</c> table.</param>
    /// <param name="plantKind">For <c>--plant</c>.</param>
    public SetupBench(string kit, string plant = "", string plantKind = "physical")
    {
        this.plantKind = plantKind;
        CliRun.Of("init", folder.Root, "--kit", kit == Reference ? "n20" : kit).Expect(0);
        if (kit == Reference)
        {
            File.WriteAllText(RobotPath, Examples.RobotText);
        }

        File.AppendAllText(ScenarioPath, plant == "" ? "" : $"\n[plant]\n{plant}\n");
    }

    public string RobotPath => folder.PathOf("robot.toml");

    public string ScenarioPath => folder.PathOf("scenario.toml");

    public string ProgressPath => folder.PathOf("out/setup-progress-virtual.toml");

    public RobotSpec Robot => RobotFile.Load(RobotPath);

    public static string[] Statuses(CliRun run) =>
        [.. Steps(run).Select(step => step.GetProperty("status").GetString()!)];

    public static string[] Resumed(CliRun run) =>
        [.. from step in Steps(run)
            where step.GetProperty("resumed").GetBoolean()
            select step.GetProperty("name").GetString()!];

    /// <summary>The step at which the run failed or waits, and what it said.</summary>
    public static (string Step, string Finding) Stop(CliRun run)
    {
        JsonElement step =
            Assert.Single(Steps(run), step => step.GetProperty("status").GetString() is "failed" or "waiting");
        return (step.GetProperty("name").GetString()!, step.GetProperty("finding").GetString()!);
    }

    /// <summary>The path of a file that a guided rehearsal writes.</summary>
    public string Rehearsed(string name) => folder.PathOf($"out/rehearsal/{name}");

    public string Write(string name, string text) => folder.Write(name, text);

    public void EditRobot(string old, string edited)
    {
        Assert.Contains(old, File.ReadAllText(RobotPath));
        File.WriteAllText(RobotPath, File.ReadAllText(RobotPath).Replace(old, edited, StringComparison.Ordinal));
    }

    public string[] Arguments(params string[] flags) =>
        ["setup", ScenarioPath, "--virtual", "--plant", plantKind, "--out", folder.PathOf("out"), "--json", .. flags];

    public CliRun Run(params string[] flags) => CliRun.Of(Arguments(flags));

    public void Dispose() => folder.Dispose();

    private static JsonElement.ArrayEnumerator Steps(CliRun run) => run.Json.GetProperty("steps").EnumerateArray();
}
