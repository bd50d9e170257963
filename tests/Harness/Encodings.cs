using System.Text;

namespace Cbf.Tests;

/// <summary>The ways in which editors save the same text.</summary>
internal static class Encodings
{
    public static TheoryData<string> Names => ["utf-8", "utf-8 marked", "utf-16", "utf-16 marked", "utf-16BE", "utf-16BE marked", "utf-32 marked", "windows-1252"];

    public static byte[] Encode(string text, string name)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name.Split(' ')[0]);
        return [.. name.EndsWith("marked", StringComparison.Ordinal) ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
    }
}
