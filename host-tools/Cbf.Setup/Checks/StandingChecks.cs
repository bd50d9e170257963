using Cbf.Calibration.Motors;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>The first checks, for which no motor runs: the link, and the sensors at rest.</summary>
internal sealed class StandingChecks(BoardLink link, RobotSpec robot)
{
    private const int LinkPeriods = 40;

    /// <summary>With more lost than this, few step tests would come through whole.</summary>
    private const double MostLostShare = 0.1;

    /// <summary>A wheel that rests on an edge of its encoder may tremble by a count.</summary>
    private const int MostCountsAtRest = 3;

    private const double WatchS = 1;

    /// <summary>Stops the robot, which shows that it listens, and counts the frames that are lost or damaged.</summary>
    public Finding Link()
    {
        link.Ask(writer => writer.Stop());
        (long frames, int steps, int rejected, int restarts) =
            (link.Frames, link.Latest.Steps, link.Latest.Rejected, link.Restarts);
        while (link.Latest.Steps - steps < LinkPeriods)
        {
            link.Ping();
            link.Next();
            if (link.Restarts != restarts)
            {
                return Finding.Fail("The board restarts by itself. Check its supply.");
            }
        }

        int periods = link.Latest.Steps - steps, refused = (byte)(link.Latest.Rejected - rejected);
        long lost = periods - (link.Frames - frames);
        string counts = $"in {periods} periods {lost} frames from the board were lost, and it refused {refused}";
        return Math.Max(lost, refused) <= MostLostShare * periods
            ? Finding.Pass($"The board talks and listens: {counts}.")
            : Finding.Fail($"The link is poor: {counts}. Use a short cable with a shared ground, "
                + "and a baud rate of 115200 or more.");
    }

    /// <summary>The encoders must be quiet, and the gyro must start afresh and find its bias.</summary>
    /// <param name="upload">The configuration to send, if the board runs another.</param>
    public Finding Sensors(FirmwareConfiguration? upload)
    {
        // A robot that was driving has only just been stopped.
        link.Idle(WatchS);
        PerWheel before = Counts();
        link.Idle(WatchS);
        foreach (Wheel wheel in Enum.GetValues<Wheel>())
        {
            if (Math.Abs(Counts().Of(wheel) - before.Of(wheel)) > MostCountsAtRest)
            {
                return Finding.Fail($"The {wheel.Name()} encoder counts while no motor is driven. "
                    + "If the wheel turns, SWITCH OFF: "
                    + $"a wire to the {wheel.Name()} motor's driver is loose, or pins.driver names another kind. "
                    + "If it stands, the encoder picks up noise: check its supply, ground and pull-ups.");
            }
        }

        link.Restart(RestartOptions.None, upload);
        link.AwaitCalibration();
        link.Idle(WatchS);
        string gyro = robot.Pins.HasGyro ? ", and the gyro answers" : "";
        return link.Latest.Fault != Fault.None
            ? Finding.Fail(Explain(link.Latest.Fault))
            : Finding.Pass($"The encoders are quiet{gyro}.");
    }

    private static string Explain(Fault fault) => fault switch
    {
        Fault.GyroNoAnswer => "The gyro does not answer. Check its power, "
            + "that SDA and SCL are neither loose nor swapped, "
            + "and that pins.gyro names its family.",
        Fault.GyroUnknown =>
            "The gyro is not of the family that pins.gyro names. Read the chip's marking, and correct the file.",
        Fault.GyroReset => "The gyro lost its settings, so its supply dips. Check the battery and the connector.",
        Fault.GyroFrozen => "The gyro answers, but its readings never change. Replace it.",
        _ => $"The robot latched fault {(int)fault} while it stood. docs/faults.md says what to do.",
    };

    private PerWheel Counts() => new(link.Latest.Inputs.LeftCount, link.Latest.Inputs.RightCount);
}
