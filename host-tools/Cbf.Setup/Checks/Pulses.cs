using Cbf.Calibration.Motors;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Runs the motors for a moment, from rest to rest, with no filter. The robot is armed only within a call, so the
/// builder may take any time between two.
/// </summary>
internal sealed class Pulses(BoardLink link, RobotSpec robot)
{
    private const double RestS = 0.25, LongestStopS = 12, AnswerS = 1;
    private const int Attempts = 4;

    private readonly List<Frame> _frames = [];
    private int _stallMillis;

    /// <summary>Why a robot has left its motor test.</summary>
    public static InputException CutShort(Telemetry now) => new(now.State == State.Faulted
        ? $"the robot latched fault {(int)now.Fault} as its motors ran. docs/faults.md says what to do."
        : "the robot was stopped by its button, a silent link or a reset. "
            + "A reset as the motors start means a weak supply.");

    /// <summary>Holds the duties for so long, and stops.</summary>
    /// <param name="duty">Of each wheel.</param>
    /// <param name="seconds">For how long.</param>
    /// <param name="stallMillis">If not 0, the firmware hangs for this long in place of stopping the motors.</param>
    public MotorStep Run(PerWheel duty, double seconds, int stallMillis = 0)
    {
        _stallMillis = stallMillis;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Record(duty, seconds);
            if (IsWhole(seconds))
            {
                return new MotorStep(duty, [.. _frames.Select((_, i) => Sample(i))]);
            }
        }

        throw new InputException(_frames.Exists(frame => frame.IsLate && frame.IsDriven)
            ? "the board misses deadlines while its motors run. Lengthen the times in [loop], and run cbf send."
            : $"a test of the motors failed {Attempts} times, because frames were lost or the board ignored them. "
                + "Use a cable. If the board has older firmware, run cbf flash.");
    }

    private void Record(PerWheel duty, double seconds)
    {
        link.ArmForTest();
        _frames.Clear();
        link.Received += Watch;
        try
        {
            Command(default);
            for (long began = link.Clock.BoardMicros; SecondsSince(began) < seconds;)
            {
                Command(duty);
            }

            if (_stallMillis > 0)
            {
                Stall(duty);
            }

            // A stop is obeyed however stale it is, so the old duty does not come back after a stall.
            link.Ask(writer => writer.Stop());
            AwaitRest();
        }
        finally
        {
            link.Received -= Watch;
            link.Halt();
        }
    }

    private void Stall(PerWheel duty)
    {
        int sequence = link.Send(writer => writer.Stall(_stallMillis));
        for (long began = link.Clock.BoardMicros; link.Latest.Answered != sequence && SecondsSince(began) < AnswerS;)
        {
            Command(duty);
        }
    }

    private void Command(PerWheel duty)
    {
        link.Send(writer => writer.Velocity((float)duty.Left, (float)duty.Right));
        Telemetry now = link.Next();
        bool hasStalled = _stallMillis > 0 && _frames.Count > 1 && IsStallAfter(_frames.Count - 2);
        if (now.State != State.MotorTest && !hasStalled)
        {
            throw CutShort(now);
        }
    }

    private void AwaitRest()
    {
        Frame still = _frames[^1];
        for (long began = link.Clock.BoardMicros; _frames[^1].TimeMicros - still.TimeMicros < RestS * 1e6;)
        {
            link.Ping();
            link.Next();
            link.RequireNoPress();
            Frame now = _frames[^1];
            still = Math.Abs(now.Left - still.Left) > 1 || Math.Abs(now.Right - still.Right) > 1 ? now : still;
            if (SecondsSince(began) > LongestStopS)
            {
                throw new InputException("a wheel does not stop. SWITCH OFF, and check the wires to the driver, "
                    + "and pins.driver.");
            }
        }
    }

    /// <summary>
    /// The duty came once and lasted, no frame is missing where it began and ended, and any stall came at its end.
    /// </summary>
    private bool IsWhole(double seconds)
    {
        int first = _frames.FindIndex(frame => frame.IsDriven), last = _frames.FindLastIndex(frame => frame.IsDriven);
        if (first < 1 || last + 2 >= _frames.Count)
        {
            return false;
        }

        bool IsFollowed(int i) => _frames[i + 1].Steps == _frames[i].Steps + 1;
        return _frames[first..(last + 1)].TrueForAll(frame => frame.IsDriven && !frame.IsLate)
            && _frames[last + 1].TimeMicros - _frames[first].TimeMicros > 0.75 * seconds * 1e6
            && IsFollowed(first - 1) && IsFollowed(first) && IsFollowed(last) && IsFollowed(last + 1)
            && (_stallMillis == 0 || IsStallAfter(last));
    }

    private bool IsStallAfter(int i) => _frames[i + 1].TimeMicros - _frames[i].TimeMicros >= 1000 * _stallMillis;

    private StepSample Sample(int i)
    {
        (Frame first, Frame frame) = (_frames[0], _frames[i]);
        double timeS = (frame.TimeMicros - first.TimeMicros) / 1e6;

        // A period's latency comes with the next period's frame.
        double latencyS = _frames[Math.Min(i + 1, _frames.Count - 1)].LastLatencyMicros / 1e6;
        PerWheel counts = new(Counts(frame.Left - first.Left, timeS), Counts(frame.Right - first.Right, timeS));
        return new StepSample(timeS, timeS + latencyS, frame.Duty, counts, frame.Gyro);
    }

    /// <summary>
    /// The ESP32's counter can read off by 32767 for one sample, which is more than most wheels could have turned.
    /// </summary>
    private double Counts(int difference, double seconds)
    {
        const int Overflow = 32767;
        double most = 2 * robot.Motors.FullDutySpeedMS * seconds / robot.Body.MetresPerCount(Wheel.Left);
        return Math.Abs((double)difference) > Math.Max(most, Overflow / 2.0)
            ? Math.IEEERemainder(difference, Overflow)
            : difference;
    }

    private double SecondsSince(long boardMicros) => (link.Clock.BoardMicros - boardMicros) / 1e6;

    private void Watch(Telemetry frame, ReadOnlySpan<byte> bytes) => _frames.Add(new Frame(
        frame.Steps,
        frame.Inputs.TimeMicros,
        frame.Inputs.LastLatencyMicros,
        new PerWheel(frame.LeftDuty, frame.RightDuty),
        frame.Inputs.LeftCount,
        frame.Inputs.RightCount,
        frame.Inputs.GyroRate,
        frame.Is(Conditions.Late)));

    private readonly record struct Frame(
        int Steps, int TimeMicros, int LastLatencyMicros, PerWheel Duty, int Left, int Right, double Gyro, bool IsLate)
    {
        public bool IsDriven => Duty != default;
    }
}
