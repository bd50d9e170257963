using System.Security.Cryptography;
using System.Text;

namespace Cbf.Radio;

/// <summary>How a robot is called on Wi-Fi.</summary>
internal static class RobotName
{
    /// <summary>In lower case, with one hyphen between its words, so that "N20 kit" is <c>wifi://n20-kit</c>.</summary>
    public static string ForAddress(string name)
    {
        string spaced = string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '));
        string[] words = spaced.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Length == 0 ? "robot" : string.Join('-', words);
    }

    /// <summary>The eight bytes that stand for the name in a datagram.</summary>
    public static byte[] Number(string name) => SHA256.HashData(Encoding.UTF8.GetBytes(ForAddress(name)))[..8];
}
