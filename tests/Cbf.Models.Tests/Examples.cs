using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;

namespace Cbf.Models.Tests;

internal static class Examples
{
    public static readonly SearchOptions OnePerCent = new() { RelativeTolerance = 0.01 };

    public static Model Load(string name) => ModelFile.Read(TomlFile.Load(Repository.PathOf($"examples/models/{name}.toml")));

    public static Condition Named(string name) => Condition.All.Single(condition => condition.Name == name);
}
