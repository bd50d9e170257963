using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Cbf.Files;
using Cbf.Radio;

namespace Cbf.Deployment.Tests;

public class ImageBuilderTests
{
    [Fact]
    public void The_tool_carries_every_source_of_the_firmware_as_it_is_in_the_checkout()
    {
        using BuildFolder folder = BuildFolder.Unpack();
        string[] expected = [.. Directory.EnumerateFiles(Repository.PathOf("firmware"), "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Where(path => Regex.IsMatch(path, @"\.(cs|csproj|props|targets)$") && !Regex.IsMatch(path, @"[\\/](bin|obj|Cbf\.Declarations)[\\/]")),
            "Directory.Build.props", "Directory.Packages.props", "global.json"];

        Assert.Contains(Path.Combine("firmware", "Cbf.Esp32", "Cbf.Esp32.csproj"), expected);
        Assert.All(expected, path => Assert.Equal(File.ReadAllText(Repository.PathOf(path)), File.ReadAllText(Path.Combine(folder.Root, path))));
    }

    [Fact]
    public void The_self_test_has_the_libraries_that_the_firmware_has()
    {
        string[] firmware = ReferencesOf("Cbf.Esp32");

        Assert.Contains("nanoFramework.Hardware.Esp32.Rmt", firmware);
        Assert.Equal(firmware, ReferencesOf("Cbf.SelfTest"));
    }

    [Fact]
    public void The_image_is_mscorlib_then_the_rest_each_padded_to_four_bytes()
    {
        string? used = null;
        ImageBuilder builder = new(new FakeDotnet((_, folder) =>
        {
            used = folder;
            (string Name, byte[] Bytes)[] files = [("Cbf.Core.pe", [1, 1, 1, 1]), ("mscorlib.pe", [2, 2, 2, 2, 2]), ("Cbf.Esp32.pe", [3, 3])];
            Array.ForEach(files, file => File.WriteAllBytes(Path.Combine(folder, file.Name), file.Bytes));
            string obj = Directory.CreateDirectory(Path.Combine(folder, "firmware", "Cbf.Esp32", "obj")).FullName;
            File.WriteAllLines(Path.Combine(obj, "image-assemblies.txt"), files.Select(file => Path.Combine(folder, file.Name)));
            return new ToolResult(0, []);
        }));

        Assert.Equal([2, 2, 2, 2, 2, 0, 0, 0, 1, 1, 1, 1, 3, 3, 0, 0], builder.Firmware([], default).ToBytes());
        Assert.False(Directory.Exists(used));
    }

    [Fact]
    public void The_generated_source_holds_every_byte_of_the_configuration()
    {
        byte[] blob = [.. Enumerable.Range(0, 256).Select(i => (byte)(255 - i))];
        string source = "";
        ImageBuilder builder = new(new FakeDotnet((_, folder) =>
        {
            source = File.ReadAllText(Path.Combine(folder, "firmware", "Cbf.Esp32", "EmbeddedConfiguration.cs"));
            throw new OperationCanceledException();
        }));

        Assert.Throws<OperationCanceledException>(() => builder.Firmware(blob, default));
        Assert.Equal(blob, Regex.Matches(source, @"\b(\d+),").Select(match => byte.Parse(match.Groups[1].Value, provider: null)));
    }

    [Fact]
    public void A_password_reaches_the_image_only_as_numbers_in_a_private_folder_and_is_on_no_command_line()
    {
        const string Password = "\"; } \\ é secret";
        string source = "", used = null;
        ImageBuilder builder = new(new FakeDotnet((arguments, folder) =>
        {
            (source, used) = (File.ReadAllText(Path.Combine(folder, "firmware", "Cbf.Esp32", "EmbeddedNetwork.cs")), folder);
            Assert.DoesNotContain("secret", string.Concat(arguments) + source);
            Assert.True(OperatingSystem.IsWindows() || (File.GetUnixFileMode(folder) & (UnixFileMode)0b111_111) == 0);
            throw new OperationCanceledException();
        }));

        Assert.Throws<OperationCanceledException>(() => builder.Firmware([1], new WifiSettings("home", Password, RadioKey.New(), "r"), isUnique: true, default));
        Assert.Equal(Password, Regex.Unescape(Regex.Match(source, "Password\\(\\) => \"([\\\\u0-9A-F]*)\";").Groups[1].Value));
        Assert.False(Directory.Exists(used));
    }

    [Fact]
    public void A_built_image_s_stamp_follows_from_its_blob_and_a_flashed_one_s_is_new_each_time()
    {
        static string Stamp(byte blob, bool isUnique) => EmbeddedSource.Configuration([blob], isUnique).Members[1];
        Assert.Equal(Stamp(1, isUnique: false), Stamp(1, isUnique: false));
        Assert.NotEqual(Stamp(1, isUnique: false), Stamp(2, isUnique: false));
        Assert.NotEqual(Stamp(1, isUnique: true), Stamp(1, isUnique: true));
    }

    [Fact]
    public void With_the_real_SDK_and_an_empty_package_source_the_message_names_the_packages_and_what_to_do()
    {
        using ScratchFolder empty = new();
        ExternalTool dotnet = new("dotnet", "");
        ImageBuilder builder = new(new FakeDotnet((arguments, folder) => dotnet.Run(
            [.. arguments, "--source", empty.Root, $"-p:RestorePackagesPath={empty.PathOf("cache")}"], folder, null, default)));

        string message = Assert.Throws<InputException>(() => builder.Firmware([1], default)).Message;

        Assert.Matches(@"(?s)dotnet nuget list source.*\n  NU1101: Unable to find package nanoFramework\.", message);
        Assert.DoesNotContain("cbf-build-", message);
    }

    [Theory]
    [InlineData("A compatible .NET SDK was not found.", "needs the .NET SDK, version 10")]
    [InlineData("No .NET SDKs were found.", "needs the .NET SDK, version 10")]
    [InlineData("/t/A.cs(1,2): error CS0103: The name 'x' is unknown [/t/A.csproj]", "did not build. 'dotnet build' said:\n  CS0103: The name 'x' is unknown")]
    [InlineData("Killed", "said:\n  Killed")]
    public void A_failed_build_says_why(string output, string expected)
    {
        ImageBuilder builder = new(new FakeDotnet((_, _) => new ToolResult(1, [output])));
        Assert.Contains(expected, Assert.Throws<InputException>(() => builder.Firmware([1], default)).Message);
    }

    /// <summary>The packages and projects, as MSBuild evaluates them for an image.</summary>
    private static string[] ReferencesOf(string project)
    {
        string[] arguments = ["msbuild", $"firmware/{project}", "-p:DevicePackages=true", "-getItem:PackageReference,ProjectReference"];
        ToolResult result = new ExternalTool("dotnet", "").Run(arguments, Repository.Root, show: null, default);
        JsonObject kinds = JsonNode.Parse(string.Concat(result.Lines))!["Items"]!.AsObject();
        return [.. kinds.SelectMany(kind => kind.Value!.AsArray()).Select(item => (string)item!["Identity"]!).Order(StringComparer.Ordinal)];
    }

    /// <summary>Gets the arguments and the working folder.</summary>
    private sealed class FakeDotnet(Func<IReadOnlyList<string>, string, ToolResult> run) : ITool
    {
        public ToolResult Run(IReadOnlyList<string> arguments, string? folder, Action<string>? show, CancellationToken cancellation) => run(arguments, folder!);
    }
}
