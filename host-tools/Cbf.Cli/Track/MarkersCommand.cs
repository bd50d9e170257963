using System.CommandLine;
using Cbf.Files;
using Cbf.Vision;

namespace Cbf.Cli;

internal sealed class MarkersCommand : CbfCommand
{
    private readonly Argument<string?> scenario = new("scenario")
    {
        Description = "Four markers go in the corners of its floor. Left out, six lie anywhere, and the camera surveys them.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> tracker = new("--tracker")
    {
        Description = "Print the markers of this tracker file, and write no new one.",
        HelpName = "FILE",
    };

    private readonly Option<PaperSize> paper = new("--paper")
    {
        Description = "a4, letter or a3. [default: a4]",
        HelpName = "SIZE",
    };

    private readonly Option<bool> force = BoardOptions.Flag("--force", "Replace a tracker file that is already there.");

    public MarkersCommand()
        : base(
            "markers",
            "Write a sheet of markers to print for the camera, and a tracker file to match.",
            "cbf markers",
            "cbf markers scenario.toml --paper letter --out .",
            "cbf markers --tracker tracker.toml")
    {
        Add(scenario);
        Array.ForEach<Option>([tracker, paper, force], Add);
        AddOutOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        string? given = cli.Get(tracker);
        (string sheetPath, string trackerPath) = (cli.OutPath("markers.pdf"), given ?? cli.OutPath("tracker.toml"));
        if (given is not null && cli.Get(scenario) is not null)
        {
            throw new InputException("give either a scenario, for a new tracker file, or --tracker FILE.");
        }

        TrackerSpec spec = given is null ? NewSpec(cli) : TrackerFile.LoadToPrint(given, cli.Warn);
        double largestM = spec.Floor.Select(marker => marker.SizeM).Append(spec.Robot.SizeM).Max();
        double roomM = MarkerSheet.LargestSizeM(cli.Get(paper));
        if (largestM > roomM)
        {
            throw new InputException(trackerPath, null, $"a marker of {largestM} m does not fit this paper, "
                + $"which takes up to {roomM} m. --paper a3 takes {MarkerSheet.LargestSizeM(PaperSize.A3)} m.");
        }

        if (given is null)
        {
            WriteTracker(trackerPath, TrackerFile.Text(spec), cli.Get(force));
        }

        AtomicFile.WriteBytes(sheetPath, MarkerSheet.Pdf(spec, cli.Get(paper)));
        cli.Line(given is null ? $"Wrote {sheetPath} and {trackerPath}." : $"Wrote {sheetPath}.");
        cli.Line("Print the sheet at actual size, and check the scale on each page with a ruler.");
        if (given is null && spec.Layout == FloorLayout.Unknown)
        {
            cli.Line("Lay markers 10, 11, 12 and 13 round the floor, near its corners, and the others anywhere between.");
        }

        cli.Line(
            $"Write what you measure into {trackerPath}, the height of the robot's marker too. Then look with cbf track.");
        cli.Result = new { Sheet = sheetPath, Tracker = trackerPath };
        return ExitStatus.Done;
    }

    /// <summary>It has no height, since a filled-in one would pass for a measurement.</summary>
    private TrackerSpec NewSpec(Invocation cli)
    {
        TrackerSpec spec = cli.Get(scenario) is { } path
            ? TrackerSpec.Around(GivenScenario.Load(cli, path))
            : TrackerSpec.Unmeasured;
        return spec with { Robot = RobotMarkerSpec.CentredByRuler };
    }

    /// <summary>A tracker file that differs may hold someone's measurements.</summary>
    private static void WriteTracker(string path, string text, bool replaces)
    {
        if (!replaces && File.Exists(path) && (new FileInfo(path).Length != text.Length || File.ReadAllText(path) != text))
        {
            throw new InputException(
                path,
                null,
                "this file is already there, so nothing was written. Print it with --tracker, or add --force to replace it.");
        }

        AtomicFile.WriteText(path, text);
    }
}
