using System.ComponentModel;
using System.Diagnostics;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Driving;

/// <summary>The user's own tracker: a program that prints fix lines, which leaves standard input to the keyboard.</summary>
internal sealed class ProgramTracker : ITracker
{
    private readonly Process process;
    private Arrival? newest;
    private volatile Advice? problem;

    public ProgramTracker(string command)
    {
        ProcessStartInfo start = OperatingSystem.IsWindows()
            ? new("cmd.exe", $"/s /c \"{command}\"")
            : new("/bin/sh", ["-c", command]);
        (start.RedirectStandardInput, start.RedirectStandardOutput) = (true, true);
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new InputException($"the tracker cannot be started. {failure.Message}", failure);
        }

        StreamReader output = process.StandardOutput;
        new Thread(() => Read(output)) { IsBackground = true, Name = "tracker" }.Start();
    }

    public Advice? Problem => problem;

    public bool HasEnded => problem is not null && Volatile.Read(ref newest) is null;

    public Order.Fix? Take() => Interlocked.Exchange(ref newest, null) is ({ } fix, long readAt)
        ? fix with { AgeS = fix.AgeS + Stopwatch.GetElapsedTime(readAt).TotalSeconds }
        : null;

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private void Read(TextReader output)
    {
        string cause = "its program has ended.";
        try
        {
            foreach (Order order in OrderLines.Read(output, "its output", onlyFixes: true))
            {
                if (order is Order.Wait wait)
                {
                    Thread.Sleep(TimeSpan.FromSeconds(wait.Seconds));
                }
                else
                {
                    Volatile.Write(ref newest, new Arrival((Order.Fix)order, Stopwatch.GetTimestamp()));
                }
            }
        }
        catch (Exception failure) when (failure is InputException or IOException or ObjectDisposedException)
        {
            cause = failure.Message;
        }

        problem = new Advice(
            "no_fixes",
            $"the tracker gives no more fixes: {cause}",
            "Mend it and begin again. Until then the pose error grows.");
    }

    private sealed record Arrival(Order.Fix Fix, long ReadAt);
}
