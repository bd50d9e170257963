using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Link;

/// <summary>The exchanges that ready a board: the right configuration, a fresh control loop, and arming.</summary>
public static class BoardSetup
{
    private const int SettleMicros = 10_000_000;
    private const string LostConfiguration = "it has lost its configuration, and holds fault 1. Store one with cbf send";

    /// <summary>Says so if the board does not run this configuration.</summary>
    public static void Expect(this BoardLink link, FirmwareConfiguration firmware)
    {
        if (link.Latest.Fault == Fault.BadConfiguration)
        {
            throw new InputException($"the board on {link.Name} cannot drive: {LostConfiguration}.");
        }

        if (link.Latest.Hash != firmware.Configuration.Hash)
        {
            throw new InputException(
                $"the board on {link.Name} runs another configuration: its hash is {FirmwareConfiguration.FormatHash(link.Latest.Hash)}, and this scenario's is "
                + $"{firmware.Hash}. Name the scenario that it has, store this one with cbf send, or add --upload to use it until the next reset.");
        }
    }

    /// <summary>The board can tell an unguarded filter, but not a margin with terms struck out.</summary>
    public static void RequireGuarantee(FirmwareConfiguration firmware)
    {
        if (!firmware.IsGuaranteed)
        {
            throw new InputException("this scenario is an experiment: it has another filter, or strikes terms from the margin. It must not drive real motors.");
        }
    }

    /// <summary>Gives the board a new, disarmed control loop, with <paramref name="upload"/> if there is one. It is all or nothing.</summary>
    public static void Restart(this BoardLink link, RestartOptions options, FirmwareConfiguration? upload = null)
    {
        if (upload is not null && !options.HasFlag(RestartOptions.Simulated))
        {
            RequireGuarantee(upload);
        }

        if (upload is not null)
        {
            Upload(link, upload.Blob);
        }

        RestartOptions all = upload is null ? options : options | RestartOptions.UseUpload;
        Require(link, link.AskOnceStill(() => link.Ask(writer => writer.Restart(all))));
    }

    /// <summary>The board refuses a restart while a wheel turns, which one that has just braked still does.</summary>
    internal static Answer AskOnceStill(this BoardLink link, Func<Answer> ask)
    {
        long began = link.Clock.BoardMicros;
        Answer answer;
        do
        {
            answer = ask();
        }
        while (answer == Answer.WrongState && !link.Latest.IsArmed() && link.Clock.BoardMicros - began < SettleMicros / 3);
        return answer;
    }

    /// <summary>Waits until the gyro is calibrated, and arms the robot.</summary>
    public static void Arm(this BoardLink link, Request how)
    {
        link.AwaitCalibration();
        Require(link, link.Ask(writer => writer.Arm(how)));
    }

    /// <summary>Arms a calibrated robot, unless that <paramref name="isOverruled"/> first. If so, the caller must stop it.</summary>
    internal static bool TryArm(this BoardLink link, Request how, Func<bool> isOverruled)
    {
        Answer answer = link.Ask(writer => writer.Arm(how), isOverruled);
        if (answer == Answer.None)
        {
            return false;
        }

        Require(link, answer);
        return true;
    }

    /// <summary>Arms the robot for a motor test, unless its button has been pressed since the user agreed to that.</summary>
    internal static void ArmForTest(this BoardLink link)
    {
        link.AwaitCalibration();
        link.TryArm(Request.TestMotors, () => link.WasButtonPressed);
        link.RequireNoPress();
    }

    internal static void RequireNoPress(this BoardLink link)
    {
        if (link.WasButtonPressed)
        {
            throw new InputException("the test ended early: the robot was stopped by its button.");
        }
    }

    /// <summary>Stops the robot in the course of a session. If a log or a view fails meanwhile, the stop still comes first.</summary>
    internal static void Stop(this BoardLink link)
    {
        try
        {
            link.DeliverStop();
        }
        catch (Exception failure) when (failure is not (LinkLostException or OperationCanceledException))
        {
            // The two others end the session, whose owner then halts the robot.
            if (!link.Halt())
            {
                throw new LinkLostException($"the board on {link.Name} did not confirm the stop. {failure.Message}", failure);
            }

            throw;
        }
    }

    internal static void AwaitCalibration(this BoardLink link)
    {
        for (long began = link.Clock.BoardMicros; link.Latest.State is State.StartUp or State.Calibrating; link.Next())
        {
            link.Ping();
            if (link.Clock.BoardMicros - began > SettleMicros)
            {
                throw new InputException("the gyro does not finish calibrating. The robot must stand quite still for a second.");
            }
        }
    }

    /// <summary>Clears a latched fault. The board may take a period more, to set its gyro up afresh.</summary>
    public static void ClearFault(this BoardLink link)
    {
        Require(link, link.Ask(writer => writer.ClearFault()));
        if (link.Latest.State == State.Faulted)
        {
            link.Ping();
            link.Next();
        }
    }

    public static bool IsArmed(this Telemetry telemetry) => telemetry.State is State.Running or State.MotorTest;

    public static bool Is(this Telemetry telemetry, Conditions condition) => (telemetry.Conditions & condition) != 0;

    private static void Upload(BoardLink link, byte[] blob)
    {
        // Firmware 0.1 knows no such announcement. It and any other refusal speak again at the first piece.
        if (link.Ask(writer => writer.Reserve(blob.Length)) == Answer.NoRoom)
        {
            Require(link, Answer.NoRoom);
        }

        for (int offset = 0; offset < blob.Length; offset += MessageWriter.UploadBytes)
        {
            Require(link, link.Ask(writer => writer.Upload(blob, offset)));
        }
    }

    internal static void Require(this BoardLink link, Answer answer)
    {
        static string Words(Enum value) => SnakeCase.Of(value.ToString()).Replace('_', ' ');
        Telemetry now = link.Latest;
        string? reason = answer switch
        {
            Answer.Done => null,
            Answer.WrongState when now.IsArmed() => "the robot is armed. Try again once it has stopped",
            Answer.WrongState when now.Fault == Fault.BadConfiguration => LostConfiguration,
            Answer.WrongState when now.State == State.Faulted => $"it has latched fault {(int)now.Fault}, {Words(now.Fault)}. docs/faults.md says what to do",
            Answer.WrongState => "the robot must be disarmed and stand still, with its button released. A program that has the USB socket open can hold BOOT down",
            Answer.OtherWiring => "this robot file has other pins, signs or another baud rate, and those change only by cbf send",
            Answer.NoRoom => "its memory cannot hold this configuration. cbf send needs less than an upload, and says how much room there is",
            Answer.StorageFailed => "its flash is full or does not work, and a reset may bring either the old configuration or the new. Run cbf send",
            Answer.BadValue => "a value is out of range. If the board has older firmware, run cbf flash",
            > Answer.BadConfiguration => $"it cannot take this configuration ({Words((ConfigurationError)(answer - Answer.BadConfiguration))}), and keeps the one that it has",
            _ => Words(answer),
        };
        if (reason is not null)
        {
            throw new InputException($"the board on {link.Name} refuses: {reason}.");
        }
    }
}
