using System.Text.Json;
using Cbf.Core;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Deployment;
using Cbf.Robots;
using Cbf.SelfTest;
using Cbf.VirtualBoard;

namespace Cbf.Budget.Tests;

/// <summary>Adds up the blocks that the firmware runs, a period at a time. It is public because the probes call it.</summary>
public sealed class Meter
{
    private static Block[] s_blocks = [];
    private static Action<Block>? s_listener;

    private readonly Board _board;
    private readonly bool _charges;
    private readonly Measurement _measurement = new();
    private readonly List<(Block Block, int Clock)> _trace = [];
    private Inputs? _inputs;
    private ControlLoop? _loop;
    private bool _isInFirmware, _hasBuiltLoop;
    private double _owedMicros;

    private Meter(Board board, bool charges) => (_board, _charges) = (board, charges);

    public static void Learn(string blocks) => s_blocks = JsonSerializer.Deserialize<Block[]>(blocks)!;

    public static void Count(int block) => s_listener?.Invoke(s_blocks[block]);

    /// <summary>Plays the self-test's recording, which has the control loop alone.</summary>
    internal static Measurement MeasureSelfTest()
    {
        Measurement measurement = new();
        foreach (RecordedRun run in SelfTestRuns.Record(default))
        {
            Tape tape = new(run.Steps, isWriting: false);
            Inputs inputs = new();
            ControlLoop loop = new(Configuration.TryRead(run.Blob, run.Blob.Length, out _)!);
            for (int steps = tape.Integer(0); steps > 0; steps--)
            {
                PeriodCost period = new();
                tape.Inputs(inputs);
                Listen(block => period.Add(block, isBeforeDuty: true), () => loop.Step(inputs));
                tape.Results(loop);
                Listen(block => period.Add(block, isBeforeDuty: false), loop.LookAhead);
                measurement.Add(period, loop.State == State.Running, isLate: false);
            }
        }

        return measurement;
    }

    internal static Measurement Measure(Workload workload)
    {
        if (workload.Arena == Arenas.SelfTest)
        {
            return MeasureSelfTest();
        }

        Scenario scenario = workload.Scenario();
        VirtualBench bench = new(scenario, FirmwareConfiguration.Of(scenario));
        Meter meter = new(bench.Board, workload.IsCharged);
        Traffic traffic = new(workload, scenario, bench);
        bench.AfterStep = (inputs, loop) =>
        {
            (meter._inputs, meter._loop) = (inputs, loop);
            traffic.Send(inputs);
        };
        Listen(meter.Add, () => meter._measurement.Finish(bench.Run(), meter._loop!));
        return meter._measurement;
    }

    private static void Listen(Action<Block> listener, Action work)
    {
        try
        {
            s_listener = listener;
            work();
        }
        finally
        {
            s_listener = null;
        }
    }

    private void Add(Block block)
    {
        // The simulated world uses Cbf.Core too, from within the firmware's calls of the board.
        _isInFirmware |= block.Part == Part.Drivers;
        if (!_isInFirmware)
        {
            return;
        }

        _trace.Add((block, Board.ClockAt(_board.NowMicros)));
        _hasBuiltLoop |= block.Method == "ControlLoop..ctor";
        _owedMicros += block.Cost.Micros;
        if (block.End is BlockEnd.BoardCall or BlockEnd.Sleep)
        {
            _isInFirmware = false;
            Charge();
        }

        if (block.End == BlockEnd.Sleep)
        {
            EndPeriod();
        }
    }

    private void Charge()
    {
        long micros = (long)_owedMicros;
        _owedMicros -= micros;
        if (_charges)
        {
            _board.Pass(micros);
        }
    }

    /// <summary>The firmware's own two readings of the clock say which blocks lay between the sample and the duty.</summary>
    private void EndPeriod()
    {
        // Building a loop, at boot or on a restart, has no deadline: the robot is disarmed.
        if (_inputs is not null && !_hasBuiltLoop)
        {
            PeriodCost period = new() { LatencyMicros = _inputs.LastLatencyMicros };
            foreach ((Block block, int clock) in _trace)
            {
                int sinceSample = clock - _inputs.TimeMicros;
                period.Add(block, isBeforeDuty: 0 <= sinceSample && sinceSample < _inputs.LastLatencyMicros);
            }

            _measurement.Add(period, _loop!.State == State.Running, _loop.Timing.IsLate);
        }

        (_inputs, _hasBuiltLoop) = (null, false);
        _trace.Clear();
    }
}
