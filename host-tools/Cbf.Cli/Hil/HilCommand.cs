using System.CommandLine;
using System.Diagnostics;
using Cbf.Files;
using Cbf.Link;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Cli;

internal sealed class HilCommand : CbfCommand
{
    private readonly BoardOptions board;
    private readonly Option<bool> realTime = BoardOptions.Flag("--real-time", "Run the plant on the board's own timing, in place of comparing each command with the desktop's.");

    public HilCommand()
        : base(
            "hil",
            "Test a board against a simulated robot, with its motor outputs off.",
            "cbf hil --virtual",
            "cbf hil scenario.toml --port /dev/ttyUSB1",
            "cbf hil scenario.toml --port COM4 --real-time --upload")
    {
        board = new BoardOptions(this, simulatesRobot: true);
        Add(realTime);
        AddOutOption();
        AddSeedOption();
    }

    public override ExitStatus Run(Invocation cli)
    {
        Scenario scenario = board.Scenario(cli);
        scenario = scenario with { Seed = cli.GivenSeed is < 0 ? throw new InputException("--seed must not be negative.") : cli.GivenSeed ?? scenario.Seed };
        if (cli.Get(realTime) && scenario.Faults.Any(fault => fault.Kind is not (FaultKind.Push or FaultKind.Lift)))
        {
            throw new InputException("faults of the hardware can be injected only in lock-step.");
        }

        if (scenario.Board == BoardKind.Direct)
        {
            cli.Warn("board = \"direct\" does not apply here, so this run will differ a little from that of cbf simulate.");
        }

        FirmwareConfiguration firmware = FirmwareConfiguration.Of(scenario, cli.Cancellation);
        (string reportPath, string tracePath, string junitPath, string logPath) = (cli.OutPath("report.html"), cli.OutPath("trace.csv"), cli.OutPath("junit.xml"), cli.OutPath("hil.cbflog"));
        using RunRecorder recorder = new(tracePath);
        using AtomicFile log = AtomicFile.Create(logPath);
        Stopwatch watch = Stopwatch.StartNew();
        (RunResult result, BoardUnderTest tested, Agreement? agreement) = Test(cli, scenario, firmware, recorder, new LogWriter(log.Stream, firmware.Blob));

        RunSummary summary = new(scenario, firmware, result);
        LoopTiming timing = tested.Timing;
        List<Check> checks = [new("no contact", !result.Intruded, summary.Headline), new("no missed deadline", timing.MissedDeadlines == 0, timing.Sentence())];
        if (agreement is not null)
        {
            checks.Add(new("commands match the desktop", agreement.Divergent == 0, Sentence(agreement)));
        }

        string remark = (board.IsVirtual(cli) ? "A virtual board's times are a model's, not measurements. " : "")
            + (tested.WaitedPeriods > 0 ? $"The board waited for the host, and the plant with it, in {tested.WaitedPeriods:N0} of its periods." : "");
        Report report = summary.StartReport($"Hardware in the loop, in {(agreement is null ? "real time" : "lock-step")}, for the robot \"{scenario.Robot.Name}\"");
        checks[1..].ForEach(check => report.Verdict(check.Held ? Outcome.Pass : Outcome.Fail, check.Finding));
        report.AddTiming(timing, remark).AddRun(firmware.Configuration, recorder).AddConstants(firmware.Configuration).Save(reportPath);
        JUnitFile.Save(junitPath, $"cbf hil: {scenario.Robot.Name}", checks, watch.Elapsed);
        recorder.Commit();
        log.Commit();

        cli.Result = new Dictionary<string, object?>(summary.Fields())
        {
            ["mode"] = agreement is null ? "real_time" : "lock_step",
            ["missed_deadlines"] = timing.MissedDeadlines,
            ["waited_periods"] = tested.WaitedPeriods,
            ["timing"] = timing.Fields(),
            ["compared_periods"] = agreement?.Compared,
            ["identical_periods"] = agreement?.Identical,
            ["divergent_periods"] = agreement?.Divergent,
            ["first_divergence"] = agreement?.First,
            ["report"] = reportPath,
            ["trace"] = tracePath,
            ["junit"] = junitPath,
            ["log"] = logPath,
        };
        summary.Print(cli);
        checks[1..].ForEach(check => cli.Verdict(check.Held, check.Finding));
        cli.Table(TimingReport.Headers, timing.Rows());
        if (remark != "")
        {
            cli.Line(remark.TrimEnd());
        }

        cli.Line($"Wrote report.html, trace.csv, junit.xml and hil.cbflog in {cli.OutFolder}.");
        return checks.TrueForAll(check => check.Held) ? ExitStatus.Done : ExitStatus.CheckFailed;
    }

    private static string Sentence(Agreement agreement) =>
        agreement.Divergent > 0 ? $"DIVERGED from the desktop in {agreement.Divergent:N0} of {agreement.Compared:N0} steps. First, {agreement.First}."
        : agreement.Identical == agreement.Compared ? $"All {agreement.Compared:N0} steps match the desktop's to the last bit."
        : $"All {agreement.Compared:N0} steps match the desktop's: {agreement.Identical:N0} to the last bit, and the rest within rounding.";

    private (RunResult Result, BoardUnderTest Tested, Agreement? Agreement) Test(Invocation cli, Scenario scenario, FirmwareConfiguration firmware, RunRecorder recorder, LogWriter log)
    {
        // The scenario's faults strike the host's plant. The board under test is a sound one.
        using BoardLink link = board.Connect(cli, scenario with { Faults = [] }, lockStep: !cli.Get(realTime));
        board.Upload(cli, link, firmware);
        using BoardUnderTest tested = new(link, firmware, log);
        link.Received += (telemetry, _) => cli.Status($"step {telemetry.Steps}: {Words.Of(telemetry.State)}, {tested.Timing.MissedDeadlines} missed deadlines");
        if (cli.Get(realTime))
        {
            return (new RealTimeBench(scenario, tested, recorder).Run(), tested, null);
        }

        LockStep lockStep = new(tested);
        VirtualBench bench = new(scenario, firmware, recorder);
        bench.AfterStep = (inputs, loop) => lockStep.Follow(bench.World.HasStarted ? bench.World.TimeS : 0, inputs, loop);
        return (bench.Run(cli.Cancellation), tested, lockStep.Agreement);
    }
}
