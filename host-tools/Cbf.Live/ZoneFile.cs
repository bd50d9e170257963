using System.Text;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Live;

/// <summary>
/// A keep-out that the page can edit: a disc, or a polygon. The names are those of an <c>[[obstacle]]</c> table.
/// </summary>
internal sealed record Zone
{
    /// <summary>Its place among the zones that the robot has; null for one that has just been drawn.</summary>
    public int? Index { get; init; }
    public double[]? CenterM { get; init; }
    public double? RadiusM { get; init; }
    public double[][]? PolygonM { get; init; }

    public bool IsWellFormed() => PolygonM is null
        ? IsPoint(CenterM) && RadiusM is { } radius && double.IsFinite(radius)
        : CenterM is null && RadiusM is null && PolygonM.All(IsPoint);

    public (string Key, string Literal)[] Literals() => PolygonM is null
        ? [("center_m", Literal(CenterM!)), ("radius_m", TomlLiteral.Of(RadiusM!.Value))]
        : [("polygon_m", TomlLiteral.List(PolygonM.Select(Literal)))];

    public static bool IsPoint(double[]? point) => point is { Length: 2 } && point.All(double.IsFinite);

    public static string Literal(double[] point) => TomlLiteral.Of(point[0], point[1]);
}

/// <summary>
/// A scenario's text while its zones and fence are edited. Each edit gives a new one, and only <see cref="Save"/>
/// touches the disk.
/// </summary>
internal sealed record ZoneFile
{
    private const string ListName = "obstacle", FenceKey = "fence_m";

    private ZoneFile(TomlFile toml, Encoding? encoding, string? onDisk) =>
        (Toml, Encoding, OnDisk) = (toml, encoding, onDisk);

    /// <summary>The path as the user gave it, or where the built-in scenario would be saved.</summary>
    public string Name => Toml.Name;

    public bool IsSaved { get; private init; } = true;

    public IReadOnlyList<Zone> Zones => [.. (Toml.Tree.Find(ListName)?.Items ?? []).Select(ReadZone)];

    private TomlFile Toml { get; init; }
    private Encoding? Encoding { get; }

    /// <summary>What the file held when it was last read or written; null while there is none.</summary>
    private string? OnDisk { get; init; }

    /// <param name="path">A scenario that has been found sound; null for the built-in one.</param>
    public static ZoneFile Open(string? path)
    {
        TextFile? file = path is null ? null : TextFile.Load(path, TomlFile.LargestMegabytes);
        string? text = file?.ReadAll();
        return new ZoneFile(
            TomlFile.Parse(text ?? Examples.ScenarioText, path ?? Examples.ScenarioFileName), file?.Encoding, text);
    }

    public Scenario Read() => ScenarioFile.Read(Toml);

    public ZoneFile With(IReadOnlyList<Zone?> zones)
    {
        IReadOnlyList<Zone> old = Zones;
        return Edited(TomlListUpdate.Apply(Toml, ListName, [.. zones.Select(zone => Entry(zone, old))]));
    }

    /// <param name="corners">Null leaves the fence as it is.</param>
    public ZoneFile WithFence(double[][]? corners)
    {
        if (corners is null)
        {
            return this;
        }

        if (!corners.All(Zone.IsPoint))
        {
            throw new InputException("each corner of the fence needs an x and a y.");
        }

        string[] old = [.. Member(Toml.Tree, FenceKey)?.AsArray().Select(Point).Select(Zone.Literal) ?? []];
        return Edited(TomlArrayUpdate.Apply(Toml, FenceKey, old, [.. corners.Select(Zone.Literal)]));
    }

    /// <summary>
    /// Writes the file. If someone else has changed it, this version goes into a new one beside it, which is used from
    /// then on.
    /// </summary>
    public ZoneFile Save()
    {
        string path = Name;
        if (ReadIfThere(path) != OnDisk)
        {
            path = Enumerable.Range(2, int.MaxValue - 2).Select(number => Path.ChangeExtension(Name, $"{number}.toml"))
                .First(copy => !Path.Exists(copy));
        }

        AtomicFile.WriteText(path, Toml.Text, Encoding);
        return this with { Toml = TomlFile.Parse(Toml.Text, path), OnDisk = Toml.Text, IsSaved = true };
    }

    private static string? ReadIfThere(string path) =>
        Path.Exists(path) ? TextFile.Load(path, TomlFile.LargestMegabytes).ReadAll() : null;

    private static TomlEntry Entry(Zone? zone, IReadOnlyList<Zone> old)
    {
        if (zone?.IsWellFormed() != true)
        {
            throw new InputException("a zone needs center_m and radius_m, or else polygon_m.");
        }

        Zone? before = zone.Index is { } index ? old.ElementAtOrDefault(index) : null;
        if (before is null || (before.PolygonM is null) != (zone.PolygonM is null))
        {
            return new TomlEntry(null, zone.Literals(), []);
        }

        // Only the keys that changed are rewritten, so that the others keep their spelling and comments.
        string[] changedKeys = [.. zone.Literals().Except(before.Literals()).Select(pair => pair.Key)];
        return new TomlEntry(zone.Index, zone.Literals(), changedKeys);
    }

    private static double[] Point(TomlValue pair) => [pair.AsPair().First, pair.AsPair().Second];

    private ZoneFile Edited(TomlFile edited) => edited.Text == Toml.Text ? this : this with { Toml = edited, IsSaved = false };

    private TomlValue? Member(TomlNode table, string key) =>
        table.Find(key) is { } node ? new TomlValue(Toml, node, key, key, null) : null;

    private Zone ReadZone(TomlNode table, int index) => new()
    {
        Index = index,
        CenterM = Member(table, "center_m") is { } center ? Point(center) : null,
        RadiusM = Member(table, "radius_m")?.AsNumber(),
        PolygonM = Member(table, "polygon_m")?.AsArray().Select(Point).ToArray(),
    };
}
