using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Cli;

internal sealed class DriveCommand() : WatchingCommand(
    "drive",
    "Steer a robot through its filter, by the keyboard or by lines on standard input: velocity V W [HOLD_S], "
    + "fix X Y HEADING ERROR_M ERROR_RAD [AGE_S], goto X Y..., wait S, stop, arm.",
    "cbf drive --virtual",
    "echo velocity 0.4 0 5 | cbf drive --virtual",
    "cbf drive scenario.toml --port /dev/ttyUSB1 --camera /dev/video0 --tracker tracker.toml",
    "python controller.py | cbf drive scenario.toml --port /dev/ttyUSB1")
{
    protected override bool StopsAtTheEnd => true;

    /// <summary>A restart would clear a fault before the driver had seen it.</summary>
    protected override bool WantsRestart(Invocation cli, Telemetry now) => now.State != State.Faulted;

    protected override void Work(Invocation cli, Connection connection, TerminalView view, WatchSummary summary)
    {
        Pilot pilot = connection.Pilot;
        if (connection.Link.Latest is { State: State.Faulted } faulted)
        {
            throw new InputException(
                $"the robot has latched fault {(int)faulted.Fault}, {Words.Of(faulted.Fault)}. "
                + "docs/faults.md says what to do; its button clears it.");
        }

        while (connection.AwaitsFirstFix)
        {
            pilot.Step();
        }

        if (!(connection.Link.Latest.Error <= connection.Firmware.Configuration.Odometry.LargestError))
        {
            view.Warn("the robot does not know where it is, and will stand until a fix comes. "
                + "Or put it on its start pose, and run this again with --at-start.");
        }

        using CancellationTokenSource finished = new();
        bool hasKeys = cli.InputIsTerminal;
        if (hasKeys)
        {
            view.EraseRows();
            cli.Note(Keys.Help);
        }

        pilot.VelocityIgnored += () => view.Warn(
            "the robot ignores velocities while it is disarmed or on a goto. "
            + $"{(hasKeys ? "Press Enter" : "Send arm")} first.");
        Keys keys = new(connection.Firmware.Configuration.Drive);
        OrderPump driver = new(
            connection, hasKeys ? keys.Read(finished.Token) : OrderLines.Read(cli.Input, "standard input"), finished.Token);
        try
        {
            driver.Start(endsAtOnce: hasKeys);
            pilot.Run();
        }
        finally
        {
            finished.Cancel();
        }

        driver.ThrowIfFailed();
        if (pilot.IsStranded)
        {
            // The robot's warnings do not keep it from driving.
            Advice? advice = connection.Advice.Except(Troubles.AdviceOn(connection.Link.Latest.Warnings)).FirstOrDefault();
            string cause = advice?.ToString() ?? "the filter allows no move toward its goal.";
            summary.Stranding = $"the goto was given up after {pilot.PatienceS:0.#} s at rest: {cause}";
        }
    }
}
