using System.CommandLine;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Cli;

internal sealed class MonitorCommand : WatchingCommand
{
    private const int PollMicros = 4_000;

    private readonly Option<double?> duration = new("--duration")
    {
        Description = "End after this many seconds, and leave the robot as it is. Ctrl-C stops it.",
        HelpName = "S",
    };
    private readonly Option<bool> restart = BoardOptions.Flag(
        "--restart",
        "Restart the control loop of a robot that has moved, so that the log can be rerun. It keeps its pose.");

    public MonitorCommand()
        : base(
            "monitor",
            "Watch a robot live, and record a log. A virtual one runs its scenario.",
            "cbf monitor --virtual --duration 5",
            "cbf monitor scenario.toml --port /dev/ttyUSB1 --log run.cbflog")
    {
        Add(duration);
        Add(restart);
    }

    protected override bool StopsAtTheEnd => false;

    public override ExitStatus Run(Invocation cli) =>
        cli.Get(duration) is null or > 0 ? base.Run(cli) : throw new InputException("--duration must be more than 0.");

    /// <summary>A robot that has not been armed since it was switched on has nothing to lose by it.</summary>
    protected override bool WantsRestart(Invocation cli, Telemetry now) =>
        cli.Get(restart) || (!now.Is(Conditions.LeftStart) && now.State != State.Faulted);

    protected override void Work(Invocation cli, Connection connection, TerminalView view, WatchSummary summary)
    {
        VirtualOperator? virtualOperator = connection.Virtual is null ? null : new(connection);
        FixSender fixes = connection.Pilot.Fixes;
        while (!(connection.Recording.TimeS >= cli.Get(duration)))
        {
            if (virtualOperator is not null)
            {
                virtualOperator.Step();
            }
            else if (connection.Link.Poll(PollMicros) is var isNewPeriod && connection.IsTracked)
            {
                // Without a tracker the monitor sends nothing, so that it cannot keep alive a robot whose driver has gone.
                fixes.Send(isNewPeriod);
            }

            // A reset drops an upload.
            connection.Link.Expect(connection.Firmware);
        }
    }
}
