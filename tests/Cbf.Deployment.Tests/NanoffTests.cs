using Cbf.Files;

namespace Cbf.Deployment.Tests;

public class NanoffTests
{
    private static readonly DeviceImage Image = new([Assembly("mscorlib", FakeNanoff.LatestChecksum), Assembly("Cbf.Esp32", 0)]);

    [Theory]
    [InlineData("my robot; rm $HOME.bin")]
    [InlineData("--masserase")]
    public void The_image_goes_where_the_runtime_starts_it_whatever_its_name(string name)
    {
        FakeNanoff board = new();

        Assert.Empty(On(board).CheckRuntime(Image));
        On(board).Deploy(name);

        Assert.Equal(Path.Combine(Environment.CurrentDirectory, name), board.RunningImage);
    }

    [Theory]
    [InlineData(null, "1.17.0.334")]
    [InlineData("1.17.0.5", "1.17.0.5")]
    public void A_new_board_is_refused_until_it_has_a_runtime(string? version, string installed)
    {
        FakeNanoff board = new() { Runtime = null };
        Assert.Contains("--install-runtime", Assert.Throws<InputException>(() => On(board).CheckRuntime(Image)).Message);

        On(board).InstallRuntime(version is null ? null : Version.Parse(version));

        Assert.Equal(installed, board.InstalledVersion);
        Assert.Empty(On(board).CheckRuntime(Image));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0xBEEFu)]
    public void A_runtime_that_is_missing_or_does_not_fit_is_installed_only_after_a_yes(uint? runtime)
    {
        FakeNanoff board = new() { Runtime = runtime };
        InputException refusal =
            Assert.Throws<InputException>(() => On(board).ProvideRuntime(Image, Runtimes.Classic, _ => false));
        Assert.Contains("--install-runtime", refusal.Message);
        Assert.Null(board.InstalledVersion);

        Assert.Empty(On(board).ProvideRuntime(Image, Runtimes.Classic, _ => true));
        Assert.NotNull(board.InstalledVersion);
        Assert.Empty(On(board).ProvideRuntime(Image, Runtimes.Classic, _ => throw new InvalidOperationException("It asked.")));
    }

    [Fact]
    public void An_ESP32_S3_answers_only_with_its_own_runtime()
    {
        FakeNanoff board = new() { Runtime = null, Chip = "ESP32_S3_OCTAL" };
        On(board).InstallRuntime(null);
        Assert.Contains("--runtime-target", Assert.Throws<InputException>(() => On(board).CheckRuntime(Image)).Message);

        On(board).InstallRuntime("ESP32_S3_OCTAL", null);
        Assert.Equal("1.17.0.285", board.InstalledVersion);
        Assert.Empty(On(board).CheckRuntime(Image));
    }

    [Fact]
    public void A_failed_download_is_named() => Assert.Contains(
        "could not download",
        Assert.Throws<InputException>(() => On(new FakeNanoff { IsOffline = true }).InstallRuntime(null)).Message);

    [Fact]
    public void A_runtime_with_other_native_code_is_refused() => Assert.Contains(
        "mscorlib (board 0x0000BEEF, image 0x1549C856)",
        Assert.Throws<InputException>(() => On(new FakeNanoff { Runtime = 0xBEEF }).CheckRuntime(Image)).Message);

    [Fact]
    public void Native_code_that_the_board_does_not_list_is_refused() => Assert.Contains(
        "System.Math has no native code on the board",
        Assert.Throws<InputException>(() => On(new FakeNanoff()).CheckRuntime(new([.. Image.Assemblies, Assembly("System.Math", 7)]))).Message);

    [Fact]
    public void A_board_that_lists_no_native_code_is_reported_as_unchecked() =>
        Assert.Equal(["mscorlib"], On(new FakeNanoff { Details = ["OK"] }).CheckRuntime(Image));

    /// <summary>The image needs the native version 100.5.0.24.</summary>
    [Theory]
    [InlineData("ESP32_REV0", "1.17.0.339", "100.6.0.0", "newer on the board.*1.17.0.334 should fit")]
    [InlineData("ESP32_REV0", "1.12.1.115", "100.5.0.19", "older on the board.*1.17.0.334 should fit")]
    [InlineData("ESP32_REV0", "1.17.0.334", "100.6.0.0", "No other build of ESP32_REV0 is known.*an earlier build")]
    [InlineData("ESP32_REV0", "1.17.0.300", "100.6.0.0", "No other build of ESP32_REV0 is known.*an earlier build")]
    [InlineData("ESP32_REV0", "1.17.0.339", "100.5.0.19", "No other build of ESP32_REV0 is known.*a later build")]
    [InlineData("ESP32_REV0", "1.17.0.334", "100.5.0.24", "differs.*No other build.*another build")]
    [InlineData("ESP32_S3_OCTAL", "1.17.0.285", "100.6.0.0", "--runtime-target ESP32_S3_OCTAL --runtime-version 1.17.0.257")]
    [InlineData("ESP32_S3_BLE", "1.17.0.100", "100.6.0.0", "--runtime-target ESP32_S3_QUAD --runtime-version 1.17.0.285")]
    public void The_advice_follows_from_the_boards_build_and_its_library(string target, string build, string native, string expected)
    {
        FakeNanoff board = new() { Details = Details(target, build, native) };

        string message = Assert.Throws<InputException>(() => On(board).CheckRuntime(Image)).Message;

        Assert.Matches($"(?s){target} {build}, does not fit.*{expected}", message);
        Assert.DoesNotContain($"--runtime-version {build}", message);
    }

    [Fact]
    public void The_build_just_installed_is_not_advised_though_the_board_gives_another_number()
    {
        Nanoff nanoff = On(new FakeNanoff { Details = Details("ESP32_REV0", "1.17.0.350", "100.6.0.0") });
        nanoff.InstallRuntime(null);

        Assert.DoesNotContain("1.17.0.334", Assert.Throws<InputException>(() => nanoff.CheckRuntime(Image)).Message);
    }

    [Fact]
    public void Damaged_details_are_refused_or_reported_and_never_pass()
    {
        const string Letters = "0123456789.x ,:\n\u0663";
        Random random = new(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            string text = string.Join('\n', Details("ESP32_REV0", "1.17.0.339", "100.6.0.0"));
            for (int edit = 0; edit < 4; edit++)
            {
                string noise = new(Letters[random.Next(Letters.Length)], random.Next(12));
                int at = random.Next(text.Length);
                text = text.Remove(at, 1).Insert(at, noise);
            }

            Nanoff nanoff = On(new FakeNanoff { Details = text.Split('\n') });
            Exception? problem = Record.Exception(() => Assert.NotEmpty(nanoff.CheckRuntime(Image)));
            Assert.True(problem is null or InputException, $"{problem}\n{text}");
        }
    }

    [Fact]
    public void The_native_version_is_read_from_the_published_core_library() =>
        Assert.Equal(new Version(100, 5, 0, 24), NativeVersion.Read(Il.NanoAssemblies.PathOf("Cbf.Declarations", "mscorlib.dll")));

    [Fact]
    public void A_failed_write_is_an_error() =>
        Assert.Contains("E2002", Assert.Throws<InputException>(() => On(new FakeNanoff { WritesFail = true }).Deploy("firmware.bin")).Message);

    [Theory]
    [InlineData("3.0.0-preview.1", "this is nanoff 3.0.0")]
    [InlineData("", "did not tell its version")]
    public void Another_version_of_nanoff_is_refused_with_the_command_that_replaces_it(string version, string cause) =>
        Assert.Matches($"{cause}.*dotnet tool update -g nanoff", Assert.Throws<InputException>(() => On(new FakeNanoff { Version = version })).Message);

    [Fact]
    public void A_missing_nanoff_is_refused_with_the_command_that_installs_it()
    {
        using ScratchFolder folder = new();
        InputException error = Assert.Throws<InputException>(() => new Nanoff(folder.PathOf("nanoff"), FakeNanoff.Port, _ => { }, default));
        Assert.Contains("dotnet tool install -g nanoff", error.Message);
    }

    [Theory]
    [InlineData("COM999")]
    [InlineData("--masserase")]
    [InlineData("")]
    public void A_port_that_does_not_exist_is_refused(string port) =>
        Assert.Contains($"there is no serial port '{port}'", Assert.Throws<InputException>(() => BoardPort.Find(port)).Message);

    private static string[] Details(string target, string build, string native) =>
        [$"  Target:   {target}", $"  CLR Version: {build}", "Native Assemblies:", $"  mscorlib v{native}, checksum 0x0000BEEF"];

    private static Nanoff On(FakeNanoff board) => new(board, FakeNanoff.Port, _ => { }, default) { BootTime = TimeSpan.Zero };

    /// <summary>A header as far as the checksum: the marker, two CRCs and the flags come first.</summary>
    private static DeviceAssembly Assembly(string name, uint nativeChecksum) =>
        new(name, (byte[])[.. "NFMRK1\0\0"u8, .. new byte[12], .. BitConverter.GetBytes(nativeChecksum)])
        {
            NativeVersion = new(100, 5, 0, 24),
        };
}
