using System.CommandLine;
using System.Text;
using Cbf.Files;
using Spectre.Console;

namespace Cbf.Cli;

/// <summary>
/// One run of a command: its arguments, and the only way to the user. A command gives both its text and its <see cref="Result"/>;
/// <c>--json</c> decides which is printed. Every string is shown as it is, with no markup and with control characters spelt out.
/// </summary>
internal sealed class Invocation(ParseResult arguments, Terminal terminal, bool json, CancellationToken cancellation)
{
    public const int DefaultSeed = 1;

    private readonly List<string> warnings = [];
    private readonly Lock gate = new();
    private int statusLength;

    /// <summary>Cancelled by Ctrl-C. Letting the <see cref="OperationCanceledException"/> pass ends the command cleanly.</summary>
    public CancellationToken Cancellation { get; } = cancellation;

    public bool IsJson { get; } = json;

    public TextReader Input => terminal.Input;

    /// <summary>Whether keys can be read one by one from <see cref="Console"/>.</summary>
    public bool InputIsTerminal => terminal.InputIsTerminal;

    public bool ErrorIsTerminal => terminal.ErrorIsTerminal;

    /// <summary>The <c>--seed</c> on the command line, for a command whose file may hold one too.</summary>
    public int? GivenSeed => arguments.GetValue<int?>("--seed");

    public int Seed => GivenSeed ?? DefaultSeed;

    public string OutFolder => arguments.GetRequiredValue<string>("--out");

    /// <summary>What <c>--json</c> prints: an object of any type. Names become snake_case, and numbers that are not finite null.</summary>
    public object? Result { get; set; }

    public IReadOnlyList<string> Warnings => warnings;

    public T? Get<T>(Option<T> option) => arguments.GetValue(option);

    public T? Get<T>(Argument<T> argument) => arguments.GetValue(argument);

    public bool IsGiven(Option option) => arguments.GetResult(option) is { Implicit: false };

    public string OutPath(string fileName) => Path.Combine(OutFolder, fileName);

    public void Line(string text = "")
    {
        if (!IsJson)
        {
            Write(terminal.Output, PlainText.Visible(text));
        }
    }

    /// <summary>The line that says how it went, in green or red where colour is welcome. Returns the status that goes with it.</summary>
    public ExitStatus Verdict(bool held, string text)
    {
        if (!IsJson)
        {
            bool coloured = terminal.OutputIsTerminal && terminal.OpenOutput().Profile.Capabilities is { Ansi: true, ColorSystem: not ColorSystem.NoColors };
            Write(terminal.Output, coloured ? $"\e[1;{(held ? 32 : 31)}m{PlainText.Visible(text)}\e[0m" : PlainText.Visible(text));
        }

        return held ? ExitStatus.Done : ExitStatus.CheckFailed;
    }

    /// <summary>Columns of numbers are set flush right.</summary>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows)
    {
        if (IsJson)
        {
            return;
        }

        IReadOnlyList<string>[] all = [.. rows];
        Status("");
        if (terminal.OutputIsTerminal)
        {
            Tables.Draw(terminal, headers, all);
            return;
        }

        foreach (string line in Tables.Markdown(headers, all).Prepend("").Append(""))
        {
            Line(line);
        }
    }

    /// <summary>A line on standard error, with <c>--json</c> too.</summary>
    public void Note(string text) => Write(terminal.Error, PlainText.Visible(text));

    /// <summary>Null at the end of the input. The read cannot be cancelled, so Ctrl-C leaves it behind.</summary>
    public string? Ask(string question)
    {
        Note(question);
        return Task.Run(Input.ReadLine).WaitAsync(Cancellation).GetAwaiter().GetResult();
    }

    /// <summary>Only a yes is a yes: the end of the input is not, and nor is a pipe that stays silent, as a script's may.</summary>
    public bool Agrees(string question)
    {
        Task<string?> answer = Task.Run(() => Ask($"{question} (yes or no)"), Cancellation);
        TimeSpan patience = InputIsTerminal ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(5);
        return answer.Wait(patience, Cancellation) && answer.Result?.Trim().ToLowerInvariant() is "yes" or "y";
    }

    /// <summary>As <see cref="Ask"/>, but a terminal does not show what is typed.</summary>
    public string? AskSecret(string question)
    {
        if (!InputIsTerminal)
        {
            return Ask(question);
        }

        Note(question);
        StringBuilder typed = new();
        while (NextKey() is { Key: not ConsoleKey.Enter } pressed)
        {
            if (pressed.Key == ConsoleKey.Backspace)
            {
                typed.Length = Math.Max(0, typed.Length - 1);
            }
            else if (!char.IsControl(pressed.KeyChar))
            {
                typed.Append(pressed.KeyChar);
            }
        }

        return typed.ToString();
    }

    /// <summary>Pass this to a file's reader.</summary>
    public void Warn(InputWarning warning) => Warn(warning.ToString());

    /// <summary>Goes to standard error, and into the <c>warnings</c> of the JSON.</summary>
    public void Warn(string text)
    {
        lock (gate)
        {
            warnings.Add(text);
        }

        Note($"warning: {text}");
    }

    /// <summary>One line on standard error that each call replaces, shown only in a terminal.</summary>
    public void Status(string text)
    {
        lock (gate)
        {
            if (terminal.ErrorIsTerminal && (text.Length > 0 || statusLength > 0))
            {
                string line = PlainText.Visible(text);
                line = line[..Math.Min(line.Length, Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79)];
                terminal.Error.Write($"\r{line.PadRight(statusLength)}\r");
                statusLength = line.Length;
            }
        }
    }

    /// <summary>Does long work under a bar on standard error, in a terminal only. The work reports the share done, 0 to 1, from any thread.</summary>
    public T WithProgress<T>(string label, Func<IProgress<double>, T> work) => !terminal.ErrorIsTerminal
        ? work(new Bar(null))
        : terminal.OpenError().Progress().AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context => work(new Bar(context.AddTask(Markup.Escape(PlainText.Visible(label)), maxValue: 1))));

    private ConsoleKeyInfo NextKey() =>
        Task.Run(() => Console.ReadKey(intercept: true)).WaitAsync(Cancellation).GetAwaiter().GetResult();

    // Spectre would break a long line in two, and a path with it.
    private void Write(TextWriter writer, string line)
    {
        lock (gate)
        {
            Status("");
            writer.WriteLine(line);
        }
    }

    private sealed class Bar(ProgressTask? task) : IProgress<double>
    {
        public void Report(double value) => task?.Value = value;
    }
}
