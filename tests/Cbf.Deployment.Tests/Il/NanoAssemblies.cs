using System.Reflection;
using Mono.Cecil;

namespace Cbf.Deployment.Tests.Il;

/// <summary>The firmware as compiled for nanoFramework, and the libraries that it may use.</summary>
internal static class NanoAssemblies
{
    /// <summary>The published mscorlib, and the declared signatures of the device packages.</summary>
    private static readonly Dictionary<string, TypeDefinition> LibraryTypes = new[] { "mscorlib.dll", "Cbf.Declarations.dll" }
        .SelectMany(file => Read("Cbf.Declarations", file).GetTypes())
        .Where(type => type.Namespace != "" || type.IsNested)
        .DistinctBy(type => type.FullName)
        .ToDictionary(type => type.FullName);

    public static ModuleDefinition Read(string project, string file) => Read(PathOf(project, file));

    public static string PathOf(string project, string file)
    {
        string configuration = typeof(NanoAssemblies).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        return Repository.PathOf($"firmware/{project}/bin/{configuration}/netnano1.0/{file}");
    }

    public static ModuleDefinition Read(string path) => ModuleDefinition.ReadModule(new MemoryStream(File.ReadAllBytes(path)));

    /// <summary>Types are matched by name alone, so that code compiled for the desktop can be judged too.</summary>
    public static Dictionary<string, TypeDefinition> With(IEnumerable<TypeDefinition> ownTypes)
    {
        Dictionary<string, TypeDefinition> all = new(LibraryTypes);
        foreach (TypeDefinition type in ownTypes)
        {
            all[type.FullName] = type;
        }

        return all;
    }
}
