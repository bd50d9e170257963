using System;
using System.IO;
using Cbf.Core.Link;
using Cbf.Core.Setup;

namespace Cbf.Esp32;

/// <summary>The configuration in the board's file system, where each file is a plain blob.</summary>
/// <remarks>
/// Three slots are used in turn, and of two that exist the earlier is in force. So a blob is written whole into the slot
/// after the present one, and deleting the present one switches to it. Ahead of the first slot, an empty file stands for
/// the image's own blob. Nothing is renamed, since <c>File.Move</c> falls back on copying, which a power cut can break.
/// </remarks>
internal sealed class FlashStorage : IStorage
{
    private const string Root = "I:\\";

    /// <summary>The digit is the version of this layout.</summary>
    private const string Extension = ".cbfstore1";
    private const int Slots = 3;

    /// <summary>In place of a slot: the blob that was flashed.</summary>
    private const int Image = Slots;

    private FileStream? _incoming;
    private int _keptSlot;

    public uint KeptHash { get; private set; }

    private int IncomingSlot => _keptSlot == Image ? 0 : (_keptSlot + 1) % Slots;

    public static Configuration? TryReadFlashed() => Adopt(EmbeddedConfiguration.Blob());

    public Configuration? TryReadKept()
    {
        KeptHash = 0;
        try
        {
            _keptSlot = FindKeptSlot();
            Configuration? kept = _keptSlot == Image ? TryReadFlashed() : Adopt(File.ReadAllBytes(PathOf(_keptSlot)));
            KeptHash = kept == null ? 0 : kept.Hash;
            return kept;
        }
        catch (Exception)
        {
            return null;
        }
    }

    /// <summary>Each image names its files by a stamp of its own, and so wins over whatever was stored before it.</summary>
    public static void DeleteOtherImagesFiles()
    {
        try
        {
            foreach (string path in Directory.GetFiles(Root))
            {
                if (path.Contains(Extension) && !path.Contains(EmbeddedConfiguration.Stamp()))
                {
                    File.Delete(path);
                }
            }
        }
        catch (Exception)
        {
            // They only take up room, and the next boot tries again.
        }
    }

    public void BeginIncoming()
    {
        CloseIncoming();

        // A listing that a read error cuts short could name the wrong slot, so one that is known is not looked up again.
        if (KeptHash == 0)
        {
            _keptSlot = FindKeptSlot();
        }

        if (_keptSlot == Image)
        {
            File.Create(PathOf(Image)).Close();
        }

        _incoming = File.Create(PathOf(IncomingSlot));
    }

    public void Append(byte[] bytes, int count) => _incoming!.Write(bytes, 0, count);

    public byte[] ReadIncoming()
    {
        CloseIncoming();
        return File.ReadAllBytes(PathOf(IncomingSlot));
    }

    public void Commit(uint hash)
    {
        KeptHash = 0;
        File.Delete(PathOf(_keptSlot));

        // The runtime takes a file that it cannot look up for one that is gone already.
        if (FindKeptSlot() != IncomingSlot)
        {
            throw new InvalidOperationException();
        }

        _keptSlot = IncomingSlot;
        KeptHash = hash;
    }

    private static Configuration? Adopt(byte[] blob) => Configuration.TryAdopt(blob, blob.Length, out _);

    private static string PathOf(int slot) => Root + NameOf(slot);

    private static string NameOf(int slot)
    {
        string part = slot switch
        {
            0 => "-a",
            1 => "-b",
            2 => "-c",
            _ => "-image",
        };
        return EmbeddedConfiguration.Stamp() + part + Extension;
    }

    /// <summary>It lists the files, since <c>File.Exists</c> alone would take a missing file system for an empty one.</summary>
    private static int FindKeptSlot()
    {
        string[] paths = Directory.GetFiles(Root);
        if (IsAmong(paths, Image))
        {
            return Image;
        }

        for (int slot = 0; slot < Slots; slot++)
        {
            int earlier = (slot + Slots - 1) % Slots;
            if (IsAmong(paths, slot) && !IsAmong(paths, earlier))
            {
                return slot;
            }
        }

        // No store leaves all three slots taken.
        return IsAmong(paths, 0) ? throw new InvalidOperationException() : Image;
    }

    private static bool IsAmong(string[] paths, int slot)
    {
        string name = NameOf(slot);
        foreach (string path in paths)
        {
            if (path.Contains(name))
            {
                return true;
            }
        }

        // The runtime ends a listing early, and says nothing, when a read fails.
        return File.Exists(PathOf(slot)) ? throw new InvalidOperationException() : false;
    }

    private void CloseIncoming()
    {
        FileStream? incoming = _incoming;
        _incoming = null;
        incoming?.Close();
    }
}
