using System.CommandLine;
using System.Globalization;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Geometry;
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
        Description = $"Take pose fixes from printed markers. {Sources} Left out, the one that cbf setup used; 'none' for none.",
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

    private readonly Option<string?> box = new("--virtual-box")
    {
        Description = "Stand a box before the virtual camera, to draw a zone round: its middle and its sizes, in metres.",
        HelpName = "X,Y,WIDTH,DEPTH,HEIGHT",
    };

    public CameraOptions(Command command) => Array.ForEach<Option>([camera, tracker, odometryLog, box], command.Add);

    public static void RequireLive(string source, bool isVirtualRobot)
    {
        if (source == Virtual ? !isVirtualRobot : !Ffmpeg.IsLive(source))
        {
            throw new InputException(source == Virtual
                ? "the virtual camera films only a virtual robot. Add --virtual, or name a real camera."
                : $"--camera {PlainText.Quote(source)} is no camera or stream. "
                    + $"A recording cannot say where the robot is now; cbf track reads those. {CameraList.Sentence()}");
        }
    }

    /// <summary>
    /// Starts the camera; null if none was asked for or is remembered. Bad options, a bad file and a missing ffmpeg are refused
    /// here.
    /// </summary>
    public RobotCamera? Start(
        Invocation cli, Scenario scenario, FirmwareConfiguration firmware, bool isVirtualRobot, RememberedCamera? remembered)
    {
        RememberedCamera? used = cli.Get(camera) is null ? remembered : null;
        string? source = cli.Get(camera) ?? used?.Source;
        Crate? crate = ReadBox(cli, source);
        if (source is null or RememberedCamera.None)
        {
            return cli.Get(tracker) is null && cli.Get(odometryLog) is null
                ? null
                : throw new InputException("--tracker and --odometry-log need --camera SOURCE.");
        }

        RequireLive(source, isVirtualRobot);
        if (used is not null)
        {
            cli.Note($"Using the camera of cbf setup, which {used.FilePath} names. --camera none does without.");
        }

        TrackerSpec spec = (cli.Get(tracker) ?? remembered?.TrackerPath) is { } path ? TrackerFile.Load(path, cli.Warn)
            : source == Virtual ? TrackerSpec.Around(scenario)
            : throw new InputException(
                "--camera needs --tracker FILE, which says where the markers lie. cbf markers writes one.");
        Studio? studio = crate is null ? null : Studio.Of(spec, scenario) with { Crate = crate };
        return new RobotCamera(source, spec, scenario, firmware, cli.Get(odometryLog), studio);
    }

    private Crate? ReadBox(Invocation cli, string? source)
    {
        const double FarthestM = 100;
        if (cli.Get(box) is not { } text)
        {
            return null;
        }

        if (source != Virtual)
        {
            throw new InputException("--virtual-box needs --camera virtual.");
        }

        static double Metres(string part) =>
            double.TryParse(part, CultureInfo.InvariantCulture, out double metres) ? metres : double.NaN;
        double[] numbers = Array.ConvertAll(text.Split(','), Metres);
        bool areNear = numbers.All(number => Math.Abs(number) <= FarthestM);
        if (!areNear || numbers is not [double x, double y, > 0 and double width, > 0 and double depth, > 0 and double height])
        {
            throw new InputException(
                $"--virtual-box is {PlainText.Quote(text)}, but it must be five numbers of up to {FarthestM} m: "
                + "x, y, width, depth and height, as in 0.7,0.4,0.3,0.2,0.25.");
        }

        return new Crate(new Box(x - (width / 2), y - (depth / 2), x + (width / 2), y + (depth / 2)), height);
    }
}
