using Cbf.Files;

namespace Cbf.Robots.Tests;

/// <summary>An example file with one edit, and the line where the edit ends.</summary>
internal sealed record Edited(string Text, int Line)
{
    public static Edited From(string text, string old, string replacement)
    {
        int start = text.IndexOf(old, StringComparison.Ordinal);
        Assert.True(start >= 0, $"The example has no '{old}'.");
        return new Edited(text[..start] + replacement + text[(start + old.Length)..], 1 + (text[..start] + replacement).Count('\n'));
    }

    public void AssertRefused(Func<TomlFile, object> read, string cause)
    {
        InputException error = Assert.Throws<InputException>(() => read(TomlFile.Parse(Text, "my.toml")));
        Assert.Contains(cause, error.Cause);
        Assert.Equal(("my.toml", Line), (error.File, error.Line));
    }
}
