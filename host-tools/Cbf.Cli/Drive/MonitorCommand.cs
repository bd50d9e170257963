using System.CommandLine;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Simulation;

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
        Operator? virtualOperator = connection.Virtual is null ? null : new Operator(connection);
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

    /// <summary>
    /// Stands in for whoever would start a real robot: it runs the scenario's mission, or the scenario's hostile
    /// driver.
    /// </summary>
    private sealed class Operator(Connection connection)
    {
        private readonly Driver driver =
            new(connection.Scenario, new Ground(connection.Scenario), new Random(connection.Scenario.Seed));
        private double? startedAtS;
        private bool hasRebooted;

        public void Step()
        {
            if (hasRebooted)
            {
                connection.Link.Next();
                return;
            }

            int restarts = connection.Link.Restarts;
            try
            {
                Drive();
            }
            catch (LinkLostException) when (connection.Link.Restarts != restarts)
            {
                // That is worth watching, but arming again would put the robot on a start pose that it has left.
                hasRebooted = true;
            }
        }

        private void Drive()
        {
            if (!connection.Pilot.Step())
            {
                return;
            }

            Truth truth = connection.Virtual!.Truth;
            if (startedAtS is null && connection.Link.Latest.State == State.Disarmed && !connection.AwaitsFirstFix)
            {
                startedAtS = truth.TimeS;
                connection.Pilot.Give(driver.IsRemote ? new Order.Arm() : new Order.Visit([]));
            }
            else if (startedAtS is { } start && driver.IsRemote)
            {
                (double speed, double turnRate) = driver.Command(truth.TimeS - start, truth.Pose);
                connection.Pilot.Give(new Order.Velocity(speed, turnRate, 0));
            }
        }
    }
}
