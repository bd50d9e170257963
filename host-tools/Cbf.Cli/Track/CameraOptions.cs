using System.CommandLine;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Vision;

namespace Cbf.Cli;

/// <summary>The options by which a command that runs a robot takes its pose fixes from a camera.</summary>
internal sealed class CameraOptions
{
    public const string Virtual = RobotCamera.VirtualSource;

    public const string Sources =
        "A camera (/dev/video0, its number, or on Windows video=NAME), a stream's address, or 'virtual'.";

    private readonly Option<string?> camera = new("--camera")
    {
        Description = $"Take pose fixes from printed markers. {Sources}",
        HelpName = "SOURCE",
    };

    private readonly Option<string?> tracker = new("--tracker")
    {
        Description = "The camera's tracker file, which cbf markers writes.",
        HelpName = "FILE",
    };

    private readonly Option<string?> odometryLog = new("--odometry-log")
    {
        Description = "Write the camera's poses and the wheels' counts, for cbf calibrate odometry.",
        HelpName = "FILE",
    };

    public CameraOptions(Command command) => Array.ForEach<Option>([camera, tracker, odometryLog], command.Add);

    /// <summary>
    /// Starts the camera; null if none was asked for. Bad options, a bad file and a missing ffmpeg are refused
    /// here.
    /// </summary>
    public RobotCamera? Start(Invocation cli, Scenario scenario, FirmwareConfiguration firmware, bool isVirtualRobot)
    {
        if (cli.Get(camera) is not { } source)
        {
            return cli.Get(tracker) is null && cli.Get(odometryLog) is null
                ? null
                : throw new InputException("--tracker and --odometry-log need --camera SOURCE.");
        }

        if (source == Virtual ? !isVirtualRobot : !Ffmpeg.IsLive(source))
        {
            throw new InputException(source == Virtual
                ? "the virtual camera films only a virtual robot. Add --virtual, or name a real camera."
                : $"--camera {PlainText.Quote(source)} is no camera or stream. "
                    + "A recording cannot say where the robot is now; cbf track reads those.");
        }

        TrackerSpec spec = cli.Get(tracker) is { } path ? TrackerFile.Load(path, cli.Warn)
            : source == Virtual ? TrackerSpec.Around(scenario)
            : throw new InputException(
                "--camera needs --tracker FILE, which says where the markers lie. cbf markers writes one.");
        return new RobotCamera(source, spec, scenario, firmware, cli.Get(odometryLog));
    }
}
