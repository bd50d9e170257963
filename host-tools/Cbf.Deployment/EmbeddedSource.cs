using System.Security.Cryptography;
using Cbf.Radio;

namespace Cbf.Deployment;

/// <summary>
/// A generated class that puts data into an image. Only numbers reach its text, so nothing that a user has written can
/// become code. Cbf.Declarations has the signatures.
/// </summary>
internal sealed record EmbeddedSource(string ClassName, params string[] Members)
{
    /// <summary>
    /// A board uses only what it stored under the image's stamp. A unique image has a random one. Otherwise it follows
    /// from the blob, so that the same files give the same image.
    /// </summary>
    public static EmbeddedSource Configuration(byte[] blob, bool isUnique)
    {
        const int StampBytes = 8;
        byte[] stamp = isUnique ? RandomNumberGenerator.GetBytes(StampBytes) : SHA256.HashData(blob)[..StampBytes];
        return new("EmbeddedConfiguration", Bytes("Blob", blob), Text("Stamp", Convert.ToHexStringLower(stamp)));
    }

    public static EmbeddedSource Network(WifiSettings? wifi) => new(
        "EmbeddedNetwork",
        wifi is null ? "public static byte[]? Key() => null;" : Bytes("Key", wifi.Key.Bytes),
        Bytes("Robot", wifi is null ? [] : RobotName.Number(wifi.RobotName)),
        Text("Name", wifi?.Network ?? ""),
        Text("Password", wifi?.Password ?? ""));

    /// <summary>An array's bytes stay in flash until its expression runs, so only one run is on the heap at a time.</summary>
    public static EmbeddedSource Recording(RecordedRun[] runs) => new(
        "Recording",
        $"public static int Count() => {runs.Length};",
        ByIndex("string Name", runs.Select(run => Literal(run.Name))),
        ByIndex("byte[] Blob", runs.Select(run => Literal(run.Blob))),
        ByIndex("byte[] Steps", runs.Select(run => Literal(run.Steps))));

    public static string Bytes(string method, byte[] data) => $"public static byte[] {method}() => {Literal(data)};";

    public string In(string project) =>
        $"namespace {project};\n\ninternal static class {ClassName}\n{{\n    {string.Join("\n    ", Members)}\n}}\n";

    private static string Literal(byte[] data) => $"new byte[] {{ {string.Concat(data.Select(value => $"{value}, "))}}}";

    private static string Literal(string text) => $"\"{string.Concat(text.Select(letter => $"\\u{(int)letter:X4}"))}\"";

    private static string Text(string method, string text) => $"public static string {method}() => {Literal(text)};";

    private static string ByIndex(string method, IEnumerable<string> values) =>
        $"public static {method}(int index) => index switch {{ {string.Concat(values.Select((value, i) => $"{i} => {value}, "))}_ => null! }};";
}
