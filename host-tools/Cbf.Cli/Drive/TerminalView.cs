using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Cli;

/// <summary>
/// Shows telemetry as it comes: warnings, a line for each change of state, and the numbers. In a terminal those replace
/// themselves; elsewhere they come once a second, or as a line of JSON each period for a program.
/// </summary>
internal sealed class TerminalView(Invocation cli, Connection connection, bool isForAProgram, bool showsNumbers)
{
    private const double LineEveryS = 1;

    /// <summary>A trouble that comes and goes is told again only after it has been away for this long.</summary>
    private const double QuietS = 30;

    private readonly Dictionary<string, long> troubledAt = [];
    private string lastEvent = "";
    private double nextLineS;
    private int rowsToReplace;

    private static string Constraint(Telemetry t) => t.Limit switch
    {
        Limit.None => "none",
        _ when t.Obstacle < 0 => Words.Of(t.Limit),
        _ when t.Obstacle < Arena.Capacity => $"{Words.Of(t.Limit)} at obstacle {t.Obstacle + 1}",
        _ when t.Obstacle < 2 * Arena.Capacity => $"{Words.Of(t.Limit)} at fence side {t.Obstacle - Arena.Capacity + 1}",
        _ => $"{Words.Of(t.Limit)} at a polygon or the map",
    };

    public void Show(Telemetry t)
    {
        foreach (Advice advice in connection.Advice)
        {
            long now = Environment.TickCount64;
            if (!troubledAt.TryGetValue(advice.Kind, out long last) || now - last > QuietS * 1e3)
            {
                Warn(advice.ToString());
            }

            troubledAt[advice.Kind] = now;
        }

        if (isForAProgram)
        {
            cli.Line(StreamLine.Of(connection).ToJsonString());
        }
        else if (showsNumbers)
        {
            ShowNumbers(connection.Recording.TimeS, t);
        }
    }

    public void Warn(string text)
    {
        EraseRows();
        cli.Warn(text);
    }

    private void ShowNumbers(double timeS, Telemetry t)
    {
        string state = Words.Of(t.State) + (t.Fault != Fault.None ? $", fault {(int)t.Fault}: {Words.Of(t.Fault)}"
            : t.Is(Conditions.LinkLost) ? ", because the link went silent"
            : t.Activity == Core.Guidance.Activity.Idle ? "" : $", {Words.Of(t.Activity)}");
        string[] rows = Rows(t);
        EraseRows();
        if (state != lastEvent)
        {
            cli.Line($"{timeS,8:F2} s  {lastEvent = state}");
        }

        if (cli.ErrorIsTerminal && !Console.IsOutputRedirected && !cli.IsJson)
        {
            // A row that wrapped would leave its first half behind.
            int width = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;
            Array.ForEach(rows, row => cli.Line(row[..Math.Min(row.Length, width)]));
            rowsToReplace = rows.Length;
        }
        else if (timeS >= nextLineS)
        {
            nextLineS = timeS + LineEveryS;
            cli.Line($"{timeS,8:F2} s  {string.Join("; ", rows)}");
        }
    }

    /// <summary>Takes the numbers off the screen, so that other text can be written.</summary>
    public void EraseRows()
    {
        if (rowsToReplace > 0 && OperatingSystem.IsWindows())
        {
            int top = Math.Max(0, Console.CursorTop - rowsToReplace);
            Console.SetCursorPosition(0, top);
            Console.Write(
                string.Concat(
                    Enumerable.Repeat(new string(' ', Console.WindowWidth - 1) + Environment.NewLine, rowsToReplace)));
            Console.SetCursorPosition(0, top);
        }
        else if (rowsToReplace > 0)
        {
            // Asking a Unix terminal where its cursor is would compete with the keys for its input.
            Console.Write($"\e[{rowsToReplace}A\e[J");
        }

        rowsToReplace = 0;
    }

    private string TrueClearance() =>
        connection.Virtual?.Truth.ClearanceM is { } metres && double.IsFinite(metres)
            ? $" (truly {Words.Millimetres(metres, 0)} mm)"
            : "";

    private string[] Rows(Telemetry t) =>
    [
        $"pose x {t.X:F3} m, y {t.Y:F3} m, heading {t.Heading:F3} rad, "
        + $"error {(t.Error < Telemetry.UnknownError ? $"{t.Error * 1e3:F0} mm" : "unknown")}",
        $"clearance {t.Clearance * 1e3:F0} mm{TrueClearance()}, constraint {Constraint(t)}",
        $"command {t.Speed:F2} m/s {t.TurnRate:F2} rad/s, counts L {t.Inputs.LeftCount} R {t.Inputs.RightCount}",
        $"step {t.Inputs.LastLatencyMicros / 1e3:F1} ms, collection {t.PauseMicros / 1e3:F1} ms, "
        + $"missed deadlines {connection.Recording.Timing.MissedDeadlines}",
    ];
}
