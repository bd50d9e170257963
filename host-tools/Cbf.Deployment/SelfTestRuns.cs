using Cbf.Core;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Robots;
using Cbf.SelfTest;
using Cbf.Simulation;

namespace Cbf.Deployment;

/// <summary>One run of the self-test: its configuration, and its <see cref="Tape"/>.</summary>
internal sealed record RecordedRun(string Name, byte[] Blob, byte[] Steps);

/// <summary>Simulates the reference robot, and records what its control loop sees and does, for the self-test to repeat.</summary>
internal static class SelfTestRuns
{
    /// <summary>Room to record a run in. The heap budget keeps each well below this.</summary>
    private const int LargestBytes = 32 * 1024;

    /// <summary>A step by which the robot has calibrated its gyro, been armed, and got under way.</summary>
    private const int UnderWay = 30;

    /// <summary>More than a period keeps in view. Many more make no step costlier, and their index would not fit the heap.</summary>
    private const int CrowdDiscs = 10;

    private static readonly Scenario Arena = new()
    {
        Robot = RobotFile.Reference,
        DurationS = 60,
        Start = new(-0.55, 0.05, 0),
        WaypointsM = [new(0.5, 0)],
        Obstacles = [new(new(0, 0), 0.18), new(new(0.1, 0.75), 0.15)],
        FenceM = [new(-1, -0.8), new(1, -0.8), new(1, 1), new(-1, 1)],
        PoseFixes = new() { PeriodS = 0.5, ErrorM = 0.002, ErrorRad = 0.005 },
    };

    /// <summary>Discs all round and all within reach, a goal beyond them, and a late fix in every period.</summary>
    private static readonly Scenario Crowd = Arena with
    {
        Start = new(0.04, 0, 0.9),
        WaypointsM = [new(0.45, 0.02)],
        Obstacles = [.. Enumerable.Range(0, CrowdDiscs).Select(i => (i + 0.5) * Math.Tau / CrowdDiscs).Select(a => new Disc(new(0.3 * Math.Cos(a), 0.3 * Math.Sin(a)), 0.02))],
        FenceM = [],
        PoseFixes = new() { PeriodS = 0.05, DelayS = 0.5 },
    };

    public static IReadOnlyList<Run> Runs { get; } =
    [
        new("a mission between obstacles", Arena, 130) { IsUnplanned = true },
        new("the costliest periods: a way out of a crowd of obstacles, with late and false fixes", Crowd, 80, FalseFixes) { IsUnplanned = true },
        new("ramming an obstacle", Arena with { Driver = DriverKind.Ram }, 70),
        new("creeping up to the barrier", Arena with { Driver = DriverKind.Ram, Start = new(-0.28, 0.03, 0) }, 40, (_, inputs, _) => inputs.Speed = 0.04f),
        new("NaN and infinity in commands, fixes and the gyro", Arena with { Driver = DriverKind.Ram, Start = new(-0.7, 0.05, 0) }, 55, BadNumbers),
        new("zero divisors: on an obstacle's centre, then a stopped clock", Arena with { Start = default, PoseFixes = null }, 45, StoppedClock),
        new("zero divisors: on a fence corner, and on the waypoint", Arena with { Start = new(-1, 1, 0), WaypointsM = [new(0.5, 0.25)], PoseFixes = null }, 40, OntoWaypoint),
    ];

    public static RecordedRun[] Record(CancellationToken cancellation) => [.. Runs.Select(run => Record(run, cancellation))];

    private static RecordedRun Record(Run run, CancellationToken cancellation)
    {
        byte[] bytes = new byte[LargestBytes];
        Tape tape = new(bytes, isWriting: true);
        Configuration configuration = FirmwareConfiguration.Of(run.Scenario, cancellation).Configuration;
        configuration.Mission.RouteEnd = run.IsUnplanned ? 0 : configuration.Mission.RouteEnd;
        tape.Integer(run.Steps);
        DirectBench bench = new(run.Scenario, configuration);
        int step = 0, lastTime = 0;
        bench.BeforeStep = inputs =>
        {
            run.Disturb?.Invoke(step - UnderWay, inputs, lastTime);
            lastTime = inputs.TimeMicros;
            tape.Inputs(inputs);
        };
        for (; step < run.Steps; step++)
        {
            bench.RunPeriod();
            tape.Results(bench.Loop);
        }

        return new RecordedRun(run.Name, configuration.ToBlob(), bytes[..tape.Position]);
    }

    /// <summary>Fixes that contradict the pose make the robot keep clear from two poses, which costs the most.</summary>
    private static void FalseFixes(int step, Inputs inputs, int lastTime)
    {
        const int FirstFalseStep = 15;
        const float ShiftM = 0.08f;
        if (FirstFalseStep <= step && inputs.HasFix)
        {
            inputs.FixX += ShiftM;
        }
    }

    private static void BadNumbers(int step, Inputs inputs, int lastTime)
    {
        Action? disturb = step switch
        {
            0 => () => inputs.Speed = float.NaN,
            2 => () => inputs.TurnRate = float.NaN,
            4 => () => inputs.Speed = float.PositiveInfinity,
            6 => () => inputs.TurnRate = float.NegativeInfinity,
            8 => () => Fix(inputs, lastTime, float.NaN, 0, 0),
            9 => () => Fix(inputs, lastTime, 0, float.NegativeInfinity, 0),
            10 => () => Fix(inputs, lastTime, 0, 0, float.NaN),
            18 => () => inputs.GyroRate = float.NaN,
            20 => () => inputs.Request = Request.ClearFault,
            22 => () => inputs.GyroRate = float.PositiveInfinity,
            _ => null,
        };
        disturb?.Invoke();
    }

    /// <summary>An interval of no length, and a fix that is stamped within it.</summary>
    private static void StoppedClock(int step, Inputs inputs, int lastTime)
    {
        if (step == 10)
        {
            inputs.TimeMicros = lastTime;
            Fix(inputs, lastTime, 0, 0, 0);
        }
    }

    /// <summary>A fix that leaves no distance to go.</summary>
    private static void OntoWaypoint(int step, Inputs inputs, int lastTime)
    {
        if (step == 5)
        {
            Fix(inputs, inputs.TimeMicros, 0.5f, 0.25f, 0);
        }
    }

    private static void Fix(Inputs inputs, int timeMicros, float x, float y, float error) =>
        (inputs.HasFix, inputs.FixTimeMicros, inputs.FixX, inputs.FixY, inputs.FixHeading, inputs.FixError, inputs.FixHeadingError) = (true, timeMicros, x, y, 0, error, 0);

    /// <param name="Disturb">Changes a step's inputs. It gets the step, counted from <see cref="UnderWay"/>, and the previous sample's time.</param>
    public sealed record Run(string Name, Scenario Scenario, int Steps, Action<int, Inputs, int>? Disturb = null)
    {
        /// <summary>The robot gets no route, and must find its own way.</summary>
        public bool IsUnplanned { get; init; }
    }
}
