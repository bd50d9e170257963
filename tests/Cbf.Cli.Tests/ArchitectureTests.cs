using System.Reflection;
using System.Text.RegularExpressions;
using Cbf.Robots;
using Cbf.Simulation;
using Mono.Cecil;

namespace Cbf.Cli.Tests;

[Trait("Tier", "quick")]
public class ArchitectureTests
{
    private const string Controller = "Cbf.Core";

    [Fact]
    public void Each_project_uses_only_what_the_architecture_page_allows_it()
    {
        string[][] rows =
        [
            .. File.ReadLines(Repository.PathOf("docs/architecture.md")).Where(line => line.StartsWith("| `Cbf.", StringComparison.Ordinal))
                .Select(line => line.Split('|')).Select(cells => Regex.Matches(cells[1] + cells[3], "`(.+?)`").Select(match => match.Groups[1].Value).ToArray()),
        ];
        string[] projects = [.. rows.Select(row => row[0])];
        Assert.Equal(Directory.GetDirectories(Repository.PathOf("host-tools")).Select(Path.GetFileName).Except(["Cbf.Cli"]).Append("Cbf.Core").Order(), projects.Order());

        foreach ((int index, string[] row) in rows.Index())
        {
            // Only rows further up may be named, so there is no cycle.
            Assert.Empty(row[1..].Except(projects[..index]));
            IEnumerable<string> used = Assembly.Load(row[0]).GetReferencedAssemblies().Select(name => name.Name).Where(name => name.StartsWith("cbf", StringComparison.OrdinalIgnoreCase));
            Assert.All(used, name => Assert.True(row.Contains(name), $"{row[0]} uses {name}"));
        }
    }

    [Fact]
    public void The_plants_and_the_referee_share_no_code_with_the_controller()
    {
        using ModuleDefinition simulation = ReadSimulation();
        CodeReach reach = ReachOfPlantsAndReferee(simulation);

        Assert.Contains(reach.Types, type => type.Name == "RigidBody");

        // An enum holds no code. A robot's description names some of the controller's, such as the kind of gyro.
        Assert.All(reach.Types.Where(type => IsOfController(type) && !type.IsEnum), type => Assert.Fail(reach.WayTo(type)));
    }

    /// <summary>The compiler copies a constant's value, and leaves no trace of where it came from.</summary>
    [Fact]
    public void Nor_do_their_sources_name_a_constant_of_the_controller()
    {
        using ModuleDefinition simulation = ReadSimulation();
        string[] files =
        [
            .. ReachOfPlantsAndReferee(simulation).Types
                .Where(type => type.Module == simulation)
                .SelectMany(SourceFiles)
                .Distinct(),
        ];

        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.DoesNotMatch(@"\bCore\b", File.ReadAllText(file)));
    }

    [Fact]
    public void A_bench_is_seen_to_reach_the_controller()
    {
        using ModuleDefinition simulation = ReadSimulation();
        CodeReach reach = new([simulation.GetType(typeof(DirectBench).FullName)]);

        // The bench never names this type. It is several calls deep in the controller.
        Assert.Contains(reach.Types.Where(IsOfController), type => type.Name == "HoldCheck");
    }

    private static ModuleDefinition ReadSimulation()
    {
        DefaultAssemblyResolver resolver = new();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        ReaderParameters reading = new() { AssemblyResolver = resolver, ReadSymbols = true };
        return ModuleDefinition.ReadModule(typeof(Plant).Assembly.Location, reading);
    }

    private static CodeReach ReachOfPlantsAndReferee(ModuleDefinition simulation)
    {
        TypeDefinition[] roots =
        [
            simulation.GetType(typeof(Plant).FullName),
            simulation.GetType(typeof(Ground).FullName),
            .. simulation.Types.Where(type => SourceFiles(type).Any(IsInPhysics)),
        ];

        // A plant may take the reference robot's file. Its reader warns of a robot that the controller cannot steer.
        return new CodeReach(roots, dataSource: typeof(RobotFile));
    }

    private static bool IsInPhysics(string file) => Regex.IsMatch(file, @"Cbf\.Simulation[/\\]Physics[/\\]");

    private static bool IsOfController(TypeDefinition type) => type.Module.Assembly.Name.Name == Controller;

    private static IEnumerable<string> SourceFiles(TypeDefinition type) =>
        type.Methods.SelectMany(method => method.DebugInformation.SequencePoints).Select(point => point.Document.Url);
}
