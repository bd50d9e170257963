using System;
using Cbf.Core;
using Cbf.Core.Setup;

namespace Cbf.SelfTest;

/// <summary>One recorded run, and what came of playing it last.</summary>
internal sealed class Replay
{
    /// <summary>
    /// Arithmetic matches the desktop's bit for bit, but an ESP32 computes sin, cos and atan2 in single precision.
    /// This is two steps of the PWM.
    /// </summary>
    public const float Tolerance = 1e-3f;

    public readonly Configuration Configuration;
    public readonly int Steps;

    public float LargestDifference;

    /// <summary>The first step, counted from 1, that differs by more than the tolerance; 0 for none.</summary>
    public int FirstWrongStep;

    public long TotalTicks, LongestTicks;

    /// <summary>The longest that a step and the look ahead after it took together.</summary>
    public long LongestPeriodTicks;

    private readonly Tape _tape;
    private readonly int _start;
    private readonly Inputs _inputs = new();

    public Replay(byte[] blob, Tape tape)
    {
        Configuration = Configuration.TryAdopt(blob, blob.Length, out _) ?? throw new ArgumentException("The recorded configuration is refused.");
        Steps = tape.Integer(0);
        _tape = tape;
        _start = tape.Position;
    }

    /// <summary>Plays the run through a loop that has not yet stepped.</summary>
    public void Play(ControlLoop loop)
    {
        _tape.Position = _start;
        LargestDifference = 0f;
        FirstWrongStep = 0;
        TotalTicks = LongestTicks = LongestPeriodTicks = 0;
        for (int step = 1; step <= Steps; step++)
        {
            _tape.Inputs(_inputs);
            long before = DateTime.UtcNow.Ticks;
            loop.Step(_inputs);
            long ticks = DateTime.UtcNow.Ticks - before;
            TotalTicks += ticks;
            LongestTicks = LongestTicks < ticks ? ticks : LongestTicks;
            _tape.Results(loop);
            before = DateTime.UtcNow.Ticks;
            loop.LookAhead();
            ticks += DateTime.UtcNow.Ticks - before;
            LongestPeriodTicks = LongestPeriodTicks < ticks ? ticks : LongestPeriodTicks;
            LargestDifference = Scalar.Max(LargestDifference, _tape.Difference);
            if (FirstWrongStep == 0 && Tolerance < _tape.Difference)
            {
                FirstWrongStep = step;
            }
        }
    }
}
