namespace Cbf.Tests;

/// <summary>Programs that some tests need beside the SDK. Without one, such a test is skipped.</summary>
internal static class Prerequisite
{
    /// <summary>The full path of a program on the PATH. Call it from a skippable test.</summary>
    public static string Program(string name)
    {
        string path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);
        Skip.If(path is null, $"{name} is not installed");
        return path;
    }
}
