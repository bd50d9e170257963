using System.Globalization;
using System.Text.RegularExpressions;

namespace Cbf.Deployment;

/// <summary>The runtime on a board, as nanoff's device details tell of it. What they do not tell is null or empty.</summary>
internal sealed partial record BoardRuntime(string? Target, Version? Version, IReadOnlyList<BoardRuntime.Library> Libraries)
{
    public static BoardRuntime Parse(IEnumerable<string> details)
    {
        string text = string.Join('\n', details);
        Match target = TargetLine().Match(text);
        return new BoardRuntime(
            target.Success ? target.Groups[1].Value : null,
            VersionIn(VersionLine().Match(text).Groups[1]),
            [.. LibraryLine().Matches(text).Select(LibraryIn)]);
    }

    public Library? Find(string name) => Libraries.FirstOrDefault(library => library.Name == name);

    private static Library LibraryIn(Match line) => new(
        line.Groups[1].Value,
        VersionIn(line.Groups[2]),
        uint.Parse(line.Groups[3].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture));

    private static Version? VersionIn(Group text) => Version.TryParse(text.Value, out Version? version) ? version : null;

    [GeneratedRegex(@"^ *Target: +(\w+)", RegexOptions.Multiline)]
    private static partial Regex TargetLine();

    [GeneratedRegex(@"CLR Version: +([\d.]+)")]
    private static partial Regex VersionLine();

    [GeneratedRegex(@"(\S+) v([\d.]+), checksum 0x([0-9A-F]{8})")]
    private static partial Regex LibraryLine();

    /// <summary>The native half of an assembly. Its version is not the package's.</summary>
    internal sealed record Library(string Name, Version? Version, uint Checksum);
}
