using System.Diagnostics;
using System.Text.Json;

namespace Cbf.Tests;

internal static class JsonPaths
{
    public static JsonElement At(this JsonElement json, params string[] path) =>
        path.Aggregate(json, (parent, name) => parent.GetProperty(name));

    public static double Number(this JsonElement json, params string[] path) => json.At(path).GetDouble();

    /// <summary>The heading of a quaternion about the vertical.</summary>
    public static double Heading(this JsonElement quaternion) =>
        2 * Math.Atan2(quaternion.Number("z"), quaternion.Number("w"));

    /// <summary>Where a chain of ROS transforms, from the map on, puts its last frame.</summary>
    public static (double X, double Y) EndOf(IEnumerable<JsonElement> chain)
    {
        (double x, double y, double heading) = (0, 0, 0);
        foreach (JsonElement link in chain.Select(stamped => stamped.At("transform")))
        {
            (double dx, double dy, (double sin, double cos)) =
                (link.Number("translation", "x"), link.Number("translation", "y"), Math.SinCos(heading));
            (x, y, heading) =
                (x + (cos * dx) - (sin * dy), y + (sin * dx) + (cos * dy), heading + link.At("rotation").Heading());
        }

        return (x, y);
    }

    /// <summary>Runs a program that must succeed, and parses what it prints.</summary>
    public static JsonElement JsonOf(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        (Task<string> output, Task<string> error) =
            (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        Assert.True(process.ExitCode == 0, error.Result);
        return JsonSerializer.Deserialize<JsonElement>(output.Result);
    }
}
