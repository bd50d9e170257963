namespace System.IO;

public static class Directory
{
    public static extern string[] GetFiles(string path);
}

public static class File
{
    public static extern FileStream Create(string path);

    public static extern byte[] ReadAllBytes(string path);

    public static extern bool Exists(string path);

    public static extern void Delete(string path);
}

public class FileStream
{
    public extern void Write(byte[] buffer, int offset, int count);

    public extern void Close();
}
