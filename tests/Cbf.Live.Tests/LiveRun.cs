using System.Text.RegularExpressions;
using Cbf.Cli;

namespace Cbf.Live.Tests;

/// <summary><c>cbf live --virtual</c> inside the test's process, until it is disposed.</summary>
internal sealed class LiveRun : StringWriter
{
    private readonly CancellationTokenSource interrupt = new();
    private readonly TaskCompletionSource<Uri> address = new();
    private readonly Task<ExitStatus> run;

    public LiveRun(ScratchFolder folder, params string[] arguments)
        : this(folder, new LiveCommand(), arguments)
    {
    }

    public LiveRun(ScratchFolder folder, LiveCommand command, params string[] arguments)
    {
        string[] args = ["live", .. arguments, "--virtual", "--no-browser", "--log", folder.PathOf("live.cbflog")];
        TextWriter output = Synchronized(this);
        run = Task.Factory.StartNew(
            () =>
                CommandLine.Run(args, new Terminal(TextReader.Null, output, output), interrupt.Token, [command]),
                TaskCreationOptions.LongRunning);
        Task.WaitAny(run, address.Task);
        Assert.True(address.Task.IsCompleted, ToString());
    }

    public Uri Address => address.Task.Result;

    public override void WriteLine(string value)
    {
        base.WriteLine(value);
        if (Regex.Match(value, @"http://\S+") is { Success: true } found)
        {
            address.TrySetResult(new Uri(found.Value));
        }
    }

    protected override void Dispose(bool disposing)
    {
        interrupt.Cancel();
        Assert.True(run.Result is ExitStatus.Interrupted or ExitStatus.CheckFailed, ToString());
        interrupt.Dispose();
        base.Dispose(disposing);
    }
}
