using System.CommandLine;
using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Cli;

internal sealed class SendCommand : CbfCommand
{
    private readonly Argument<string> scenarioPath = new("scenario") { Description = "The robot, arena and mission to store." };
    private readonly Option<int?> baud = new("--baud")
    {
        Description = "The rate at which the board's serial link runs now, if the robot file changes it.",
        HelpName = "N",
    };

    private readonly PortOptions port;

    public SendCommand()
        : base(
            "send",
            "Store a scenario on a flashed board for good, over its link.",
            "cbf send scenario.toml --port /dev/ttyUSB1",
            "cbf send scenario.toml --port wifi://rover")
    {
        Add(scenarioPath);
        port = new PortOptions(this, isRequired: true);
        Add(baud);
    }

    public override ExitStatus Run(Invocation cli)
    {
        if (cli.Get(baud) <= 0)
        {
            throw new InputException("--baud must be more than 0.");
        }

        Scenario scenario = GivenScenario.Load(cli, cli.Get(scenarioPath));
        cli.Status("Certifying the margin.");
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(scenario, cli.Cancellation);
        BoardSetup.RequireGuarantee(firmware);
        cli.Line($"Configuration: {firmware.Hash} ({firmware.Blob.Length} bytes)");

        int newBaud = scenario.Robot.Pins.Link.Baud;
        using Delivery delivery = new(firmware, rate => port.Connect(cli, rate), cli.Get(baud) ?? newBaud, newBaud);
        BoardStatus status = delivery.Before;
        cli.Line($"The board:     {status.FreeHeapBytes} bytes of heap free, and room for a configuration of {status.RoomBytes}");
        Delivered outcome = delivery.Run(sent => cli.Status($"Sent {sent} of {firmware.Blob.Length} bytes."));
        cli.Result = new
        {
            ConfigurationHash = firmware.Hash,
            Bytes = firmware.Blob.Length,
            status.FreeHeapBytes,
            status.RoomBytes,
            Changed = outcome != Delivered.AlreadyKept,
            Rebooted = outcome == Delivered.Rebooted,
        };
        return cli.Verdict(true, outcome switch
        {
            Delivered.AlreadyKept => "The board has this configuration already, and keeps it after a reset.",
            Delivered.Rebooted => "Stored, and the board has rebooted. Set the robot on its start pose before you arm it. "
                + "If pins have changed, switch it off before you move any wire.",
            Delivered.PoseUnknown => "Stored. The robot no longer knows its pose: give it a fix, or reset it on its start pose.",
            _ => "Stored. The robot is disarmed, and keeps this configuration after a reset. "
                + "Arming takes it to be on the scenario's start pose.",
        });
    }
}
