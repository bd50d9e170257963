using System.Text.Json;
using Cbf.Core;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Deployment;
using Cbf.Driving;
using Cbf.Link;
using Cbf.Robots;
using Cbf.SelfTest;
using Cbf.Setup;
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
    private bool _isInFirmware, _hasBuiltLoop, _isListening, _hasListened;
    private double _owedMicros;

    private Meter(Board board, bool charges)
    {
        _board = board;
        _charges = charges;

        // The instructions are counted, in place of the board's own guess at them.
        board.Interpreter = null;
    }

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

    /// <summary>Has set-up time the charged firmware.</summary>
    internal static PeriodWork TimeAsSetupDoes(Workload workload)
    {
        Scenario scenario = workload.Scenario();
        using VirtualRobot robot = VirtualRobot.InTurns(scenario, FirmwareConfiguration.Of(scenario));
        using BoardLink link = robot.Connect(default);
        Meter meter = new(robot.Board, charges: true);
        PeriodWork work = null;
        Listen(meter.Add, () => work = new TimingCheck(link, scenario.Robot, workload.HasRadio).Measure());
        return work;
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

        Note(block);
        _hasBuiltLoop |= block.Method == "ControlLoop..ctor";
        _owedMicros += _board.CostScale * block.Cost.Micros;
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

    /// <summary>The radio listens in whatever slack a period leaves, so that is counted apart from the period's work.</summary>
    private void Note(Block block)
    {
        _isListening = block.Method == "Robot.ListenToRadio" || (_isListening && block.Method != "Pacer.Wait");
        _hasListened |= block.Method == "RadioPort.TryReceive";
        if (!_isListening)
        {
            _trace.Add((block, Board.ClockAt(_board.NowMicros)));
        }
        else if (_loop?.State == State.Running)
        {
            _measurement.Listening += block.Cost;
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
            _measurement.AddSlack(isDeaf: _board.Radio is not null && !_hasListened);
            _hasListened = false;
        }

        (_inputs, _hasBuiltLoop) = (null, false);
        _trace.Clear();
    }
}
