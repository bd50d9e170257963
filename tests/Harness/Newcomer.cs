using System.Globalization;
using System.Text.RegularExpressions;
using Cbf.Cli;

namespace Cbf.Tests;

/// <summary>
/// Someone at a terminal who rehearses <c>cbf setup</c>. They read each question, and answer a length with what the virtual
/// tape shows, in centimetres and up to 2 mm off.
/// </summary>
internal sealed partial class Newcomer : TextReader
{
    private readonly StringWriter said = new() { NewLine = "\n" };
    private readonly Random random = new(1);

    /// <summary>Gets each question, and may give an answer in place of the usual one.</summary>
    public Func<string, string?> Instead { get; init; } = _ => null;

    /// <summary>The questions that were answered with a number.</summary>
    public List<string> Numbers { get; } = [];

    public CliRun Runs(params string[] args)
    {
        using StringWriter output = new() { NewLine = "\n" };
        Terminal terminal = new(this, output, said) { InputIsTerminal = true };
        ExitStatus status = Task.Run(() => CommandLine.Run(args, terminal, CancellationToken.None, commands: null))
            .GetAwaiter().GetResult();
        return new CliRun((int)status, output.ToString(), said.ToString());
    }

    public override string? ReadLine()
    {
        string question = said.ToString().TrimEnd().Split('\n')[^1];
        string answer = Instead(question) ?? Usual(question);
        if (answer.Any(char.IsAsciiDigit))
        {
            Numbers.Add(question);
        }

        said.WriteLine($"> {answer}");
        return answer;
    }

    protected override void Dispose(bool disposing)
    {
        said.Dispose();
        base.Dispose(disposing);
    }

    private string Usual(string question)
    {
        if (Tape().Match(question) is { Success: true } tape)
        {
            double millimetres = double.Parse(tape.Groups[1].Value, CultureInfo.InvariantCulture) + random.Next(-2, 3);
            return FormattableString.Invariant($"{millimetres / 10} cm");
        }

        return question switch
        {
            _ when question.Contains("yes", StringComparison.Ordinal) => "yes",
            _ when question.StartsWith("Did it roll", StringComparison.Ordinal) => "f",
            _ when question.StartsWith("Which camera", StringComparison.Ordinal) => "virtual",
            _ => throw new InvalidOperationException($"A newcomer cannot answer: {question}"),
        };
    }

    [GeneratedRegex(@"virtual tape shows ([0-9]+) mm")]
    private static partial Regex Tape();
}
