using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>
/// Runs the step tests on a board: each wheel alone, stairs of duty forward and back, a launch each way, stairs on the spot,
/// and each wheel alone again. A robot on the floor ends near where it began. No filter guards them.
/// </summary>
public sealed class StepTests(BoardLink link, RobotSpec robot)
{
    public const int Count = 12;

    /// <summary>Fewer counts than this in a whole step are a wheel that did not turn.</summary>
    internal const int LeastCounts = 8;

    /// <summary>The longest that writing both duties is taken to last. The virtual board's estimate is half of this.</summary>
    internal const double WriteS = 0.001;

    private const double RestS = 0.2, LeastHoldShare = 0.75, LongestBrakingS = 12;
    private const int Attempts = 6;

    private readonly List<Frame> _frames = [];

    /// <summary>Sees each frame before the next command, and may end the tests by throwing.</summary>
    internal Action<Telemetry>? Guard { get; init; }

    /// <summary>Long enough for the slowest motor that the robot file expects to settle.</summary>
    public static double HoldS(RobotSpec robot) => Math.Clamp(Math.Max(4 * robot.Motors.TimeConstantS.Max, 6 * robot.Loop.PeriodS), 0.6, 3);

    /// <summary>The clear radius to ask for. It allows for motors half as fast again as the robot file says.</summary>
    public static double ClearRadiusM(RobotSpec robot) =>
        robot.Body.RadiusM + robot.Body.TrackWidthM
            + (1.5 * robot.Motors.FullDutySpeedMS * HoldS(robot) * StepPlan.LongestInHolds(robot));

    /// <summary>Arms the robot and runs all steps. The caller stops it, whichever way this ends.</summary>
    public IReadOnlyList<MotorStep> Run(Action<int>? onStep = null)
    {
        link.ArmForTest();
        link.Received += Watch;
        try
        {
            List<MotorStep> steps = [];
            void Add(PerWheel[] duties)
            {
                onStep?.Invoke(steps.Count);
                steps.Add(Step(duties));
            }

            Add(StepPlan.LeftAlone);
            RequireMotion(steps[0], Wheel.Left, Wheel.Right);
            Add(StepPlan.RightAlone);
            RequireMotion(steps[1], Wheel.Right, Wheel.Left);

            // With one motor wired backwards, equal duties would spin the robot faster than the gyro can read.
            double sense = MotorSigns.IsOnTheFloor(steps, robot.Body) && steps[0].TurnRad * steps[1].TurnRad > 0 ? -1 : 1;
            foreach (PerWheel[] duties in StepPlan.Rest(robot, sense))
            {
                Add(duties);
            }

            return steps;
        }
        finally
        {
            link.Received -= Watch;
        }
    }

    private static void RequireMotion(MotorStep step, Wheel driven, Wheel other)
    {
        (double own, double others) = (Math.Abs(step.Counts.Of(driven)), Math.Abs(step.Counts.Of(other)));
        if (own < LeastCounts || own < others)
        {
            throw new InputException(others >= LeastCounts
                ? $"the {driven.Name()} motor was driven, but the {other.Name()} encoder counted. Swap the two motors' or the two encoders' pins."
                : $"the {driven.Name()} motor was driven, but its encoder did not count. If the wheel turned, check the encoder; if not, the battery, the driver and the heartbeat circuit.");
        }
    }

    private void Watch(Telemetry t, ReadOnlySpan<byte> bytes) => _frames.Add(new Frame(
        t.Steps, t.Inputs.TimeMicros, t.Inputs.LastLatencyMicros, new(t.LeftDuty, t.RightDuty), t.Inputs.LeftCount, t.Inputs.RightCount, t.Inputs.GyroRate, t.Is(Conditions.Late)));

    private MotorStep Step(PerWheel[] duties)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Brake();
            _frames.RemoveRange(0, _frames.Count - 1);
            Array.ForEach(duties, Hold);
            Brake();
            if (IsWhole() && Followed(duties))
            {
                return new MotorStep(duties[0], [.. _frames.Select((_, i) => Sample(i))]);
            }
        }

        throw new LinkLostException($"a step test failed {Attempts} times, because the link lost frames or the board missed deadlines. Use a cable, and check the timing with cbf hil.");
    }

    private void Hold(PerWheel duty)
    {
        // The end lies between two frames, so that their jitter cannot make one hold a period longer than another.
        double periods = Math.Ceiling(Math.Round(HoldS(robot) / robot.Loop.PeriodS, 6));
        double lengthMicros = (periods - 0.5) * robot.Loop.PeriodS * 1e6;
        for (long began = link.Clock.BoardMicros; link.Clock.BoardMicros - began < lengthMicros;)
        {
            Command(duty);
        }
    }

    /// <summary>A step is of use if the time of every change of duty is known, and the heartbeat circuit had no cause to brake.</summary>
    private bool IsWhole() => _frames.Exists(frame => frame.Duty != default) && !_frames.Exists(frame => frame.IsLate) && Enumerable.Range(1, _frames.Count - 2).All(
        i => _frames[i].Duty == _frames[i - 1].Duty || _frames[i + 1].Steps - _frames[i - 1].Steps == 2);

    /// <summary>
    /// Each duty came in its turn and lasted. A host that falls behind lets a command lapse, or cuts a hold short.
    /// </summary>
    private bool Followed(PerWheel[] duties)
    {
        Frame[] changes = [.. _frames.Where((frame, i) => i > 0 && frame.Duty != _frames[i - 1].Duty)];
        bool Lasted(int i) => changes[i + 1].TimeMicros - changes[i].TimeMicros >= LeastHoldShare * HoldS(robot) * 1e6;
        return changes.Length == duties.Length + 1
            && Enumerable.Range(0, duties.Length).All(i => changes[i].Duty != default && Lasted(i));
    }

    private StepSample Sample(int i)
    {
        (Frame first, Frame frame) = (_frames[0], _frames[i]);
        double timeS = (frame.TimeMicros - first.TimeMicros) / 1e6;

        // A period's latency comes with the next period's frame.
        double latencyS = _frames[Math.Min(i + 1, _frames.Count - 1)].LastLatencyMicros / 1e6;
        return new StepSample(timeS, timeS + latencyS, frame.Duty, new(Counts(frame.Left - first.Left), Counts(frame.Right - first.Right)), frame.Gyro);
    }

    /// <summary>The ESP32's counter can read off by 32767 for one sample.</summary>
    private double Counts(int difference) => Math.Abs(difference) * robot.Body.MetresPerCount(Wheel.Left) > 2 * ClearRadiusM(robot) ? Math.IEEERemainder(difference, 32767) : difference;

    private void Brake()
    {
        Command(default);
        Frame still = _frames[^1];
        for (long began = link.Clock.BoardMicros; _frames[^1].TimeMicros - still.TimeMicros < Math.Max(RestS, 2 * robot.Loop.PeriodS) * 1e6;)
        {
            Command(default);
            Frame now = _frames[^1];
            still = now.Duty != default || Math.Abs(now.Left - still.Left) > 1 || Math.Abs(now.Right - still.Right) > 1 ? now : still;
            if (link.Clock.BoardMicros - began > LongestBrakingS * 1e6)
            {
                throw new InputException("the wheels do not come to rest with the brakes on. Check the encoders for noise.");
            }
        }
    }

    private void Command(PerWheel duty)
    {
        link.Send(writer => writer.Velocity((float)duty.Left, (float)duty.Right));
        Telemetry now = link.Next();
        if (now.State != State.MotorTest)
        {
            throw new InputException(now.State == State.Faulted
                ? $"the test ended early: the robot latched fault {(int)now.Fault}. docs/faults.md says what to do."
                : "the test ended early: the robot was stopped by its button, a reset or a silent link.");
        }

        Guard?.Invoke(now);
    }

    private readonly record struct Frame(int Steps, int TimeMicros, int LastLatencyMicros, PerWheel Duty, int Left, int Right, double Gyro, bool IsLate);
}
