using Cbf.Core.Link;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Link.Tests;

/// <summary>A board that was flashed with the example, and whose storage a test can fill, copy and break.</summary>
internal sealed class StoreBench : IDisposable
{
    public StoreBench(IReadOnlyDictionary<string, byte[]> files = null, Action<Board> prepare = null)
    {
        Wire = new BenchWire(Scenes.Default, Scenes.Firmware, board =>
        {
            foreach ((string name, byte[] bytes) in files ?? new Dictionary<string, byte[]>())
            {
                board.Flash.Files[name] = [.. bytes];
            }

            prepare?.Invoke(board);
        });
        Link = Wire.Connect();
    }

    public BenchWire Wire { get; }
    public BoardLink Link { get; }
    public FlashDrive Flash => Wire.Board.Flash;

    /// <summary>What a power cut at this moment would leave.</summary>
    public static Dictionary<string, byte[]> FilesOf(Board board) =>
        board.Flash.Files.ToDictionary(file => file.Key, file => file.Value.ToArray());

    public static uint HashAtBoot(IReadOnlyDictionary<string, byte[]> files, Action<Board> prepare = null)
    {
        using StoreBench bench = new(files, prepare);
        return bench.Link.Latest.Hash;
    }

    public Dictionary<string, byte[]> Files() => FilesOf(Wire.Board);

    public bool Store(FirmwareConfiguration firmware, RestartOptions options = RestartOptions.None) =>
        Link.Store(firmware, Link.RequireStatus(), options);

    /// <summary>With none of the host's checks, and no restart.</summary>
    public void SendPieces(byte[] blob)
    {
        Assert.Equal(Answer.Done, Link.Ask(writer => writer.BeginStore(blob.Length)));
        for (int offset = 0; offset < blob.Length; offset += MessageWriter.UploadBytes)
        {
            Assert.Equal(Answer.Done, Link.Ask(writer => writer.Store(blob, offset)));
        }
    }

    public Answer Switch() => Link.Ask(writer => writer.Restart(RestartOptions.UseStored));

    public void Dispose() => Wire.Dispose();
}
