using System.Text;
using Cbf.Files;

namespace Cbf.Radio.Tests;

[Trait("Tier", "quick")]
public sealed class KeyTests : IDisposable
{
    private const string Digits = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_key_is_made_once_for_the_user_alone_and_never_replaced()
    {
        string path = folder.PathOf("settings/cbf/key");
        string[] keys = [.. Enumerable.Range(0, 8).AsParallel().Select(_ => Convert.ToHexString(RadioKey.LoadOrMake(path).Bytes))];

        Assert.Single(keys.Distinct());
        Assert.Equal([path], Directory.GetFiles(Path.GetDirectoryName(path)).Select(Path.GetFullPath), (a, b) => Path.GetFullPath(a) == b);
        Assert.NotEqual(keys[0], Convert.ToHexString(RadioKey.LoadOrMake(folder.PathOf("other")).Bytes));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.GroupRead);
            Assert.Contains("chmod 600", Assert.Throws<InputException>(() => RadioKey.LoadOrMake(path)).Message);
        }
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_version_1_key_opens_as_an_editor_may_have_saved_it(string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] file = [.. encoding.GetPreamble(), .. encoding.GetBytes($"cbf-key 1 {Digits.ToUpperInvariant()} \r\n\r\n")];
        Assert.Equal(Enumerable.Range(0, 32).Select(i => (byte)i), RadioKey.Parse("key", file).Bytes);
    }

    [Theory]
    [InlineData("", "no key of cbf's")]
    [InlineData(Digits, "no key of cbf's")]
    [InlineData("cbf-key 2 " + Digits, "only keys of version 1")]
    [InlineData("cbf-key 1 " + Digits + "0", "damaged")]
    [InlineData("cbf-key 1", "damaged")]
    public void A_bad_file_is_named_and_left_alone_and_not_quoted(string text, string cause)
    {
        string path = folder.Write("key", text);
        InputException refusal = Assert.Throws<InputException>(() => RadioKey.LoadOrMake(path));

        Assert.Contains(cause, refusal.Message);
        Assert.DoesNotContain("0a0b", refusal.Message);
        Assert.Equal((path, text), (refusal.File, File.ReadAllText(path)));
    }

    [Fact]
    public void Any_file_is_a_key_or_is_refused()
    {
        Random random = new(1);
        for (int i = 0; i < 5000; i++)
        {
            byte[] file = Encoding.ASCII.GetBytes($"cbf-key 1 {Digits}\n".PadRight(i % 50 == 0 ? 2000 : 0));
            random.NextBytes(file.AsSpan(random.Next(file.Length - 3), random.Next(4)));
            Exception error = Record.Exception(() => Assert.Equal(32, RadioKey.Parse("key", file).Bytes.Length));
            Assert.True(error is null or InputException, $"{Convert.ToHexString(file)}: {error}");
        }
    }

    [Theory]
    [InlineData("--wifi", "", "1 to 31 bytes")]
    [InlineData("--wifi", "a-name-of-exactly-32-characters!", "1 to 31 bytes")]
    [InlineData("--key", "key", "goes with --wifi")]
    public void Flash_refuses_a_bad_network_before_it_looks_for_a_board(string option, string value, string cause) =>
        Assert.Contains(cause, CliRun.Of("flash", "--port", "none", option, value, "--out", folder.Root).Expect(2).Error);

    [Theory]
    [InlineData("seven-7")]
    [InlineData("a tab\tinside")]
    public void A_password_that_no_network_has_is_refused_and_not_quoted(string password) =>
        Assert.DoesNotContain(password, Assert.Throws<InputException>(() => WifiSettings.CheckPassword(password)).Message);
}
