namespace Cbf.Deployment;

/// <summary>The published builds of nanoFramework's runtime that the libraries in Directory.Packages.props should fit.</summary>
internal static class Runtimes
{
    /// <summary>Runs on every revision of the classic ESP32, and at 240 MHz where its other images run at 160.</summary>
    public const string Classic = "ESP32_REV0";

    /// <summary>The images that have all the native code that the firmware needs.</summary>
    public static readonly string[] Targets = [Classic, "ESP32_S3_QUAD", "ESP32_S3_OCTAL"];

    /// <summary>
    /// The best first. Change them together with the libraries; docs/firmware.md has the evidence for each.
    /// The S3's builds are numbered by a counter of their own, so numbers compare only within a target.
    /// </summary>
    public static Version[] ThatShouldFit(string target) =>
        IsS3(target) ? [new(1, 17, 0, 285), new(1, 17, 0, 257)] : [new(1, 17, 0, 334)];

    public static Version Pinned(string target) => ThatShouldFit(target)[0];

    public static bool IsS3(string target) => target.Contains("_S3", StringComparison.Ordinal);
}
