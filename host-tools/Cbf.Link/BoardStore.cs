using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Link;

/// <summary>The exchanges that give a board a configuration for good.</summary>
internal static class BoardStore
{
    /// <summary>Firmware that has taken this many pings, and none of the questions between them, does not know the question.</summary>
    private const int MostUnansweredQuestions = 20;

    /// <summary>Long enough to check a full map twice, to reboot, and for the board's first try to join its network.</summary>
    private const int SwitchMicros = 30_000_000;

    /// <summary>Null if the firmware is too old to store a configuration.</summary>
    public static BoardStatus? AskStatus(this BoardLink link)
    {
        link.Status = null;
        int first = link.Send(writer => writer.Status());
        bool HasReply() => link.Status is { } status && (short)(status.Sequence - first) >= 0;
        for (int asked = 0; asked < MostUnansweredQuestions; asked++)
        {
            int ping = 0;
            link.Deliver(() => ping = link.Send(writer => writer.Ping()), () => HasReply() || (short)(link.Latest.Sequence - ping) >= 0);
            if (HasReply())
            {
                return link.Status;
            }

            link.Send(writer => writer.Status());
        }

        return null;
    }

    public static BoardStatus RequireStatus(this BoardLink link) => link.AskStatus() ?? throw new InputException(
        $"the firmware on {link.Name} is too old to store a configuration. Run cbf flash once, and cbf send from then on.");

    /// <summary>The board runs this configuration, and would after a reset.</summary>
    public static bool Keeps(this BoardLink link, FirmwareConfiguration firmware, BoardStatus status) =>
        link.Latest.Hash == firmware.Configuration.Hash && status.KeptHash == firmware.Configuration.Hash;

    /// <summary>
    /// Stores the configuration, and gives the board a new, disarmed loop with it. True if the board rebooted for that,
    /// and so takes the robot to be on its start pose. <paramref name="progress"/> gets the bytes sent so far.
    /// </summary>
    public static bool Store(
        this BoardLink link, FirmwareConfiguration firmware, BoardStatus status, RestartOptions options, Action<int>? progress = null)
    {
        BoardSetup.RequireGuarantee(firmware);
        byte[] blob = firmware.Blob;
        if (blob.Length > status.RoomBytes)
        {
            throw new InputException(
                $"this configuration will not fit the board on {link.Name}: it takes {blob.Length} bytes, and the board's memory "
                + $"has room for {status.RoomBytes}. Nothing was sent. Use a smaller map or fewer corners, or a board with PSRAM.");
        }

        link.Require(link.Ask(writer => writer.BeginStore(blob.Length)));
        for (int offset = 0; offset < blob.Length; offset += MessageWriter.UploadBytes)
        {
            progress?.Invoke(offset);
            link.Require(link.Ask(writer => writer.Store(blob, offset)));
        }

        bool hasRebooted = Switch(link, firmware.Configuration.Hash, options | RestartOptions.UseStored);
        link.RequireKept(firmware);
        return hasRebooted;
    }

    public static void RequireKept(this BoardLink link, FirmwareConfiguration firmware)
    {
        if (!link.Keeps(firmware, link.RequireStatus()))
        {
            throw new InputException(
                $"the board on {link.Name} has begun again without the new configuration. Check its supply, and run cbf send again.");
        }
    }

    private static bool Switch(BoardLink link, uint hash, RestartOptions options)
    {
        int usualSilence = link.SilenceMicros;
        link.SilenceMicros = SwitchMicros;
        try
        {
            Answer answer = link.AskOnceStill(() => AskToSwitch(link, hash, options));
            if (answer == Answer.None)
            {
                link.Rejoin();
                return true;
            }

            link.Require(answer);
            return false;
        }
        catch (LinkLostException lost)
        {
            throw new LinkLostException(
                $"the board on {link.Name} fell silent as it switched, and has either the old configuration or the new. "
                + "If the link's pins have changed, move its wires. Then run cbf send again. It has probably rebooted, "
                + "and then takes the robot to be on its start pose.",
                lost);
        }
        finally
        {
            link.SilenceMicros = usualSilence;
        }
    }

    /// <summary>None if the board has rebooted, and so has forgotten the question.</summary>
    private static Answer AskToSwitch(BoardLink link, uint hash, RestartOptions options)
    {
        int restarts = link.Restarts, sequence = 0;
        bool ranAnother = link.Latest.Hash != hash;
        bool IsAnswered() => link.Latest.Answered == sequence && link.Latest.Answer != Answer.None;

        // A radio may lose so much telemetry after a reboot that the count of steps is never seen to fall.
        bool HasBegunAgain() => link.Restarts != restarts || (ranAnother && link.Latest.Hash == hash);
        link.Deliver(
            () => sequence = link.Send(writer => writer.Restart(options)),
            () => link.Latest.Answered == sequence || HasBegunAgain(),
            () => IsAnswered() || HasBegunAgain());
        return IsAnswered() ? link.Latest.Answer : Answer.None;
    }
}
