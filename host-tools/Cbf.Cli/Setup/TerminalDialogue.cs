using Cbf.Setup;

namespace Cbf.Cli;

/// <summary>The set-up's dialogue on the standard streams. With <c>--json</c>, standard output is kept for that.</summary>
internal sealed class TerminalDialogue(Invocation cli) : IDialogue
{
    public void Line(string text) => cli.Line(text);

    public void Note(string text) => cli.Note(text);

    public void Propose(string text)
    {
        Action<string> print = cli.IsJson ? Note : Line;
        print(text);
    }

    public void Warn(string text) => cli.Warn(text);

    public void Status(string text) => cli.Status(text);

    public void Verdict(bool held, string text) => cli.Verdict(held, text);

    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows) => cli.Table(headers, rows);

    public string? Ask(string question) => cli.Ask(question);
}
