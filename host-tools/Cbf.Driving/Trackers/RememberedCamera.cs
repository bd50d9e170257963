using Cbf.Files;
using Cbf.Vision;

namespace Cbf.Driving;

/// <summary>The camera that set-up used, as a file beside the scenario keeps it.</summary>
/// <param name="FilePath">Of that file.</param>
/// <param name="Source">As <c>--camera</c> gives it.</param>
internal sealed record RememberedCamera(string FilePath, string Source, string TrackerPath)
{
    /// <summary>In place of a source: the robot is to do without a camera.</summary>
    public const string None = "none";

    private const int Format = 1;
    private const string FileName = "camera.toml", TrackerName = "tracker.toml";
    private const string FormerTrackerName = "tracker-before-setup.toml";

    /// <summary>
    /// Null if the folder has none, or one for the other kind of robot: a virtual camera films no real one.
    /// </summary>
    public static RememberedCamera? Find(string folder, bool isVirtualRobot)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        TomlTable root = TomlFile.Load(path).Root(Format, "source", "tracker");
        string source = root["source"].AsString();
        return (source == RobotCamera.VirtualSource) == isVirtualRobot
            ? new RememberedCamera(path, source, Path.Combine(folder, root["tracker"].AsString()))
            : null;
    }

    /// <summary>Writes both files, and gives the tracker file's path.</summary>
    public static string Save(string folder, string source, TrackerSpec spec)
    {
        string path = Path.Combine(folder, FileName);
        string trackerPath = Path.Combine(folder, TrackerName);
        if (File.Exists(trackerPath) && !File.Exists(path))
        {
            // No set-up has written it, so it may hold someone's measurements.
            File.Copy(trackerPath, Path.Combine(folder, FormerTrackerName), overwrite: true);
        }

        AtomicFile.WriteText(trackerPath, TrackerFile.Text(spec));
        AtomicFile.WriteText(path, $"""
            # The camera that cbf setup used. It gives the pose fixes for this folder's scenarios,
            # unless --camera says otherwise.
            format = {Format}
            source = {TomlLiteral.Of(source)}
            tracker = {TomlLiteral.Of(TrackerName)}

            """);
        return trackerPath;
    }
}
