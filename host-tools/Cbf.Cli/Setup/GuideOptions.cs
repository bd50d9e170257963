using System.CommandLine;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Setup;
using Cbf.Vision;

namespace Cbf.Cli;

/// <summary>The options of a guided set-up, which measures the body and the wheels, and surveys a camera's floor.</summary>
internal sealed class GuideOptions
{
    private readonly Option<string?> camera = new("--camera")
    {
        Description = $"Measure with this camera, or with a tape if it is '{RememberedCamera.None}'. "
            + $"{CameraOptions.Sources} At a terminal, it is asked for.",
        HelpName = "SOURCE",
    };

    private readonly Option<PaperSize> paper = new("--paper")
    {
        Description = "For the markers: a4, letter or a3. [default: a4]",
        HelpName = "SIZE",
    };

    public GuideOptions(Command command) => Array.ForEach<Option>([camera, paper], command.Add);

    public bool IsGiven(Invocation cli) => cli.Get(camera) is not null;

    /// <summary>The camera that is given, remembered or asked for. Null for none.</summary>
    public string? Source(Invocation cli, string homeFolder, bool isVirtual)
    {
        string source = cli.Get(camera) ?? RememberedCamera.Find(homeFolder, isVirtual)?.Source ?? Ask(cli, isVirtual);
        if (source == RememberedCamera.None)
        {
            return null;
        }

        if (isVirtual && source != CameraOptions.Virtual)
        {
            throw new InputException("a real camera cannot see a virtual robot. Give --camera virtual, or --camera none.");
        }

        CameraOptions.RequireLive(source, isVirtual);
        return source;
    }

    public CameraSteps Steps(
        Invocation cli, IDialogue user, Builder builder, string source, string outFolder, string homeFolder)
    {
        IPictureSource Open() => builder.Rehearsal as IPictureSource
            ?? new NewestPictures(() => new FfmpegSource(source, TrackerSpec.Unmeasured.Camera), cli.Cancellation);
        return new CameraSteps(user, builder, source, Open)
        {
            OutFolder = outFolder,
            HomeFolder = homeFolder,
            Paper = cli.Get(paper),
        };
    }

    private static string Ask(Invocation cli, bool isVirtual)
    {
        string choices = isVirtual ? "Type virtual" : $"{CameraList.Sentence()} Type its name or address";
        string? answer = cli.Ask($"Which camera watches the floor? {choices}, or none to do with a tape measure.")?.Trim();
        return string.IsNullOrEmpty(answer)
            ? throw new InputException("no camera was named. Give --camera SOURCE, or --camera none.")
            : answer;
    }
}
