using System.Security.Cryptography;
using System.Text;
using Cbf.Files;

namespace Cbf.Radio;

/// <summary>The secret that a host and its boards share. Its file is one line: <c>cbf-key 1</c>, and 64 hexadecimal digits.</summary>
internal sealed class RadioKey
{
    private const int KeyBytes = 32, LargestFileBytes = 1024;
    private const string Magic = "cbf-key", Version = "1";
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode OpenToOthers =
        UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.OtherRead | UnixFileMode.OtherWrite;

    private RadioKey(byte[] bytes) => Bytes = bytes;

    /// <summary>In the user's own settings folder.</summary>
    public static string DefaultPath => Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "cbf",
        "key");

    public byte[] Bytes { get; }

    public static RadioKey New() => new(RandomNumberGenerator.GetBytes(KeyBytes));

    public static RadioKey Load(string path)
    {
        if (!Path.Exists(path))
        {
            throw new InputException(
                path, null, "there is no such key. cbf flash --wifi makes one. If another computer flashed the robot, "
                + "copy its key here, or name it with --key.");
        }

        using FileStream file = InputFile.Open(path);
        byte[] text = new byte[LargestFileBytes + 1];
        int length = file.ReadAtLeast(text, text.Length, throwOnEndOfStream: false);
        RadioKey key = Parse(path, text.AsSpan(0, length));
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(file.SafeFileHandle) & OpenToOthers) != 0)
        {
            throw new InputException(
                path, null, "other users can read this key, and so drive your robots. Make it private with chmod 600.");
        }

        return key;
    }

    /// <summary>A key that exists is never replaced, since the robots that have it could no longer be reached.</summary>
    public static RadioKey LoadOrMake(string path)
    {
        if (!Path.Exists(path))
        {
            New().SaveUnlessThere(Path.GetFullPath(path));
        }

        return Load(path);
    }

    /// <summary>No message quotes the file, which may hold a key after all.</summary>
    internal static RadioKey Parse(string path, ReadOnlySpan<byte> file)
    {
        using StreamReader reader = new(new MemoryStream(file.ToArray()), detectEncodingFromByteOrderMarks: true);
        string[] words = reader.ReadToEnd().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (file.Length > LargestFileBytes || words is not [Magic, { } version, ..])
        {
            throw new InputException(path, 1, $"this is no key of cbf's, which is one line that begins with {Magic}.");
        }

        if (version != Version)
        {
            throw new InputException(path, 1, $"this cbf reads only keys of version {Version}. Update it.");
        }

        if (words is not [_, _, { Length: 2 * KeyBytes } digits] || !digits.All(char.IsAsciiHexDigit))
        {
            throw new InputException(path, 1, $"the key is damaged: it must be {2 * KeyBytes} hexadecimal digits.");
        }

        return new RadioKey(Convert.FromHexString(digits));
    }

    /// <summary>The file is private from its first byte, and appears whole. On Windows it takes its folder's rights.</summary>
    private void SaveUnlessThere(string path)
    {
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = Private;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string draft = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            using (FileStream file = new(draft, options))
            {
                file.Write(Encoding.ASCII.GetBytes($"{Magic} {Version} {Convert.ToHexStringLower(Bytes)}\n"));
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: false);
        }
        catch (IOException) when (File.Exists(path))
        {
            // Another cbf was quicker, and its key will do.
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
