using Cbf.Files;

namespace Cbf.VirtualBoard;

internal enum FlashStep
{
    List,
    Create,
    WriteByte,
    Close,
    Read,
    Delete,
}

/// <summary>
/// The board's file system. Creating or deleting a file is one step, as on littlefs. But each byte lasts as soon as it
/// is written, so a power cut leaves more kinds of half-written file than littlefs would.
/// </summary>
internal sealed class FlashDrive(Board board)
{
    /// <summary>The firmware's files. Any others in a folder are left alone.</summary>
    private const string Pattern = "*.cbfstore1";
    private const int BlockBytes = 4096;

    /// <summary>Estimates, by which 32 KB take half a second. The whole chip waits meanwhile.</summary>
    private const int EraseMicros = 45_000, WriteByteMicros = 4, CommitMicros = 5000;

    private readonly HashSet<string> _open = [];
    private string? _folder;

    public SortedDictionary<string, List<byte>> Files { get; } = new(StringComparer.Ordinal);

    public int CapacityBytes { get; set; } = 256 * 1024;

    /// <summary>The runtime gives an empty list, and no error, for a folder that it fails to open.</summary>
    public bool ListsNothing { get; set; }

    /// <summary>Called before each step. It may cut the power by <see cref="Board.Reset"/>, or throw as a failing flash does.</summary>
    public Action<FlashStep>? BeforeStep { get; set; }

    /// <summary>Takes the files that a folder holds, and keeps it up to date from now on.</summary>
    public void KeepIn(string folder)
    {
        AtomicFile.RequireWritableFolder(folder);
        _folder = folder;
        long bytes = 0;
        foreach (FileInfo file in Directory.CreateDirectory(folder).EnumerateFiles(Pattern))
        {
            bytes += file.Length;
            if (bytes > CapacityBytes)
            {
                throw new InputException(file.FullName, null, $"the board's storage holds only {CapacityBytes / 1024} KB.");
            }

            Files[file.Name] = [.. File.ReadAllBytes(file.FullName)];
        }
    }

    /// <summary>A boot closes all files.</summary>
    public void Mount() => _open.Clear();

    public string[] List()
    {
        Begin(FlashStep.List);
        return ListsNothing ? [] : [.. Files.Keys];
    }

    public void Create(string name)
    {
        Begin(FlashStep.Create, name);
        board.Pass(CommitMicros);
        Files[name] = [];
        _open.Add(name);
        Mirror(name);
    }

    public void Append(string name, ReadOnlySpan<byte> bytes)
    {
        board.Enter(DeviceCall.Flash);
        List<byte> file = Files[name];
        foreach (byte value in bytes)
        {
            BeforeStep?.Invoke(FlashStep.WriteByte);
            if (Files.Values.Sum(each => each.Count) >= CapacityBytes)
            {
                throw new IOException("The flash is full.");
            }

            board.Pass(file.Count % BlockBytes == 0 ? EraseMicros : WriteByteMicros);
            file.Add(value);
        }

        Mirror(name);
    }

    public void Close(string name)
    {
        _open.Remove(name);
        Begin(FlashStep.Close);
        board.Pass(CommitMicros);
    }

    public byte[] Read(string name)
    {
        Begin(FlashStep.Read, name);
        List<byte> file = Files.GetValueOrDefault(name) ?? throw new IOException("There is no such file.");
        board.RequireHeapForBlob(file.Count);
        return [.. file];
    }

    public void Delete(string name)
    {
        Begin(FlashStep.Delete, name);
        board.Pass(CommitMicros);
        Files.Remove(name);
        Mirror(name);
    }

    private void Begin(FlashStep step, string? name = null)
    {
        board.Enter(DeviceCall.Flash);
        BeforeStep?.Invoke(step);
        if (name is not null && _open.Contains(name))
        {
            throw new IOException("The file is open.");
        }
    }

    private void Mirror(string name)
    {
        if (_folder is null)
        {
            return;
        }

        string path = Path.Combine(_folder, name);
        if (Files.TryGetValue(name, out List<byte>? bytes))
        {
            File.WriteAllBytes(path, [.. bytes]);
        }
        else
        {
            File.Delete(path);
        }
    }
}
