using System.Text.Json;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Simulation.Campaigns;

namespace Cbf.Physics.Tests;

/// <summary>
/// Floors in scenario files, and those that verify draws. Nothing here asks the controller to hold on them.
/// </summary>
public sealed class DrawnFloorTests : IDisposable
{
    private static readonly Scenario Declared = PlantSpec.Choose(
        ScenarioFile.Default with { Robot = RobotFile.Reference with { Floor = FloorSpec.Ordinary } },
        PlantKind.Physical);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Drawn_floors_reach_what_the_file_declares_and_no_further_and_survive_being_saved()
    {
        Trail trail = Trail.Of(Declared, FirmwareConfiguration.Of(Declared).Configuration, default);
        Random random = new(1);
        Scenario[] runs =
            [.. Enumerable.Range(0, 60).Select(_ => FloorGenes.Draw(random).Apply(Declared, trail, new(0.25, 0.05), 0.92))];
        TerrainSpec[] floors = [.. runs.Select(run => run.Plant.Terrain)];

        Assert.Equal(0.005, floors.SelectMany(floor => floor.Cables).Max(cable => cable.DiameterM), 1e-12);
        Assert.Equal(0.003, floors.SelectMany(floor => floor.Sills).Max(sill => sill.HeightM), 1e-12);
        Assert.Equal(0.02, floors.SelectMany(floor => floor.Rugs).Max(rug => rug.Share), 1e-12);
        Assert.Equal(0.75, runs.Min(run => 0.92 * run.Plant.Pack.EndShare), 1e-12);
        Assert.Equal(1, runs.Max(run => run.Plant.Pack.StartShare));
        Assert.All(runs, run =>
        {
            PlantSpec saved = ScenarioFile.Read(TomlFile.Parse(ScenarioFile.ToText(run), "worst.toml")).Plant;
            Assert.Equal(run.Plant.Terrain.Cables, saved.Terrain.Cables);
            Assert.Equal(run.Plant.Terrain.Sills, saved.Terrain.Sills);
            Assert.Equal(run.Plant.Terrain.Rugs, saved.Terrain.Rugs);
            Assert.Equal((run.Plant.Terrain.Slope, run.Plant.Pack), (saved.Terrain.Slope, saved.Pack));
        });
    }

    [Fact]
    public void Most_runs_climb_a_bump_and_simulate_repeats_each_saved_setback()
    {
        string scenario = folder.Write("scenario.toml", ScenarioFile.ToText(ScenarioFile.Default with { DurationS = 4 }));
        Directory.CreateDirectory(folder.PathOf("out/setbacks"));
        string stale = folder.Write("out/setbacks/contact-1.toml", ""), notes = folder.Write("out/setbacks/notes.toml", "");
        JsonElement json =
            Run("verify", scenario, "--floor", "ordinary", "--filter", "off", "--runs", "8", "--json").Expect(1).Json;
        JsonElement floor = json.GetProperty("floor");

        Assert.InRange(floor.GetProperty("runs_over_bumps").GetInt32(), json.GetProperty("search_runs").GetInt32() / 2, 1000);
        Assert.Equal(0.25, floor.GetProperty("pack_drop").GetDouble());
        Assert.Equal((false, true), (File.Exists(stale), File.Exists(notes)));
        JsonElement first = json.GetProperty("setbacks")[0];
        Assert.Equal("contact", first.GetProperty("kind").GetString());
        Assert.InRange(Clearance(first.GetProperty("file").GetString()), -1, 0);
        Assert.Equal(json.GetProperty("min_clearance_m").GetDouble(), Clearance(json.GetProperty("worst_run").GetString()));

        double Clearance(string file) => Run("simulate", file, "--json").Json.GetProperty("min_clearance_m").GetDouble();
    }

    [Theory]
    [InlineData(true, 1.0, false)]
    [InlineData(true, 3.0, true)]
    [InlineData(true, null, true)]
    [InlineData(false, 1.0, true)]
    public void Only_on_a_slope_does_a_warning_in_time_excuse_a_contact(bool isOnSlope, double? warnedAtS, bool fails)
    {
        RunResult touched = new World(ScenarioFile.Default).Result() with { MinClearanceM = -0.001, FirstContactAtS = 2 };

        Assert.Equal(fails, (touched with { WasOnSlope = isOnSlope, FirstWarningAtS = warnedAtS }).Failed);
    }

    [Theory]
    [InlineData("--floor gravel", "flat, ordinary")]
    [InlineData("--slope 30", "0 to 20 degrees")]
    [InlineData("--slope NaN", "0 to 20 degrees")]
    [InlineData("--pack-drop 25", "pack_drop of 0.3")]
    [InlineData("--slope 3 --plant ideal", "cannot go with --plant ideal")]
    public void Verify_refuses_a_floor_that_it_cannot_draw(string options, string cause) =>
        Assert.Contains(cause, Run(["verify", .. options.Split(' ')]).Expect(2).Error);

    [Theory]
    [InlineData("[[plant.cable]]\nfrom_m = [0, 0]\nto_m = [0, 1]\ndiameter_m = 5", "half of the wheel's radius")]
    [InlineData("[[plant.cable]]\nfrom_m = [0, 1]\nto_m = [0, 1]\ndiameter_m = 0.005", "at least 1 mm")]
    [InlineData("[[plant.sill]]\nfrom_m = [0, 0]\nto_m = [0, 1]\nheight_m = 0.003", "width_m")]
    [InlineData("[[plant.rug]]\nfrom_m = [0, 0]\nto_m = [0, 1]\nwidth_m = 1\nshare = 2", "share")]
    [InlineData("[plant.slope]\nangle_rad = 3\ndownhill_rad = 0", "angle_rad")]
    [InlineData("[plant.pack]\nstart_share = 75", "a full pack is 1")]
    [InlineData("[plant.pack]\nstart_share = 1\nend_share = 0.8", "duration_s")]
    public void A_floor_that_cannot_be_is_refused_with_its_line(string plant, string cause) =>
        Assert.Matches($"bad.toml.*line \\d+.*{cause}", Simulate(plant).Expect(2).Error);

    [Fact]
    public void More_cables_than_the_limit_are_refused()
    {
        const string Cable = "[[plant.cable]]\nfrom_m = [0, 0]\nto_m = [0, 1]\ndiameter_m = 0.005\n";

        Assert.Contains("32", Simulate(string.Concat(Enumerable.Repeat(Cable, 33))).Expect(2).Error);
    }

    [Fact]
    public void A_floor_implies_the_physical_plant_and_the_ideal_one_says_that_it_leaves_it_aside()
    {
        const string Pack = "[plant.pack]\nstart_share = 1";

        Assert.Equal("physical", Simulate(Pack, "--json").Json.GetProperty("plant").GetString());
        Assert.Contains("leaves cables", Simulate($"[plant]\nkind = \"ideal\"\n{Pack}").Error);
    }

    private CliRun Simulate(string plant, params string[] options) =>
        Run(["simulate", folder.Write("bad.toml", $"{Examples.ScenarioText}\n{plant}\n"), .. options]);

    private CliRun Run(params string[] args) => CliRun.Of([.. args, "--out", folder.PathOf("out")]);
}
