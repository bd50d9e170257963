using System.Reflection;

namespace Cbf.Deployment;

/// <summary>A temporary copy of the firmware's sources, laid out as in the repository. Only the user can open it.</summary>
internal sealed class BuildFolder : IDisposable
{
    private BuildFolder()
    {
    }

    public string Root { get; } = Directory.CreateTempSubdirectory("cbf-build-").FullName;

    public static BuildFolder Unpack()
    {
        BuildFolder folder = new();
        Assembly assembly = typeof(BuildFolder).Assembly;
        foreach (string name in assembly.GetManifestResourceNames())
        {
            using StreamReader source = new(assembly.GetManifestResourceStream(name)!);
            folder.Write(name.Replace('\\', '/'), source.ReadToEnd());
        }

        // MSBuild and the compiler search the folders above for these. The unpacked props files end their own searches.
        folder.Write("Directory.Build.targets", "<Project />");
        folder.Write(".editorconfig", "root = true");
        return folder;
    }

    public void Write(string relativePath, string text)
    {
        string path = Path.Combine(Root, relativePath);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
    }

    public void Dispose()
    {
        try
        {
            Directory.Delete(Root, recursive: true);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A virus scanner may hold a fresh file open. A leftover in the temporary folder is no reason to lose the image.
        }
    }
}
