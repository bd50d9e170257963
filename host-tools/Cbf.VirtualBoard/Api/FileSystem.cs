using Cbf.VirtualBoard;

// In the firmware's own namespace, these hide the desktop's types of the same names.
namespace Cbf.Esp32;

internal static class Directory
{
    public static string[] GetFiles(string path) => [.. Board.Current.Flash.List().Select(name => path + name)];
}

internal static class File
{
    public static FileStream Create(string path)
    {
        Board.Current.Flash.Create(NameOf(path));
        return new FileStream(NameOf(path));
    }

    public static byte[] ReadAllBytes(string path) => Board.Current.Flash.Read(NameOf(path));

    public static bool Exists(string path) => Board.Current.Flash.Files.ContainsKey(NameOf(path));

    public static void Delete(string path) => Board.Current.Flash.Delete(NameOf(path));

    private static string NameOf(string path) =>
        path.StartsWith(@"I:\", StringComparison.Ordinal) ? path[3..] : throw new IOException("There is no such drive.");
}

internal sealed class FileStream(string name)
{
    public void Write(byte[] buffer, int offset, int count) => Board.Current.Flash.Append(name, buffer.AsSpan(offset, count));

    public void Close() => Board.Current.Flash.Close(name);
}
