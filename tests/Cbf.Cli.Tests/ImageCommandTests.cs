using Cbf.Core.Safety;
using Cbf.Robots;

namespace Cbf.Cli.Tests;

/// <summary>What <c>build</c> and <c>flash</c> refuse before they need a package or a board.</summary>
public class ImageCommandTests
{
    [Theory]
    [InlineData(FilterMode.Off, false)]
    [InlineData(FilterMode.Paper, false)]
    [InlineData(FilterMode.Guarded, true)]
    public void A_weakened_filter_never_gets_into_an_image(FilterMode filter, bool withoutLag)
    {
        using ScratchFolder folder = new();
        string scenario = folder.PathOf("weak.toml");
        ScenarioFile.Write(scenario, ScenarioFile.Default with { Filter = filter, Without = withoutLag ? [MarginTerm.Lag] : [] });

        Assert.Contains("weak.toml: this scenario weakens", CliRun.Of("build", scenario, "--out", folder.PathOf("out")).Expect(2).Error);
        Assert.False(Directory.Exists(folder.PathOf("out")));
    }

    [Theory]
    [InlineData("build a.toml --self-test", "takes no scenario")]
    [InlineData("build absent.toml", "absent.toml: there is no such file")]
    [InlineData("flash --port COM999", "there is no serial port 'COM999'")]
    [InlineData("flash --port COM999 --runtime-version 1.17", "four numbers")]
    [InlineData("flash --port COM999 --runtime-target ESP32_C3", "must be one of ESP32_REV0")]
    [InlineData("flash --port udp://127.0.0.1:9", "Flashing needs a cable")]
    public void Bad_arguments_exit_with_2(string arguments, string message) =>
        Assert.Contains(message, CliRun.Of(arguments.Split(' ')).Expect(2).Error);
}
