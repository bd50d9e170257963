using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using System.Text.Json;
using Cbf.Robots;
using Mono.Cecil;

namespace Cbf.Budget.Tests;

/// <summary>
/// A second copy of the project's assemblies in which the firmware counts its instructions. Its Cbf.Core is the one
/// that was compiled for nanoFramework. Its drivers are the virtual board's, whose IL a test compares with the image's.
/// </summary>
internal sealed class CountedFirmware : AssemblyLoadContext
{
    private static readonly Lazy<CountedFirmware> Instance = new(() => new CountedFirmware());
    private static readonly Assembly Tests = typeof(CountedFirmware).Assembly;
    private static readonly Lock OneAtATime = new();

    private readonly Probes _probes = new();
    private readonly Type _twin;

    private CountedFirmware()
    {
        Assembly core = Add(CountedCore());
        Add(CountedBoard());
        Assembly tests = LoadFromAssemblyName(Tests.GetName());
        tests.GetType(typeof(Meter).FullName!)!.GetMethod(nameof(Meter.Learn))!
            .Invoke(null, [JsonSerializer.Serialize(_probes.Blocks)]);
        _twin = tests.GetType(typeof(CountedFirmware).FullName!)!;

        // nanoCLR runs these as it boots, where the desktop would wait for their first use.
        Array.ForEach(core.GetTypes(), type => RuntimeHelpers.RunClassConstructor(type.TypeHandle));
    }

    public static Measurement Measure(Workload workload) => Ask<Measurement>(nameof(MeasureInside), workload);

    /// <summary>What the timing step of set-up finds on this firmware.</summary>
    public static PeriodWork TimeAsSetupDoes(Workload workload) => Ask<PeriodWork>(nameof(TimeInside), workload);

    /// <summary>An assembly as it was compiled for nanoFramework.</summary>
    public static ModuleDefinition ReadNano(string project, string file)
    {
        string configuration = Tests.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        return Read(Repository.PathOf($"firmware/{project}/bin/{configuration}/netnano1.0/{file}"));
    }

    public static ModuleDefinition ReadDesktop(string name) => Read(DesktopPath(name));

    public static IEnumerable<MethodDefinition> Methods(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody);

    /// <summary>Names a method alike in both builds, whose parameters' types may come from different libraries.</summary>
    public static string Key(MethodReference method) =>
        $"{method.DeclaringType.FullName}.{method.Name}({string.Join(", ", method.Parameters.Select(each => each.Name))})";

    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name!.StartsWith("Cbf.", StringComparison.Ordinal) ? LoadFromAssemblyPath(DesktopPath(assemblyName.Name)) : null;

    /// <summary>The two copies share no types, so the question and the answer cross as text.</summary>
    private static T Ask<T>(string method, Workload workload)
    {
        lock (OneAtATime)
        {
            object?[] question = [JsonSerializer.Serialize(workload)];
            object? answer = Instance.Value._twin.GetMethod(method, BindingFlags.NonPublic | BindingFlags.Static)!
                .Invoke(null, BindingFlags.DoNotWrapExceptions, null, question, null);
            return JsonSerializer.Deserialize<T>((string)answer!)!;
        }
    }

    private static string TimeInside(string workload) =>
        JsonSerializer.Serialize(Meter.TimeAsSetupDoes(JsonSerializer.Deserialize<Workload>(workload)!));

    private static string MeasureInside(string workload) =>
        JsonSerializer.Serialize(Meter.Measure(JsonSerializer.Deserialize<Workload>(workload)!));

    private static string DesktopPath(string name) => Path.Combine(AppContext.BaseDirectory, name + ".dll");

    private static ModuleDefinition Read(string path)
    {
        DefaultAssemblyResolver resolver = new();
        resolver.AddSearchDirectory(Path.GetDirectoryName(path));
        return ModuleDefinition.ReadModule(
            new MemoryStream(File.ReadAllBytes(path)),
            new ReaderParameters(ReadingMode.Immediate) { AssemblyResolver = resolver });
    }

    /// <summary>Binds the device's assembly to the desktop's libraries, or to a stand-in from this assembly.</summary>
    private static void Retarget(ModuleDefinition core)
    {
        IMetadataScope standIns = core.ImportReference(typeof(Meter)).Scope;
        AssemblyNameReference facade = AssemblyNameReference.Parse("mscorlib, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089");
        core.AssemblyReferences.Add(facade);
        foreach (TypeReference type in core.GetTypeReferences().Where(type => !type.IsNested))
        {
            type.Scope = Tests.GetType(type.FullName) is null ? facade : standIns;
        }

        core.Assembly.CustomAttributes.Clear();
        ModuleDefinition twin = ReadDesktop(core.Assembly.Name.Name);
        foreach (CustomAttribute friend in twin.Assembly.CustomAttributes.Where(each => each.AttributeType.Name == nameof(InternalsVisibleToAttribute)))
        {
            CustomAttribute copy = new(core.ImportReference(typeof(InternalsVisibleToAttribute).GetConstructors()[0]));
            copy.ConstructorArguments.Add(new(core.TypeSystem.String, friend.ConstructorArguments[0].Value));
            core.Assembly.CustomAttributes.Add(copy);
        }
    }

    private ModuleDefinition CountedCore()
    {
        ModuleDefinition core = ReadNano("Cbf.Core.Nano", "Cbf.Core.dll");
        foreach (MethodDefinition method in Methods(core))
        {
            bool isLink = method.DeclaringType.Namespace == "Cbf.Core.Link" || method.DeclaringType.Name == "Crc32";
            _probes.Insert(method, isLink ? Part.Link : Part.Controller, _ => false);
        }

        Retarget(core);
        return core;
    }

    private ModuleDefinition CountedBoard()
    {
        ModuleDefinition board = ReadDesktop("Cbf.VirtualBoard");
        HashSet<string> inImage = [.. ReadNano("Cbf.Esp32", "Cbf.Esp32.exe").GetTypes().SelectMany(type => type.Methods).Select(Key)];
        foreach (MethodDefinition method in Methods(board).Where(method => inImage.Contains(Key(method))))
        {
            _probes.Insert(method, Part.Drivers, callee => callee is MethodDefinition && !inImage.Contains(Key(callee)));
        }

        return board;
    }

    private Assembly Add(ModuleDefinition module)
    {
        using MemoryStream bytes = new();
        module.Write(bytes);
        bytes.Position = 0;
        return LoadFromStream(bytes);
    }
}
