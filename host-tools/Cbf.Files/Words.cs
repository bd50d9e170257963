namespace Cbf.Files;

/// <summary>How values are put to a reader.</summary>
internal static class Words
{
    /// <summary>"gyro no answer" for <c>GyroNoAnswer</c>.</summary>
    public static string Of(Enum value) => SnakeCase.Of(value.ToString()).Replace('_', ' ');

    public static string Capitalised(string sentence) =>
        sentence.Length == 0 ? "" : char.ToUpperInvariant(sentence[0]) + sentence[1..];

    /// <summary>A path as it is typed in a command.</summary>
    public static string AsArgument(string path) => path.Contains(' ') ? $"\"{path}\"" : path;

    /// <summary>A length in metres as a bare number of millimetres.</summary>
    public static string Millimetres(double metres, int decimals = 1) =>
        double.IsFinite(metres) ? (metres * 1e3).ToString($"F{decimals}", null) : "none";
}
