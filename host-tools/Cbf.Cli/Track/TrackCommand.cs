using System.CommandLine;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.Vision;

namespace Cbf.Cli;

/// <summary>What <c>cbf track</c> makes of each frame, and of them all.</summary>
internal interface IFrameReport : IDisposable
{
    void Take(Picture picture, double timeS);

    ExitStatus Finish();
}

internal sealed class TrackCommand : CbfCommand
{
    private readonly Argument<string> source = new("source")
    {
        Description = $"{CameraOptions.Sources} Or a video or a picture.",
    };

    private readonly Option<string?> tracker = new("--tracker")
    {
        Description = "The tracker file, which says where the markers lie.",
        HelpName = "FILE",
    };

    private readonly Option<bool> detect =
        BoardOptions.Flag("--detect", "Only list the markers in each frame. It needs no tracker file.");
    private readonly Option<bool> survey =
        BoardOptions.Flag("--survey", "Find where the floor markers lie, and store that in the tracker file.");
    private readonly Option<double?> duration = new("--duration")
    {
        Description = "End after this many seconds of pictures. Ctrl-C ends it too.",
        HelpName = "S",
    };

    public TrackCommand()
        : base(
            "track",
            "Find the robot's pose in the pictures of a camera, with error bounds, and draw what was found.",
            "cbf track virtual",
            "cbf track /dev/video0 --tracker tracker.toml --duration 5",
            "cbf track /dev/video0 --tracker tracker.toml --survey",
            "cbf track photo.jpg --detect --json")
    {
        Add(source);
        Array.ForEach<Option>([tracker, detect, survey, duration], Add);
        AddOutOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        string name = cli.Get(source)!;
        bool isVirtual = name == CameraOptions.Virtual;
        if (cli.Get(duration) is not (null or > 0))
        {
            throw new InputException("--duration must be more than 0.");
        }

        if (cli.Get(tracker) is null && !cli.Get(detect) && !isVirtual)
        {
            throw new InputException(
                "give --tracker FILE for poses, or --detect to list the markers. cbf markers writes a tracker file.");
        }

        TrackerSpec spec = cli.Get(tracker) is { } path
            ? TrackerFile.Load(path, cli.Warn)
            : TrackerSpec.Around(ScenarioFile.Default);
        if (cli.Get(survey))
        {
            return Survey(cli, name, spec);
        }

        using IPictureSource pictures = isVirtual
            ? FilmExample(spec, cli.Cancellation)
            : new FfmpegSource(name, spec.Camera, mayBeRecording: true);
        using IFrameReport report = cli.Get(detect) ? new MarkerReport(cli) : new PoseReport(cli, spec);
        bool isLive = !isVirtual && Ffmpeg.IsLive(name);
        int frames = ReadAll(cli, pictures, report, cli.Get(duration) ?? double.PositiveInfinity, isLive);

        // Ctrl-C is the usual way to end a camera. A video that was cut short leaves no file that could pass for all of it.
        if (!isLive || frames == 0)
        {
            cli.Cancellation.ThrowIfCancellationRequested();
        }

        if (!cli.Cancellation.IsCancellationRequested && pictures is FfmpegSource { Complaint: { } complaint })
        {
            cli.Warn($"some pictures may be damaged or missing. {complaint}");
        }

        return report.Finish();
    }

    private ExitStatus Survey(Invocation cli, string name, TrackerSpec spec)
    {
        if (spec.Layout == FloorLayout.Declared || name == CameraOptions.Virtual || cli.Get(detect))
        {
            throw new InputException(
                "--survey needs pictures of a real floor and a tracker file of format 2, and does not go with --detect.");
        }

        using FfmpegSource pictures = new(name, spec.Camera);
        using CancellationTokenRegistration onCancel = cli.Cancellation.Register(pictures.Dispose);
        using StallWatch watch = new(pictures, FloorSurvey.Patience);
        SurveyResult result = FloorSurvey.From(pictures, spec);
        cli.Cancellation.ThrowIfCancellationRequested();
        return SurveyReport.Store(cli, result, cli.Get(tracker)!);
    }

    private static VirtualCamera FilmExample(TrackerSpec spec, CancellationToken cancellation)
    {
        Scenario scenario = ScenarioFile.Default;
        Trajectory trajectory = new(scenario.DurationS);
        DirectBench.Run(scenario, FirmwareConfiguration.Of(scenario, cancellation).Configuration, trajectory, cancellation);
        return new VirtualCamera(Studio.Of(spec, scenario), trajectory, scenario.Seed, delayS: null);
    }

    private static int ReadAll(Invocation cli, IPictureSource pictures, IFrameReport report, double durationS, bool isLive)
    {
        using CancellationTokenRegistration onCancel = cli.Cancellation.Register(pictures.Dispose);
        using StallWatch? watch = isLive ? new StallWatch(pictures, StallWatch.UsualPatience) : null;
        (int frames, double firstS) = (0, 0);
        for (Picture? spare = null;
            !cli.Cancellation.IsCancellationRequested && pictures.Read(spare) is (Picture picture, double timeS);
            frames++)
        {
            (spare, firstS) = (picture, frames == 0 ? timeS : firstS);
            if (timeS - firstS >= durationS)
            {
                break;
            }

            watch?.Feed();
            report.Take(picture, timeS - firstS);
        }

        if (watch is not { HasGivenUp: true })
        {
            return frames;
        }

        cli.Warn($"the camera has stalled: no picture has come for {StallWatch.UsualPatience.TotalSeconds} s.");
        return frames > 0 ? frames : throw new InputException("no picture came from the camera.");
    }
}
