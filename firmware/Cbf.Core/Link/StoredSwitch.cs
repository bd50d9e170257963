using System;
using Cbf.Core.Safety;
using Cbf.Core.Setup;

namespace Cbf.Core.Link;

/// <summary>
/// Changes over to the blob that has been written to the storage. A large blob does not fit the heap twice, so the old
/// one is let go first, and is read again if the new one is refused.
/// </summary>
internal sealed class StoredSwitch(LinkEndpoint link, Handover handover, IStorage storage)
{
    /// <summary>
    /// Heap that no blob may take: for the file system's deep calls, an open file, and the old configuration's constants.
    /// On a 32-bit nanoCLR a store took 7.5 KB beside the running firmware.
    /// </summary>
    private const int SpareBytes = 8192;

    /// <summary>The largest blob that would fit.</summary>
    public int RoomBytes
    {
        get
        {
            int freedBytes = HasLargeBlob ? handover.Configuration.Map.Bytes.Length : 0;
            int room = link.FreeHeapBytes + freedBytes - SpareBytes;
            if (room < 0)
            {
                return 0;
            }

            return room < Configuration.LargestBlobBytes ? room : Configuration.LargestBlobBytes;
        }
    }

    private bool HasLargeBlob => Upload.SmallBytes < handover.Configuration.Map.Bytes.Length;

    /// <summary>The link has no loop when this begins, and has one afterwards, whatever the answer.</summary>
    public Answer Run(RestartOptions options)
    {
        Configuration old = handover.Configuration;
        bool dropsOld = HasLargeBlob;
        if (dropsOld)
        {
            old.Map.Drop();
        }

        uint keptHash = storage.KeptHash;
        Answer answer = TryAdopt(options);
        if (answer != Answer.Done)
        {
            // A switch that failed halfway leaves it open which blob a reset would bring.
            bool mayHaveSwitched = keptHash != storage.KeptHash;
            GoBack(old, mustReadAgain: dropsOld || mayHaveSwitched);
        }
        else if (handover.IsHeld || !handover.Configuration.Wiring.IsSameAs(old.Wiring))
        {
            // The drivers are set up only at boot. Until then the robot must not be armed.
            handover.IsHeld = true;
            link.MustReboot = true;
        }

        return answer;
    }

    private Answer TryAdopt(RestartOptions options)
    {
        try
        {
            byte[] blob = storage.ReadIncoming();
            Configuration? next = Configuration.TryAdopt(blob, blob.Length, out ConfigurationError error);
            if (next == null)
            {
                return Answer.BadConfiguration + (int)error;
            }

            if (next.Filter.Mode != FilterMode.Guarded)
            {
                return Answer.NotGuarded;
            }

            // The loop is built first, so that nothing is kept which the heap could not hold at the next boot.
            link.Loop = handover.NextLoop(next, options);
            storage.Commit(next.Hash);
            return Answer.Done;
        }
        catch (OutOfMemoryException)
        {
            return Answer.NoRoom;
        }
        catch (Exception)
        {
            return Answer.StorageFailed;
        }
    }

    private void GoBack(Configuration old, bool mustReadAgain)
    {
        link.DropLoop();
        handover.Configuration = old;
        if (mustReadAgain && !TryReadAgain(old.Hash))
        {
            handover.Hold();
        }

        link.Loop = handover.NextLoop(handover.Configuration, RestartOptions.None);
    }

    /// <summary>False if the old configuration was an upload, or the flash no longer gives it.</summary>
    private bool TryReadAgain(uint hash)
    {
        Configuration? kept = storage.TryReadKept();
        if (kept == null || kept.Hash != hash)
        {
            return false;
        }

        handover.Configuration = kept;
        return true;
    }
}
