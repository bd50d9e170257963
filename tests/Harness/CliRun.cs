using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Cbf.Cli;

namespace Cbf.Tests;

/// <summary>A run of the tool inside the test's process. Runs share nothing, so give each its own <c>--out</c> and absolute paths.</summary>
internal sealed record CliRun(int Status, string Output, string Error)
{
    /// <summary>Standard output as JSON. Throws if anything but one value is there.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public static CliRun Of(params string[] args) => Of(args, input: null);

    public static CliRun Of(string[] args, TextReader? input = null, IEnumerable<CbfCommand>? commands = null, CancellationToken cancellation = default)
    {
        using StringWriter output = new() { NewLine = "\n" };
        using StringWriter error = new() { NewLine = "\n" };
        Terminal terminal = new(input ?? TextReader.Null, output, error);

        // A task of its own keeps the culture that the tool sets from leaking into the test.
        ExitStatus status = Task.Factory
            .StartNew(() => CommandLine.Run(args, terminal, cancellation, commands), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .GetAwaiter().GetResult();
        return new CliRun((int)status, output.ToString(), error.ToString());
    }

    /// <summary>For what depends on the current folder or the real streams. The locale is German.</summary>
    public static CliRun InProcessOfItsOwn(string folder, string[] args, byte[]? input = null)
    {
        using Process process = Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "cbf.dll"), .. args])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
            Environment = { ["LC_ALL"] = "de_DE.UTF-8", ["NO_COLOR"] = "1" },
        })!;
        process.StandardInput.BaseStream.Write(input);
        process.StandardInput.Close();
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new CliRun(process.ExitCode, output, error.Result);
    }

    public static CliRun WithInput(string input, params string[] args) => Of(args, new StringReader(input));

    /// <summary>Asserts the exit status, and shows what the tool said when it is another.</summary>
    public CliRun Expect(int status)
    {
        Assert.True(Status == status, $"Exit status {Status}, not {status}.\n{Error}\n{Output}");
        return this;
    }
}
