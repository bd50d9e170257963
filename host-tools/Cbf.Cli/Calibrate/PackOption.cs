using System.CommandLine;
using Cbf.Calibration.Motors;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Cli;

/// <summary>By this the user says how full the battery pack is while the motors are tested.</summary>
internal sealed class PackOption : Option<string?>
{
    public PackOption()
        : base("--pack")
    {
        Description = "How full the battery pack is: full, or its volts now and when full, such as 7.6/8.4.";
        HelpName = "full|NOW/FULL";
    }

    /// <summary>Null if the user has not said.</summary>
    public PackCharge? Read(Invocation cli, RobotSpec robot)
    {
        if (cli.Get(this) is not { } text)
        {
            return null;
        }

        PackCharge pack = PackCharge.Parse(text, robot.Pins.Driver)
            ?? throw new InputException($"--pack is {PlainText.Quote(text)}, which is no state of charge: {PackCharge.Remedy}");
        return pack.CanBeScaled
            ? pack
            : throw new InputException($"a pack at {pack.Text} V is too empty to show the motors' strength. Charge it first.");
    }
}
